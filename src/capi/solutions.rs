//! Real and complex solutions.

use super::boundary::*;
use super::integers::rur_integers;
use super::options::rur_options;
use super::result::rur_result;
use super::status::*;
use super::system::rur_system;
use crate::base::integer::Integer;
use crate::solutions::{Coefficients, Interval, Solution, Solutions};
use safer_ffi::prelude::*;

/// Real or complex solutions, in pairwise disjoint closed boxes with dyadic ends. It outlives its result.
/// Real ones come first, by the rising value of the form. Each other one is followed by its conjugate.
#[derive_ReprC]
#[repr(opaque)]
pub struct rur_solutions(pub(super) Solutions);

/// The real part of each coordinate.
pub const RUR_PART_REAL: u32 = 0;
/// The imaginary part of each coordinate. It is exactly 0 for a real solution.
pub const RUR_PART_IMAGINARY: u32 = 1;

fn part_named(part: u32) -> Checked<fn(&Solution) -> &[Interval]> {
    choice(&[Solution::real_parts, Solution::imaginary_parts], part, "part")
}

impl rur_solutions {
    fn get(solutions: Option<&Self>, index: usize) -> Checked<&Solution> {
        item(required(solutions, "the solutions")?.0.as_slice(), index, "solution")
    }

    fn parts(solutions: Option<&Self>, index: usize, part: u32) -> Checked<&[Interval]> {
        Ok(part_named(part)?(Self::get(solutions, index)?))
    }

    fn all_parts(solutions: Option<&Self>, part: u32) -> Checked<impl Iterator<Item = &Interval>> {
        Ok(required(solutions, "the solutions")?.0.as_slice().iter().flat_map(part_named(part)?))
    }
}

/// The real solutions of a result over Q. Each interval is at most 2^-precision min(1, |x|) wide, for its
/// coordinate x. That of a nonzero coordinate never holds 0, and a dyadic number r within the precision gets [r, r].
#[ffi_export]
pub fn rur_result_real_solutions(
    result: Option<&rur_result>,
    precision: u64,
    options: Option<&rur_options>,
    solutions: Option<Out<'_, repr_c::Box<rur_solutions>>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(solutions, error, || {
        Ok(handle(rur_solutions(
            rur_result::answer(result)?.real_solutions(precision, &rur_options::or_default(options))?,
        )))
    })
}

/// All solutions of a result over Q, real ones included, with boxes as in rur_result_real_solutions.
#[ffi_export]
pub fn rur_result_complex_solutions(
    result: Option<&rur_result>,
    precision: u64,
    options: Option<&rur_options>,
    solutions: Option<Out<'_, repr_c::Box<rur_solutions>>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(solutions, error, || {
        Ok(handle(rur_solutions(
            rur_result::answer(result)?.complex_solutions(precision, &rur_options::or_default(options))?,
        )))
    })
}

/// The real solutions, or all if `all` is nonzero, of a representation over Q from elsewhere: x_i = f_i(T) / f'(T) at
/// the roots of a squarefree f. `lengths` counts the coefficients of f, then of each f_i, for `count` polynomials in
/// all. `numerators` has their coefficients in turn, from degree 0 up, and `denominators` may be NULL.
/// `form` states that T = sum of form_i x_i, which is checked; if it is NULL, boxes may meet.
/// The variables are x1, x2, ..., and each multiplicity is given as 1.
#[ffi_export]
pub unsafe fn rur_solutions_from_coefficients(
    lengths: *const usize,
    count: usize,
    numerators: Option<&rur_integers>,
    denominators: Option<&rur_integers>,
    form: Option<&rur_integers>,
    all: i32,
    precision: u64,
    options: Option<&rur_options>,
    solutions: Option<Out<'_, repr_c::Box<rur_solutions>>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(solutions, error, || {
        // SAFETY: the caller gives the lengths with their count.
        let (lengths, above) =
            (unsafe { array(lengths, count, "lengths") }?, required(numerators, "numerators")?.values()?);
        let below = denominators.map_or(Ok(vec![1.into(); above.len()]), rur_integers::values)?;
        if lengths.iter().try_fold(0usize, |sum, &length| sum.checked_add(length)) != Some(above.len())
            || below.len() != above.len()
        {
            return Err(invalid("the lengths must add up to the count of numerators, and to that of denominators"));
        }
        let mut fractions = above.into_iter().zip(below).map(|(above, below)| crate::system::coefficient(above, below));
        let polynomials =
            lengths.iter().map(|&length| fractions.by_ref().take(length).collect()).collect::<crate::Result<_>>()?;
        let given = Coefficients { polynomials, form: form.map(rur_integers::values).transpose()? };
        Ok(handle(rur_solutions(given.solutions(precision, &rur_options::or_default(options), all != 0)?)))
    })
}

/// Narrows the boxes to `precision` bits, and keeps their order. On failure they stay as they were.
#[ffi_export]
pub fn rur_solutions_refine(
    solutions: Option<&mut rur_solutions>,
    precision: u64,
    options: Option<&rur_options>,
    error: ErrorOut<'_>,
) -> rur_status {
    guard(error, || Ok(required(solutions, "the solutions")?.0.refine(precision, &rur_options::or_default(options))?))
}

/// How many distinct solutions there are.
#[ffi_export]
pub fn rur_solutions_count(
    solutions: Option<&rur_solutions>,
    count: Option<Out<'_, usize>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(count, error, || Ok(required(solutions, "the solutions")?.0.as_slice().len()))
}

/// How many there were before the system's inequalities selected among them.
#[ffi_export]
pub fn rur_solutions_total(
    solutions: Option<&rur_solutions>,
    total: Option<Out<'_, usize>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(total, error, || Ok(required(solutions, "the solutions")?.0.total()))
}

/// How many intervals a box has.
#[ffi_export]
pub fn rur_solutions_variable_count(
    solutions: Option<&rur_solutions>,
    count: Option<Out<'_, usize>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(count, error, || Ok(required(solutions, "the solutions")?.0.variable_count()))
}

/// Wall time spent finding and narrowing the boxes.
#[ffi_export]
pub fn rur_solutions_seconds(
    solutions: Option<&rur_solutions>,
    seconds: Option<Out<'_, f64>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(seconds, error, || Ok(required(solutions, "the solutions")?.0.time().as_secs_f64()))
}

/// How many of them are real.
#[ffi_export]
pub fn rur_solutions_real_count(
    solutions: Option<&rur_solutions>,
    count: Option<Out<'_, usize>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(count, error, || Ok(required(solutions, "the solutions")?.0.as_slice().partition_point(Solution::is_real)))
}

/// One solution's multiplicity.
#[ffi_export]
pub fn rur_solutions_multiplicity(
    solutions: Option<&rur_solutions>,
    index: usize,
    multiplicity: Option<Out<'_, usize>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(multiplicity, error, || Ok(rur_solutions::get(solutions, index)?.multiplicity()))
}

/// The double nearest to the middle of one variable's interval. `part` is a RUR_PART constant.
#[ffi_export]
pub fn rur_solutions_double(
    solutions: Option<&rur_solutions>,
    index: usize,
    variable: usize,
    part: u32,
    value: Option<Out<'_, f64>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(value, error, || Ok(item(rur_solutions::parts(solutions, index, part)?, variable, "variable")?.to_f64()))
}

/// As rur_solutions_double, for all at once: a row for each solution, with a double for each variable.
/// `count` is the length of `values`, which must be the number of solutions times that of variables.
#[ffi_export]
pub unsafe fn rur_solutions_doubles(
    solutions: Option<&rur_solutions>,
    part: u32,
    values: *mut f64,
    count: usize,
    error: ErrorOut<'_>,
) -> rur_status {
    guard(error, || {
        let middles: Vec<f64> = rur_solutions::all_parts(solutions, part)?.map(Interval::to_f64).collect();
        // SAFETY: the caller gives the array with its length.
        unsafe { fill(values, count, &middles, "the array") }
    })
}

/// The ends of all intervals, rounded outward to doubles, which may be infinite. Each solution has a row, with the
/// lower then the upper end for each variable. `count` is the length of `ends`, twice that for rur_solutions_doubles.
#[ffi_export]
pub unsafe fn rur_solutions_bounds(
    solutions: Option<&rur_solutions>,
    part: u32,
    ends: *mut f64,
    count: usize,
    error: ErrorOut<'_>,
) -> rur_status {
    guard(error, || {
        let bounds: Vec<[f64; 2]> =
            rur_solutions::all_parts(solutions, part)?.map(|part| part.bounds().into()).collect();
        // SAFETY: the caller gives the array with its length.
        unsafe { fill(ends, count, bounds.as_flattened(), "the array") }
    })
}

/// One solution's box, exactly. The list has four integers a, j, b, k for each variable, whose interval
/// is from a 2^j to b 2^k. `part` is a RUR_PART constant.
#[ffi_export]
pub fn rur_solutions_box(
    solutions: Option<&rur_solutions>,
    index: usize,
    part: u32,
    ends: Option<Out<'_, repr_c::Box<rur_integers>>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(ends, error, || {
        let ends = rur_solutions::parts(solutions, index, part)?
            .iter()
            .flat_map(|interval| [&interval.lower, &interval.upper]);
        Ok(rur_integers::of(
            &ends.flat_map(|end| [end.mantissa.clone(), end.exponent.into()]).collect::<Vec<Integer>>(),
        ))
    })
}

/// The exact signs, -1, 0 or 1, of the polynomials of a system over Q in the same variables.
/// The list has a row for each real solution, with a sign for each polynomial.
#[ffi_export]
pub fn rur_solutions_signs(
    solutions: Option<&rur_solutions>,
    polynomials: Option<&rur_system>,
    options: Option<&rur_options>,
    signs: Option<Out<'_, repr_c::Box<rur_integers>>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(signs, error, || {
        let signs = required(solutions, "the solutions")?
            .0
            .signs(&required(polynomials, "the polynomials")?.0, &rur_options::or_default(options))?;
        Ok(rur_integers::of(&signs.into_iter().flatten().map(|sign| (sign as i8).into()).collect::<Vec<Integer>>()))
    })
}

/// Frees solutions.
#[ffi_export]
pub fn rur_solutions_free(solutions: Option<repr_c::Box<rur_solutions>>) {
    drop(solutions);
}
