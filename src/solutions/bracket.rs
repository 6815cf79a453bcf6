//! A real root between two dyadic numbers, narrowed by Abbott's quadratic interval refinement.

use super::ball::{Ball, Complex};
use super::dyadic::Dyadic;
use super::horner;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::{self, Integer, Rational};
use std::cmp::Ordering;

#[derive(Clone)]
pub struct End {
    at: Dyadic,
    /// The polynomial there, to `bits` leading bits.
    value: Dyadic,
    bits: i64,
}

#[derive(Clone)]
pub enum Bracket {
    /// A root that is known exactly, and how far it has been written out.
    Rational(Rational, i64),
    /// The only root between the ends, which rise and whose values have opposite signs.
    /// The next step tries to gain `stride` bits.
    Ends { ends: Box<[End; 2]>, stride: i64 },
}

fn end(context: Context, polynomial: &[Integer], at: Dyadic, bits: i64, expected: Option<i64>) -> Result<End> {
    Ok(End { value: horner::relative(context, polynomial, &Complex::real(at.clone()), bits, expected)?.re, at, bits })
}

/// Within one of `log2` of a positive number.
fn log(value: &Rational) -> i64 {
    integer::bits(value.numerator_ref()) as i64 - integer::bits(value.denominator_ref()) as i64
}

fn floor(value: &Rational, unit: i64) -> Dyadic {
    Dyadic::new(integer::floor(&(value >> unit)), unit)
}

impl Bracket {
    pub fn exact(root: Dyadic) -> Self {
        Self::at(root.to_rational())
    }

    pub fn at(root: Rational) -> Self {
        let radius = log(&root) - 8;
        Self::Rational(root, radius)
    }

    /// For the only root whose size is strictly between two positive numbers, with the sign just past the smaller.
    pub fn between(
        context: Context,
        polynomial: &[Integer],
        mut sizes: [Rational; 2],
        negative: bool,
        sign: Ordering,
    ) -> Result<Self> {
        let (mut ends, mut expected) = ([None, None], None);
        loop {
            if let [Some(near), Some(far)] = ends {
                return Ok(Self::Ends { ends: Box::new(if negative { [far, near] } else { [near, far] }), stride: 2 });
            }
            let (low, high) = (log(&sizes[0]), log(&sizes[1]));
            let middle = if high - low > 4 {
                Dyadic::power_of_two((low + high) / 2)
            } else {
                floor(&((&sizes[0] + &sizes[1]) >> 1u32), log(&(&sizes[1] - &sizes[0])) - 4)
            };
            let found = end(context, polynomial, if negative { -&middle } else { middle.clone() }, 8, expected)?;
            if found.value.is_zero() {
                return Ok(Self::exact(found.at));
            }
            let side = usize::from(found.value.sign() != sign);
            (sizes[side], expected, ends[side]) = (middle.to_rational(), Some(found.value.log()), Some(found));
        }
    }

    pub fn ball(&self) -> Ball {
        match self {
            Self::Ends { ends, .. } => {
                Ball { center: Complex::real(ends[0].at.clone()), radius: (&ends[1].at - &ends[0].at).log() }
            }
            Self::Rational(root, _)
                if root.denominator_ref().trailing_zeros()
                    == Some(integer::bits(root.denominator_ref()) as u64 - 1) =>
            {
                Ball::exact(Complex::real(floor(root, 1 - integer::bits(root.denominator_ref()) as i64)))
            }
            Self::Rational(root, radius) => Ball { center: Complex::real(floor(root, *radius)), radius: *radius },
        }
    }

    /// Brings the ball's radius down to `2^target`.
    pub fn refine(&mut self, context: Context, polynomial: &[Integer], target: i64) -> Result<()> {
        loop {
            let (ends, stride) = match self {
                Self::Ends { ends, stride } => (ends, stride),
                Self::Rational(_, radius) => {
                    *radius = target.min(*radius);
                    return Ok(());
                }
            };
            let width = &ends[1].at - &ends[0].at;
            if width.log() <= target {
                return Ok(());
            }
            let gain = (*stride).min(width.log() - target + 1);
            for old in ends.iter_mut().filter(|end| end.bits < gain + 4) {
                *old = end(context, polynomial, old.at.clone(), gain + 4, Some(old.value.log()))?;
            }

            // The secant picks a cell of the grid, and signs confirm it.
            let (unit, rise) = (width.log() - 1 - gain, &ends[0].value - &ends[1].value);
            let (cell, bits) = (Dyadic::power_of_two(unit), (2 * gain).min(unit - target).max(0) + 6);
            let mut at =
                (&(&ends[0].at + &(&width * &ends[0].value).divide(&rise, unit - 2)) + &cell.half()).floor(unit);
            for _ in 0..2 {
                let side = if at <= ends[0].at || at >= ends[1].at {
                    usize::from(at >= ends[1].at)
                } else {
                    let found = end(context, polynomial, at.clone(), bits, Some(rise.log() - gain))?;
                    if found.value.is_zero() {
                        *self = Self::exact(at);
                        return Ok(());
                    }
                    let side = usize::from(found.value.sign() != ends[0].value.sign());
                    ends[side] = found;
                    side
                };
                at = if side == 0 { &ends[0].at + &cell } else { &ends[1].at - &cell };
            }
            let hit = &ends[1].at - &ends[0].at <= cell;
            *stride = if hit { (2 * gain).max(*stride) } else { (gain / 2).max(1) };
        }
    }
}
