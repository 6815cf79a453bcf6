//! Reduction in exact arithmetic over Q, one vector at a time.

use super::block;
use super::reduction::Reduction;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::{self, AddMulAssign, DivExact, DivMod, Gcd, Integer, Lcm, Natural, One, Rational, Zero};
use crate::base::memory::Charge;

/// Integers over one positive denominator.
#[derive(Clone)]
pub struct Vector {
    pub values: Vec<Integer>,
    pub denominator: Integer,
}

impl Vector {
    pub fn of_fractions(fractions: &[Rational]) -> Self {
        let common = fractions.iter().fold(Natural::ONE, |common, x| common.lcm(x.denominator_ref()));
        let scaled = |x: &Rational| integer::numerator(x) * Integer::from((&common).div_exact(x.denominator_ref()));
        Self { values: fractions.iter().map(scaled).collect(), denominator: common.into() }
    }

    pub fn is_zero(&self) -> bool {
        self.values.iter().all(|value| *value == 0)
    }

    pub fn bytes(&self) -> usize {
        2 * size_of::<Self>() + integer::list_bytes(&self.values)
    }

    /// Brings it to lowest terms, with a positive denominator.
    pub fn simplify(&mut self) {
        let common = integer::content(self.denominator.unsigned_abs_ref().clone(), &self.values);
        let common = Integer::from_sign_and_abs(self.denominator > 0, common);
        if common != 1 {
            self.values
                .iter_mut()
                .chain([&mut self.denominator])
                .for_each(|value| *value = (&*value).div_exact(&common));
        }
    }

    /// Makes `value`, over the same denominator, a multiple of `divisor` by scaling all, and returns the quotient.
    fn make_divisible(&mut self, value: Integer, divisor: &Integer) -> (Integer, Option<Integer>) {
        let (quotient, remainder) = (&value).div_mod(divisor);
        if remainder == 0 {
            return (quotient, None);
        }
        let common: Natural = remainder.unsigned_abs_ref().gcd(divisor.unsigned_abs_ref());
        let (common, factor) = (Integer::from(&common), divisor.div_exact(Integer::from(common)));
        self.values
            .iter_mut()
            .chain([&mut self.denominator])
            .filter(|value| **value != 0)
            .for_each(|value| *value *= &factor);
        (value.div_exact(common), Some(factor))
    }

    /// Adds `factor` times `other`.
    pub fn add_multiple(&mut self, factor: &Integer, other: &Self) {
        let (factor, _) = self.make_divisible(factor * &self.denominator, &other.denominator);
        self.values.iter_mut().zip(&other.values).for_each(|(x, y)| x.add_mul_assign(&factor, y));
    }

    /// Adds the multiple of `other`, which is -1 at `column`, that clears the column.
    pub fn clear(&mut self, column: usize, other: &Self) {
        if self.values[column] != 0 {
            let (factor, _) = self.make_divisible(self.values[column].clone(), &other.denominator);
            self.values.iter_mut().zip(&other.values).for_each(|(x, y)| x.add_mul_assign(&factor, y));
        }
    }
}

/// A block of tails over Q.
pub struct ExactBlock {
    pub rows: Vec<Vector>,
    pub _charge: Charge,
}

impl ExactBlock {
    pub fn new(context: Context, rows: Vec<Vector>) -> Result<Self> {
        Ok(Self { _charge: context.charge(rows.iter().map(Vector::bytes).sum())?, rows })
    }
}

/// The normal form, over the free monomials, of the weights put on some slots.
pub fn normal_form(
    context: Context,
    reduction: &Reduction,
    blocks: &[ExactBlock],
    weights: impl IntoIterator<Item = (u32, Integer)>,
) -> Result<Vector> {
    let mut charge = context.charge(reduction.slots() * size_of::<Integer>())?;
    context.check()?;
    let mut buffer = Vector { values: vec![Integer::ZERO; reduction.slots()], denominator: Integer::ONE };
    weights.into_iter().for_each(|(slot, weight)| buffer.values[slot as usize] += weight);
    for (block, rows, columns) in reduction.steps() {
        let tails = &blocks[block].rows;
        let stride = block::stride(tails[0].values.len());
        for row in rows {
            let (weight, tail) = (buffer.values[row.slot as usize].clone(), &tails[row.offset as usize / stride]);
            if weight == 0 {
                continue;
            }
            let (factor, scaled) = buffer.make_divisible(weight, &tail.denominator);
            columns.iter().for_each(|column| {
                buffer.values[column.slot as usize].add_mul_assign(&factor, &tail.values[column.offset as usize])
            });
            if scaled.is_some() {
                charge.raise_to(buffer.bytes())?;
            }
            context.check()?;
        }
    }
    let values = reduction.free().iter().map(|&slot| std::mem::take(&mut buffer.values[slot as usize])).collect();
    let mut form = Vector { values, denominator: buffer.denominator };
    form.simplify();
    Ok(form)
}
