//! The representation over Q, at the level `checked`.
//!
//! Two independent random primes must agree on the answer's shape. The coefficients then come from
//! many primes or from Newton lifting, and the result must solve the system modulo a fresh large prime.

mod accumulation;
mod ballot;
mod costs;
mod denominator;
pub mod fraction;
pub mod integer_polynomials;
mod many_primes;
mod newton;
pub mod partial;
pub mod primes;
mod reconstruction;
pub mod remainders;
mod replay;
mod shortcuts;
mod small_points;
#[cfg(test)]
mod tests;
mod vote;

pub use accumulation::Accumulation;
pub use reconstruction::Reconstruction;
pub use replay::Replay;
pub use shortcuts::Shortcuts;
pub use vote::Voters;

use crate::base::context::Context;
use crate::base::error::Result;
use crate::modular::{Outcome, Problem, Request};
use crate::presolve::Layout;
use crate::representation::Rur;
use crate::storage::{Batch, Checkpoint, Saved};
use primes::Primes;
use std::sync::Arc;
use vote::Findings;

/// How the coefficients over Q are found. Every route gives the identical result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// Whichever needs fewer operations.
    #[default]
    Automatic,
    /// Images modulo many primes. It serves every ideal.
    Primes,
    /// p-adic Newton lifting. Where solutions are multiple and derivatives of the equations do not make them
    /// simple, many primes serve instead.
    Newton,
}

/// Goes on from what the checkpoint has saved, and adds to it. A result comes with the layout that led to it.
pub fn solve(
    context: Context,
    problem: &Problem,
    request: &Request,
    mut route: Route,
    checkpoint: &mut Checkpoint,
) -> Result<(Outcome<Rur>, Option<Arc<Layout>>)> {
    let (mut voters, likely) = (Voters::new(problem, request, checkpoint.is_kept()), problem.layouts.first().cloned());
    // Each round takes fresh primes, and ends without a result only if they were unlucky or Newton's route fails.
    loop {
        let (saved, findings) = match checkpoint.saved.take() {
            Some(saved) => (saved, Findings { layout: likely.clone(), ..Findings::default() }),
            None => match voters.vote(context, route, true)?.finite() {
                Ok((outline, findings)) => {
                    checkpoint.save_outline(&outline)?;
                    (Saved::new(outline), findings)
                }
                Err(outcome) => return Ok((outcome, likely)),
            },
        };
        let layout = findings.layout.clone();
        match lift(context, &mut voters, (saved, findings), route, checkpoint)? {
            Some(rur) => return Ok((Outcome::Finite(rur), layout)),
            None => route = Route::Primes,
        }
    }
}

fn lift(
    context: Context,
    voters: &mut Voters,
    (saved, findings): (Saved, Findings),
    route: Route,
    checkpoint: &mut Checkpoint,
) -> Result<Option<Rur>> {
    let (equations, outline, layout) = (voters.problem.equations, &saved.outline, findings.layout.as_deref());
    let shortcuts =
        if voters.request.plain { Shortcuts::default() } else { Shortcuts::new(equations, layout, &outline.image) };
    let mut reconstruction =
        Reconstruction::new(equations, &outline.image, shortcuts, Primes::large(voters.random.fork()));
    if let Some(rur) = saved.rur {
        return Ok(reconstruction.holds_at_fresh_prime(context, &rur)?.then_some(rur));
    }
    // A deflation that only one prime has seen may be an accident, and its lifting would never end.
    let takes_newton = match route {
        Route::Automatic => outline.newton,
        Route::Primes => false,
        Route::Newton => outline.newton || outline.image.is_radical(),
    };
    let mut accumulation = Accumulation::new(context, outline, reconstruction)?;
    let first = Batch(findings.first_image.into_iter().map(|(field, image)| (field, Some(image))).collect());
    saved.batches.into_iter().chain([first]).try_for_each(|batch| accumulation.add(batch))?;

    let mut rur = findings.rur;
    if rur.is_none() && !(takes_newton && route == Route::Newton) {
        rur = accumulation.attempt(context)?;
    }
    if rur.is_none() {
        let system = takes_newton.then(|| voters.newton_system(context, layout, &outline.field, &outline.image));
        rur = match system.transpose()?.flatten() {
            Some(system) => {
                let (start, reconstruction) = ((outline, saved.lifted), &mut accumulation.into_reconstruction());
                newton::lift(context, start, &system, reconstruction, &mut voters.random, checkpoint)?
            }
            None => many_primes::lift(context, voters, (outline, findings.ballot), accumulation, checkpoint)?,
        };
    }
    rur.as_ref().map_or(Ok(()), |rur| checkpoint.save_result(rur))?;
    Ok(rur)
}
