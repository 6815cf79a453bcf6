//! Faugère's F4 algorithm for degree reverse lexicographic Gröbner bases.

mod across_primes;
mod exact;
mod inputs;
mod matrix;
mod pairs;
#[cfg(test)]
mod tests;
mod trace;

pub use trace::Trace;

use crate::arith::field::{Field, Word};
use crate::arith::kernels::PACK;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::memory::Charge;
use crate::base::random::Random;
use crate::quotient::{Quotient, Staircase};
use crate::rewriting::block::{self, Block};
use crate::rewriting::monomial::{Id, check_degree};
use crate::rewriting::rules::{Rule, RuleId, Rules, Shape, Tail};
use crate::rewriting::symbolic::{Place, Preprocessed, Symbolic};
use crate::system::Equations;
use exact::Criterion;
use inputs::Inputs;
use matrix::{Rows, Seed};
use pairs::Pairs;
use std::cmp::Reverse;
use trace::{Output, Step};

/// Where degrees fall, a part of the pairs often yields rules that make the others cheap or needless.
/// So only this many are taken at a time, which makes some systems three times faster.
const PAIRS_AFTER_A_FALL: usize = 1000;

pub enum Mode<'a> {
    /// Every rule lies in the ideal, but rules may be missing until [`F4::verify`] has run.
    Randomized(&'a mut Random),
    Exact,
    /// Exact, and recorded for [`F4::into_trace`].
    Learning,
}

/// A polynomial to reduce.
#[derive(Clone, Copy)]
enum Source {
    Input(usize),
    /// The multiple of a rule whose lead is the lcm of a pair.
    Half(Id, RuleId),
}

pub struct F4<E> {
    pub field: Field<E>,
    pub rules: Rules,
    pub blocks: Vec<Block<E>>,
    inputs: Inputs,
    waiting_inputs: Vec<usize>,
    pairs: Pairs,
    steps: Vec<Step>,
    certain: bool,
    /// Whether a step has yielded a rule below its own degree.
    fallen: bool,
    /// Multiply-adds of the rows that mattered, which is about what a replay would take.
    pub useful_work: usize,
    charge: Charge,
}

impl<E: Word> F4<E> {
    /// Computes the reduced basis.
    pub fn run(context: Context, field: &Field<E>, equations: &Equations, mut mode: Mode) -> Result<Self> {
        let mut rules = Rules::new(equations.variables);
        let inputs = Inputs::new(context, equations, &mut rules)?;
        let mut f4 = Self {
            field: *field,
            blocks: inputs.blocks(context, field, equations)?,
            waiting_inputs: (0..equations.polynomials.len()).collect(),
            pairs: Pairs::new(&rules),
            rules,
            inputs,
            steps: Vec::new(),
            certain: true,
            fallen: false,
            useful_work: 0,
            charge: context.charge(0)?,
        };
        f4.complete(context, &mut mode)?;
        Ok(f4)
    }

    /// Makes the basis certain, by reducing all of its pairs and the inputs exactly.
    /// Tells whether it was complete already.
    pub fn verify(&mut self, context: Context) -> Result<bool> {
        if self.certain {
            return Ok(true);
        }
        let known = self.rules.all.len();
        self.renew_pairs(context)?;
        self.certain = true;
        self.complete(context, &mut Mode::Exact)?;
        Ok(self.rules.all.len() == known)
    }

    fn renew_pairs(&mut self, context: Context) -> Result<()> {
        self.pairs = Pairs::new(&self.rules);
        self.waiting_inputs = (0..self.inputs.degrees().len()).collect();
        let mut rules = self.rules.retire_all();
        rules.sort_by(|&a, &b| self.rules.lead(a).compare(self.rules.lead(b)));
        self.admit(context, rules)
    }

    /// Buchberger's criterion for the active rules, with the inputs, for a check in other arithmetic.
    pub fn criteria(&mut self, context: Context) -> Result<Vec<Criterion>> {
        self.renew_pairs(context)?;
        let mut criteria = Vec::new();
        while let Some((degree, sources)) = self.select() {
            check_degree(degree)?;
            let (matrix, seeds) = self.preprocess(context, &sources)?;
            criteria.push(Criterion { reduction: matrix.reduction, seeds });
        }
        Ok(criteria)
    }

    pub fn quotient<'a>(&'a self, staircase: &'a Staircase) -> Quotient<'a, E> {
        Quotient { field: &self.field, rules: &self.rules, staircase, blocks: &self.blocks }
    }

    pub fn into_trace(self) -> (Trace, Rules) {
        let kept = self.rules.active().iter().map(|&rule| self.rules.all[rule as usize].tail.block as usize);
        (Trace::new(self.inputs, self.steps, self.blocks.len(), kept), self.rules)
    }

    fn complete(&mut self, context: Context, mode: &mut Mode) -> Result<()> {
        while let Some((degree, sources)) = self.select() {
            check_degree(degree)?;
            context.advance(degree as usize, None)?;
            if !sources.is_empty() {
                self.reduce(context, degree, sources, mode)?;
            }
        }
        self.reduce_tails(context, mode)
    }

    /// The normal strategy: the pairs and inputs of the lowest degree.
    fn select(&mut self) -> Option<(u32, Vec<Source>)> {
        if self.rules.active().iter().any(|&rule| self.rules.lead(rule).degree == 0) {
            self.certain = true;
            return None;
        }
        let degrees = self.inputs.degrees();
        let degree = self.waiting_inputs.iter().map(|&input| degrees[input]).chain(self.pairs.lowest_degree()).min()?;
        let mut sources: Vec<Source> =
            self.waiting_inputs.extract_if(.., |input| degrees[*input] == degree).map(Source::Input).collect();
        let inputs = sources.len();
        for halves in self
            .pairs
            .take(degree, if self.fallen { PAIRS_AFTER_A_FALL } else { usize::MAX })
            .chunk_by(|a, b| a.0 == b.0)
        {
            // The lcm's own reducer would only cancel itself.
            let reducer = self.rules.reducer(self.pairs.lcm(halves[0].0));
            sources.extend(
                halves.iter().filter(|half| Some(half.1) != reducer).map(|&(lcm, rule)| Source::Half(lcm, rule)),
            );
        }
        sources[inputs..].sort_by_cached_key(|source| self.multiplier_key(source));
        Some((degree, sources))
    }

    /// Puts first the rows that are multiplied by the last variables. Their tails stay closest to
    /// normal form, and they tend to span what all the rows do.
    fn multiplier_key(&self, source: &Source) -> Vec<Reverse<(usize, u32)>> {
        let Source::Half(lcm, rule) = *source else { return Vec::new() };
        let lead = self.rules.lead(rule);
        let powers = self.pairs.lcm(lcm).powers().rev().map(|(variable, e)| (variable, e - lead.exponent(variable)));
        powers.filter(|power| power.1 > 0).map(Reverse).collect()
    }

    fn preprocess(&self, context: Context, sources: &[Source]) -> Result<(Preprocessed, Vec<Seed>)> {
        let mut symbolic = Symbolic::new(&self.rules);
        let mut places: Vec<(Place, Option<Place>)> = Vec::new();
        for (index, source) in sources.iter().enumerate() {
            places.push(match *source {
                Source::Input(input) => (symbolic.add_tail(Tail { block: input as u32, row: 0 }), None),
                Source::Half(lcm, rule) => {
                    let (tail, lead) = symbolic.add_multiple(rule, self.pairs.lcm(lcm));
                    (tail, Some(lead))
                }
            });
            if index % 256 == 255 {
                context.check()?;
            }
        }
        let matrix = symbolic.finish(context)?;
        let seed = |(tail, lead): (Place, Option<Place>)| Seed {
            tail: matrix.slot(tail),
            lead: lead.map(|lead| matrix.slot(lead)),
        };
        let seeds = places.into_iter().map(seed).collect();
        Ok((matrix, seeds))
    }

    fn rows<'a>(&'a self, matrix: &'a Preprocessed, seeds: &'a [Seed]) -> Rows<'a, E> {
        Rows { field: &self.field, blocks: &self.blocks, reduction: &matrix.reduction, seeds }
    }

    fn reduce(&mut self, context: Context, degree: u32, mut sources: Vec<Source>, mode: &mut Mode) -> Result<()> {
        let (mut matrix, mut seeds) = self.preprocess(context, &sources)?;
        let (echelon, certain) = match mode {
            Mode::Randomized(random) => self.rows(&matrix, &seeds).randomized(context, random)?,
            Mode::Exact => (self.rows(&matrix, &seeds).exact(context)?.0, true),
            Mode::Learning => {
                let (mut echelon, useful) = self.rows(&matrix, &seeds).exact(context)?;
                if echelon.rank() > 0 && echelon.rank() < sources.len() {
                    sources = sources.into_iter().zip(useful).filter(|row| row.1).map(|row| row.0).collect();
                    (matrix, seeds) = self.preprocess(context, &sources)?;
                    echelon = self.rows(&matrix, &seeds).exact(context)?.0;
                }
                (echelon, true)
            }
        };
        self.certain &= certain;
        if echelon.rank() == 0 {
            return Ok(());
        }
        let (rank, free) = (echelon.rank(), matrix.free.len());
        self.useful_work += matrix.reduction.cost() / 2 * rank.next_multiple_of(PACK) + rank * free * (rank + 100);
        let output = Output::sorted(echelon);
        let mut pivots = output.pivots().unwrap_or_default();
        pivots.sort_unstable();
        let leads: Vec<Id> =
            pivots.iter().map(|&pivot| self.rules.monomials.insert(matrix.columns.get(matrix.free[pivot]))).collect();
        self.fallen |= leads.iter().any(|&lead| self.rules.monomials.get(lead).degree < degree);
        let tails = self.store(context, matrix, seeds, &output, mode)?;
        let first = self.rules.all.len() as RuleId;
        self.rules.all.extend(leads.into_iter().zip(tails).map(|(lead, tail)| Rule { lead, tail }));
        // The largest lead goes first: a later one may divide it, but not the other way round.
        self.admit(context, (first..self.rules.all.len() as RuleId).collect())
    }

    fn admit(&mut self, context: Context, rules: Vec<RuleId>) -> Result<()> {
        for rule in rules {
            self.pairs.update(&self.rules, rule);
            self.rules.activate(rule);
            if rule % 64 == 0 {
                self.pairs.lcms().account(context, &mut self.charge, 0)?;
            }
        }
        self.rules.rank();
        Ok(())
    }

    /// Keeps the output's tails as new blocks.
    fn store(
        &mut self,
        context: Context,
        matrix: Preprocessed,
        seeds: Vec<Seed>,
        output: &Output<E>,
        mode: &Mode,
    ) -> Result<Vec<Tail>> {
        let supports = output.supports();
        let cuts = block::cluster(&supports);
        let first_block = self.blocks.len();
        let mut tails = vec![Tail { block: 0, row: 0 }; supports.len()];
        for cut in &cuts {
            for (row, &index) in cut.rows.iter().enumerate() {
                tails[index] = Tail { block: self.blocks.len() as u32, row: row as u32 };
            }
            let monomial = |&column: &usize| self.rules.monomials.insert(matrix.columns.get(matrix.free[column]));
            let support = cut.columns.iter().map(monomial).collect();
            self.rules
                .shapes
                .push(Shape { support, rows: cut.rows.iter().map(|&row| cut.positions(&supports[row])).collect() });
            self.blocks.push(output.block(context, &self.field, cut)?);
        }
        if matches!(mode, Mode::Learning) {
            let (allowed, pivots) = (Step::allowed_columns(&cuts, &supports), output.pivots());
            self.steps.push(Step { reduction: matrix.reduction, seeds, pivots, allowed, cuts, first_block });
        }
        Ok(tails)
    }

    /// Rewrites the active rules' tails to normal form, which makes the basis reduced.
    fn reduce_tails(&mut self, context: Context, mode: &Mode) -> Result<()> {
        let mut active = self.rules.active().to_vec();
        active.sort_by(|&a, &b| self.rules.lead(b).compare(self.rules.lead(a)));
        let mut symbolic = Symbolic::new(&self.rules);
        let places: Vec<Place> =
            active.iter().map(|&rule| symbolic.add_tail(self.rules.all[rule as usize].tail)).collect();
        let matrix = symbolic.finish(context)?;
        if matrix.free.len() == matrix.columns.len() {
            return Ok(());
        }
        let seeds: Vec<Seed> = places.into_iter().map(|place| Seed { tail: matrix.slot(place), lead: None }).collect();
        let output = Output::tails(context, &self.rows(&matrix, &seeds))?;
        for block in &mut self.blocks[self.inputs.degrees().len()..] {
            *block = context.buffer(0)?;
        }
        let tails = self.store(context, matrix, seeds, &output, mode)?;
        active.into_iter().zip(tails).for_each(|(rule, tail)| self.rules.all[rule as usize].tail = tail);
        self.rules.rank();
        Ok(())
    }
}
