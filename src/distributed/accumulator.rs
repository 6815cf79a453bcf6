//! From images to the answer.

use super::Plan;
use crate::answer::Answer;
use crate::base::context::{Call, Context};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::progress::{Progress, Stage};
use crate::lift::primes::Primes;
use crate::lift::{Accumulation, Reconstruction};
use crate::modular::Outcome;
use crate::options::Options;
use crate::proof;
use crate::storage::{Batch, Checkpoint, Outline};

/// Unlucky primes beyond the lucky ones, after which the plan is to blame.
const PATIENCE: usize = 256;

enum State {
    Gathering(Box<(Accumulation, Checkpoint)>),
    /// With the images that it took.
    Complete(Answer, usize),
}

/// Gathers the images of one [`Plan`] until they give the answer, which is the one that [`solve`](crate::solve) gives.
pub struct Accumulator {
    plan: Plan,
    state: State,
    /// The position in the plan's list of primes.
    next: usize,
}

fn refuted(cause: &str) -> Error {
    Error::new(
        ErrorKind::Rejected,
        format!("{cause}: the plan comes from unlucky primes, so make another with a new seed"),
    )
}

/// Starts from the images that the checkpoint has for this form and these multiplicities.
fn gathering(context: Context, plan: &Plan, outline: &Outline, options: &Options) -> Result<State> {
    let equations = &plan.0.stored.equations;
    let reconstruction =
        Reconstruction::new(equations, &outline.image, Primes::large(equations.generator(plan.0.stored.seed)));
    let mut accumulation = Accumulation::new(context, outline, reconstruction)?;
    let mut checkpoint = Checkpoint::open(context, options.checkpoint.as_deref(), equations, &options.request)?;
    match checkpoint.saved.take() {
        Some(saved) if saved.outline.image.form != outline.image.form => {
            return Err(Error::invalid("the checkpoint has another form than the plan; it was left as it is"));
        }
        Some(saved) if saved.outline.image.pattern() == outline.image.pattern() => {
            saved.batches.into_iter().try_for_each(|batch| accumulation.add(batch))?
        }
        _ => checkpoint.save_outline(outline)?,
    }
    Ok(State::Gathering(Box::new((accumulation, checkpoint))))
}

impl Accumulator {
    /// If the system has no solution or infinitely many, it is complete at once. If the options name a checkpoint,
    /// it starts from that file and saves each batch there. Their memory limit holds for all the images.
    pub fn new(plan: &Plan, options: &Options) -> Result<Self> {
        let (call, stored) = (Call::new(&options.controls), &plan.0.stored);
        let state = match stored.outcome.finite() {
            Ok(outline) => gathering(call.context(), plan, outline, options)?,
            Err(outcome) => State::Complete(Answer::of(&stored.variables, 0, outcome)?, 0),
        };
        let mut accumulator = Self { plan: plan.clone(), state, next: 0 };
        accumulator.attempt(call.context()).map(|()| accumulator)
    }

    /// Whether it has the answer.
    pub fn is_complete(&self) -> bool {
        matches!(self.state, State::Complete(..))
    }

    /// The images gathered, and an estimate of those needed in all.
    pub fn progress(&self) -> Progress {
        let (done, total) = match &self.state {
            State::Gathering(gathering) => (gathering.0.count(), gathering.0.expected_count()),
            State::Complete(_, count) => (*count, Some(*count)),
        };
        Progress { stage: Stage::Primes, done: done as u64, total: total.map(|total| total.max(done) as u64) }
    }

    /// The next prime of the plan's list that it has neither an image for nor handed out.
    pub fn next_prime(&mut self) -> Result<u64> {
        loop {
            let prime = self.plan.prime(self.next)?;
            self.next += 1;
            if !matches!(&self.state, State::Gathering(gathering) if gathering.0.has(prime)) {
                return Ok(prime);
            }
        }
    }

    /// Takes in what [`Plan::images`] gave. Images may come in any order, twice, from bad primes, or late.
    /// Bytes that are refused change nothing.
    pub fn add(&mut self, images: impl AsRef<[u8]>, options: &Options) -> Result<()> {
        let outline = self.plan.outline()?;
        let batch = Batch::from_bytes(images.as_ref(), self.plan.0.fingerprint, outline)?;
        let State::Gathering(gathering) = &mut self.state else { return Ok(()) };
        let (accumulation, checkpoint) = &mut **gathering;
        checkpoint.save_batch(outline, &batch)?;
        accumulation.add(batch)?;
        if accumulation.unlucky_count() > accumulation.count() + PATIENCE {
            return Err(refuted("nearly every prime fails"));
        }
        if accumulation.wanted() == 0 { self.attempt(Call::new(&options.controls).context()) } else { Ok(()) }
    }

    fn attempt(&mut self, context: Context) -> Result<()> {
        let State::Gathering(gathering) = &mut self.state else { return Ok(()) };
        let accumulation = &mut gathering.0;
        match accumulation.attempt(context)? {
            Some(rur) => {
                self.state = State::Complete(
                    Answer::of(&self.plan.0.stored.variables, 0, Outcome::Finite(rur))?,
                    accumulation.count(),
                )
            }
            None if accumulation.is_hopeless() => return Err(refuted("the images give no solution of the system")),
            None => {}
        }
        Ok(())
    }

    /// The answer, at the level that the options ask for. If it is not complete, it makes a last attempt.
    pub fn answer(&mut self, options: &Options) -> Result<Answer> {
        let (call, seed) = (Call::new(&options.controls), self.plan.0.stored.seed);
        self.attempt(call.context())?;
        let State::Complete(answer, _) = &self.state else {
            return Err(Error::invalid(format!("{} images are too few for the answer", self.progress().done)));
        };
        let verdict = proof::certify(call.context(), &self.plan.0.stored.equations, answer, options.level, seed)?;
        Ok(Answer { certificate: verdict.map_err(|fault| refuted(&fault))?, timings: call.timings(), ..answer.clone() })
    }
}
