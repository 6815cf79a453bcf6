//! Matrices of digits, their parts, and their sums.

use super::radix::Radix;
use crate::arith::field::Field;
use crate::arith::kernels::ntt::Tables;
use crate::arith::kernels::vector;
use crate::arith::matrix::{Matrix, padded};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::{self, Integer};
use std::ops::Range;

/// Row `j` holds digit `j` of each coefficient.
pub struct Element {
    pub(super) digits: Matrix<i32>,
    pub(super) length: usize,
}

/// Some digits of some coefficients of an element, moved down to the origin.
#[derive(Clone)]
pub struct Part<'a> {
    pub(super) element: &'a Element,
    pub(super) digits: Range<usize>,
    coefficients: Range<usize>,
}

impl Element {
    pub fn zeros(context: Context, precision: usize, length: usize) -> Result<Self> {
        // The spare pack lets a part start at any coefficient and still load whole packs.
        Ok(Self { digits: Matrix::zeros(context, precision, length + 15)?, length })
    }

    /// A polynomial modulo p, padded to `length` coefficients.
    pub fn from_residues(context: Context, residues: &[i32], length: usize) -> Result<Self> {
        let mut element = Self::zeros(context, 1, length)?;
        element.digits.row_mut(0)[..residues.len()].copy_from_slice(residues);
        Ok(element)
    }

    /// A polynomial over Z, exactly.
    pub fn from_integers(context: Context, field: &Field<i32>, coefficients: &[Integer]) -> Result<Self> {
        let precision = (coefficients.iter().map(integer::bits).max().unwrap_or(0) + 1) * 2 / 59 + 1;
        let (radix, mut element) =
            (Radix::new(field, precision), Self::zeros(context, precision, coefficients.len().max(1))?);
        for (i, coefficient) in coefficients.iter().enumerate() {
            context.check()?;
            radix
                .digits(coefficient)
                .into_iter()
                .enumerate()
                .for_each(|(j, digit)| element.digits.row_mut(j)[i] = digit);
        }
        Ok(element)
    }

    /// The element without its leading zero digits, though with one digit at least.
    pub fn significant(&self) -> Part<'_> {
        self.low((1..self.precision()).rfind(|&j| !vector::is_zero(self.digits.row(j))).unwrap_or(0) + 1)
    }

    pub fn is_zero(&self) -> bool {
        (0..self.precision()).all(|j| vector::is_zero(self.digits.row(j)))
    }

    pub fn precision(&self) -> usize {
        self.digits.rows()
    }

    pub fn all(&self) -> Part<'_> {
        Part { element: self, digits: 0..self.precision(), coefficients: 0..self.length }
    }

    /// The element modulo `p^precision`.
    pub fn low(&self, precision: usize) -> Part<'_> {
        self.all().digits(0..precision)
    }

    /// Overwrites digits from `first` on, as far as the element goes.
    pub fn set_digits(&mut self, first: usize, part: &Part) {
        for j in 0..part.precision().min(self.precision() - first) {
            self.digits.row_mut(first + j)[..part.length()].copy_from_slice(part.row(j));
        }
    }
}

impl<'a> Part<'a> {
    pub fn precision(&self) -> usize {
        self.digits.len()
    }

    pub fn length(&self) -> usize {
        self.coefficients.len()
    }

    pub fn digits(&self, range: Range<usize>) -> Self {
        Self { digits: within(&self.digits, range), ..self.clone() }
    }

    pub fn coefficients(&self, range: Range<usize>) -> Self {
        Self { coefficients: within(&self.coefficients, range), ..self.clone() }
    }

    pub fn row(&self, digit: usize) -> &'a [i32] {
        &self.element.digits.row(self.digits.start + digit)[self.coefficients.clone()]
    }

    /// The row with whatever follows it, up to a whole pack.
    fn padded_row(&self, digit: usize) -> &'a [i32] {
        &self.element.digits.row(self.digits.start + digit)[self.coefficients.start..][..padded(self.length())]
    }

    pub fn to_element(&self, context: Context, precision: usize) -> Result<Element> {
        let mut element = Element::zeros(context, precision, self.length())?;
        element.set_digits(0, self);
        Ok(element)
    }
}

fn within(outer: &Range<usize>, inner: Range<usize>) -> Range<usize> {
    (outer.start + inner.start).min(outer.end)..(outer.start + inner.end).min(outer.end)
}

/// The prime, and transform tables.
pub struct Padic {
    pub field: Field<i32>,
    pub(super) tables: Tables,
}

impl Padic {
    /// The prime must lie between `0.75·2^30` and `2^30`, for the bounds on carries and convolutions.
    pub fn new(field: &Field<i32>) -> Self {
        assert!((3 << 28..1 << 30).contains(&field.prime()));
        Self { field: *field, tables: Tables::new(field.isa, 3, 0) }
    }

    /// Makes room for products of this length and precision.
    pub fn reserve(&mut self, length: usize, precision: usize) {
        let size = 2 * length.max(precision) + 64;
        if self.tables.size < size {
            self.tables = Tables::new(self.field.isa, 3, size);
        }
    }

    /// The signed digits of an integer, the lowest first.
    pub fn digits_of(&self, value: &Integer) -> Vec<i32> {
        Radix::new(&self.field, integer::bits(value) / 29 + 1).digits(value)
    }

    /// Adds `Σ factor·p^shift·part` over the terms `(factor, shift, part)`, none longer than `sum`.
    pub fn accumulate(&self, sum: &mut Element, terms: &[(i32, usize, Part)]) {
        let width = padded(sum.length);
        let mut terms = terms;
        while !terms.is_empty() {
            let mut weight = 0u64;
            let fits = |term: &&(i32, usize, Part)| {
                weight += u64::from(term.0.unsigned_abs());
                weight < 1 << 31
            };
            let (pass, rest) = terms.split_at(terms.iter().take_while(fits).count());
            // A part that does not fill whole packs of the sum is copied, so that nothing stray is added.
            let exact = |part: &Part| padded(part.length()) == width && part.coefficients.end == part.element.length;
            let mut copies = vec![0; width * pass.iter().filter(|term| !exact(&term.2)).count()];
            let mut carries = vec![0; width];
            for j in pass.iter().map(|term| term.1).min().unwrap_or(0)..sum.precision() {
                let (mut rows, mut copies) = (Vec::with_capacity(pass.len()), copies.chunks_exact_mut(width));
                for (factor, shift, part) in pass {
                    let copy = if exact(part) { None } else { copies.next() };
                    match (j.checked_sub(*shift).filter(|&digit| digit < part.precision()), copy) {
                        (None, _) => {}
                        (Some(digit), None) => rows.push((*factor, part.padded_row(digit))),
                        (Some(digit), Some(copy)) => {
                            copy[..part.length()].copy_from_slice(part.row(digit));
                            rows.push((*factor, copy));
                        }
                    }
                }
                vector::add_with_carry(&self.field, &mut sum.digits.row_mut(j)[..width], &mut carries, &rows);
            }
            terms = rest;
        }
    }

    /// Adds `Σ factor·part`, for factors given by their digits.
    pub fn accumulate_multiples<'a>(&self, sum: &mut Element, multiples: impl Iterator<Item = (&'a [i32], Part<'a>)>) {
        let mut terms = Vec::new();
        for (digits, part) in multiples {
            let digits = digits.iter().take(sum.precision()).enumerate().filter(|digit| *digit.1 != 0);
            terms.extend(digits.map(|(shift, &digit)| (digit, shift, part.clone())));
        }
        self.accumulate(sum, &terms);
    }

    /// Adds a number, given by its digits, to one coefficient.
    pub fn add_to_coefficient(&self, sum: &mut Element, index: usize, digits: &[i32]) {
        let mut carry = 0;
        for j in 0..sum.precision() {
            let digit = &mut sum.digits.row_mut(j)[index];
            let total = *digit + digits.get(j).copied().unwrap_or(0) + carry;
            *digit = self.field.normalize(total);
            carry = (total - *digit).signum();
        }
    }
}
