//! The representation over Q, at the level `checked`.
//!
//! Two independent random primes must agree on the answer's shape. The coefficients then come from
//! many primes or from Newton lifting, and the result must solve the system modulo a fresh large prime.

pub mod fraction;
pub mod integer_polynomials;
mod many_primes;
mod newton;
pub mod primes;
mod reconstruction;
mod remainders;
#[cfg(test)]
mod tests;

use crate::arith::field::Field;
use crate::arith::poly::Ring;
use crate::base::context::Context;
use crate::base::error::{ErrorKind, Result};
use crate::base::progress::Stage;
use crate::base::random::Random;
use crate::engine::f4::{F4, Mode};
use crate::modular::{self, Outcome, Request, Solved};
use crate::representation::Rur;
use crate::system::Equations;
use many_primes::Plan;
use newton::Program;
use primes::Primes;
use reconstruction::Reconstruction;

/// How the coefficients over Q are found. Every route gives the identical result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// Whichever needs fewer operations.
    #[default]
    Automatic,
    /// Images modulo many primes. It serves every ideal.
    Primes,
    /// p-adic Newton lifting. Where a solution is multiple, many primes serve instead.
    Newton,
}

/// One full computation modulo one prime.
struct Ballot {
    basis: F4<i32>,
    outcome: Outcome<Solved<i32>>,
}

struct Lifter<'a> {
    equations: &'a Equations,
    primes: Primes,
    random: Random,
}

pub fn solve(context: Context, equations: &Equations, request: &Request, mut route: Route) -> Result<Outcome<Rur>> {
    let mut random = equations.generator(request.seed);
    let mut lifter = Lifter { equations, primes: Primes::small(random.fork()), random };
    // Each round takes fresh primes, and ends without a result only if one of them was unlucky.
    loop {
        let Some(first) = lifter.ballot(context, request, false)? else { continue };
        let Outcome::Finite(solved) = &first.outcome else {
            let second = lifter.ballot(context, request, false)?.map(|ballot| ballot.outcome);
            match (first.outcome, second) {
                (Outcome::Empty, Some(Outcome::Empty)) => return Ok(Outcome::Empty),
                (Outcome::Infinite, Some(Outcome::Infinite)) => return Ok(Outcome::Infinite),
                (Outcome::NotSeparating(a), Some(Outcome::NotSeparating(b))) if a == b => {
                    return Ok(Outcome::NotSeparating(a));
                }
                _ => continue,
            }
        };
        let program = lifter.newton_program(context, &first.basis, solved, route)?;
        let (confirmation, pattern) =
            (Request { form: Some(solved.image.form.clone()), ..request.clone() }, solved.image.pattern());
        drop(first);
        let Some(Ballot { basis, outcome: Outcome::Finite(solved) }) =
            lifter.ballot(context, &confirmation, program.is_none())?
        else {
            continue;
        };
        if solved.image.pattern() != pattern {
            continue;
        }

        let (field, mut reconstruction) =
            (basis.field, Reconstruction::new(equations, &solved.image, Primes::large(lifter.random.fork())));
        let lifted = match program {
            Some(program) => {
                drop(basis);
                newton::lift(context, (&field, &solved.image), &program, &mut reconstruction, &mut lifter.random)?
            }
            None => Plan::new(context, equations, basis, solved)?.lift(
                context,
                &field,
                &mut lifter.primes,
                &mut reconstruction,
            )?,
        };
        match lifted {
            Some(rur) => return Ok(Outcome::Finite(rur)),
            None => route = Route::Primes,
        }
    }
}

impl Lifter<'_> {
    /// Nothing where no form was found modulo the prime, which a field of this size makes a rare accident.
    fn ballot(&mut self, context: Context, request: &Request, learning: bool) -> Result<Option<Ballot>> {
        context.enter(Stage::Basis)?;
        let field = Field::new(self.primes.next(context));
        // The computation's own choices must not shift the stream that later primes and checks come from.
        let mut random = self.random.fork();
        let mut basis = F4::run(
            context,
            &field,
            self.equations,
            if learning { Mode::Learning } else { Mode::Randomized(&mut random) },
        )?;
        match modular::solve(context, &Ring::new(&field), self.equations, &mut basis, request, &mut random) {
            Err(error) if error.kind() == ErrorKind::CharacteristicTooSmall => Ok(None),
            outcome => Ok(Some(Ballot { outcome: outcome?, basis })),
        }
    }

    /// The program for Newton lifting, if that is the route to take.
    fn newton_program(
        &mut self,
        context: Context,
        basis: &F4<i32>,
        solved: &Solved<i32>,
        route: Route,
    ) -> Result<Option<Program>> {
        if route == Route::Primes || !solved.image.is_radical() {
            return Ok(None);
        }
        let program = Program::new(context, self.equations, &mut self.random.fork())?;
        let (newton, primes) = (
            newton::cost_per_digit(&program, solved.staircase.dimension()),
            many_primes::cost_per_prime(context, basis, solved)?,
        );
        Ok((route == Route::Newton || newton < primes).then_some(program))
    }
}
