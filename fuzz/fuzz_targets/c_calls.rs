//! Any sequence of C calls with valid or NULL pointers. None may crash or report an internal error.

#![no_main]

use arbitrary::Arbitrary;
use std::ffi::{CString, c_char, c_void};
use std::ptr::null_mut;

extern crate rur;

type Handle = *mut c_void;
type Out = *mut Handle;

unsafe extern "C" {
    fn rur_system_new(names: *const *const c_char, count: usize, p: u64, system: Out, error: Out) -> u32;
    fn rur_system_parse(text: *const u8, length: usize, system: Out, error: Out) -> u32;
    fn rur_system_with_characteristic(original: Handle, p: u64, system: Out, error: Out) -> u32;
    fn rur_system_add_expression(system: Handle, text: *const c_char, error: Out) -> u32;
    fn rur_system_add_polynomial_int64(
        system: Handle,
        exponents: *const u32,
        above: *const i64,
        below: *const i64,
        count: usize,
        error: Out,
    ) -> u32;
    fn rur_system_variable_count(system: Handle, count: *mut usize, error: Out) -> u32;
    fn rur_integers_from_limbs(
        sizes: *const i64,
        count: usize,
        limbs: *const u64,
        limb_count: usize,
        list: Out,
        error: Out,
    ) -> u32;
    fn rur_integers_int64(list: Handle, index: usize, value: *mut i64, error: Out) -> u32;
    fn rur_options_new(options: Out, error: Out) -> u32;
    fn rur_options_set_threads(options: Handle, threads: usize, error: Out) -> u32;
    fn rur_options_set_time_limit(options: Handle, seconds: f64, error: Out) -> u32;
    fn rur_options_set_memory_limit(options: Handle, bytes: usize, error: Out) -> u32;
    fn rur_options_set_strategy(options: Handle, strategy: u32, error: Out) -> u32;
    fn rur_options_set_route(options: Handle, route: u32, error: Out) -> u32;
    fn rur_options_set_certify(options: Handle, level: u32, error: Out) -> u32;
    fn rur_options_set_points_suffice(options: Handle, flag: i32, error: Out) -> u32;
    fn rur_options_set_form(options: Handle, form: Handle, error: Out) -> u32;
    fn rur_solve(system: Handle, options: Handle, result: Out, error: Out) -> u32;
    fn rur_result_numerator(result: Handle, variable: usize, list: Out, error: Out) -> u32;
    fn rur_result_complex_solutions(result: Handle, precision: u64, options: Handle, solutions: Out, error: Out)
    -> u32;
    fn rur_result_rational_solutions(result: Handle, options: Handle, points: Out, error: Out) -> u32;
    fn rur_result_render_solutions(
        result: Handle,
        real: Handle,
        complex: Handle,
        points: Handle,
        format: u32,
        options: Handle,
        text: Out,
        error: Out,
    ) -> u32;
    fn rur_solutions_refine(solutions: Handle, precision: u64, options: Handle, error: Out) -> u32;
    fn rur_solutions_box(solutions: Handle, index: usize, part: u32, list: Out, error: Out) -> u32;
    fn rur_solutions_signs(solutions: Handle, system: Handle, options: Handle, list: Out, error: Out) -> u32;
    fn rur_points_coordinates(points: Handle, index: usize, list: Out, error: Out) -> u32;
    fn rur_system_free(handle: Handle);
    fn rur_options_free(handle: Handle);
    fn rur_result_free(handle: Handle);
    fn rur_integers_free(handle: Handle);
    fn rur_solutions_free(handle: Handle);
    fn rur_points_free(handle: Handle);
    fn rur_string_free(handle: Handle);
    fn rur_error_free(handle: Handle);
}

const INTERNAL_ERROR: u32 = 13;
const CHARACTERISTICS: [u64; 8] = [0, 0, 0, 2, 3, 4, 65521, (1 << 61) - 1];

#[derive(Arbitrary, Debug)]
enum Call {
    New(u8, u8),
    Parse(Vec<u8>),
    Reduce(u8),
    Expression(CString),
    Polynomial(Vec<(i8, i8, [u8; 4])>),
    List(Vec<i8>, Vec<u64>),
    ReadList(u8),
    Choose(u8, u8, u8, bool),
    Form,
    Solve,
    Numerator(u8),
    Solutions(u8),
    Refine(u8),
    Box(u8, u8),
    Signs,
    Points(u8),
    Render(u8, bool),
}

/// The latest handle of one kind. It starts as NULL, which the calls must bear too.
struct Slot(Handle, unsafe extern "C" fn(Handle));

impl Slot {
    fn replace(&mut self, make: impl FnOnce(Out) -> u32) -> u32 {
        let mut new = null_mut();
        let status = make(&raw mut new);
        assert_eq!(status == 0, !new.is_null());
        if status == 0 {
            *self = Self(new, self.1);
        }
        status
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        // SAFETY: the handle is NULL or live, and of the kind that this function frees.
        unsafe { self.1(self.0) }
    }
}

libfuzzer_sys::fuzz_target!(|calls: Vec<Call>| {
    let frees = [
        rur_system_free,
        rur_options_free,
        rur_result_free,
        rur_integers_free,
        rur_solutions_free,
        rur_points_free,
        rur_string_free,
    ];
    let [mut system, mut options, mut result, mut list, mut solutions, mut points, mut text] =
        frees.map(|free| Slot(null_mut(), free));
    // SAFETY: every handle is NULL or live and of its own kind, and every array is as long as the call is told.
    unsafe {
        options.replace(|out| rur_options_new(out, null_mut()));
        rur_options_set_threads(options.0, 1, null_mut());
        rur_options_set_time_limit(options.0, 0.03, null_mut());
        rur_options_set_memory_limit(options.0, 64 << 20, null_mut());
        for call in calls.into_iter().take(24) {
            let mut error = Slot(null_mut(), rur_error_free);
            let (e, o) = (&raw mut error.0, options.0);
            let status = match call {
                Call::New(count, p) => system.replace(|out| {
                    rur_system_new(
                        std::ptr::null(),
                        usize::from(count % 5),
                        CHARACTERISTICS[usize::from(p % 8)],
                        out,
                        e,
                    )
                }),
                Call::Parse(bytes) => system.replace(|out| rur_system_parse(bytes.as_ptr(), bytes.len(), out, e)),
                Call::Reduce(p) => {
                    let original = system.0;
                    system.replace(|out| rur_system_with_characteristic(original, p.into(), out, e))
                }
                Call::Expression(expression) => rur_system_add_expression(system.0, expression.as_ptr(), e),
                Call::Polynomial(terms) => {
                    let mut n = 0;
                    rur_system_variable_count(system.0, &raw mut n, null_mut());
                    let exponents: Vec<u32> =
                        terms.iter().flat_map(|term| (0..n).map(|i| u32::from(term.2[i % 4] % 4))).collect();
                    let (above, below): (Vec<i64>, Vec<i64>) =
                        terms.iter().map(|term| (i64::from(term.0), i64::from(term.1))).unzip();
                    rur_system_add_polynomial_int64(
                        system.0,
                        exponents.as_ptr(),
                        above.as_ptr(),
                        below.as_ptr(),
                        terms.len(),
                        e,
                    )
                }
                Call::List(sizes, limbs) => {
                    let sizes: Vec<i64> = sizes.into_iter().map(i64::from).collect();
                    list.replace(|out| {
                        rur_integers_from_limbs(sizes.as_ptr(), sizes.len(), limbs.as_ptr(), limbs.len(), out, e)
                    })
                }
                Call::ReadList(index) => rur_integers_int64(list.0, index.into(), &mut 0, e),
                Call::Choose(strategy, route, level, flag) => {
                    rur_options_set_strategy(o, u32::from(strategy % 6), null_mut());
                    rur_options_set_route(o, u32::from(route % 4), null_mut());
                    rur_options_set_points_suffice(o, flag.into(), null_mut());
                    rur_options_set_certify(o, u32::from(level % 4), e)
                }
                Call::Form => rur_options_set_form(o, list.0, e),
                Call::Solve => result.replace(|out| rur_solve(system.0, o, out, e)),
                Call::Numerator(variable) => {
                    list.replace(|out| rur_result_numerator(result.0, variable.into(), out, e))
                }
                Call::Solutions(bits) => {
                    solutions.replace(|out| rur_result_complex_solutions(result.0, bits.into(), o, out, e))
                }
                Call::Refine(bits) => rur_solutions_refine(solutions.0, 4 * u64::from(bits), o, e),
                Call::Box(index, part) => {
                    list.replace(|out| rur_solutions_box(solutions.0, index.into(), part.into(), out, e))
                }
                Call::Signs => list.replace(|out| rur_solutions_signs(solutions.0, system.0, o, out, e)),
                Call::Points(index) => {
                    points.replace(|out| rur_result_rational_solutions(result.0, o, out, null_mut()));
                    list.replace(|out| rur_points_coordinates(points.0, index.into(), out, e))
                }
                Call::Render(format, real) => {
                    let real = if real { solutions.0 } else { null_mut() };
                    text.replace(|out| {
                        rur_result_render_solutions(
                            result.0,
                            real,
                            solutions.0,
                            points.0,
                            u32::from(format % 4),
                            o,
                            out,
                            e,
                        )
                    })
                }
            };
            assert!(status != INTERNAL_ERROR && (status == 0) == error.0.is_null());
        }
    }
});
