//! The route for every ideal: replay one computation modulo many primes, and combine the images.

use super::primes::Primes;
use super::reconstruction::Reconstruction;
use super::remainders::{Images, Remainders};
use crate::arith::field::Field;
use crate::arith::kernels::PACK;
use crate::arith::kernels::across_primes::Fields;
use crate::arith::poly::Ring;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::progress::Stage;
use crate::base::random::Random;
use crate::engine::f4::{F4, Trace};
use crate::modular::{Image, Recipe, Solved, substitution};
use crate::quotient::{Quotient, Staircase};
use crate::representation::Rur;
use crate::rewriting::block::Block;
use crate::rewriting::rules::Rules;
use crate::system::Equations;

/// The primes grow by this fraction between attempts to reconstruct, which bounds those wasted.
const GROWTH: usize = 32;
/// A prime fails with probability about D/p, so this many failures in a row blame the plan.
const PATIENCE: usize = 4;

/// All that is needed to compute the image modulo one more prime.
pub struct Plan<'a> {
    equations: &'a Equations,
    trace: Trace,
    rules: Rules,
    staircase: Staircase,
    recipe: Recipe,
    reference: Image<i32>,
    /// Multiply-adds for one prime.
    cost: usize,
}

/// Multiply-adds for one more image of a solved system.
pub fn cost_per_prime(context: Context, basis: &F4<i32>, solved: &Solved<i32>) -> Result<usize> {
    let form = &solved.image.form;
    let variables: Vec<usize> = (0..form.len()).filter(|&i| form[i] != 0).collect();
    let (dimension, n) = (solved.staircase.dimension(), form.len());
    let product = if variables.is_empty() {
        0
    } else {
        solved.staircase.products(context, &basis.rules, &variables)?.reduction.cost()
    };
    Ok(basis.useful_work
        + product * dimension * 3 / 2
        + (150 + 2 * n) * dimension * dimension
        + (30_000 + 2000 * n) * dimension)
}

impl<'a> Plan<'a> {
    /// The basis must have been computed in learning mode.
    pub fn new(context: Context, equations: &'a Equations, basis: F4<i32>, solved: Solved<i32>) -> Result<Self> {
        let cost = cost_per_prime(context, &basis, &solved)?;
        let (trace, rules) = basis.into_trace();
        Ok(Self {
            equations,
            trace,
            rules,
            staircase: solved.staircase,
            recipe: solved.recipe,
            reference: solved.image,
            cost,
        })
    }

    /// The image for each field, or nothing where the prime is unlucky.
    fn images(&self, context: Context, fields: &[Field<i32>], substitute: bool) -> Result<Vec<Option<Image<i32>>>> {
        let replays = match fields.try_into() {
            Ok(pack) => self.trace.replay_pack(context, &Fields::new(pack), self.equations)?,
            Err(_) => {
                fields.iter().map(|field| self.trace.replay(context, field, self.equations)).collect::<Result<_>>()?
            }
        };
        let image = |(field, blocks): (_, Option<Vec<_>>)| {
            blocks.map_or(Ok(None), |blocks| self.image(context, field, &blocks, substitute))
        };
        fields.iter().zip(replays).map(image).collect()
    }

    fn image(
        &self,
        context: Context,
        field: &Field<i32>,
        blocks: &[Block<i32>],
        substitute: bool,
    ) -> Result<Option<Image<i32>>> {
        let (ring, quotient) =
            (Ring::new(field), Quotient { field, rules: &self.rules, staircase: &self.staircase, blocks });
        let target = (&self.reference.form[..], self.reference.is_radical());
        let image =
            self.recipe.follow(context, &ring, (self.equations, quotient), target, &mut Random::new(field.prime()))?;
        let Some(image) = image.filter(|image| image.pattern() == self.reference.pattern()) else { return Ok(None) };
        Ok((!substitute || substitution::image_solves(context, &ring, self.equations, &image)?).then_some(image))
    }

    /// Nothing if the plan turns out to come from an unlucky prime.
    pub fn lift(
        &self,
        context: Context,
        field: &Field<i32>,
        primes: &mut Primes,
        reconstruction: &mut Reconstruction,
    ) -> Result<Option<Rur>> {
        let mut images = Images::new(context)?;
        images.push(*field, self.reference.clone())?;
        let (mut failures, packs) = (0, self.trace.favours_packs());
        while failures < PATIENCE && !reconstruction.is_hopeless() {
            context.enter(Stage::Primes)?;
            context.advance(images.count(), reconstruction.expected_bits().map(|bits| bits / 30))?;
            let (count, work) = (images.count(), self.cost * images.count());
            let threads = context.threads_for(work);
            let group = if packs && count >= 2 * PACK * threads { PACK } else { 1 };
            let batch = (count / GROWTH + 1).next_multiple_of(group * threads);
            let fields: Vec<Field<i32>> = (0..batch).map(|_| Field::new(primes.next(context))).collect();
            // A trace that skips a row which matters gives images that never converge, so some are substituted.
            let doubled = (count + batch).ilog2() > count.ilog2();
            let found = context.map(work, fields.chunks(group).enumerate(), |context, (index, fields)| {
                self.images(context, fields, failures > 0 || (doubled && index == 0))
            })?;
            for (field, image) in fields.into_iter().zip(found.into_iter().flatten()) {
                failures = if image.is_some() { 0 } else { failures + 1 };
                if let Some(image) = image {
                    images.push(field, image)?;
                }
            }
            if images.count() > count
                && let Some(rur) = reconstruction.advance(context, &Remainders::new(&images))?
            {
                return Ok(Some(rur));
            }
        }
        Ok(None)
    }
}
