//! Products and quotients of truncated power series by binomials.

use crate::base::integer::Integer;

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
