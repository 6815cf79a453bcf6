/* A host that must survive the library: it unloads it, has small stacks, forks, and sets its own floating-point mode. */
#define _GNU_SOURCE
#include <assert.h>
#include <dlfcn.h>
#include <fenv.h>
#include <pthread.h>
#include <rur.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define OK(call) assert((call) == RUR_OK)
/* The library is only ever reached through this handle. */
#define LOADED(name) (__extension__(__typeof__(&name)) dlsym(library, #name))

static const char *path;
static void *library;

static rur_system *parse(const char *text) {
    rur_system *system;
    OK(LOADED(rur_system_parse)(text, strlen(text), &system, NULL));
    return system;
}

/* With complex solutions, as JSON. */
static char *solve(const char *text, rur_options *options) {
    rur_system *system = parse(text);
    rur_result *result;
    rur_solutions *solutions;
    char *json;
    OK(LOADED(rur_solve)(system, options, &result, NULL));
    OK(LOADED(rur_result_complex_solutions)(result, 64, options, &solutions, NULL));
    OK(LOADED(rur_result_render_solutions)(result, NULL, solutions, NULL, RUR_FORMAT_JSON, options, &json, NULL));
    LOADED(rur_solutions_free)(solutions), LOADED(rur_result_free)(result), LOADED(rur_system_free)(system);
    return json;
}

static rur_options *watching(rur_progress_callback callback, void *data) {
    rur_options *options;
    OK(LOADED(rur_options_new)(&options, NULL));
    OK(LOADED(rur_options_set_progress)(options, callback, data, NULL));
    return options;
}

static void on_small_stack(void *(*work)(void *)) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    assert(!pthread_attr_setstacksize(&attributes, 128 << 10) && !pthread_create(&thread, &attributes, work, NULL));
    pthread_join(thread, NULL);
}

static void *load_and_unload(void *unused) {
    assert((library = dlopen(path, RTLD_NOW)));
    LOADED(rur_string_free)(solve("x\n0\nx^2 - 2", NULL));
    dlclose(library);
    return unused;
}

/* Deep brackets, terms that share hundreds of variables, and a long chain of definitions, each with a proof. */
static void *deep_inputs(void *unused) {
    static char text[1 << 16];
    rur_options *options = watching(NULL, NULL);
    OK(LOADED(rur_options_set_certify)(options, RUR_LEVEL_PROVED, NULL));
    char *end = text + sprintf(text, "x\n0\n");
    for (int i = 0; i < 5000; i++) *end++ = '(';
    end += sprintf(end, "x");
    for (int i = 0; i < 5000; i++) end += sprintf(end, i % 500 ? "+1)" : ")*x");
    LOADED(rur_string_free)(solve(text, options));

    enum { N = 1000 };
    end = text;
    for (int i = 0; i <= N; i++) end += sprintf(end, "x%d%s", i, i < N ? "," : "\n0\n");
    for (int i = 1; i < N; i++) end += sprintf(end, "x%d-x%d,", i, i - 1);
    end += sprintf(end, "x0-1,");
    for (int i = 0; i < N; i++) end += sprintf(end, "x%d*", i);
    sprintf(end, "(x%d^2-3*x%d)", N, N);
    char *json = solve(text, options);
    assert(strstr(json, "\"proved\"") && strstr(json, "[\"3\", \"3\"]"));
    LOADED(rur_string_free)(json), LOADED(rur_options_free)(options);
    return unused;
}

static int32_t fork_once(void *child, uint32_t stage, uint64_t done, uint64_t total) {
    (void)done, (void)total;
    if (stage == RUR_STAGE_RECONSTRUCTION && !*(pid_t *)child && !(*(pid_t *)child = fork())) {
        sleep(60);
        _exit(0);
    }
    return 0;
}

static void a_child_leaves_the_checkpoint_free(const char *checkpoint) {
    pid_t child = 0;
    rur_options *options = watching(fork_once, &child);
    OK(LOADED(rur_options_set_checkpoint)(options, checkpoint, NULL));
    for (int run = 0; run < 2; run++) LOADED(rur_string_free)(solve("x,y\n0\nx^2 - y - 1e30, y^2 - x*y - 7", options));
    assert(child > 0 && !kill(child, SIGKILL) && waitpid(child, NULL, 0) == child);
    LOADED(rur_options_free)(options);
}

/* The quotient shows the mode of the unit that does the arithmetic, which fegetround need not read. */
static int32_t expect_upward(void *calls, uint32_t stage, uint64_t done, uint64_t total) {
    (void)stage, (void)done, (void)total;
    volatile double one = 1, third = one / 3;
    assert(third > 0x1.5555555555555p-2);
    return !++*(int *)calls;
}

static void the_floating_point_mode_is_the_hosts(void) {
    const char *text = "x,y\n0\nx^8 + 3*x^4 + 7, y - x^2 - x";
    char *usual = solve(text, NULL);
    int calls = 0;
    rur_options *options = watching(expect_upward, &calls);
    rur_approximation *found;
    fesetround(FE_UPWARD);
    feenableexcept(FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW);
    char *upward = solve(text, options);
    rur_system *system = parse("x,y\n0\nx^3, y^2 - y");
    OK(LOADED(rur_approximate)(system, options, &found, NULL));
    assert(!strcmp(usual, upward) && calls > 0 && !expect_upward(&calls, 0, 0, 0) && !fetestexcept(FE_DIVBYZERO | FE_INVALID));
}

int main(int count, char **arguments) {
    assert(count == 3);
    path = arguments[1];
    for (int cycle = 0; cycle < 1100; cycle++) on_small_stack(load_and_unload);
    assert((library = dlopen(path, RTLD_NOW)));
    on_small_stack(deep_inputs);
    a_child_leaves_the_checkpoint_free(arguments[2]);
    the_floating_point_mode_is_the_hosts();
    puts("ok");
    return 0;
}
