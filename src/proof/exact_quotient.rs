//! Exact arithmetic in the quotient over Q, to show that multiple solutions hide no others.

use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::{Integer, One, Zero};
use crate::lift::integer_polynomials::derivative;
use crate::quotient::Staircase;
use crate::representation::Rur;
use crate::rewriting::exact::{ExactBlock, Vector, normal_form};
use crate::rewriting::rules::Rules;

type ExactQuotient<'a> = (&'a Rules, &'a Staircase, &'a [ExactBlock]);

/// The product by a linear form, given as pairs of a variable and its coefficient.
fn times(
    context: Context,
    (rules, staircase, blocks): ExactQuotient,
    form: &[(usize, Integer)],
    vector: &Vector,
) -> Result<Vector> {
    let products = staircase.products(context, rules, &form.iter().map(|term| term.0).collect::<Vec<_>>())?;
    let rows = products.slots.chunks_exact(form.len()).zip(&vector.values);
    let weights = rows.flat_map(|(slots, x)| slots.iter().zip(form).map(move |(&slot, term)| (slot, &term.1 * x)));
    let mut product = normal_form(context, &products.reduction, blocks, weights)?;
    product.denominator *= &vector.denominator;
    Ok(product)
}

/// Whether `f(T)` and each `denominator·f'(T)·x - numerator(T)` are nilpotent. Every solution is then one of the points.
pub fn has_no_other_points(context: Context, quotient: ExactQuotient, rur: &Rur) -> Result<bool> {
    let (dimension, slope) = (quotient.1.dimension(), derivative(rur.f.integers()));
    let form: Vec<(usize, Integer)> =
        rur.form.iter().cloned().enumerate().filter(|term| term.0 == 0 || term.1 != 0).collect();
    let zero = Vector { values: vec![Integer::ZERO; dimension], denominator: Integer::ONE };
    // `a(T)·u + b(T)·v`, by Horner's rule.
    let combine = |context: Context, parts: [(&[Integer], &Vector); 2]| {
        (0..rur.f.integers().len()).rev().try_fold(zero.clone(), |sum, k| {
            let mut sum = times(context, quotient, &form, &sum)?;
            parts
                .iter()
                .filter(|part| k < part.0.len())
                .for_each(|(polynomial, vector)| sum.add_multiple(&polynomial[k], vector));
            sum.simplify();
            Ok(sum)
        })
    };
    // No nilpotent element survives more factors than the largest multiplicity.
    let most = rur.factors[rur.factors.len() - 1].multiplicity;
    let nilpotent = context.map(dimension * dimension * 10_000, 0..=rur.coordinates.len(), |context, variable| {
        let mut power = zero.clone();
        power.values[dimension - 1] = Integer::ONE;
        for _ in 0..most {
            power = match rur.coordinates.get(variable) {
                None => combine(context, [(rur.f.integers(), &power), (&[], &zero)])?,
                Some(x) => {
                    let negated = times(context, quotient, &[(variable, -&x.denominator)], &power)?;
                    combine(context, [(x.numerator.integers(), &power), (&slope, &negated)])?
                }
            };
            if power.is_zero() {
                return Ok(true);
            }
            // Only whether it vanishes matters, so its scale is free.
            power.denominator = crate::base::integer::content(Default::default(), &power.values).into();
            power.simplify();
        }
        Ok(false)
    })?;
    Ok(!nilpotent.contains(&false))
}
