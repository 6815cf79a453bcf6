//! The representation over Q, at the level `checked`.
//!
//! Two independent random primes must agree on the answer's shape. The coefficients then come from
//! many primes or from Newton lifting, and the result must solve the system modulo a fresh large prime.

mod accumulation;
mod denominator;
pub mod fraction;
pub mod integer_polynomials;
mod many_primes;
mod newton;
mod partial;
pub mod primes;
mod reconstruction;
mod remainders;
mod replay;
#[cfg(test)]
mod tests;
mod vote;

pub use accumulation::Accumulation;
pub use reconstruction::Reconstruction;
pub use replay::Replay;
pub use vote::Voters;

use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::progress::Stage;
use crate::modular::{Outcome, Request};
use crate::representation::Rur;
use crate::storage::{Checkpoint, Saved};
use crate::system::Equations;
use newton::Program;
use primes::Primes;
use vote::Ballot;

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

/// Goes on from what the checkpoint has saved, and adds to it.
pub fn solve(
    context: Context,
    equations: &Equations,
    request: &Request,
    mut route: Route,
    checkpoint: &mut Checkpoint,
) -> Result<Outcome<Rur>> {
    let mut voters = Voters::new(equations, request);
    // Each round takes fresh primes, and ends without a result only if they were unlucky or Newton's route fails.
    loop {
        let start = match checkpoint.saved.take() {
            Some(saved) => (saved, None),
            None => match voters.vote(context, route, true)?.finite() {
                Ok((outline, ballot)) => {
                    checkpoint.save_outline(&outline)?;
                    (Saved::new(outline), ballot)
                }
                Err(outcome) => return Ok(outcome),
            },
        };
        match lift(context, &mut voters, start, route, checkpoint)? {
            Some(rur) => return Ok(Outcome::Finite(rur)),
            None => route = Route::Primes,
        }
    }
}

fn lift(
    context: Context,
    voters: &mut Voters,
    (saved, ballot): (Saved, Option<Ballot>),
    route: Route,
    checkpoint: &mut Checkpoint,
) -> Result<Option<Rur>> {
    let (outline, checking_primes) = (&saved.outline, Primes::large(voters.random.fork()));
    let mut reconstruction = Reconstruction::new(voters.equations, &outline.image, checking_primes);
    if let Some(rur) = saved.rur {
        context.enter(Stage::Certificate)?;
        return Ok(reconstruction.holds_at_fresh_prime(context, &rur)?.then_some(rur));
    }
    // A deflation that only one prime has seen may be an accident, and its lifting would never end.
    let takes_newton = match route {
        Route::Automatic => outline.newton,
        Route::Primes => false,
        Route::Newton => outline.newton || outline.image.is_radical(),
    };
    let deflated = takes_newton.then(|| newton::deflate(context, voters.equations, &outline.field, &outline.image));
    let rur = if let Some(equations) = deflated.transpose()?.flatten() {
        let program = Program::new(context, &equations, &mut voters.random.fork())?;
        newton::lift(context, (outline, saved.lifted), &program, &mut reconstruction, &mut voters.random, checkpoint)?
    } else {
        let mut accumulation = Accumulation::new(context, outline, reconstruction)?;
        saved.batches.into_iter().try_for_each(|batch| accumulation.add(batch))?;
        many_primes::lift(context, voters, (outline, ballot), accumulation, checkpoint)?
    };
    rur.as_ref().map_or(Ok(()), |rur| checkpoint.save_result(rur))?;
    Ok(rur)
}
