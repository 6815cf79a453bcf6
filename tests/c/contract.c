/* The promises of rur.h: NULL, bad indices and bad values become statuses, outputs stay untouched on
 * failure, calls from several threads are safe, and calls can be stopped. */
#include <assert.h>
#include <math.h>
#include <pthread.h>
#include <rur.h>
#include <stdio.h>
#include <string.h>

#define OK(call) assert((call) == RUR_OK)

static const char *CYCLIC = "a,b,c,d,e\n0\na+b+c+d+e, a*b+b*c+c*d+d*e+e*a, a*b*c+b*c*d+c*d*e+d*e*a+e*a*b,"
                            "a*b*c*d+b*c*d*e+c*d*e*a+d*e*a*b+e*a*b*c, a*b*c*d*e-1";

static rur_system *parse(const char *text) {
    rur_system *system;
    OK(rur_system_parse(text, strlen(text), &system, NULL));
    return system;
}

static rur_result *solve(const char *text) {
    rur_system *system = parse(text);
    rur_result *result;
    OK(rur_solve(system, NULL, &result, NULL));
    rur_system_free(system);
    return result;
}

static void nulls(void) {
    rur_result *result = (rur_result *)&result;
    rur_system *system = parse("x\n0\nx");
    rur_integers *list;
    rur_error *error = NULL;
    size_t count = 7;
    assert(rur_solve(NULL, NULL, &result, &error) == RUR_ERROR_NULL && result == (rur_result *)&result);
    assert(rur_error_status(error) == RUR_ERROR_NULL && strstr(rur_error_message(error), "system"));
    rur_error_free(error);
    assert(rur_solve(system, NULL, NULL, NULL) == RUR_ERROR_NULL);
    assert(rur_system_parse(NULL, 5, &system, NULL) == RUR_ERROR_NULL);
    assert(rur_system_add_expression(system, NULL, NULL) == RUR_ERROR_NULL);
    assert(rur_system_add_polynomial_int64(system, NULL, (int64_t[]){1}, NULL, 1, NULL) == RUR_ERROR_NULL);
    assert(rur_integers_from_decimal((const char *[]){"1", NULL}, 2, &list, NULL) == RUR_ERROR_NULL);
    assert(rur_options_set_seed(NULL, 1, NULL) == RUR_ERROR_NULL);
    assert(rur_result_solution_count(NULL, &count, NULL) == RUR_ERROR_NULL && count == 7);
    assert(rur_solutions_count(NULL, &count, NULL) == RUR_ERROR_NULL);
    assert(!*rur_error_message(NULL) && rur_error_line(NULL) == 0 && rur_error_variable(NULL) == SIZE_MAX);
    rur_system_free(system);
    rur_system_free(NULL), rur_options_free(NULL), rur_result_free(NULL), rur_error_free(NULL), rur_string_free(NULL);
    rur_integers_free(NULL), rur_solutions_free(NULL), rur_points_free(NULL), rur_canceller_free(NULL);
    rur_info_free(NULL), rur_quotient_free(NULL), rur_approximation_free(NULL);
    rur_bytes_free(NULL), rur_plan_free(NULL), rur_accumulator_free(NULL);
    rur_canceller_cancel(NULL);
}

static void bad_values(void) {
    rur_system *system;
    rur_options *options;
    rur_integers *list;
    rur_solutions *solutions;
    rur_result *result = solve("x\n0\nx - 1e30"), *empty = solve("x\n5\n1"), *curve = solve("x,y\n0\nx");
    uint32_t status;
    int64_t value;
    double number;
    char *text;
    assert(rur_system_new(NULL, 1, 15, &system, NULL) == RUR_ERROR_INVALID_INPUT);
    assert(rur_system_new(NULL, SIZE_MAX, 0, &system, NULL) == RUR_ERROR_SIZE_LIMIT);
    assert(rur_system_new((const char *[]){"\xff"}, 1, 0, &system, NULL) == RUR_ERROR_INVALID_INPUT);
    assert(rur_integers_from_limbs((int64_t[]){INT64_MIN}, 1, NULL, 0, &list, NULL) == RUR_ERROR_INVALID_INPUT);
    assert(rur_integers_from_decimal((const char *[]){"1.5"}, 1, &list, NULL) == RUR_ERROR_INVALID_INPUT);
    OK(rur_options_new(&options, NULL));
    assert(rur_options_set_strategy(options, 99, NULL) == RUR_ERROR_INVALID_INPUT);
    assert(rur_options_set_time_limit(options, NAN, NULL) == RUR_ERROR_INVALID_INPUT);
    assert(rur_result_numerator(result, 1, &list, NULL) == RUR_ERROR_INDEX);
    assert(rur_result_render(result, 99, NULL, &text, NULL) == RUR_ERROR_INVALID_INPUT);
    OK(rur_result_f(result, &list, NULL));
    assert(rur_integers_int64(list, 0, &value, NULL) == RUR_ERROR_OVERFLOW);
    assert(rur_integers_int64(list, 2, &value, NULL) == RUR_ERROR_INDEX);
    OK(rur_result_real_solutions(result, 64, NULL, &solutions, NULL));
    assert(rur_solutions_double(solutions, 1, 0, RUR_PART_REAL, &number, NULL) == RUR_ERROR_INDEX);
    rur_solutions_free(solutions);

    assert(rur_result_status(result, &status, NULL) == RUR_OK && status == RUR_RESULT_FINITE);
    assert(rur_result_status(empty, &status, NULL) == RUR_OK && status == RUR_RESULT_EMPTY);
    assert(rur_result_status(curve, &status, NULL) == RUR_OK && status == RUR_RESULT_INFINITE);
    assert(rur_result_level(result, &status, NULL) == RUR_OK && status == RUR_LEVEL_CHECKED);
    assert(rur_result_f(empty, &list, NULL) == RUR_ERROR_NOT_FINITE);
    assert(rur_result_real_solutions(curve, 64, NULL, &solutions, NULL) == RUR_ERROR_NOT_FINITE);
    assert(rur_result_seconds(result, RUR_STAGE_BASIS, &number, NULL) == RUR_OK && number > 0);
    assert(!strcmp(rur_stage_name(RUR_STAGE_SOLUTIONS), "solutions") && !strcmp(rur_stage_name(RUR_STAGE_NEWTON), "newton"));
    rur_integers_free(list), rur_options_free(options);
    rur_result_free(result), rur_result_free(empty), rur_result_free(curve);
}

static void *count_solutions(void *system) {
    rur_result *result;
    size_t count;
    OK(rur_solve(system, NULL, &result, NULL));
    assert(rur_result_solution_count(result, &count, NULL) == RUR_OK && count == 70);
    rur_result_free(result);
    return NULL;
}

static int32_t cancel_at_the_search(void *canceller, uint32_t stage, uint64_t done, uint64_t total) {
    assert(total == 0 || done <= total);
    if (stage == RUR_STAGE_FORM_SEARCH) {
        rur_canceller_cancel(canceller);
    }
    return 0;
}

static void threads_and_stops(void) {
    rur_system *system = parse(CYCLIC);
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) {
        assert(pthread_create(&threads[i], NULL, count_solutions, system) == 0);
    }
    for (int i = 0; i < 4; i++) {
        assert(pthread_join(threads[i], NULL) == 0);
    }
    rur_options *options;
    rur_canceller *canceller;
    rur_result *result;
    OK(rur_options_new(&options, NULL));
    OK(rur_options_set_memory_limit(options, 1000, NULL));
    assert(rur_solve(system, options, &result, NULL) == RUR_ERROR_MEMORY_LIMIT);
    OK(rur_options_set_memory_limit(options, 0, NULL));
    OK(rur_canceller_new(&canceller, NULL));
    OK(rur_options_set_canceller(options, canceller, NULL));
    OK(rur_options_set_progress(options, cancel_at_the_search, canceller, NULL));
    assert(rur_solve(system, options, &result, NULL) == RUR_ERROR_CANCELLED);
    char *text;
    result = solve("x\n0\nx^2 - 2");
    assert(rur_result_render(result, RUR_FORMAT_JSON, options, &text, NULL) == RUR_ERROR_CANCELLED);
    assert(rur_result_render_solutions(result, NULL, NULL, NULL, RUR_FORMAT_TEXT, options, &text, NULL) == RUR_ERROR_CANCELLED);
    rur_result_free(result), rur_canceller_free(canceller), rur_options_free(options), rur_system_free(system);
}

static void plans(void) {
    rur_system *system = parse("x,y\n0\nx^2 - 1e30, y - x");
    rur_plan *plan;
    rur_accumulator *accumulator;
    rur_result *result;
    rur_bytes *bytes;
    rur_options *options;
    const void *data;
    size_t length;
    uint64_t prime = 12;
    OK(rur_plan_new(system, NULL, &plan, NULL));
    OK(rur_accumulator_new(plan, NULL, &accumulator, NULL));
    assert(rur_plan_from_bytes("RUR-PLAN", 8, &plan, NULL) == RUR_ERROR_INVALID_INPUT);
    assert(rur_plan_images(plan, &prime, 1, NULL, &bytes, NULL) == RUR_ERROR_INVALID_INPUT);
    assert(rur_plan_images(plan, NULL, 1, NULL, &bytes, NULL) == RUR_ERROR_NULL);
    assert(rur_plan_prime(plan, SIZE_MAX, &prime, NULL) == RUR_ERROR_SIZE_LIMIT);
    assert(rur_accumulator_add(accumulator, NULL, 0, NULL, NULL) == RUR_ERROR_INVALID_INPUT);
    assert(rur_accumulator_result(accumulator, NULL, &result, NULL) == RUR_ERROR_INVALID_INPUT);
    for (int32_t complete = 0; !complete;) {
        OK(rur_accumulator_next_prime(accumulator, &prime, NULL));
        OK(rur_plan_images(plan, &prime, 1, NULL, &bytes, NULL));
        OK(rur_bytes_data(bytes, &data, &length, NULL));
        OK(rur_accumulator_add(accumulator, data, length, NULL, NULL));
        OK(rur_accumulator_is_complete(accumulator, &complete, NULL));
        rur_bytes_free(bytes);
    }
    rur_plan_free(plan);
    OK(rur_accumulator_result(accumulator, NULL, &result, NULL));
    OK(rur_result_solution_count(result, &length, NULL));
    assert(length == 2);
    rur_result_free(result);
    rur_accumulator_free(accumulator);
#ifdef __linux__
    OK(rur_options_new(&options, NULL));
    OK(rur_options_set_checkpoint(options, "/dev/full", NULL));
    assert(rur_solve(system, options, &result, NULL) == RUR_ERROR_STORAGE);
    assert(rur_options_set_engine(options, 3, NULL) == RUR_ERROR_INVALID_INPUT);
    rur_options_free(options);
#endif
    assert(rur_system_add_polynomial_double(system, (uint32_t[]){1, 0}, (double[]){NAN}, 1, NULL) == RUR_ERROR_INVALID_INPUT);
    rur_system_free(system);
}

int main(void) {
    char version[64];
    snprintf(version, sizeof version, "%d.%d.%d", RUR_VERSION_MAJOR, RUR_VERSION_MINOR, RUR_VERSION_PATCH);
    assert(!strcmp(rur_version(), version));
    for (rur_status status = RUR_OK; status <= RUR_ERROR_REJECTED; status++) {
        assert(strcmp(rur_status_message(status), rur_status_message(1000)));
    }
    nulls();
    bad_values();
    plans();
    threads_and_stops();
    puts("ok");
    return 0;
}
