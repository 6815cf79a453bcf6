//! Irreducible factors of small degree, by distinct and then equal degrees (Cantor and Zassenhaus).
//!
//! The factors of degree k divide `T^(p^k) - T`. Modulo each, `Π (T^(p^i) + c)` over `i < k` is a constant,
//! whose quadratic character tells them apart.

use super::powers::Powers;
use super::{Modulus, Ring};
use crate::arith::field::Word;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::random::Random;

impl<E: Word> Ring<E> {
    /// The factors of a product of distinct ones of degree k, given `T^(p^i)` for `i < k` modulo a multiple of it.
    pub(super) fn equal_degree_factors(
        &self,
        context: Context,
        product: Vec<E>,
        conjugates: &[Vec<E>],
        random: &mut Random,
    ) -> Result<Vec<Vec<E>>> {
        let (field, mut factors, mut pieces) = (&self.field, Vec::new(), vec![(product, Vec::new())]);
        while let Some((f, mut norm)) = pieces.pop() {
            if f.len() <= conjugates.len() + 1 {
                factors.extend((f.len() > 1).then_some(f));
                continue;
            }
            let modulus = Modulus::new(self, &f);
            norm = modulus.reduce(&norm);
            if norm.len() <= 1 {
                let shift = [field.random(random)];
                let shifted = conjugates.iter().map(|x| self.sub(modulus.reduce(x), &shift));
                norm = shifted.fold(vec![E::ONE], |norm, x| modulus.mul(&norm, &x));
            }
            // This is 1 modulo about half of the factors.
            let character =
                modulus.pow(context, &self.sub(norm.clone(), &[field.random(random)]), field.prime() / 2)?;
            let part = self.gcd(context, &f, &self.sub(character, &[E::ONE]))?;
            pieces.extend([(self.quotient(&f, &part), norm.clone()), (part, norm)]);
        }
        Ok(factors)
    }

    /// The irreducible factors of a squarefree monic `f` of positive degree. Before each degree from 2 on, `go_on`
    /// is told that degree and the degree of what is left, and may give up.
    pub fn factors(
        &self,
        context: Context,
        f: &[E],
        go_on: impl Fn(usize, usize) -> bool,
        random: &mut Random,
    ) -> Result<Option<Vec<Vec<E>>>> {
        let (mut rest, mut parts, t) = (f.to_vec(), Vec::new(), vec![E::ZERO, E::ONE]);
        let mut conjugates = vec![t.clone(), Modulus::new(self, f).pow(context, &t, self.field.prime())?];
        while rest.len() > 1 {
            // Baby steps serve until half of what they were made for is gone.
            let modulus = Modulus::new(self, &rest);
            let mut powers = Powers::new(context, &modulus, modulus.reduce(&conjugates[1]))?;
            while 2 * (rest.len() - 1) > modulus.degree() {
                let degree = parts.len() + 1;
                if degree > 1 {
                    if !go_on(degree, rest.len() - 1) {
                        return Ok(None);
                    }
                    powers.prepare(context, degree.min(8) * modulus.degree())?;
                    conjugates.push(powers.compose(context, &modulus.reduce(&conjugates[degree - 1]))?);
                }
                parts.push(self.gcd(context, &rest, &self.sub(conjugates[degree].clone(), &t))?);
                rest = self.quotient(&rest, &parts[degree - 1]);
            }
        }
        let mut factors = Vec::new();
        for (degree, part) in (1..).zip(parts) {
            factors.extend(self.equal_degree_factors(context, part, &conjugates[..degree], random)?);
        }
        Ok(Some(factors))
    }
}
