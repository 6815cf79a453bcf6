//! Monomials, stored once each in a hash table, under the degree reverse lexicographic order.

use crate::base::context::Context;
use crate::base::error::{Error, Result};
use crate::base::memory::Charge;
use crate::base::random::Random;
use std::array::from_fn;
use std::cmp::Ordering;
use std::sync::Arc;

/// The largest total degree. It bounds every exponent, so no exponent wraps.
pub const MAX_DEGREE: u32 = u16::MAX as u32;

const CHUNK: usize = 8;
type Chunk = [u16; CHUNK];

/// An index into a table of [`Monomials`].
pub type Id = u32;

pub fn check_degree(degree: u32) -> Result<()> {
    if degree > MAX_DEGREE {
        return Err(Error::too_large(format!("the computation reaches degree {degree}, and the limit is {MAX_DEGREE}")));
    }
    Ok(())
}

#[derive(Clone, Copy)]
pub struct Monomial<'a> {
    chunks: &'a [Chunk],
    /// Linear in the exponents, so that a product's hash is a sum.
    hash: u32,
    pub degree: u32,
}

impl<'a> Monomial<'a> {
    /// Padded with zeros.
    pub fn exponents(self) -> &'a [u16] {
        self.chunks.as_flattened()
    }

    #[inline]
    pub fn divides(self, other: Monomial) -> bool {
        self.chunks.iter().zip(other.chunks).all(|(a, b)| from_fn(|i| a[i].saturating_sub(b[i])) == [0; CHUNK])
    }

    #[inline]
    pub fn divides_lcm(self, a: Monomial, b: Monomial) -> bool {
        let mut triples = self.chunks.iter().zip(a.chunks.iter().zip(b.chunks));
        triples.all(|(own, (a, b))| from_fn(|i| own[i].saturating_sub(a[i].max(b[i]))) == [0; CHUNK])
    }

    #[inline]
    pub fn lcm_degree(self, other: Monomial) -> u32 {
        // Each partial sum is at most the degree of `other`.
        let excess = |sum: Chunk, (a, b): (&Chunk, &Chunk)| from_fn(|i| sum[i].wrapping_add(b[i].saturating_sub(a[i])));
        let sums = self.chunks.iter().zip(other.chunks).fold([0; CHUNK], excess);
        self.degree + u32::from(sums.iter().fold(0u16, |sum, &x| sum.wrapping_add(x)))
    }

    pub fn compare(self, other: Monomial) -> Ordering {
        self.degree.cmp(&other.degree).then_with(|| other.exponents().iter().rev().cmp(self.exponents().iter().rev()))
    }
}

pub struct Monomials {
    /// One hash key a variable.
    keys: Arc<[u32]>,
    length: usize,
    chunks: Vec<Chunk>,
    /// Hash and degree.
    summaries: Vec<(u32, u32)>,
    /// Open addressing: hash and id, or `VACANT`.
    buckets: Vec<(u32, Id)>,
}

const VACANT: (u32, Id) = (0, Id::MAX);

impl Monomials {
    pub fn new(variables: usize) -> Self {
        let mut random = Random::new(0);
        Self::with_keys((0..variables).map(|_| random.word() as u32 | 1).collect())
    }

    fn with_keys(keys: Arc<[u32]>) -> Self {
        Self { length: keys.len().div_ceil(CHUNK), keys, chunks: Vec::new(), summaries: Vec::new(), buckets: vec![VACANT; 64] }
    }

    /// An empty table for the same variables.
    pub fn sibling(&self) -> Self {
        Self::with_keys(Arc::clone(&self.keys))
    }

    pub fn variables(&self) -> usize {
        self.keys.len()
    }

    pub fn len(&self) -> usize {
        self.summaries.len()
    }

    /// Counts the table, and as much again for what is kept beside each monomial.
    pub fn account(&self, context: Context, charge: &mut Charge, extra_bytes: usize) -> Result<()> {
        charge.raise_to(self.chunks.capacity() * size_of::<Chunk>() + 2 * 8 * self.buckets.len() + extra_bytes)?;
        context.check()
    }

    #[inline]
    pub fn get(&self, id: Id) -> Monomial<'_> {
        let (hash, degree) = self.summaries[id as usize];
        Monomial { chunks: &self.chunks[id as usize * self.length..][..self.length], hash, degree }
    }

    #[inline]
    fn first_bucket(&self, hash: u32) -> usize {
        ((u64::from(hash.wrapping_mul(0x9e37_79b1)) * self.buckets.len() as u64) >> 32) as usize
    }

    #[inline]
    fn intern(&mut self, hash: u32, degree: u32, chunks: impl Iterator<Item = Chunk> + Clone) -> Id {
        let mut bucket = self.first_bucket(hash);
        while self.buckets[bucket].1 != VACANT.1 {
            let (found, id) = self.buckets[bucket];
            if found == hash && self.chunks[id as usize * self.length..].iter().zip(chunks.clone()).all(|(a, b)| *a == b) {
                return id;
            }
            bucket = (bucket + 1) & (self.buckets.len() - 1);
        }
        let id = self.len() as Id;
        self.buckets[bucket] = (hash, id);
        self.chunks.extend(chunks);
        self.summaries.push((hash, degree));
        if 2 * self.len() > self.buckets.len() {
            self.grow();
        }
        id
    }

    #[cold]
    fn grow(&mut self) {
        self.buckets = vec![VACANT; 2 * self.buckets.len()];
        for id in 0..self.len() {
            let hash = self.summaries[id].0;
            let mut bucket = self.first_bucket(hash);
            while self.buckets[bucket].1 != VACANT.1 {
                bucket = (bucket + 1) & (self.buckets.len() - 1);
            }
            self.buckets[bucket] = (hash, id as Id);
        }
    }

    pub fn insert(&mut self, monomial: Monomial) -> Id {
        self.intern(monomial.hash, monomial.degree, monomial.chunks.iter().copied())
    }

    /// The degree must not pass [`MAX_DEGREE`].
    #[inline]
    pub fn insert_product(&mut self, a: Monomial, b: Monomial) -> Id {
        debug_assert!(a.degree + b.degree <= MAX_DEGREE);
        let chunks = a.chunks.iter().zip(b.chunks).map(|(a, b)| from_fn(|i| a[i] + b[i]));
        self.intern(a.hash.wrapping_add(b.hash), a.degree + b.degree, chunks)
    }

    /// `b` must divide `a`.
    pub fn insert_quotient(&mut self, a: Monomial, b: Monomial) -> Id {
        let chunks = a.chunks.iter().zip(b.chunks).map(|(a, b)| from_fn(|i| a[i] - b[i]));
        self.intern(a.hash.wrapping_sub(b.hash), a.degree - b.degree, chunks)
    }

    pub fn insert_lcm(&mut self, a: Monomial, b: Monomial) -> Id {
        let exponents = a.exponents().iter().zip(b.exponents()).map(|(&a, &b)| u32::from(a.max(b)));
        let hash = exponents.zip(&*self.keys).fold(0u32, |hash, (e, key)| hash.wrapping_add(key.wrapping_mul(e)));
        self.intern(hash, a.lcm_degree(b), a.chunks.iter().zip(b.chunks).map(|(a, b)| from_fn(|i| a[i].max(b[i]))))
    }

    /// From pairs of a variable and its exponent, of total degree at most [`MAX_DEGREE`].
    pub fn insert_powers(&mut self, powers: &[(u32, u32)]) -> Id {
        let mut chunks = vec![[0; CHUNK]; self.length];
        let (mut hash, mut degree) = (0u32, 0);
        for &(variable, exponent) in powers {
            chunks.as_flattened_mut()[variable as usize] = exponent as u16;
            hash = hash.wrapping_add(self.keys[variable as usize].wrapping_mul(exponent));
            degree += exponent;
        }
        assert!(degree <= MAX_DEGREE);
        self.intern(hash, degree, chunks.iter().copied())
    }

    /// A table whose monomial `i` is variable `i`.
    pub fn of_variables(&self) -> Self {
        let mut table = self.sibling();
        (0..self.variables() as u32).for_each(|variable| _ = table.insert_powers(&[(variable, 1)]));
        table
    }

    /// Bits such that a divisor's are among its multiple's, and an lcm's are the union.
    pub fn mask(&self, monomial: Monomial) -> u64 {
        let each = (64 / self.variables()).clamp(1, 32);
        let exponents = monomial.exponents()[..self.variables()].iter().enumerate();
        exponents.fold(0, |mask, (i, &e)| mask | ((1u64 << usize::from(e).min(each)) - 1) << (i * each % 64))
    }

    /// Sorts ids from the largest monomial down.
    pub fn sort_descending(&self, ids: &mut [Id]) {
        // The key holds the degree and as many of the last exponents as fit.
        let bits = ids.iter().map(|&id| self.get(id).degree).max().unwrap_or(0).max(1).ilog2() + 1;
        let key = |monomial: Monomial| {
            let last = monomial.exponents()[..self.variables()].iter().rev().take(96 / bits as usize - 1);
            last.fold(u128::from(!monomial.degree & ((1 << bits) - 1)), |key, &e| key << bits | u128::from(e))
        };
        let mut keyed: Vec<u128> = ids.iter().map(|&id| key(self.get(id)) << 32 | u128::from(id)).collect();
        keyed.sort_unstable();
        for ties in keyed.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|ties| ties.len() > 1) {
            ties.sort_unstable_by(|&a, &b| self.get(b as Id).compare(self.get(a as Id)));
        }
        ids.iter_mut().zip(keyed).for_each(|(id, key)| *id = key as Id);
    }
}
