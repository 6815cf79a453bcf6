//! Cyclic products through transforms modulo a few fixed primes, so that any `p` works.

use super::{Ring, trimmed};
use crate::arith::field::{Field, Word};
use crate::arith::kernels::ntt::{self, Tables, Transform, Unit};
use crate::arith::kernels::{PACK, vector};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// The first `size` values of a polynomial modulo each prime. It serves any smaller size too.
/// Products wrap modulo `T^size - 1` where the size is a power of two, and must be shorter than any other.
pub struct Spectrum(Vec<Vec<i32>>);

pub struct Transforms {
    /// Enough for a sum of two products of the largest size.
    primes: usize,
    tables: Mutex<Option<Arc<Tables>>>,
}

impl Transforms {
    pub fn new<E: Word>(field: &Field<E>) -> Self {
        let needed = 2.0 * (field.prime() as f64 / 2.0).log2() + (4.0 * ntt::LARGEST as f64).log2();
        let held = |count: usize| ntt::PRIMES[..count].iter().map(|&q| (q as f64).log2()).sum::<f64>();
        let primes = (1..=ntt::PRIMES.len()).find(|&count| held(count) > needed).expect("six primes hold 177 bits");
        Self { primes, tables: Mutex::default() }
    }
}

impl<E: Word> Ring<E> {
    fn tables(&self, size: usize) -> Arc<Tables> {
        let mut kept = self.transforms.tables.lock().unwrap_or_else(PoisonError::into_inner);
        kept.take_if(|tables| tables.size < size);
        Arc::clone(
            kept.get_or_insert_with(|| {
                Arc::new(Tables::new(self.field.isa, self.transforms.primes, size.max(1 << 11)))
            }),
        )
    }

    pub(super) fn spectrum(&self, a: &[E], size: usize) -> Spectrum {
        if a.len() > size {
            let wrapped =
                a[size..].chunks(size).fold(a[..size].to_vec(), |sum, part| self.add_scaled(sum, E::ONE, part));
            return self.spectrum(&wrapped, size);
        }
        let transform = |table: &Transform| {
            let mut values: Vec<i32> = Vec::with_capacity(size.next_power_of_two());
            if E::BITS == 32 {
                // Below 2^30, and so within twice each of the three primes in use.
                values.extend(a.iter().map(|&c| c.into() as i32));
            } else {
                values.extend(a.iter().map(|&c| table.field.reduce(c.into())));
            }
            values.resize(size.next_power_of_two(), 0);
            table.forward(&mut values, Unit::Word, a.len(), size);
            values
        };
        Spectrum(self.tables(size).transforms.iter().map(transform).collect())
    }

    /// The coefficients in `range` of the sum of one or two products.
    pub(super) fn product(&self, pairs: &[(&Spectrum, &Spectrum)], size: usize, range: Range<usize>) -> Vec<E> {
        let (tables, full) = (self.tables(size), size.next_power_of_two());
        let mut residues = vec![0; full * tables.transforms.len()];
        for (index, (table, values)) in tables.transforms.iter().zip(residues.chunks_exact_mut(full)).enumerate() {
            let pairs: Vec<(&[i32], &[i32])> = pairs.iter().map(|(a, b)| (&a.0[index][..], &b.0[index][..])).collect();
            table.multiply(&mut values[..size], &pairs);
            table.inverse(values, Unit::Word, size);
        }
        // Whole packs, so that no scalar loop runs.
        let (start, end) = (range.start / PACK * PACK, range.end.next_multiple_of(PACK));
        let mut digits: Vec<&mut [i32]> =
            residues.chunks_exact_mut(full).map(|values| &mut values[start..end]).collect();
        tables.mixed_radix.digits(&mut digits, full);
        let (mut result, mut weight) = (vec![E::ZERO; end - start], E::ONE);
        for (digit, &prime) in digits.iter().zip(&ntt::PRIMES) {
            let widened: Vec<E> = digit.iter().map(|&d| E::truncate(d.into())).collect();
            vector::add_scaled(&self.field, &mut result, weight, &widened);
            weight = self.field.mul(weight, self.field.element(prime as i64));
        }
        result.truncate(range.end - start);
        result.drain(..range.start - start);
        trimmed(result)
    }
}
