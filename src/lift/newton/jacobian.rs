//! Linear systems in the Jacobian matrix, with its inverse known to a low precision only.
//!
//! The low digits of a solution come first, and then the high ones from what they leave over.
//! That takes one product by the Jacobian for each halving, where a precise inverse would take n.

use super::evaluation::{Evaluator, Operands};
use crate::arith::padic::{Element, Modulus, Part, Spectrum, Sum};
use crate::arith::poly;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::random::Random;

/// The Jacobian at a point, modulo `f` and modulo `p`, `p²`, `p⁴`, ...
pub struct Jacobian<'a> {
    pub evaluator: &'a Evaluator<'a>,
    pub moduli: &'a [Modulus<'a>],
    /// The nodes' values at each of those precisions.
    pub values: Vec<Operands<'a>>,
}

/// The inverse of the Jacobian modulo `p^(2^level)`, by columns.
pub struct Inverse {
    pub level: usize,
    columns: Vec<Vec<Element>>,
    spectra: Vec<Vec<Spectrum>>,
}

fn parts(elements: &[Element]) -> Vec<Part<'_>> {
    elements.iter().map(Element::all).collect()
}

/// Gauss–Jordan elimination over `F_p[T]/(f)`, on the rows of `[A | I]`.
fn eliminate(context: Context, modulus: &poly::Modulus<i32>, rows: &mut [Vec<Vec<i32>>], random: &mut Random) -> Result<bool> {
    let ring = modulus.ring;
    for column in 0..rows.len() {
        if let Some(row) = (column..rows.len()).find(|&row| !rows[row][column].is_empty()) {
            rows.swap(column, row);
        }
        let mut inverse = modulus.inverse(context, &rows[column][column])?;
        let (upper, lower) = rows.split_at_mut(column + 1);
        let (pivot, upper) = upper.split_last_mut().expect("the column has a row");
        // An entry can vanish at some solutions only. A random sum of the rows left does so at none.
        for _ in 0..4 {
            if inverse.is_none() {
                for row in lower.iter().filter(|row| !row[column].is_empty()) {
                    let factor = ring.field.random(random);
                    pivot.iter_mut().zip(row).for_each(|(x, y)| *x = ring.add_scaled(std::mem::take(x), factor, y));
                }
                inverse = modulus.inverse(context, &pivot[column])?;
            }
        }
        let Some(inverse) = inverse else { return Ok(false) };
        pivot.iter_mut().for_each(|x| *x = modulus.mul(x, &inverse));
        let multipliers: Vec<_> = pivot.iter().map(|x| (!x.is_empty()).then(|| modulus.multiplier(x))).collect();
        context.map(pivot.len() * pivot.len() * modulus.product_cost() / 4, upper.iter_mut().chain(lower), |context, row| {
            let factor = row[column].clone();
            for (x, multiplier) in row.iter_mut().zip(&multipliers).filter(|_| !factor.is_empty()) {
                if let Some(multiplier) = multiplier {
                    *x = ring.sub(std::mem::take(x), &modulus.mul_by(&factor, multiplier));
                }
            }
            context.check()
        })?;
    }
    Ok(true)
}

impl Inverse {
    /// Modulo p. Nothing where the Jacobian is singular at some solution.
    pub fn new(context: Context, jacobian: &mut Jacobian, residues: &poly::Modulus<i32>, random: &mut Random) -> Result<Option<Self>> {
        let (n, degree) = (jacobian.evaluator.outputs().len(), residues.degree());
        let (zero, one) = (Element::from_residues(context, &[], degree)?, Element::from_residues(context, &[1], degree)?);
        let mut rows = vec![vec![Vec::new(); 2 * n]; n];
        for j in 0..n {
            let unit: Vec<Part> = (0..n).map(|i| if i == j { one.all() } else { zero.all() }).collect();
            for (row, entry) in rows.iter_mut().zip(jacobian.times(context, 0, &unit)?) {
                row[j] = poly::trimmed(entry.all().row(0).to_vec());
            }
            rows[j][n + j] = vec![1];
        }
        if !eliminate(context, residues, &mut rows, random)? {
            return Ok(None);
        }
        let column = |j: usize| rows.iter().map(|row| Element::from_residues(context, &row[n + j], degree)).collect();
        Self::from_columns(context, &jacobian.moduli[0], 0, (0..n).map(column).collect::<Result<_>>()?).map(Some)
    }

    fn from_columns(context: Context, modulus: &Modulus, level: usize, columns: Vec<Vec<Element>>) -> Result<Self> {
        let spectra = columns.iter().map(|column| modulus.spectra(context, &parts(column), modulus.size(2 << level)));
        Ok(Self { level, spectra: spectra.collect::<Result<_>>()?, columns })
    }

    /// Twice as precise: each column solves its own system further.
    pub fn doubled(self, context: Context, jacobian: &mut Jacobian) -> Result<Self> {
        let (level, half) = (self.level, 1 << self.level);
        let mut columns = Vec::new();
        for column in &self.columns {
            // The low digits of the product are those of a unit vector, which has no high ones.
            let excess = jacobian.times(context, level + 1, &parts(column))?;
            let high: Vec<Part> = excess.iter().map(|x| x.all().digits(half..2 * half)).collect();
            let corrected = |(x, correction): (&Element, Element)| {
                let mut x = x.all().to_element(context, 2 * half)?;
                jacobian.moduli[0].padic.accumulate(&mut x, &[(-1, half, correction.all())]);
                Ok(x)
            };
            columns.push(column.iter().zip(self.times(context, &jacobian.moduli[level], &high)?).map(corrected).collect::<Result<_>>()?);
        }
        drop(self);
        Self::from_columns(context, &jacobian.moduli[level + 1], level + 1, columns)
    }

    fn times(&self, context: Context, modulus: &Modulus, vector: &[Part]) -> Result<Vec<Element>> {
        let size = modulus.size(2 << self.level);
        let vector = modulus.spectra(context, vector, size)?;
        let row = |i: usize| -> Sum { self.spectra.iter().zip(&vector).map(|(column, x)| (1, &column[i], x)).collect() };
        modulus.sums(context, &(0..vector.len()).map(row).collect::<Vec<_>>(), size)
    }
}

/// A solution that is filled in from its low digits up.
pub struct Solution<'a> {
    pub unknowns: Vec<Element>,
    /// Told how many digits are there after each block. True stops the work.
    pub enough: &'a mut dyn FnMut(&[Element], usize) -> Result<bool>,
}

impl Jacobian<'_> {
    fn times(&mut self, context: Context, level: usize, vector: &[Part]) -> Result<Vec<Element>> {
        self.evaluator.derivative(context, &self.moduli[level], &mut self.values[level], vector)
    }

    /// Solves for `2^level` digits and stores them from digit `first` on. Tells whether it was stopped.
    pub fn solve(&mut self, context: Context, inverse: &Inverse, right: &[Part], (level, first): (usize, usize), solution: &mut Solution) -> Result<bool> {
        if level == inverse.level {
            let digits = inverse.times(context, &self.moduli[level], right)?;
            solution.unknowns.iter_mut().zip(&digits).for_each(|(x, digits)| x.set_digits(first, &digits.all()));
            return (solution.enough)(&solution.unknowns, first + (1 << level));
        }
        let half = 1 << (level - 1);
        let low: Vec<Part> = right.iter().map(|x| x.digits(0..half)).collect();
        if self.solve(context, inverse, &low, (level - 1, first), solution)? {
            return Ok(true);
        }
        let found: Vec<Part> = solution.unknowns.iter().map(|x| x.all().digits(first..first + half)).collect();
        let products = self.times(context, level, &found)?;
        // The low digits agree, so the difference needs no carry from them.
        let mut rest = Vec::new();
        for (x, product) in right.iter().zip(products) {
            let mut x = x.digits(half..2 * half).to_element(context, half)?;
            self.moduli[0].padic.accumulate(&mut x, &[(-1, 0, product.all().digits(half..2 * half))]);
            rest.push(x);
        }
        self.solve(context, inverse, &parts(&rest), (level - 1, first + half), solution)
    }
}
