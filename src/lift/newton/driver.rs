//! Starts and ends liftings, until their digits give the result.

use super::lifter::Lifter;
use super::point;
use super::powers::Powers;
use super::program::Program;
use crate::api::representation::Rur;
use crate::arith::field::Field;
use crate::arith::gaussian::{Expansion, GaussianPrime};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::hash::Stream;
use crate::base::progress::Stage;
use crate::lift::costs::{self, Lifting};
use crate::lift::primes::Primes;
use crate::lift::reconstruction::Reconstruction;
use crate::modular::Image;
use crate::presolve::Subsystem;
use crate::storage::{Checkpoint, Lifted, Outline};

/// A lifting that fails before this many digits blames the outline. Later it blames a rounding, and another goes on.
const PROVEN_DIGITS: usize = 16;
/// The digits are saved whenever they have grown by this fraction.
const UNSAVED: usize = 16;

/// The image modulo another prime, with the outline's form.
pub type ImageAt<'a> = dyn Fn(Context, &Field<i32>) -> Result<Option<Image<i32>>> + Sync + 'a;

pub struct Start<'a> {
    pub outline: &'a Outline,
    /// What an earlier run has lifted.
    pub saved: Lifted,
    pub image_at: &'a ImageAt<'a>,
    /// The multiply-adds of an image, if it were replayed.
    pub per_prime: usize,
    pub stream: Stream,
}

/// Nothing if a Jacobian is singular, or a prime is unlucky.
pub fn lift(
    context: Context,
    Start { outline, saved, image_at, per_prime, mut stream }: Start,
    system: &Subsystem,
    reconstruction: &mut Reconstruction,
    checkpoint: &mut Checkpoint,
) -> Result<Option<Rur>> {
    context.enter(Stage::Newton)?;
    let restricted = |image: &Image<i32>| image.restricted(system).expect("the system has the form's variables");
    let (form, degree) = (restricted(&outline.image).form, outline.image.f.len() - 1);
    let program = Program::new(context, &system.equations, &form, degree, &mut stream.random())?;
    let plan = Lifting::new(program.counts(), degree, per_prime);
    let start = |context: Context, prime: GaussianPrime| {
        let is_known = prime.field.prime() == outline.field.prime();
        let image = if is_known { Some(outline.image.clone()) } else { image_at(context, &prime.field)? };
        // A prime that lost a solution would be lifted without end, but the next one has another pattern.
        let image = image.filter(|image| image.pattern() == outline.image.pattern());
        image.map_or(Ok(None), |image| Lifter::new(context, &program, prime, &restricted(&image)))
    };

    let Lifted { expansions: mut finished, point } = saved;
    let numerators = point.map(|point| point::numerators(context, &outline.field, point)).transpose()?;
    let mut taken: Vec<u64> = finished.iter().map(|own| own.prime.field.prime()).collect();
    taken.extend(numerators.as_ref().map(|own| own.field.prime()));
    let mut drawn = Primes::small(stream);
    let fields = std::iter::once(outline.field).chain(std::iter::repeat_with(|| Field::new(drawn.next_split(context))));
    let mut primes = fields.filter_map(|field| {
        let is_new = !taken.contains(&field.prime());
        taken.push(field.prime());
        GaussianPrime::new(&field).filter(|_| is_new)
    });

    let (mut lifters, mut saved_digits) = (Vec::<Lifter>::new(), 0);
    let mut digits =
        finished.iter().map(|own| own.precision).sum::<usize>() + numerators.as_ref().map_or(0, |own| own.precision);
    while !reconstruction.is_hopeless() {
        context.enter(Stage::Newton)?;
        context.advance(costs::DIGIT_BITS * digits, reconstruction.expected_bits())?;
        let round = plan.round(context, digits, lifters.len(), reconstruction.expected_bits());
        let fresh = primes.by_ref().take(round.lifters - lifters.len()).map(Err);
        let jobs: Vec<_> = lifters.into_iter().map(Ok).chain(fresh).collect();
        let advanced = context.map(round.work, jobs, |context, job| {
            let (lifter, wanted) = match job {
                Ok(lifter) => (Some((lifter.precision(), lifter)), round.digits + round.head_start),
                Err(prime) => (start(context, prime)?.map(|own| (0, own)), round.digits),
            };
            let Some((before, mut lifter)) = lifter else { return Ok(None) };
            lifter.advance(context, wanted.min(plan.most_digits() - before))?;
            Ok((!lifter.is_spent || lifter.precision() >= PROVEN_DIGITS).then(|| (lifter.precision() - before, lifter)))
        })?;
        let Some(advanced) = advanced.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        digits += advanced.iter().map(|own| own.0).sum::<usize>();
        lifters = advanced.into_iter().map(|own| own.1).collect();
        finished.extend(
            lifters.extract_if(.., |own| own.is_spent || own.precision() == plan.most_digits()).map(Lifter::finish),
        );

        let expansions: Vec<_> =
            finished.iter().map(Expansion::borrowed).chain(lifters.iter().map(Lifter::expansion)).collect();
        if digits > saved_digits + saved_digits / UNSAVED {
            checkpoint.save_digits(degree, &expansions)?;
            saved_digits = digits;
        }
        let powers = Powers::new(&system.variables, &expansions, numerators.as_ref());
        if reconstruction.finds_f(context, &powers)? {
            lifters.iter().for_each(Lifter::release);
            if let Some(rur) = reconstruction.advance(context, &powers)? {
                return Ok(Some(rur));
            }
        }
    }
    Ok(None)
}
