//! Border bases in floating point, with the largest coefficient for each pivot.
//!
//! Rounding hides which coefficients are zero. So each one carries a residue modulo a large prime, which
//! takes the same steps and tells: the paper's hybrid arithmetic. A tolerance can decide in its place.

use super::arithmetic::{Arithmetic, Relations};
use super::pivoting::{Pivoting, Weighing};
use super::{Choice, Finite, Settings, Shape, run};
use crate::arith::field::Field;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::{self, Integer, Rational};
use crate::base::random::Random;
use crate::quotient::Location;
use crate::rewriting::monomial::Monomials;
use crate::system::Equations;
use faer::{Mat, fx128};

/// The value has 106 bits, since each fall in degree comes from a cancellation.
#[derive(Clone, Copy)]
struct Hybrid {
    value: fx128,
    residue: i64,
}

impl Default for Hybrid {
    fn default() -> Self {
        Self { value: 0.0.into(), residue: 0 }
    }
}

/// Each of some integers, not all zero, over the largest in size.
pub fn scaled_floats(coefficients: &[&Integer]) -> Vec<fx128> {
    let largest = Rational::from(coefficients.iter().map(|c| c.unsigned_abs_ref()).max().expect("there is a term"));
    let convert = |&c: &&Integer| {
        let exact = Rational::from(c) / &largest;
        let high = integer::nearest_f64(&exact);
        fx128::from(high)
            + fx128::from(integer::nearest_f64(&(exact - Rational::try_from(high).expect("it is finite"))))
    };
    coefficients.iter().map(convert).collect()
}

struct Floats {
    field: Field<i64>,
    tolerance: Option<f64>,
}

impl Arithmetic for Floats {
    type Scalar = Hybrid;

    fn one(&self) -> Hybrid {
        Hybrid { value: 1.0.into(), residue: 1 }
    }

    /// The values are scaled to 1 at most, and the residues need not be.
    fn polynomial(&self, coefficients: &[&Integer]) -> Vec<Hybrid> {
        scaled_floats(coefficients)
            .into_iter()
            .zip(coefficients)
            .map(|(value, c)| Hybrid { value, residue: self.field.integer(c) })
            .collect()
    }

    fn random(&self, random: &mut Random) -> Hybrid {
        const BOUND: u64 = 1 << 50;
        let value = random.signed(BOUND);
        Hybrid { value: (value as f64 / BOUND as f64).into(), residue: value }
    }

    fn sample_size(&self) -> u64 {
        1 << 51
    }

    fn is_zero(&self, a: &Hybrid) -> bool {
        if self.tolerance.is_some() { a.value.0 == 0.0 } else { a.residue == 0 }
    }

    fn add(&self, a: &Hybrid, b: &Hybrid) -> Hybrid {
        let residue = self.field.add(a.residue, b.residue);
        if residue == 0 && self.tolerance.is_none() {
            Hybrid::default()
        } else {
            Hybrid { value: a.value + b.value, residue }
        }
    }

    fn mul(&self, a: &Hybrid, b: &Hybrid) -> Hybrid {
        Hybrid { value: a.value.const_mul(b.value), residue: self.field.mul(a.residue, b.residue) }
    }

    fn neg(&self, a: &Hybrid) -> Hybrid {
        Hybrid { value: -a.value, residue: -a.residue }
    }

    fn relations(&self, context: Context, ends: &[usize]) -> Result<Box<dyn Relations<Hybrid> + '_>> {
        Pivoting::boxed(context, self, ends)
    }
}

impl Weighing for Floats {
    fn inv(&self, a: &Hybrid) -> Hybrid {
        Hybrid { value: a.value.recip(), residue: self.field.inv(a.residue) }
    }

    fn merit(&self, a: &Hybrid, _number: usize) -> f64 {
        a.value.0.abs()
    }

    fn noise(&self, row: &[Hybrid]) -> Option<f64> {
        Some(self.tolerance? * row.iter().map(|x| x.value.0.abs()).fold(1.0, f64::max))
    }
}

pub struct FloatQuotient {
    /// By falling degree.
    pub basis: Monomials,
    /// For each variable. Row i holds its product by basis monomial i.
    pub products: Vec<Mat<fx128>>,
}

/// `field` must have a prime above 2^60. With a tolerance, smaller coefficients count as zero.
pub fn approximate_quotient(
    context: Context,
    equations: &Equations,
    (field, tolerance): (Field<i64>, Option<f64>),
    random: &mut Random,
) -> Result<Shape<FloatQuotient>> {
    let settings = Settings { choice: Choice::Mac, random: random.fork(), sampler: Some(random), referee: None };
    let found = run(context, &Floats { field, tolerance }, equations, settings)?;
    found.shape.try_map(|Finite { basis, border, .. }| {
        let (last, n) = (basis.len() - 1, border.variables);
        // The eigenvectors take about eight more matrices.
        context.charge((n + 8) * basis.len() * basis.len() * size_of::<fx128>())?;
        let entry = |variable: usize, row: usize, column: usize| match border.products[row * n + variable] {
            Location::Basis(index) => f64::from(index == column).into(),
            Location::Row(degree, row) => found.tables[degree].row(row).get(column).map_or(0.0.into(), |x| x.value),
        };
        let matrix = |variable: usize| {
            Mat::from_fn(last + 1, last + 1, |row, column| entry(variable, last - row, last - column))
        };
        Ok(FloatQuotient { products: (0..n).map(matrix).collect(), basis })
    })
}
