//! The record of an F4 run, cut down to the rows that mattered, and its replay modulo other primes.
//!
//! A replay whose pivots all hold is the image of the same computation over Q. It proves nothing
//! of its own: the rows that reduced to zero are taken on trust.

use super::inputs::Inputs;
use super::matrix::{Rows, Seed};
use crate::arith::echelon::Echelon;
use crate::arith::field::{Field, Word};
use crate::arith::matrix::Matrix;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::rewriting::block::{self, Bits, Block, Cut};
use crate::rewriting::reduction::Reduction;
use crate::system::Equations;

/// The rows that a step yields, the largest lead first.
pub enum Output<E> {
    /// New rules: each row is `lead - tail`.
    Echelon { echelon: Echelon<E>, order: Vec<usize> },
    /// New tails for old leads.
    Tails(Matrix<E>),
}

impl<E: Word> Output<E> {
    pub fn sorted(echelon: Echelon<E>) -> Self {
        let mut order: Vec<usize> = (0..echelon.rank()).collect();
        order.sort_unstable_by_key(|&row| echelon.pivots()[row]);
        Self::Echelon { echelon, order }
    }

    pub fn tails(context: Context, rows: &Rows<E>) -> Result<Self> {
        let Rows { field, blocks, reduction, seeds } = *rows;
        Ok(Self::Tails(
            reduction
                .normal_forms(context, field, blocks, seeds.len(), &|i, lane| seeds[i].put(field, lane, E::ONE))?,
        ))
    }

    /// In the order in which the rows went in.
    pub fn pivots(&self) -> Option<Vec<usize>> {
        let Self::Echelon { echelon, .. } = self else { return None };
        Some(echelon.pivots().to_vec())
    }

    fn row(&self, index: usize) -> &[E] {
        match self {
            Self::Echelon { echelon, order } => echelon.row(order[index]),
            Self::Tails(tails) => tails.row(index),
        }
    }

    /// The columns of each tail.
    pub fn supports(&self) -> Vec<Bits> {
        let support = |index: usize| Bits::support(self.row(index));
        match self {
            Self::Tails(tails) => (0..tails.rows()).map(support).collect(),
            Self::Echelon { echelon, order } => (order.iter().enumerate())
                .map(|(index, &row)| {
                    let mut support = support(index);
                    support.remove(echelon.pivots()[row]);
                    support
                })
                .collect(),
        }
    }

    pub fn block(&self, context: Context, field: &Field<E>, cut: &Cut) -> Result<Block<E>> {
        match self {
            Self::Echelon { .. } if field.prime() != 2 => cut.fill(context, |row| self.row(row), |x| E::ZERO - x),
            _ => cut.fill(context, |row| self.row(row), |x| x),
        }
    }
}

pub struct Step {
    pub reduction: Reduction,
    pub seeds: Vec<Seed>,
    /// Each seed's pivot. Absent where the step only rewrites tails.
    pub pivots: Option<Vec<usize>>,
    /// The columns where each row may be nonzero.
    pub allowed: Vec<Bits>,
    pub cuts: Vec<Cut>,
    pub first_block: usize,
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
            let output = if step.pivots.is_some() {
                Output::sorted(rows.exact(context)?.0)
            } else {
                Output::tails(context, &rows)?
            };
            if output.pivots() != step.pivots
                || !output.supports().iter().zip(&step.allowed).all(|(a, b)| a.is_subset(b))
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
