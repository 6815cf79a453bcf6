//! Coordinates that are dyadic numbers, such as 1, -3/8 or 2 + i, get balls of radius zero.
//!
//! A ball holds at most one number with no more bits than the precision. That one is tested exactly.

use super::ball::{Ball, Complex};
use super::bracket::Bracket;
use super::coordinates::{Parametrization, Place, Root};
use super::dyadic::Dyadic;
use super::zero_test::ZeroTest;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::{self, Integer, Rational};
use crate::lift::integer_polynomials::{sum, value_at};
use crate::representation::{Coordinate, Polynomial};
use foldhash::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// A candidate must stay in a ball that is this many bits narrower, so that few are tested in vain.
const MARGIN: i64 = 32;
/// Each test holds about as much as `f` does.
const KEPT_TESTS: usize = 64;

/// For a variable, and the real and the imaginary part of its value.
#[derive(Default)]
pub struct DyadicTests(Mutex<HashMap<(usize, Dyadic, Dyadic), Arc<ZeroTest>>>);

/// The short number that an inexact ball may hold, and the logarithm of its unit.
fn candidate(ball: &Ball, precision: i64) -> Option<(Complex, i64)> {
    let unit = ball.center.log_below().min(0) - precision;
    let nearest = |x: &Dyadic| (x + &Dyadic::power_of_two(unit - 1)).floor(unit);
    let short = Complex { re: nearest(&ball.center.re), im: nearest(&ball.center.im) };
    (!ball.is_exact() && !ball.avoids(&Ball::exact(short.clone()))).then_some((short, unit))
}

/// A polynomial in T that vanishes where the coordinate is `value` or its conjugate.
fn distance(x: &Coordinate, slope: &[Integer], value: &Complex) -> Vec<Integer> {
    let unit = value.re.exponent.min(value.im.exponent).min(0);
    let times = |part: &Dyadic| -> Vec<Integer> {
        let factor = -part.in_units(unit) * &x.denominator;
        slope.iter().map(|c| c * &factor).collect()
    };
    let real = sum(x.numerator.integers().iter().map(|c| c << unit.unsigned_abs()).collect(), times(&value.re));
    let square = |a: Vec<Integer>| integer::polynomial_product(&a, &a);
    Polynomial::new(if value.im.is_zero() { real } else { sum(square(real), square(times(&value.im))) })
        .integers()
        .to_vec()
}

impl DyadicTests {
    fn test(&self, variable: usize, value: &Complex) -> Arc<ZeroTest> {
        let mut tests = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if tests.len() > KEPT_TESTS {
            tests.clear();
        }
        Arc::clone(tests.entry((variable, value.re.clone(), value.im.clone())).or_default())
    }

    /// The coordinates must be as narrow as `precision` asks. Then no ball holds both a candidate and its conjugate.
    pub fn make_exact(&self, context: Context, own: &Parametrization, root: &mut Root, precision: i64) -> Result<()> {
        let is_wide = |ball: &Ball| candidate(ball, precision).is_some_and(|(_, unit)| ball.radius > unit - MARGIN);
        if root.coordinates.iter().any(is_wide) {
            own.enclose(context, root, precision + MARGIN)?;
        }
        let mut slope = None;
        for (variable, x) in own.rur.coordinates.iter().enumerate() {
            let Some((value, _)) = candidate(&root.coordinates[variable], precision) else { continue };
            let is_exact = if let Place::Real(Bracket::Rational(t, _)) = &root.place {
                let slope = match &slope {
                    Some(known) => known,
                    None => slope.insert(value_at(context, &own.derivative, t)?),
                };
                value_at(context, x.numerator.integers(), t)?
                    == value.re.to_rational() * slope * Rational::from(&x.denominator)
            } else {
                self.test(variable, &value)
                    .is_zero(context, &own.rur, root, || Ok(distance(x, &own.derivative, &value)))?
            };
            if is_exact {
                root.coordinates[variable] = Ball::exact(value);
            }
        }
        Ok(())
    }
}
