//! The record of a run, cut down to the rows that mattered, and its replay modulo other primes.
//!
//! A replay whose pivots all hold is the image of the same computation over Q. It proves nothing
//! of its own: the rows that reduced to zero are taken on trust.

use super::inputs::Inputs;
use super::matrix::{Rows, Seed};
use super::output::{Elimination, Output};
use crate::arith::field::{Field, Word};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::memory::Charge;
use crate::rewriting::block::{self, Bits, Block, Cut};
use crate::rewriting::reduction::Reduction;
use crate::system::Equations;

pub struct Step {
    pub reduction: Reduction,
    pub seeds: Vec<Seed>,
    pub elimination: Elimination,
    /// Each seed's pivot, if there is elimination.
    pub pivots: Vec<usize>,
    /// The columns where each row may be nonzero.
    pub allowed: Vec<Bits>,
    pub cuts: Vec<Cut>,
    pub first_block: usize,
    pub _charge: Charge,
}

impl Step {
    pub fn allowed_columns(cuts: &[Cut], supports: &[Bits]) -> Vec<Bits> {
        let mut allowed = supports.to_vec();
        for cut in cuts {
            for &row in &cut.rows {
                for column in cut.positions(&supports[row]).iter().map(|position| cut.columns[position]) {
                    allowed[row].0[column / 64] |= 1 << (column % 64);
                }
            }
        }
        allowed
    }
}

pub struct Trace {
    pub(super) inputs: Inputs,
    pub(super) steps: Vec<Step>,
    /// Which blocks the basis is made of.
    pub(super) final_blocks: Vec<bool>,
}

impl Trace {
    /// Drops the steps that the blocks in `kept` do not depend on.
    pub(super) fn new(inputs: Inputs, steps: Vec<Step>, block_count: usize, kept: impl Iterator<Item = usize>) -> Self {
        let mut needed = vec![false; block_count];
        kept.for_each(|block| needed[block] = true);
        let (final_blocks, mut live) = (needed.clone(), Vec::new());
        for step in steps.into_iter().rev() {
            if needed[step.first_block..][..step.cuts.len()].contains(&true) {
                step.reduction.blocks_used().for_each(|block| needed[block] = true);
                live.push(step);
            }
        }
        live.reverse();
        Self { inputs, steps: live, final_blocks }
    }

    /// The coefficients of the rules modulo another prime, unless the computation differs there.
    pub fn replay<E: Word>(
        &self,
        context: Context,
        field: &Field<E>,
        equations: &Equations,
    ) -> Result<Option<Vec<Block<E>>>> {
        let mut blocks = self.inputs.blocks(context, field, equations)?;
        for step in &self.steps {
            context.check()?;
            let rows = Rows { field, blocks: &blocks, reduction: &step.reduction, seeds: &step.seeds };
            let output = Output::new(context, &rows, step.elimination)?.0;
            if output.pivots != step.pivots || !output.supports().iter().zip(&step.allowed).all(|(a, b)| a.is_subset(b))
            {
                return Ok(None);
            }
            block::pad(context, &mut blocks, step.first_block)?;
            for cut in &step.cuts {
                blocks.push(output.block(context, field, cut)?);
            }
        }
        Ok(Some(blocks))
    }
}
