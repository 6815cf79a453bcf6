//! Products and quotients of truncated power series by binomials.

use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::{self, Integer, One, Zero};

/// `1 + z^degree` or `1 - z^degree`, for a positive degree.
#[derive(Clone, Copy)]
pub enum Binomial {
    Plus(usize),
    Minus(usize),
}

impl Binomial {
    pub fn multiply(self, series: &mut [Integer]) {
        let (Self::Plus(degree) | Self::Minus(degree)) = self;
        (degree..series.len()).rev().for_each(|index| add_lower(series, index, degree, matches!(self, Self::Minus(_))));
    }

    pub fn divide(self, series: &mut [Integer]) {
        let (Self::Plus(degree) | Self::Minus(degree)) = self;
        (degree..series.len()).for_each(|index| add_lower(series, index, degree, matches!(self, Self::Plus(_))));
    }
}

fn add_lower(series: &mut [Integer], index: usize, distance: usize, negated: bool) {
    let (before, rest) = series.split_at_mut(index);
    let (value, lower) = (&mut rest[0], &before[index - distance]);
    if negated { *value -= lower } else { *value += lower }
}

/// The first coefficients of `Π (1 - z^d) / (1 - z)^n`, which a regular sequence of these positive degrees has.
/// Modulo the Boolean field equations it is `(1 + z)^n / Π (1 + z^d)`.
pub fn regular_series(
    context: Context,
    variables: usize,
    degrees: &[usize],
    boolean: bool,
    length: usize,
) -> Result<Vec<Integer>> {
    let binomial = if boolean { Binomial::Plus } else { Binomial::Minus };
    let (mut series, mut charge) = (vec![Integer::ZERO; length], context.charge(0)?);
    series[0] = Integer::ONE;
    let factors = std::iter::repeat_n((1, !boolean), variables).chain(degrees.iter().map(|&degree| (degree, boolean)));
    for (degree, divides) in factors {
        if divides {
            binomial(degree).divide(&mut series)
        } else {
            binomial(degree).multiply(&mut series)
        }
        charge.raise_to(length * (size_of::<Integer>() + integer::bits(&series[length - 1]) / 8))?;
        context.check()?;
    }
    Ok(series)
}
