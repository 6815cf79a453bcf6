//! Repeats one computation modulo other primes.

use super::vote::{Ballot, ballot};
use crate::arith::field::Field;
use crate::arith::kernels::PACK;
use crate::arith::kernels::across_primes::Fields;
use crate::arith::poly::Ring;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::random::Random;
use crate::engine::groebner::Trace;
use crate::engine::{Basis, Method, Mode};
use crate::modular::{Image, Outcome, Request, Solved, substitution};
use crate::quotient::{Quotient, Size};
use crate::storage::{Batch, Outline};
use crate::system::Equations;

/// All that is needed to compute the image modulo one more prime.
pub struct Replay {
    /// A border basis leaves none, and is computed afresh.
    trace: Option<Trace>,
    method: Method,
    solved: Solved<i32>,
    /// Multiply-adds for one prime.
    pub cost: usize,
}

/// Multiply-adds for one more image of a solved system.
pub fn cost_per_prime(context: Context, Ballot { basis, solved }: &Ballot) -> Result<usize> {
    let form = &solved.image.form;
    let variables: Vec<usize> = (0..form.len()).filter(|&i| form[i] != 0).collect();
    let (dimension, n) = (solved.staircase.dimension(), form.len());
    let product =
        if variables.is_empty() { 0 } else { solved.staircase.products(context, &variables)?.reduction.cost() };
    Ok(basis.cost_to_repeat()
        + product * dimension * 3 / 2
        + (150 + 2 * n) * dimension * dimension
        + (30_000 + 2000 * n) * dimension)
}

impl Replay {
    /// The ballot must have been recorded.
    pub fn new(context: Context, ballot: Ballot, method: Method) -> Result<Self> {
        let cost = cost_per_prime(context, &ballot)?;
        let trace = if let Basis::Groebner(basis) = ballot.basis { Some(basis.into_trace()) } else { None };
        Ok(Self { trace, method, solved: ballot.solved, cost })
    }

    /// Solves again at the outline's prime. Nothing if that does not give its image.
    pub fn learn(
        context: Context,
        equations: &Equations,
        request: &Request,
        outline: &Outline,
    ) -> Result<Option<Self>> {
        let confirmation = request.with_form(&outline.image.form);
        match ballot(
            context,
            &outline.field,
            (equations, &confirmation),
            true,
            &mut Random::new(outline.field.prime()),
        )? {
            Some(Outcome::Finite(ballot)) if ballot.solved.image == outline.image => {
                Self::new(context, ballot, request.method()).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// How many primes are best taken together.
    pub fn group(&self) -> usize {
        if self.trace.as_ref().is_some_and(Trace::favours_packs) { PACK } else { 1 }
    }

    /// The images, `group` at a time. A trace that skips a row which matters gives images that never
    /// converge, so the first `substituted` of them are substituted.
    pub fn batch(
        &self,
        context: Context,
        equations: &Equations,
        fields: &[Field<i32>],
        (group, substituted): (usize, usize),
        work: usize,
    ) -> Result<Batch> {
        let found = context.map(work, fields.chunks(group).enumerate(), |context, (index, fields)| {
            self.images(context, equations, fields, substituted.saturating_sub(index * group))
        })?;
        Ok(Batch(fields.iter().copied().zip(found.into_iter().flatten()).collect()))
    }

    /// The image for each field, or nothing where the prime is unlucky.
    fn images(
        &self,
        context: Context,
        equations: &Equations,
        fields: &[Field<i32>],
        substituted: usize,
    ) -> Result<Vec<Option<Image<i32>>>> {
        let image = |quotient: Quotient<i32>| {
            let substitute = fields.iter().take(substituted).any(|field| field.prime() == quotient.field.prime());
            self.image(context, equations, quotient, substitute)
        };
        let Some(trace) = &self.trace else {
            let afresh = |field: &Field<i32>| {
                let basis = Basis::new(
                    context,
                    field,
                    equations,
                    self.method,
                    Mode::Randomized(&mut Random::new(!field.prime())),
                )?;
                match basis.size(context)? {
                    Size::Finite(staircase) if staircase.dimension() == self.solved.staircase.dimension() => {
                        image(basis.quotient(&staircase))
                    }
                    _ => Ok(None),
                }
            };
            return fields.iter().map(afresh).collect();
        };
        let replays = match fields.try_into() {
            Ok(pack) => trace.replay_pack(context, &Fields::new(pack), equations)?,
            Err(_) => fields.iter().map(|field| trace.replay(context, field, equations)).collect::<Result<_>>()?,
        };
        let replayed = |(field, blocks): (_, Option<Vec<_>>)| {
            blocks.map_or(Ok(None), |blocks| {
                image(Quotient { field, staircase: &self.solved.staircase, blocks: &blocks })
            })
        };
        fields.iter().zip(replays).map(replayed).collect()
    }

    fn image(
        &self,
        context: Context,
        equations: &Equations,
        quotient: Quotient<i32>,
        substitute: bool,
    ) -> Result<Option<Image<i32>>> {
        let (ring, reference) = (Ring::new(quotient.field), &self.solved.image);
        let (target, mut random) = ((&reference.form[..], reference.is_radical()), Random::new(quotient.field.prime()));
        let image = self.solved.recipe.follow(context, &ring, (equations, quotient), target, &mut random)?;
        let Some(image) = image.filter(|image| image.pattern() == reference.pattern()) else { return Ok(None) };
        Ok((!substitute || substitution::image_solves(context, &ring, equations, &image)?).then_some(image))
    }
}
