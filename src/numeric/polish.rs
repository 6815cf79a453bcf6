//! Newton's method on the equations themselves, by least squares.

use super::{Complex, size};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::engine::border::{Reals, Short};
use crate::system::{Equations, Powers};
use faer::linalg::solvers::SolveLstsq;
use faer::{Mat, fx128};

/// A multiple solution gains about a bit a step.
const MAX_STEPS: usize = 64;
/// Steps in a row that may fail to lower the residual.
const PATIENCE: usize = 3;

/// The equations, each scaled to coefficients of 1 at most.
pub struct Polisher<'a>(Vec<Vec<(fx128, &'a Powers)>>);

/// An equation's value and gradient at a point, over the size of its terms there.
fn linearize(terms: &[(fx128, &Powers)], point: &[Complex]) -> (Complex, Vec<Complex>) {
    let zero = Complex::from(fx128::from(0.0));
    let (mut value, mut gradient, mut total) = (zero, vec![zero; point.len()], 0.0);
    for &(c, powers) in terms {
        let lowered = |at: Option<u32>| {
            powers
                .iter()
                .map(|&(variable, e)| point[variable as usize].powu(e - u32::from(at == Some(variable))))
                .product::<Complex>()
                * c
        };
        value += lowered(None);
        for &(variable, e) in powers {
            gradient[variable as usize] += lowered(Some(variable)) * fx128::from(f64::from(e));
        }
        total += c.0.abs()
            * powers
                .iter()
                .map(|&(variable, e)| size(point[variable as usize]).max(1.0).powi(e as i32))
                .product::<f64>();
    }
    let scale = fx128::from(total.recip());
    (value * scale, gradient.into_iter().map(|slope| slope * scale).collect())
}

impl<'a> Polisher<'a> {
    pub fn new(equations: &'a Equations) -> Self {
        let polynomials = equations.polynomials.iter().map(|terms| {
            let coefficients = Short.scaled(&terms.iter().map(|term| &term.coefficient).collect::<Vec<_>>());
            coefficients.into_iter().zip(terms.iter().map(|term| &term.powers)).collect()
        });
        Self(polynomials.collect())
    }

    /// It is 1 where the equations overflow.
    pub fn residual(&self, point: &[Complex]) -> f64 {
        self.0.iter().map(|terms| size(linearize(terms, point).0).min(1.0)).fold(0.0, f64::max)
    }

    /// The point of least residual on the way.
    pub fn polish(&self, context: Context, mut point: Vec<Complex>) -> Result<Vec<Complex>> {
        let (n, real) = (point.len(), point.iter().all(|x| x.im.0 == 0.0));
        let (mut best, mut stalls) = ((point.clone(), 1.0), 0);
        for _ in 0..MAX_STEPS {
            context.check()?;
            let rows: Vec<_> = self.0.iter().map(|terms| linearize(terms, &point)).collect();
            if !rows.iter().all(|(value, gradient)| gradient.iter().chain([value]).all(|&x| size(x).is_finite())) {
                break;
            }
            let residual = rows.iter().map(|row| size(row.0)).fold(0.0, f64::max);
            stalls = if residual < best.1 { 0 } else { stalls + 1 };
            if stalls == 0 {
                best = (point.clone(), residual);
            } else if stalls == PATIENCE {
                break;
            }
            // A complex system of equations is a real one of twice the size.
            let entry = |x: Complex, i: usize, j: usize| [[x.re, -x.im], [x.im, x.re]][i % 2][j % 2];
            let jacobian = Mat::from_fn(2 * rows.len(), 2 * n, |i, j| entry(rows[i / 2].1[j / 2], i, j));
            let step = jacobian.qr().solve_lstsq(Mat::from_fn(2 * rows.len(), 1, |i, _| entry(rows[i / 2].0, i, 0)));
            for (j, x) in point.iter_mut().enumerate() {
                *x -= Complex::new(step[(2 * j, 0)], if real { 0.0.into() } else { step[(2 * j + 1, 0)] });
            }
        }
        Ok(best.0)
    }
}
