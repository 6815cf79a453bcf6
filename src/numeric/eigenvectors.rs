//! The common eigenvectors of the multiplication matrices are the basis monomials at each solution.

use super::Complex;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::random::Random;
use faer::{Mat, fx128};

/// Powers of two `d` for which `m[i][j]·d[j]/d[i]` has rows and columns of like size (Parlett and Reinsch).
/// Monomials at a large solution differ by many orders of magnitude, and this evens them out.
fn balancing(context: Context, m: &Mat<fx128>) -> Result<Vec<f64>> {
    let (size, mut scales) = (m.nrows(), vec![1.0f64; m.nrows()]);
    for _ in 0..16 {
        context.check()?;
        for i in 0..size {
            let entry = |i: usize, j: usize| if i == j { 0.0 } else { m[(i, j)].0.abs() * scales[j] / scales[i] };
            let (row, column): (f64, f64) =
                ((0..size).map(|j| entry(i, j)).sum(), (0..size).map(|j| entry(j, i)).sum());
            let factor = ((row / column).log2() / 2.0).round().exp2();
            if (scales[i] * factor).is_normal() && row / factor + column * factor < 0.95 * (row + column) {
                scales[i] *= factor;
            }
        }
    }
    Ok(scales)
}

/// One point for each eigenvector of a random combination of the matrices. Nothing if numbers overflow.
pub fn points(context: Context, products: &[Mat<fx128>], random: &mut Random) -> Result<Option<Vec<Vec<Complex>>>> {
    let size = products[0].nrows();
    let weights: Vec<fx128> =
        products.iter().map(|_| (random.signed(1 << 30) as f64 / f64::from(1 << 30)).into()).collect();
    let combined =
        |i, j| products.iter().zip(&weights).fold(0.0.into(), |sum: fx128, (m, &weight)| sum + weight * m[(i, j)]);
    let combination = Mat::from_fn(size, size, combined);
    if !combination.is_all_finite() {
        return Ok(None);
    }
    let scales = balancing(context, &combination)?;
    let balanced = |m: &Mat<fx128>, i: usize, j: usize| m[(i, j)] * fx128::from(scales[j] / scales[i]);
    let Ok(eigen) = Mat::from_fn(size, size, |i, j| balanced(&combination, i, j)).eigen() else { return Ok(None) };
    let point = |k: usize| {
        context.check()?;
        // The largest entry of the eigenvector is the most accurate one to divide by.
        let vector = eigen.U().col(k);
        let i = (0..size).max_by(|&a, &b| super::size(vector[a]).total_cmp(&super::size(vector[b]))).unwrap_or(0);
        let point: Vec<Complex> = products
            .iter()
            .map(|m| (0..size).map(|j| vector[j] * balanced(m, i, j)).sum::<Complex>() / vector[i])
            .collect();
        Ok(point.iter().all(|&x| super::size(x).is_finite()).then_some(point))
    };
    (0..size).map(point).collect()
}
