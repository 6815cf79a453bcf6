//! One Macaulay matrix: its rows, and their echelon form once the rules have rewritten them.

use crate::arith::echelon::{Echelon, Witness};
use crate::arith::field::{Field, Word};
use crate::arith::matrix::Matrix;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::fault::Fault;
use crate::base::random::Random;
use crate::engine::mode::CONFIDENCE;
use crate::rewriting::block::Block;
use crate::rewriting::passes::{Lane, PASS_WIDTH, Passes};
use crate::rewriting::reduction::Reduction;
use crate::rewriting::symbolic::{Place, Preprocessed};

/// A row as `tail - lead`, by the slots of the two. An input polynomial is all tail.
#[derive(Clone, Copy)]
pub struct Seed {
    pub tail: u32,
    pub lead: Option<u32>,
}

impl Seed {
    pub fn at(matrix: &Preprocessed, tail: Place, lead: Option<Place>) -> Self {
        Self { tail: matrix.slot(tail), lead: lead.map(|lead| matrix.slot(lead)) }
    }

    #[inline]
    pub fn put<E: Word>(self, field: &Field<E>, lane: &mut Lane<E>, weight: E) {
        lane.add(self.tail, weight);
        if let Some(lead) = self.lead {
            lane.add(lead, field.neg(weight));
        }
    }
}

pub struct Rows<'a, E: Word> {
    pub field: &'a Field<E>,
    pub blocks: &'a [Block<E>],
    pub reduction: &'a Reduction,
    pub seeds: &'a [Seed],
}

impl<E: Word> Rows<'_, E> {
    fn batch_size(&self, context: Context) -> usize {
        PASS_WIDTH
            * context
                .threads_for(self.reduction.cost() * self.seeds.len().min(2 * PASS_WIDTH) * self.field.costs().product)
    }

    fn start(&self, context: Context, batch: usize) -> Result<(Echelon<E>, Matrix<E>, Passes<'_, E>)> {
        let free = self.reduction.free().len();
        let passes = Passes::new(self.reduction, self.field, self.blocks);
        Ok((
            Echelon::new(context, self.field, free, free)?,
            Matrix::zeros(context, batch.min(self.seeds.len()), free)?,
            passes,
        ))
    }

    /// Reduces every row, and tells which of them were independent of those before.
    pub fn exact(&self, context: Context) -> Result<(Echelon<E>, Vec<bool>)> {
        self.witnessed(context, &mut |_| Ok(()))
    }

    pub fn witnessed(&self, context: Context, witness: &mut Witness<E>) -> Result<(Echelon<E>, Vec<bool>)> {
        self.up_to_rank(context, usize::MAX, witness)
    }

    /// The rows after those that give this rank count as dependent.
    pub fn up_to_rank(
        &self,
        context: Context,
        rank: usize,
        witness: &mut Witness<E>,
    ) -> Result<(Echelon<E>, Vec<bool>)> {
        let size = 2 * self.batch_size(context);
        let (mut echelon, mut batch, mut passes) = self.start(context, size)?;
        let mut useful = Vec::new();
        for seeds in self.seeds.chunks(size) {
            if echelon.rank() >= rank.min(self.reduction.free().len()) {
                break;
            }
            passes.run(context, batch.view_mut(0, 0), seeds.len(), &|vectors, lane| {
                lane.for_each(vectors, &|i, lane| seeds[i].put(self.field, lane, E::ONE))
            })?;
            useful.extend(echelon.insert_witnessed(context, &mut batch, seeds.len(), witness)?);
        }
        useful.resize(self.seeds.len(), false);
        Ok((echelon, useful))
    }

    /// Reduces random combinations of the rows until they bring nothing new, so that rows which
    /// reduce to zero cost no pass of their own. It stops at `most` rules, and tells whether the result is certain.
    pub fn randomized(&self, context: Context, most: usize, random: &mut Random) -> Result<(Echelon<E>, bool)> {
        if self.seeds.len() <= PASS_WIDTH {
            return Ok((self.exact(context)?.0, true));
        }
        let size = self.batch_size(context);
        let (mut echelon, mut batch, mut passes) = self.start(context, size)?;
        let full_rank = self.seeds.len().min(self.reduction.free().len());
        let (goal, is_known) = (full_rank.min(most), most <= full_rank);
        let zeros_needed = CONFIDENCE.div_ceil(self.field.size().ilog2()) as usize;
        // Combinations start on the first rows only, which reach few reducers, and take in all when those run dry.
        let (mut reach, mut zeros, mut last_was_full) = (0, 0, is_known);
        while zeros < zeros_needed && echelon.rank() < goal {
            let short = echelon.rank() == 0 && context.faults().strikes(Fault::ShortReduction);
            // The first pass, and one after a dry pass, may well find nothing, so they are narrow.
            let width = if last_was_full { size } else { size / 2 };
            let count = if short { 1 } else { width.min(batch.rows()).min(goal - echelon.rank()) };
            reach = reach.max((echelon.rank() + count) * 3 / 2).min(self.seeds.len());
            let streams: Vec<Random> = (0..count).map(|_| random.fork()).collect();
            passes.run(context, batch.view_mut(0, 0), count, &|vectors, lane| {
                let (mut random, mut weights) = (streams[vectors.start].clone(), vec![E::ZERO; vectors.len()]);
                for Seed { tail, lead } in &self.seeds[..reach] {
                    weights.fill_with(|| self.field.random(&mut random));
                    lane.add_each(*tail, weights.iter().copied());
                    lead.inspect(|&lead| lane.add_each(lead, weights.iter().map(|&weight| self.field.neg(weight))));
                }
            })?;
            let dependent = echelon.insert(context, &mut batch, count)?.iter().filter(|&&new| !new).count();
            last_was_full = dependent == 0;
            if short {
                break;
            } else if reach == self.seeds.len() {
                zeros += dependent;
            } else if dependent > 0 {
                reach = self.seeds.len();
            }
        }
        let certain = echelon.rank() == full_rank;
        Ok((echelon, certain))
    }
}
