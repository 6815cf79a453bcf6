//! Roots in the prime field, by Cantor and Zassenhaus.

use super::{Modulus, Ring};
use crate::arith::field::Word;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::random::Random;

impl<E: Word> Ring<E> {
    pub fn value_at(&self, a: &[E], t: E) -> E {
        a.iter().rev().fold(E::ZERO, |sum, &c| self.field.reduce(sum.times(t) + c.widen()))
    }

    /// The product of the distinct linear factors of a monic `f` of positive degree.
    pub fn split_part(&self, context: Context, f: &[E]) -> Result<Vec<E>> {
        let (modulus, t) = (Modulus::new(self, f), [E::ZERO, E::ONE]);
        self.gcd(context, f, &self.sub(modulus.pow(context, &modulus.reduce(&t), self.field.prime())?, &t))
    }

    /// The roots of a product of distinct monic linear factors.
    pub fn roots(&self, context: Context, split: &[E], random: &mut Random) -> Result<Vec<E>> {
        let (field, mut roots, mut factors) = (&self.field, Vec::new(), vec![split.to_vec()]);
        while let Some(f) = factors.pop() {
            if f.len() <= 2 {
                roots.extend((f.len() == 2).then(|| field.neg(f[0])));
                continue;
            }
            // This is 1 at about half of the roots.
            let character = Modulus::new(self, &f).pow(context, &[field.random(random), E::ONE], field.prime() / 2)?;
            let part = self.gcd(context, &f, &self.sub(character, &[E::ONE]))?;
            factors.extend([self.quotient(&f, &part), part]);
        }
        Ok(roots)
    }
}
