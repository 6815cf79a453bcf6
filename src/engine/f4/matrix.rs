//! One F4 matrix: its rows, and their echelon form once the rules have rewritten them.

use crate::arith::echelon::Echelon;
use crate::arith::field::{Field, Word};
use crate::arith::kernels::PACK;
use crate::arith::matrix::Matrix;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::fault::Fault;
use crate::base::random::Random;
use crate::rewriting::block::Block;
use crate::rewriting::reduction::{Lane, PASS_WIDTH, Passes, Reduction};

/// A randomized step misses a row with a probability of about `2^-CONFIDENCE` at most.
const CONFIDENCE: u32 = 20;

/// A row as `tail - lead`, by the slots of the two. An input polynomial is all tail.
#[derive(Clone, Copy)]
pub struct Seed {
    pub tail: u32,
    pub lead: Option<u32>,
}

impl Seed {
    #[inline]
    pub fn put<E: Word>(self, field: &Field<E>, lane: &mut Lane<E>, weight: E) {
        lane.add(self.tail, weight);
        if let Some(lead) = self.lead {
            lane.add(lead, field.neg(weight));
        }
    }
}

pub struct Rows<'a, E> {
    pub field: &'a Field<E>,
    pub blocks: &'a [Block<E>],
    pub reduction: &'a Reduction,
    pub seeds: &'a [Seed],
}

impl<E: Word> Rows<'_, E> {
    fn batch_size(&self, context: Context) -> usize {
        PASS_WIDTH * context.threads_for(self.reduction.cost() * self.seeds.len().min(2 * PASS_WIDTH))
    }

    fn start(&self, context: Context, batch: usize) -> Result<(Echelon<E>, Matrix<E>, Passes<'_, E>)> {
        let free = self.reduction.free().len();
        let passes = Passes::new(self.reduction, self.field, self.blocks);
        Ok((Echelon::new(context, self.field, free, free)?, Matrix::zeros(context, batch.min(self.seeds.len()), free)?, passes))
    }

    /// Reduces every row, and tells which of them were independent of those before.
    pub fn exact(&self, context: Context) -> Result<(Echelon<E>, Vec<bool>)> {
        let size = 2 * self.batch_size(context);
        let (mut echelon, mut batch, mut passes) = self.start(context, size)?;
        let mut useful = Vec::new();
        for seeds in self.seeds.chunks(size) {
            if echelon.rank() == self.reduction.free().len() {
                break;
            }
            passes.run(context, batch.view_mut(0, 0), seeds.len(), &|i, lane| seeds[i].put(self.field, lane, E::ONE))?;
            useful.extend(echelon.insert(context, &mut batch, seeds.len())?);
        }
        Ok((echelon, useful))
    }

    /// Reduces random combinations of the rows until they bring nothing new, so that rows which
    /// reduce to zero cost no pass of their own. Also tells whether the result is certain.
    pub fn randomized(&self, context: Context, random: &mut Random) -> Result<(Echelon<E>, bool)> {
        if self.seeds.len() <= PASS_WIDTH {
            return Ok((self.exact(context)?.0, true));
        }
        let size = self.batch_size(context);
        let (mut echelon, mut batch, mut passes) = self.start(context, size)?;
        let full_rank = self.seeds.len().min(self.reduction.free().len());
        let mut zeros_wanted = CONFIDENCE.div_ceil(self.field.prime().ilog2()) as usize;
        while zeros_wanted > 0 && echelon.rank() < full_rank {
            // Many matrices have few new rows or none, so the first passes are narrow.
            let most = if echelon.rank() < 2 * PACK { size / 2 } else { size };
            let short = echelon.rank() == 0 && context.faults().strikes(Fault::ShortReduction);
            let count = if short { 1 } else { most.min(batch.rows()).min(full_rank - echelon.rank()) };
            let streams: Vec<Random> = (0..count).map(|_| random.fork()).collect();
            passes.run(context, batch.view_mut(0, 0), count, &|i, lane| {
                let mut random = streams[i].clone();
                self.seeds.iter().for_each(|seed| seed.put(self.field, lane, self.field.random(&mut random)));
            })?;
            let zeros = echelon.insert(context, &mut batch, count)?.iter().filter(|&&new| !new).count();
            zeros_wanted = if short { 0 } else { zeros_wanted.saturating_sub(zeros) };
        }
        let certain = echelon.rank() == full_rank;
        Ok((echelon, certain))
    }
}
