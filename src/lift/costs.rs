//! The choices of the lifting, by counts of multiply-adds. `benches/compare.py` with `--route` refits the constants.

use super::ballot::Ballot;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::presolve::Layout;

/// Block Wiedemann beyond its products: for each pair of dimensions, and for each dimension.
const KRYLOV_SQUARE: usize = 150;
const KRYLOV_LINEAR: usize = 30_000;
/// A product modulo `f`, for each dimension, and at the least.
const PRODUCT: usize = 400;
const SMALL_PRODUCT: usize = 2000;
/// Setting up a prime.
const PRIME: usize = 50_000;
/// A failed attempt to reconstruct, for each prime and each squared level of the product tree.
const ATTEMPT: f64 = 160.0;

/// For one more image of a solved system, through the layout that is to be replayed.
pub fn per_prime(context: Context, ballot: &Ballot, layout: Option<&Layout>) -> Result<usize> {
    let degree = ballot.image.f.len() - 1;
    let product = (PRODUCT * degree).max(SMALL_PRODUCT);
    // An inverse modulo f takes about 32 products, a change of form 4√(nδ), and a term half of one.
    let around = layout.map_or(0, |layout| {
        let terms: usize = layout.steps().map(|step| step.terms.len().min(4 * degree)).sum();
        let own_form = ballot.engine.as_ref().is_none_or(|engine| engine.1.image.f == ballot.image.f);
        product * (32 + terms / 2 + if own_form { 0 } else { 4 * (layout.variables * degree).isqrt() })
    });
    let Some((basis, solved)) = &ballot.engine else { return Ok(PRIME + around) };
    let form = &solved.image.form;
    let variables: Vec<usize> = (0..form.len()).filter(|&i| form[i] != 0).collect();
    let (dimension, n) = (solved.staircase.dimension(), form.len());
    let operator =
        if variables.is_empty() { 0 } else { solved.staircase.products(context, &variables)?.reduction.cost() };
    Ok(basis.cost_to_repeat()
        + operator * dimension * 3 / 2
        + (KRYLOV_SQUARE + 2 * n) * dimension * dimension
        + (KRYLOV_LINEAR + SMALL_PRODUCT * n) * dimension
        + around)
}

/// How many more primes balance the failed attempts to reconstruct against the primes that turn out needless.
pub fn primes_between_attempts(count: usize, per_prime: usize) -> usize {
    let attempt = ATTEMPT * (count as f64).log2().powi(2);
    (count as f64 * (2.0 * attempt / per_prime as f64).sqrt().min(1.0)) as usize
}
