//! Dense matrices and their product.

use super::field::{Field, Word};
use super::kernels::PACK;
use super::kernels::product::{Entry, Product};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::memory::Buffer;

/// Row-major. Rows are padded with zeros to a whole number of packs.
pub struct Matrix<E> {
    data: Buffer<E>,
    rows: usize,
    width: usize,
    stride: usize,
}

/// Consecutive rows of a matrix, from some column on.
#[derive(Clone, Copy)]
pub struct View<'a, E> {
    pub data: &'a [E],
    pub stride: usize,
}

pub struct ViewMut<'a, E> {
    pub data: &'a mut [E],
    pub stride: usize,
}

/// Moving an entry to fresh memory, in multiply-adds.
pub const MOVE_WORK: usize = 32;
const COPIED_TOGETHER: usize = 1 << 16;

pub fn padded(length: usize) -> usize {
    length.next_multiple_of(PACK)
}

impl<E: Word> Matrix<E> {
    pub fn zeros(context: Context, rows: usize, columns: usize) -> Result<Self> {
        let width = padded(columns.max(1));
        // An odd number of packs spreads a column over all cache sets.
        let stride = if width > 4 * PACK { width | PACK } else { width };
        Ok(Self { data: context.buffer(rows.saturating_mul(stride))?, rows, width, stride })
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The padded length of a row.
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[E] {
        &self.data[index * self.stride..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, index: usize) -> &mut [E] {
        &mut self.data[index * self.stride..][..self.width]
    }

    pub fn view(&self, row: usize, column: usize) -> View<'_, E> {
        View { data: self.data.get(row * self.stride + column..).unwrap_or(&[]), stride: self.stride }
    }

    pub fn view_mut(&mut self, row: usize, column: usize) -> ViewMut<'_, E> {
        ViewMut { data: self.data.get_mut(row * self.stride + column..).unwrap_or(&mut []), stride: self.stride }
    }

    /// The rows before `row`, to write, and the others, to read.
    pub fn split_rows(&mut self, row: usize) -> (ViewMut<'_, E>, View<'_, E>) {
        let (before, after) = self.data.split_at_mut(row * self.stride);
        (ViewMut { data: before, stride: self.stride }, View { data: after, stride: self.stride })
    }

    /// Makes room for `rows` rows at least, with some to spare.
    pub fn reserve(&mut self, context: Context, rows: usize) -> Result<()> {
        if rows > self.rows {
            let mut larger = Self::zeros(context, rows.max(self.rows + self.rows / 2), self.width)?;
            let parts = larger.data.chunks_mut(COPIED_TOGETHER).zip(self.data.chunks(COPIED_TOGETHER));
            context.map(self.data.len() * MOVE_WORK, parts, |_, (to, from)| {
                to[..from.len()].copy_from_slice(from);
                Ok(())
            })?;
            *self = larger;
        }
        Ok(())
    }
}

/// Multiply-adds between two looks at the cancellation switch.
const SLICE_OF_WORK: usize = 1 << 28;

/// `c += a·b` for an `m × k` matrix `a`. The width `n` is a whole number of packs.
pub fn add_product<E: Word>(
    context: Context,
    field: &Field<E>,
    c: ViewMut<E>,
    a: View<E>,
    b: View<E>,
    (m, k, n): (usize, usize, usize),
) -> Result<()> {
    let inner: Vec<Entry> = (0..k).map(|i| Entry::new(i, i)).collect();
    add_selected_product(context, field, c, a, b, &inner, (m, n))
}

/// As [`add_product`], where each of `inner` pairs a column of `a` with a row of `b`.
pub fn add_selected_product<E: Word>(
    context: Context,
    field: &Field<E>,
    c: ViewMut<E>,
    a: View<E>,
    b: View<E>,
    inner: &[Entry],
    (m, n): (usize, usize),
) -> Result<()> {
    let (cost, work) = (field.costs().product, m * inner.len() * n * field.costs().product);
    if work == 0 {
        return Ok(());
    }
    let rows_of_a_slice = (SLICE_OF_WORK / (inner.len() * n * cost)).max(64).min(u32::MAX as usize / a.stride.max(1));
    let share = m.div_ceil(context.threads_for(work)).min(rows_of_a_slice).next_multiple_of(8);
    let parts = c.data.chunks_mut(share * c.stride).zip((0..m).step_by(share));
    context.map(work, parts, |context, (target, first)| {
        let outer: Vec<Entry> = (0..share.min(m - first)).map(|i| Entry::new(i * a.stride, i)).collect();
        for inner in inner.chunks((SLICE_OF_WORK / (outer.len() * n * cost)).max(256 / cost.isqrt().min(64))) {
            let product = Product { scalars: &a.data[first * a.stride..], inner, outer: &outer, width: n };
            product.add_to(field, target, c.stride, b.data, b.stride);
            if work > SLICE_OF_WORK / 16 {
                context.check()?;
            }
        }
        Ok(())
    })?;
    Ok(())
}
