//! Sorts monomials from the largest down, by keys that hold the degree and as many of the last exponents as fit.

use super::monomial::{Id, Monomials};
use crate::base::context::Context;
use crate::base::error::Result;

/// Multiply-adds for one monomial.
const SORT_WORK: usize = 2000;
/// So many are sorted in one go, in some milliseconds.
const RUN: usize = 1 << 17;

impl Monomials {
    fn exponent_bits(&self, ids: &[Id]) -> u32 {
        ids.iter().map(|&id| self.get(id).degree).max().unwrap_or(0).max(1).ilog2() + 1
    }

    /// The low bits of each are the id.
    fn sorted_keys(&self, ids: &[Id], bits: u32) -> Vec<u128> {
        let key = |&id: &Id| {
            let (monomial, last) = (self.get(id), (0..self.variables()).rev().take(96 / bits as usize - 1));
            let degree = u128::from(!monomial.degree & ((1 << bits) - 1));
            last.fold(degree, |key, i| key << bits | u128::from(monomial.exponent(i))) << 32 | u128::from(id)
        };
        let mut keys: Vec<u128> = ids.iter().map(key).collect();
        keys.sort_unstable();
        keys
    }

    fn break_ties(&self, mut keys: Vec<u128>) -> Vec<Id> {
        for ties in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|ties| ties.len() > 1) {
            ties.sort_unstable_by(|&a, &b| self.get(b as Id).compare(self.get(a as Id)));
        }
        keys.into_iter().map(|key| key as Id).collect()
    }

    pub fn sort_descending(&self, ids: &mut [Id]) {
        ids.copy_from_slice(&self.break_ties(self.sorted_keys(ids, self.exponent_bits(ids))));
    }

    /// For lists that can be as long as a matrix is wide. Runs are sorted, and then merged between common bounds.
    pub fn sorted_descending(&self, context: Context, mut ids: Vec<Id>) -> Result<Vec<Id>> {
        let work = ids.len() * SORT_WORK;
        let count = context.threads_for(work).max(ids.len().div_ceil(RUN));
        if count == 1 {
            self.sort_descending(&mut ids);
            return Ok(ids);
        }
        let (bits, _charge) = (self.exponent_bits(&ids), context.charge(2 * ids.len() * size_of::<u128>())?);
        let sort = |context: Context, run: &[Id]| context.check().map(|()| self.sorted_keys(run, bits));
        let runs = context.map(work, ids.chunks(ids.len().div_ceil(count)), sort)?;
        let mut samples: Vec<u128> = runs.iter().flat_map(|run| run.iter().step_by(64)).map(|key| key >> 32).collect();
        samples.sort_unstable();
        let bound =
            |part: usize| if part == 0 { 0 } else { *samples.get(part * samples.len() / count).unwrap_or(&u128::MAX) };
        let parts = context.map(work, 0..count, |context, part| {
            let place = |run: &[u128], part: usize| run.partition_point(|key| key >> 32 < bound(part));
            let mut keys =
                runs.iter().map(|run| &run[place(run, part)..place(run, part + 1)]).collect::<Vec<_>>().concat();
            keys.sort();
            context.check().map(|()| self.break_ties(keys))
        })?;
        Ok(parts.concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::context::{Call, Controls};
    use crate::base::random::Random;

    #[test]
    fn threads_sort_as_comparisons_do() {
        let (call, mut random) = (Call::new(&Controls { threads: 3, ..Controls::default() }), Random::new(1));
        // With forty variables, many keys are equal.
        for variables in [6, 40] {
            let mut table = Monomials::new(call.context(), variables).unwrap();
            for _ in 0..20_000 {
                table.insert_powers(&Vec::from_iter((0..6).map(|variable| (variable, random.below(9) as u32))));
            }
            let mut ids: Vec<Id> = (0..table.len() as Id).collect();
            let found = table.sorted_descending(call.context(), ids.clone()).unwrap();
            ids.sort_by(|&a, &b| table.get(b).compare(table.get(a)));
            assert!(call.has_threads() && found == ids);
        }
    }
}
