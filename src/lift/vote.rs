//! The first primes, which decide the shape of the answer and the route to it.

use super::ballot::Ballot;
use super::costs::{self, Counts};
use super::newton::{self, Program};
use super::primes::Primes;
use super::reconstruction::holds_at_fresh_prime;
use super::route::Route;
use super::voters::{Testimony, Voters};
use super::{mixed, small_points};
use crate::api::representation::Rur;
use crate::arith::field::Field;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::progress::Stage;
use crate::modular::{Image, Outcome};
use crate::presolve::{Layout, Subsystem};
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
    /// Whether Newton's route takes the simple solutions, and many primes the others.
    pub lifts_apart: bool,
    /// The multiply-adds of one more image.
    pub per_prime: usize,
}

impl Voters<'_> {
    /// The equations that Newton's route would lift, with their variables. Nothing if no solution is simple for them.
    pub fn newton_system(
        &self,
        context: Context,
        layout: Option<&Layout>,
        field: &Field<i32>,
        image: &Image<i32>,
    ) -> Result<Option<Subsystem>> {
        match layout.filter(|_| !self.whole && image.is_radical()) {
            _ if image.f.len() > newton::LARGEST_DEGREE => Ok(None),
            Some(layout) => Ok(Some(layout.without_linear_ends(&image.form).subsystem())),
            None => Ok(newton::deflate(context, self.problem.equations, field, image)?.map(Subsystem::whole)),
        }
    }

    fn newton_pays(
        &mut self,
        context: Context,
        image: &Image<i32>,
        system: &Subsystem,
        per_prime: usize,
    ) -> Result<bool> {
        let (degree, variables) = (image.factors[0].1.len() - 1, system.variables.len());
        let pays = |counts: Counts| counts.per_digit(degree) < per_prime;
        let form = system.restrict(&image.form).expect("the system has the form's variables");
        Ok(pays(Counts { variables, ..Counts::default() })
            && pays(Program::new(context, &system.equations, &form, degree, &mut self.random.fork())?.counts()))
    }

    fn small_result(&mut self, context: Context, ballot: &Ballot) -> Result<Option<Rur>> {
        context.enter(Stage::Reconstruction)?;
        let Some(rur) = small_points::guess(context, &ballot.field, &ballot.image)? else { return Ok(None) };
        let mut primes = Primes::large(self.stream.fork());
        Ok(holds_at_fresh_prime(context, self.problem.equations, &mut primes, &rur)?.then_some(rur))
    }

    /// Draws primes until their outcome is worth going on with. The certificate confirms it later, so one prime is
    /// enough, unless the outcome is stored, is an error, or has multiplicities that a long lifting would rest on.
    /// If many primes are the route and `learns` is set, a second ballot is recorded and comes back too.
    pub fn vote(&mut self, context: Context, route: Route, learns: bool) -> Result<Outcome<(Outline, Findings)>> {
        loop {
            let first = match self.next(context, self.request, false)? {
                None => continue,
                Some(Outcome::Finite(first)) => first,
                Some(first) => {
                    let is_final = self.whole || matches!(first, Outcome::NotSeparating(_));
                    if is_final && !self.is_confirmed(context, &first)? {
                        continue;
                    }
                    self.testimony = Testimony { layout: self.problem.layouts.first().cloned(), agreeing: 0, drawn: 0 };
                    return Ok(first.map(|_| unreachable!("it has no image")));
                }
            };
            // One equation in one variable is its own `f`, which is quicker still.
            let guesses = route == Route::Automatic && !self.request.plain && self.problem.equations.variables > 1;
            let rur = if guesses { self.small_result(context, &first)? } else { None };
            let mut system = None;
            if rur.is_none() && route != Route::Primes {
                system = self.newton_system(context, first.layout.as_deref(), &first.field, &first.image)?;
            }
            let pruned = first
                .layout
                .as_ref()
                .filter(|_| rur.is_none())
                .map(|layout| layout.without_linear_ends(&first.image.form));
            let per_prime = if rur.is_none() { costs::per_prime(context, &first, pruned.as_ref())? } else { 0 };
            let newton = match &system {
                Some(system) => route == Route::Newton || self.newton_pays(context, &first.image, system, per_prime)?,
                None => false,
            };
            let lifts_apart =
                route != Route::Primes && rur.is_none() && !self.whole && mixed::applies(&first.image) && {
                    let whole = Subsystem::whole(self.problem.equations.clone());
                    route == Route::Newton || self.newton_pays(context, &first.image, &whole, per_prime)?
                };
            let Ballot { field, image, engine, layout } = first;
            let (confirmation, learning) = (self.request.with_form(&image.form), learns && !newton && rur.is_none());
            drop(engine);
            if !self.whole && !learning && image.is_radical() {
                self.testimony = Testimony { layout: layout.clone(), agreeing: 1, drawn: 0 };
                let findings = Findings { layout, rur, per_prime, ..Findings::default() };
                return Ok(Outcome::Finite((Outline { field, image, newton }, findings)));
            }
            if let Some(Outcome::Finite(second)) = self.next(context, &confirmation, learning)?
                && second.image.pattern() == image.pattern()
                && (!newton
                    || image.is_radical()
                    || self.newton_system(context, None, &second.field, &second.image)? == system)
            {
                let outline = Outline { field: second.field, image: second.image.clone(), newton };
                let agreeing =
                    1 + usize::from(layout.as_ref().map(Arc::as_ptr) == second.layout.as_ref().map(Arc::as_ptr));
                let (layout, first_image) = (second.layout.clone(), Some((field, image)));
                self.testimony = Testimony { layout: layout.clone(), agreeing, drawn: 0 };
                return Ok(Outcome::Finite((
                    outline,
                    Findings { ballot: learning.then_some(second), first_image, layout, rur, lifts_apart, per_prime },
                )));
            }
        }
    }
}
