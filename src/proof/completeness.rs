//! Proofs over Q that no solution is missing, from the cheapest to the most general.

use super::nilpotency::has_no_other_points;
use crate::answer::{Answer, Criterion, Status};
use crate::arith::field::Field;
use crate::arith::poly::Ring;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::random::Random;
use crate::engine::groebner::Groebner;
use crate::engine::{Basis, Mode, f4};
use crate::modular::{self, Outcome, Request};
use crate::quotient::{ExactQuotient, Size};
use crate::representation::Rur;
use crate::rewriting::exact::ExactBlock;
use crate::system::{Equations, IntegerTerm, degree_of};

/// With as many equations as variables, the product of the degrees bounds the components of the set of solutions.
/// So there is no other beside `count` solutions that reach it, and that are isolated, as some prime shows.
pub fn reaches_bezout(equations: &Equations, count: usize) -> bool {
    let product =
        equations.polynomials.iter().try_fold(1usize, |product, terms| product.checked_mul(degree_of(terms) as usize));
    equations.polynomials.len() == equations.variables && product == Some(count)
}

/// The size of a staircase that spans the quotient modulo p. Rules from a randomized run are enough for that.
fn upper_bound(
    context: Context,
    field: &Field<i32>,
    equations: &Equations,
    random: &mut Random,
) -> Result<Option<usize>> {
    Ok(match Size::of(context, &f4::run(context.quiet(), field, equations, Mode::Randomized(random))?.rules)? {
        Size::Empty => Some(0),
        Size::Finite(staircase) => Some(staircase.dimension()),
        Size::Infinite(_) => None,
    })
}

/// If the top-degree forms have no common zero modulo p, the quotient is finite over the integers
/// localized at p, so its dimension over Q is at most that modulo p.
pub fn nothing_at_infinity(
    context: Context,
    field: &Field<i32>,
    equations: &Equations,
    count: usize,
    random: &mut Random,
) -> Result<bool> {
    let top = |terms: &Vec<IntegerTerm>| {
        let degree = degree_of(terms);
        terms.iter().filter(|term| term.degree() == degree).cloned().collect()
    };
    // A variable with no pure power gives a common zero, and as many equations as variables are for `reaches_bezout`.
    let tops =
        Equations { variables: equations.variables, polynomials: equations.polynomials.iter().map(top).collect() };
    let mut bounded = vec![false; equations.variables];
    tops.polynomials
        .iter()
        .flatten()
        .filter(|term| term.powers.len() == 1)
        .for_each(|term| bounded[term.powers[0].0 as usize] = true);
    let possible = !bounded.contains(&false) && equations.polynomials.len() > equations.variables;
    Ok(possible
        && upper_bound(context, field, &tops, random)?.is_some()
        && upper_bound(context, field, equations, random)? == Some(count))
}

/// Whether the points modulo p, with their multiplicities, are the reduction of `rur`.
fn matches_modulo(
    context: Context,
    equations: &Equations,
    basis: &mut Basis<i32>,
    rur: &Rur,
    random: &mut Random,
) -> Result<bool> {
    let (ring, request) = (Ring::new(basis.field()), Request { form: Some(rur.form.clone()), ..Request::default() });
    let Outcome::Finite(solved) = modular::solve(context.quiet(), &ring, equations, basis, &request, random)? else {
        return Ok(false);
    };
    Ok(rur.image(context, &ring.field)? == Some(solved.image))
}

/// Repeats the useful part of a modular computation over Q. Nothing if the prime is unlucky, or the answer wrong.
pub fn by_exact_rules(
    context: Context,
    field: &Field<i32>,
    equations: &Equations,
    answer: &Answer,
    random: &mut Random,
) -> Result<Option<Criterion>> {
    let mut basis = Basis::Groebner(f4::run(context.quiet(), field, equations, Mode::Learning)?);
    let size = basis.size(context)?;
    let needs_basis = match (&size, answer.status, answer.rur()) {
        (Size::Empty, Status::Empty, _) => false,
        (Size::Infinite(dimension), ..) if answer.allows_dimension(*dimension) => true,
        (Size::Finite(staircase), _, Some(rur)) if staircase.dimension() == rur.quotient_dimension() => {
            rur.solution_count() < staircase.dimension()
        }
        _ => return Ok(None),
    };
    // Once T has no other eigenvalues over Q, and f is squarefree modulo p, multiplicities are those modulo p.
    if let (true, Some(rur)) = (needs_basis, answer.rur())
        && !matches_modulo(context, equations, &mut basis, rur, random)?
    {
        return Ok(None);
    }
    if !needs_basis {
        return Ok(recorded(basis).into_trace().replay_exactly(context, equations)?.map(|_| Criterion::ExactRules));
    }
    let Some(blocks) = exact_basis(context, equations, basis)? else { return Ok(None) };
    let complete = match (size, answer.rur()) {
        (Size::Finite(staircase), Some(rur)) => {
            has_no_other_points(context, &ExactQuotient { staircase, blocks }, rur)?
        }
        _ => true,
    };
    Ok(complete.then_some(Criterion::ExactBasis))
}

fn recorded(basis: Basis<i32>) -> Groebner<i32> {
    let Basis::Groebner(basis) = basis else { unreachable!("only Gröbner bases are recorded") };
    basis
}

/// The coefficients over Q of a recorded basis, if they pass Buchberger's criterion there.
pub fn exact_basis(context: Context, equations: &Equations, basis: Basis<i32>) -> Result<Option<Vec<ExactBlock>>> {
    let mut basis = recorded(basis);
    let criteria = f4::criteria(context, &mut basis)?;
    let Some(blocks) = basis.into_trace().replay_exactly(context, equations)? else { return Ok(None) };
    for criterion in criteria {
        if !criterion.holds(context, &blocks)? {
            return Ok(None);
        }
    }
    Ok(Some(blocks))
}
