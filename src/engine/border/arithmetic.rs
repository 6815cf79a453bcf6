//! What the border-basis algorithm needs of its coefficients.

use crate::arith::kernels::product::Entry;
use crate::arith::matrix::padded;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::memory::Charge;
use crate::base::random::Random;

/// A dense matrix of any scalars. Rows are padded with zeros, as the modular kernels need.
pub struct Table<S> {
    pub data: Vec<S>,
    pub stride: usize,
    rows: usize,
    width: usize,
    _charge: Charge,
}

impl<S: Clone + Default> Table<S> {
    pub fn zeros(context: Context, rows: usize, width: usize) -> Result<Self> {
        let stride = padded(width.max(1));
        let _charge = context.charge(rows.saturating_mul(stride * size_of::<S>()))?;
        Ok(Self { data: vec![S::default(); rows * stride], stride, rows, width, _charge })
    }

    pub fn of_rows<'a>(context: Context, width: usize, rows: impl ExactSizeIterator<Item = &'a [S]>) -> Result<Self>
    where
        S: 'a,
    {
        let mut table = Self::zeros(context, rows.len(), width)?;
        rows.enumerate().for_each(|(index, row)| table.row_mut(index).clone_from_slice(&row[..width]));
        Ok(table)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn row(&self, index: usize) -> &[S] {
        &self.data[index * self.stride..][..self.width]
    }

    pub fn row_mut(&mut self, index: usize) -> &mut [S] {
        &mut self.data[index * self.stride..][..self.width]
    }
}

/// A reduced echelon form that grows. Each row has 1 at its pivot, which lies in its last nonzero degree.
pub trait Relations<S> {
    /// Tells which rows were independent.
    fn insert(&mut self, context: Context, rows: Table<S>) -> Result<Vec<bool>>;
    fn pivots(&self) -> Vec<usize>;
    fn entry(&self, row: usize, column: usize) -> S;
}

pub trait Arithmetic {
    /// The default is zero.
    type Scalar: Clone + Default;

    fn one(&self) -> Self::Scalar;
    /// The coefficients of some multiple of a polynomial.
    fn polynomial(&self, coefficients: &[&Integer]) -> Vec<Self::Scalar>;
    fn random(&self, random: &mut Random) -> Self::Scalar;
    /// How many values `random` can take.
    fn sample_size(&self) -> u64;
    /// Whether a scalar can be passed over in a sum.
    fn is_zero(&self, a: &Self::Scalar) -> bool;
    fn add(&self, a: &Self::Scalar, b: &Self::Scalar) -> Self::Scalar;
    fn mul(&self, a: &Self::Scalar, b: &Self::Scalar) -> Self::Scalar;
    fn neg(&self, a: &Self::Scalar) -> Self::Scalar;
    /// Columns go by rising degree, and `ends` has the end of each degree. Within one, later columns are preferred.
    fn relations(&self, context: Context, ends: &[usize]) -> Result<Box<dyn Relations<Self::Scalar> + '_>>;

    /// `y += factor·x`.
    fn add_scaled(&self, y: &mut [Self::Scalar], factor: &Self::Scalar, x: &[Self::Scalar]) {
        for (y, x) in y.iter_mut().zip(x).filter(|pair| !self.is_zero(pair.1)) {
            *y = self.add(y, &self.mul(factor, x));
        }
    }

    /// `c += a·b`, where each of `inner` pairs a column of `a` with a row of `b`.
    fn add_product(
        &self,
        context: Context,
        c: &mut Table<Self::Scalar>,
        [a, b]: [&Table<Self::Scalar>; 2],
        inner: &[Entry],
    ) -> Result<()> {
        for row in 0..a.rows() {
            for entry in inner.iter().filter(|entry| !self.is_zero(&a.row(row)[entry.offset as usize])) {
                context.check()?;
                self.add_scaled(c.row_mut(row), &a.row(row)[entry.offset as usize], b.row(entry.slot as usize));
            }
        }
        Ok(())
    }
}
