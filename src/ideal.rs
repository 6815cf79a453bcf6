//! What a Gröbner basis modulo a prime tells of an ideal of any dimension.

use crate::arith::field::{Field, Word, with_field};
use crate::base::context::{Call, Context};
use crate::base::error::{Error, Result};
use crate::base::progress::Stage;
use crate::engine::groebner::Groebner;
use crate::engine::{Mode, f4};
use crate::lift::primes::Primes;
use crate::options::Options;
use crate::rewriting::block;
use crate::system::{Equations, System, Term};

fn basis<E: Word>(context: Context, field: &Field<E>, equations: &Equations) -> Result<Groebner<E>> {
    context.enter(Stage::Basis)?;
    f4::run(context, field, equations, Mode::Exact)
}

fn polynomials<E: Word>(context: Context, field: &Field<E>, equations: &Equations, out: &mut System) -> Result<()> {
    let (Groebner { rules, blocks, .. }, n) = (basis(context, field, equations)?, equations.variables);
    let mut active = rules.active().to_vec();
    active.sort_by(|&a, &b| rules.lead(a).compare(rules.lead(b)));
    for rule in active {
        let (lead, tail) = (rules.lead(rule), rules.all[rule as usize].tail);
        let support = if lead.degree == 0 { &[][..] } else { &rules.shapes[tail.block as usize].support };
        context.retain(support.len() * 128)?;
        context.check()?;
        let row = blocks[tail.block as usize].iter().skip(tail.row as usize * block::stride(support.len()));
        let terms = support
            .iter()
            .zip(row)
            .map(|(&id, &c)| Term::new(field.unsigned(field.neg(c)), rules.monomials.get(id).exponents(n)));
        out.add_polynomial(terms.chain([Term::new(1, lead.exponents(n))]))?;
    }
    Ok(())
}

/// The reduced Gröbner basis of a system modulo a prime, for the degree reverse lexicographic order, by rising leads.
///
/// ```
/// let basis = rur::groebner_basis(&rur::System::parse("x, y\n7\nx + y, x*y - 1")?, &rur::Options::new())?;
/// assert_eq!(basis, rur::System::parse("x, y\n7\nx + y, y^2 + 1")?);
/// # Ok::<(), rur::Error>(())
/// ```
pub fn groebner_basis(system: &System, options: &Options) -> Result<System> {
    let (call, p) = (Call::new(&options.controls), system.characteristic());
    if p == 0 {
        return Err(Error::invalid("a Gröbner basis is given modulo a prime only, and this system is over Q"));
    }
    let (equations, mut out) = (Equations::new(call.context(), system)?, System::new(system.variables(), p)?);
    with_field!(p, |field| polynomials(call.context(), field, &equations, &mut out)).map(|()| out)
}

fn independent<E: Word>(context: Context, field: &Field<E>, equations: &Equations, count: usize) -> Result<Vec<usize>> {
    let rules = basis(context, field, equations)?.rules;
    let mut chosen = vec![false; equations.variables];
    for variable in (0..count).rev() {
        context.check()?;
        chosen[variable] = true;
        chosen[variable] = !rules.active().iter().any(|&rule| rules.lead(rule).powers().all(|power| chosen[power.0]));
    }
    Ok((0..count).filter(|&variable| chosen[variable]).collect())
}

/// The indices of some variables that are free together: there is a solution for almost all of their values.
///
/// The list is empty unless the solutions are infinitely many. It can be shorter than their dimension.
/// Over Q it comes from a random prime.
///
/// ```
/// let system = rur::System::parse("x^2 = 2, y*z = 1")?;
/// assert_eq!(rur::independent_variables(&system, &rur::Options::new())?, [2]);
/// # Ok::<(), rur::Error>(())
/// ```
pub fn independent_variables(system: &System, options: &Options) -> Result<Vec<usize>> {
    let call = Call::new(&options.controls);
    let (context, equations) = (call.context(), Equations::saturating(call.context(), system)?);
    let p = match system.characteristic() {
        0 => Primes::small(equations.generator(options.request.seed)).next(context),
        p => p,
    };
    with_field!(p, |field| independent(context, field, &equations, system.variables().len()))
}
