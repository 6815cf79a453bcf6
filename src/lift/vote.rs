//! Two independent random primes must agree on the answer's shape.

use super::ballot::{Ballot, ballot};
use super::newton::{self, Program};
use super::primes::Primes;
use super::reconstruction::holds_at_fresh_prime;
use super::{Route, costs, small_points};
use crate::arith::field::Field;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::progress::Stage;
use crate::base::random::Random;
use crate::modular::{Image, Outcome, Problem, Request};
use crate::presolve::{Layout, Subsystem};
use crate::representation::Rur;
use crate::storage::Outline;
use std::sync::Arc;

/// What a vote leaves beside its outline. A lifting that resumes has none of it.
#[derive(Default)]
pub struct Findings {
    /// The second computation, if it was recorded.
    pub ballot: Option<Ballot>,
    pub first_image: Option<(Field<i32>, Image<i32>)>,
    pub layout: Option<Arc<Layout>>,
    /// The checked result, if its points are small.
    pub rur: Option<Rur>,
}

/// The random primes and the other random choices of one computation over Q.
pub struct Voters<'a> {
    pub problem: &'a Problem<'a>,
    pub request: &'a Request,
    /// Whether the work is stored, so that it must cover every variable.
    pub whole: bool,
    pub primes: Primes,
    pub random: Random,
}

impl<'a> Voters<'a> {
    pub fn new(problem: &'a Problem<'a>, request: &'a Request, whole: bool) -> Self {
        let mut random = problem.equations.generator(request.seed);
        Self { problem, request, whole, primes: Primes::small(random.fork()), random }
    }

    fn next(&mut self, context: Context, request: &Request, learning: bool) -> Result<Option<Outcome<Ballot>>> {
        // The computation's own choices must not shift the stream that later primes and checks come from.
        let field = Field::new(self.primes.next(context));
        ballot(context, &field, (self.problem, request), learning, &mut self.random.fork())
    }

    /// The equations that Newton's route would lift, with their variables. Nothing if no solution is simple for them.
    pub fn newton_system(
        &self,
        context: Context,
        layout: Option<&Layout>,
        field: &Field<i32>,
        image: &Image<i32>,
    ) -> Result<Option<Subsystem>> {
        match layout.filter(|_| !self.whole && image.is_radical()) {
            Some(layout) => Ok(Some(layout.without_linear_ends(&image.form).subsystem())),
            None => Ok(newton::deflate(context, self.problem.equations, field, image)?.map(Subsystem::whole)),
        }
    }

    fn newton_pays(&mut self, context: Context, ballot: &Ballot, system: &Subsystem) -> Result<bool> {
        let pruned = ballot.layout.as_ref().map(|layout| layout.without_linear_ends(&ballot.image.form));
        let (degree, per_prime) = (ballot.image.f.len() - 1, costs::per_prime(context, ballot, pruned.as_ref())?);
        let pays = |transforms: usize| newton::cost_per_digit(system.variables.len(), transforms, degree) < per_prime;
        Ok(pays(0) && pays(Program::new(context, &system.equations, &mut self.random.fork())?.transforms()))
    }

    fn small_result(&mut self, context: Context, ballot: &Ballot) -> Result<Option<Rur>> {
        context.enter(Stage::Reconstruction)?;
        let Some(rur) = small_points::guess(context, &ballot.field, &ballot.image)? else { return Ok(None) };
        let mut primes = Primes::large(self.random.fork());
        Ok(holds_at_fresh_prime(context, self.problem.equations, &mut primes, &rur)?.then_some(rur))
    }

    /// Draws pairs of primes until one agrees. If many primes are the route and `learns` is set,
    /// the second ballot is recorded and comes back too.
    pub fn vote(&mut self, context: Context, route: Route, learns: bool) -> Result<Outcome<(Outline, Findings)>> {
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
            // One equation in one variable is its own `f`, which is quicker still.
            let guesses = route == Route::Automatic && !self.request.plain && self.problem.equations.variables > 1;
            let rur = if guesses { self.small_result(context, &first)? } else { None };
            let mut system = None;
            if rur.is_none() && route != Route::Primes {
                system = self.newton_system(context, first.layout.as_deref(), &first.field, &first.image)?;
            }
            let newton = match &system {
                Some(system) => route == Route::Newton || self.newton_pays(context, &first, system)?,
                None => false,
            };
            let Ballot { field, image, engine, .. } = first;
            let (confirmation, learning) = (self.request.with_form(&image.form), learns && !newton && rur.is_none());
            drop(engine);
            if let Some(Outcome::Finite(second)) = self.next(context, &confirmation, learning)?
                && second.image.pattern() == image.pattern()
                && (!newton
                    || image.is_radical()
                    || self.newton_system(context, None, &second.field, &second.image)? == system)
            {
                let outline = Outline { field: second.field, image: second.image.clone(), newton };
                let (layout, first_image) = (second.layout.clone(), Some((field, image)));
                return Ok(Outcome::Finite((
                    outline,
                    Findings { ballot: learning.then_some(second), first_image, layout, rur },
                )));
            }
        }
    }
}
