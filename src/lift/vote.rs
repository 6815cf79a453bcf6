//! Two independent random primes must agree on the answer's shape.

use super::newton::{self, Program};
use super::primes::Primes;
use super::{Route, replay};
use crate::arith::field::Field;
use crate::arith::poly::Ring;
use crate::base::context::Context;
use crate::base::error::{ErrorKind, Result};
use crate::base::progress::Stage;
use crate::base::random::Random;
use crate::engine::{Basis, Mode};
use crate::modular::{self, Outcome, Request, Solved};
use crate::storage::Outline;
use crate::system::Equations;
use std::borrow::Cow;

/// One full computation modulo one prime, with finitely many solutions.
pub struct Ballot {
    pub basis: Basis<i32>,
    pub solved: Solved<i32>,
}

/// Nothing where no form was found modulo the prime, which a field of this size makes a rare accident.
pub fn ballot(
    context: Context,
    field: &Field<i32>,
    (equations, request): (&Equations, &Request),
    learning: bool,
    random: &mut Random,
) -> Result<Option<Outcome<Ballot>>> {
    context.enter(Stage::Basis)?;
    let mode = if learning { Mode::Learning } else { Mode::Randomized(random) };
    let mut basis = Basis::new(context, field, equations, request.method(), mode)?;
    match modular::solve(context, &Ring::new(field), equations, &mut basis, request, random) {
        Err(error) if error.kind() == ErrorKind::CharacteristicTooSmall => Ok(None),
        outcome => Ok(Some(outcome?.map(|solved| Ballot { basis, solved }))),
    }
}

/// The random primes and the other random choices of one computation over Q.
pub struct Voters<'a> {
    pub equations: &'a Equations,
    pub request: &'a Request,
    pub primes: Primes,
    pub random: Random,
}

impl<'a> Voters<'a> {
    pub fn new(equations: &'a Equations, request: &'a Request) -> Self {
        let mut random = equations.generator(request.seed);
        Self { equations, request, primes: Primes::small(random.fork()), random }
    }

    fn next(&mut self, context: Context, request: &Request, learning: bool) -> Result<Option<Outcome<Ballot>>> {
        // The computation's own choices must not shift the stream that later primes and checks come from.
        ballot(
            context,
            &Field::new(self.primes.next(context)),
            (self.equations, request),
            learning,
            &mut self.random.fork(),
        )
    }

    fn deflate(&self, context: Context, ballot: &Ballot) -> Result<Option<Cow<'a, Equations>>> {
        newton::deflate(context, self.equations, ballot.basis.field(), &ballot.solved.image)
    }

    /// The equations to lift, if Newton's route is to be taken.
    fn newton_equations(
        &mut self,
        context: Context,
        ballot: &Ballot,
        route: Route,
    ) -> Result<Option<Cow<'a, Equations>>> {
        let equations = if route == Route::Primes { None } else { self.deflate(context, ballot)? };
        if let (Some(equations), Route::Automatic) = (&equations, route) {
            let program = Program::new(context, equations, &mut self.random.fork())?;
            if newton::cost_per_digit(&program, ballot.solved.image.f.len() - 1)
                >= replay::cost_per_prime(context, ballot)?
            {
                return Ok(None);
            }
        }
        Ok(equations)
    }

    /// Draws pairs of primes until one agrees. If many primes are the route and `learns` is set,
    /// the second ballot is recorded and comes back too.
    pub fn vote(&mut self, context: Context, route: Route, learns: bool) -> Result<Outcome<(Outline, Option<Ballot>)>> {
        loop {
            let first = match self.next(context, self.request, false)? {
                None => continue,
                Some(Outcome::Finite(first)) => first,
                Some(first) => match (first, self.next(context, self.request, false)?) {
                    (Outcome::Empty, Some(Outcome::Empty)) => return Ok(Outcome::Empty),
                    (Outcome::Infinite(a), Some(Outcome::Infinite(b))) if a == b => return Ok(Outcome::Infinite(a)),
                    (Outcome::NotSeparating(a), Some(Outcome::NotSeparating(b))) if a == b => {
                        return Ok(Outcome::NotSeparating(a));
                    }
                    _ => continue,
                },
            };
            let (lifted, pattern) = (self.newton_equations(context, &first, route)?, first.solved.image.pattern());
            let newton = lifted.is_some();
            let (confirmation, learning) = (self.request.with_form(&first.solved.image.form), learns && !newton);
            drop(first);
            if let Some(Outcome::Finite(second)) = self.next(context, &confirmation, learning)?
                && second.solved.image.pattern() == pattern
                && (!newton || self.deflate(context, &second)? == lifted)
            {
                let outline = Outline { field: *second.basis.field(), image: second.solved.image.clone(), newton };
                return Ok(Outcome::Finite((outline, learning.then_some(second))));
            }
        }
    }
}
