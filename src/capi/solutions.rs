//! Real, complex and rational solutions.

use super::boundary::*;
use super::integers::rur_integers;
use super::options::rur_options;
use super::result::rur_result;
use super::status::*;
use super::system::rur_system;
use crate::base::integer::Integer;
use crate::representation::Point;
use crate::solutions::{Interval, Solution, Solutions};
use safer_ffi::prelude::*;

/// Real or complex solutions, in pairwise disjoint closed boxes with dyadic ends. It outlives its result.
/// Real ones come first, by the rising value of the form. Each other one is followed by its conjugate.
#[derive_ReprC]
#[repr(opaque)]
pub struct rur_solutions(pub(super) Solutions);

/// The solutions in the base field, in lexicographic order. It never changes.
#[derive_ReprC]
#[repr(opaque)]
pub struct rur_points(pub(super) Vec<Point>);

/// The real part of each coordinate.
pub const RUR_PART_REAL: u32 = 0;
/// The imaginary part of each coordinate. It is exactly 0 for a real solution.
pub const RUR_PART_IMAGINARY: u32 = 1;

impl rur_solutions {
    fn get(solutions: Option<&Self>, index: usize) -> Checked<&Solution> {
        item(required(solutions, "the solutions")?.0.as_slice(), index, "solution")
    }

    fn parts(solutions: Option<&Self>, index: usize, part: u32) -> Checked<&[Interval]> {
        let solution = Self::get(solutions, index)?;
        choice(&[solution.real_parts(), solution.imaginary_parts()], part, "part")
    }
}

/// The real solutions of a result over Q. Each interval is at most 2^-precision min(1, |x|) wide, for its
/// coordinate x. That of a nonzero coordinate never holds 0, and that of a zero one is [0, 0].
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

/// The solutions in the base field, Q or F_p, exactly.
#[ffi_export]
pub fn rur_result_rational_solutions(
    result: Option<&rur_result>,
    options: Option<&rur_options>,
    points: Option<Out<'_, repr_c::Box<rur_points>>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(points, error, || {
        Ok(handle(rur_points(rur_result::answer(result)?.rational_solutions(&rur_options::or_default(options))?)))
    })
}

/// How many points there are.
#[ffi_export]
pub fn rur_points_count(points: Option<&rur_points>, count: Option<Out<'_, usize>>, error: ErrorOut<'_>) -> rur_status {
    output(count, error, || Ok(required(points, "the points")?.0.len()))
}

/// One point's multiplicity.
#[ffi_export]
pub fn rur_points_multiplicity(
    points: Option<&rur_points>,
    index: usize,
    multiplicity: Option<Out<'_, usize>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(multiplicity, error, || Ok(item(&required(points, "the points")?.0, index, "point")?.multiplicity))
}

/// One point: for each variable a numerator, then a positive denominator, in lowest terms.
#[ffi_export]
pub fn rur_points_coordinates(
    points: Option<&rur_points>,
    index: usize,
    coordinates: Option<Out<'_, repr_c::Box<rur_integers>>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(coordinates, error, || {
        Ok(rur_integers::of_fractions(&item(&required(points, "the points")?.0, index, "point")?.coordinates))
    })
}

/// Frees points.
#[ffi_export]
pub fn rur_points_free(points: Option<repr_c::Box<rur_points>>) {
    drop(points);
}
