//! What a representation must satisfy whatever its system, checked exactly.

use crate::arith::field::Field;
use crate::arith::poly::Ring;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::{self, DivExact, Integer, Lcm, Natural, One, Zero};
use crate::lift::integer_polynomials::{coprime_part, derivative};
use crate::representation::{Polynomial, Rur};

/// The first flaw in a representation with a coordinate and a coefficient of the form for each variable.
pub fn flaw(context: Context, rur: &Rur, p: u64) -> Result<Option<&'static str>> {
    let (f, factors) = (rur.f.integers(), rur.factors.iter().map(|factor| &factor.polynomial));
    let vanishes = |value: &Integer| if p == 0 { *value == 0 } else { integer::residue(value, p) == 0 };
    let in_range = |polynomial: &Polynomial| p == 0 || polynomial.integers().iter().all(|c| *c >= 0 && *c < p);
    let normalized = |polynomial: &Polynomial| match polynomial.integers() {
        [_, .., lead] if p == 0 => *lead > 0 && integer::content(Natural::ZERO, polynomial.integers()) == 1u32,
        [_, .., lead] => *lead == 1 && in_range(polynomial),
        _ => false,
    };
    if !factors.clone().chain([&rur.f]).all(normalized) {
        return Ok(Some("f or one of its factors is constant or not normalized"));
    }
    for x in &rur.coordinates {
        let least = x.denominator > 0
            && integer::content(x.denominator.unsigned_abs_ref().clone(), x.numerator.integers()) == 1u32;
        if !least
            || (p != 0 && x.denominator != 1)
            || !in_range(&x.numerator)
            || x.numerator.integers().len() >= f.len()
        {
            return Ok(Some("a coordinate is not in lowest terms"));
        }
    }

    let squarefree = if p == 0 {
        coprime_part(context, f, &derivative(f))?.len() == f.len()
    } else {
        let (ring, f) = (Ring::new(&Field::<i64>::new(p)), rur.f.residues(&Field::new(p)));
        ring.gcd(context, &f, &ring.derivative(&f))?.len() == 1
    };
    if !squarefree {
        return Ok(Some("f has a repeated factor"));
    }
    let rising = rur.factors.windows(2).all(|pair| pair[0].multiplicity < pair[1].multiplicity)
        && rur.factors.iter().all(|factor| factor.multiplicity > 0);
    let multiplied = || {
        factors
            .clone()
            .fold(vec![Integer::ONE], |product, factor| integer::polynomial_product(&product, factor.integers()))
    };
    if !rising
        || factors.clone().filter_map(Polynomial::degree).sum::<usize>() != f.len() - 1
        || !multiplied().iter().zip(f).all(|(a, b)| vanishes(&(a - b)))
    {
        return Ok(Some("the factors of the multiplicities do not multiply to f, or are out of order"));
    }

    // Σ a_i·x_i = T means that the numerators sum to T·f' - δ·f, which is T·f' reduced.
    let common = Integer::from(
        rur.coordinates.iter().fold(Natural::ONE, |common, x| common.lcm(x.denominator.unsigned_abs_ref())),
    );
    let mut sum: Vec<Integer> =
        f.iter().enumerate().map(|(i, c)| c * Integer::from(f.len() - 1 - i) * &common).collect();
    for (a, x) in rur.form.iter().zip(&rur.coordinates).filter(|term| *term.0 != 0) {
        let factor = a * (&common).div_exact(&x.denominator);
        sum.iter_mut().zip(x.numerator.integers()).for_each(|(sum, c)| *sum += &factor * c);
        context.check()?;
    }
    Ok((!sum.iter().all(vanishes)).then_some("the form does not take the value T"))
}
