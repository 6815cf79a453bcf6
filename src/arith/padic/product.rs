//! Products through two-dimensional transforms modulo three primes.
//!
//! Rows are transformed along T and stored strip by strip, so that the transforms along the digits, the product and the way
//! back along the digits happen in cache.

use super::element::{Element, Padic, Part};
use crate::arith::kernels::ntt::{self, Unit};
use crate::arith::kernels::{PACK, vector};
use crate::arith::matrix::{Matrix, padded};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::memory::Buffer;

/// Digits are below 2^29 and the primes hold 2^88 with a sign, so this many digit products can be summed.
const CAPACITY: usize = 1 << 30;
/// The most digits in an element.
pub const MAX_AREA: usize = 1 << 26;
/// Rows that move between the two layouts at a time.
const BAND: usize = 8;

/// How many values a transform takes in each direction.
#[derive(Clone, Copy)]
struct Size {
    columns: usize,
    rows: usize,
}

impl Size {
    /// Roughly, in multiply-adds, for one transform.
    fn cost(self) -> usize {
        self.columns * self.rows * 100
    }
}

impl Padic {
    /// The rows transformed along T: for each prime, for each strip, a pack for each row.
    fn strips(&self, context: Context, part: &Part, size: Size) -> Result<Buffer<i32>> {
        let (rows, length) = (part.precision().max(1), part.length());
        let mut values = context.buffer(3 * size.columns * rows)?;
        let primes = self.tables.transforms.iter().zip(values.chunks_exact_mut(size.columns * rows));
        context.map(size.cost(), primes, |context, (table, values)| {
            let mut band = Matrix::zeros(context, BAND, size.columns.next_power_of_two())?;
            for first in (0..part.precision()).step_by(BAND) {
                let count = BAND.min(rows - first);
                for j in 0..count {
                    let row = band.row_mut(j);
                    row[..length].copy_from_slice(part.row(first + j));
                    row[length..].fill(0);
                    table.forward(row, Unit::Word, length, size.columns);
                }
                for (strip, target) in values.chunks_exact_mut(PACK * rows).enumerate() {
                    for (j, pack) in target[first * PACK..].chunks_exact_mut(PACK).take(count).enumerate() {
                        pack.copy_from_slice(&band.row(j)[strip * PACK..][..PACK]);
                    }
                }
            }
            context.check()
        })?;
        Ok(values)
    }

    /// The first `length` coefficients of a product, modulo `p^precision`.
    pub fn mul(&self, context: Context, a: &Part, b: &Part, length: usize, precision: usize) -> Result<Element> {
        let (a, b) = (a.digits(0..precision), b.digits(0..precision));
        assert!((a.precision() * a.length()).min(b.precision() * b.length()) <= CAPACITY);
        let size = Size {
            columns: ntt::truncated_length((a.length() + b.length() - 1).max(length)),
            rows: ntt::truncated_length(((a.precision() + b.precision()).max(2) - 1) * PACK) / PACK,
        };
        let factors = [self.strips(context, &a, size)?, self.strips(context, &b, size)?];
        let (strips, words, kept) = (size.columns / PACK, size.rows * PACK, precision.clamp(1, size.rows));
        let (mut halfway, share) = (context.buffer(3 * size.columns * kept)?, strips.div_ceil(4));
        context.map(size.cost(), halfway.chunks_mut(share * PACK * kept).enumerate(), |context, (job, targets)| {
            let room = || context.buffer(words.next_power_of_two());
            let (mut values, mut product) = ([room()?, room()?], room()?);
            for (index, target) in (job * share..).zip(targets.chunks_exact_mut(PACK * kept)) {
                let table = &self.tables.transforms[index / strips];
                for (values, factor) in values.iter_mut().zip(&factors) {
                    let given = factor.len() / (3 * strips);
                    values[..given].copy_from_slice(&factor[index * given..][..given]);
                    values[given..].fill(0);
                    table.forward(values, Unit::Pack, given, words);
                }
                table.multiply(&mut product[..words], &[(&values[0], &values[1])]);
                product[words..].fill(0);
                table.inverse(&mut product, Unit::Pack, words);
                target.copy_from_slice(&product[..target.len()]);
            }
            context.check()
        })?;
        drop(factors);
        let mut element = Element::zeros(context, precision, length)?;
        self.add_rows(context, &mut element, |index| &halfway[index * PACK * kept..][..PACK * kept], size, kept)?;
        Ok(element)
    }

    /// Transforms `kept` rows back along T, and adds the integers that they hold to `element`, with carries.
    fn add_rows<'a>(
        &self,
        context: Context,
        element: &mut Element,
        strip: impl Fn(usize) -> &'a [i32],
        size: Size,
        kept: usize,
    ) -> Result<()> {
        let (full_row, strips, width) = (size.columns.next_power_of_two(), size.columns / PACK, padded(element.length));
        let scale = full_row * (size.rows * PACK).next_power_of_two() / PACK;
        let weights =
            [1, ntt::PRIMES[0], ntt::PRIMES[0] * ntt::PRIMES[1]].map(|weight| self.digits_of(&Integer::from(weight)));
        let mut band = Matrix::zeros(context, 3 * BAND, full_row + PACK)?;
        // The mixed-radix digits of the last three rows, which all reach the current one.
        let mut recent = Matrix::zeros(context, 9, width)?;
        let mut carries = vec![0; width];
        for j in 0..element.precision() {
            if j.is_multiple_of(BAND) && j < kept {
                for index in 0..3 * strips {
                    for (offset, pack) in strip(index)[j * PACK..].chunks_exact(PACK).take(BAND).enumerate() {
                        band.row_mut(3 * offset + index / strips)[index % strips * PACK..][..PACK]
                            .copy_from_slice(pack);
                    }
                }
                context.check()?;
            }
            let rows = recent.view_mut(3 * (j % 3), 0);
            let mut digits: Vec<&mut [i32]> =
                rows.data.chunks_mut(rows.stride).take(3).map(|row| &mut row[..width]).collect();
            for (prime, digit) in digits.iter_mut().enumerate() {
                if j < kept {
                    let row = &mut band.row_mut(3 * (j % BAND) + prime)[..full_row];
                    row[size.columns..].fill(0);
                    self.tables.transforms[prime].inverse(row, Unit::Word, size.columns);
                    digit[..element.length].copy_from_slice(&row[..element.length]);
                } else {
                    digit.fill(0);
                }
            }
            self.tables.mixed_radix.digits(&mut digits, scale);
            let mut terms = Vec::with_capacity(6);
            for (prime, weight) in weights.iter().enumerate() {
                terms.extend(
                    weight
                        .iter()
                        .enumerate()
                        .map(|(age, &factor)| (factor, recent.row(3 * ((j + 3 - age) % 3) + prime))),
                );
            }
            vector::add_with_carry(&self.field, &mut element.digits.row_mut(j)[..width], &mut carries, &terms);
        }
        Ok(())
    }
}
