//! Lanes as small arrays, which the compiler vectorizes where it can.

use super::Lanes;
use crate::arith::field::{Field, Word};
use std::array::from_fn;

const N: usize = 4;

#[derive(Clone, Copy)]
pub struct Portable<E>([Field<E>; N]);

impl<E: Word> Lanes for Portable<E> {
    type E = E;
    type Vector = [E; N];
    type Sum = [E::Wide; N];
    const N: usize = N;
    const TILE: usize = if E::BITS == 32 { 4 } else { 1 };

    #[inline(always)]
    unsafe fn new(field: &Field<E>) -> Self {
        Self([*field; N])
    }

    #[inline(always)]
    fn with_primes(self, fields: &[Field<E>]) -> Self {
        Self(from_fn(|i| fields[i]))
    }

    #[inline(always)]
    unsafe fn read(self, from: *const E) -> [E; N] {
        // SAFETY: the caller vouches for `N` words, and an array is aligned as its elements are.
        unsafe { from.cast::<[E; N]>().read() }
    }

    #[inline(always)]
    unsafe fn write(self, to: *mut E, vector: [E; N]) {
        // SAFETY: as in `read`.
        unsafe { to.cast::<[E; N]>().write(vector) }
    }

    #[inline(always)]
    fn splat(self, value: E) -> [E; N] {
        [value; N]
    }

    #[inline(always)]
    fn add(self, a: [E; N], b: [E; N]) -> [E; N] {
        from_fn(|i| E::truncate(a[i].into().wrapping_add(b[i].into())))
    }

    #[inline(always)]
    fn sub(self, a: [E; N], b: [E; N]) -> [E; N] {
        from_fn(|i| E::truncate(a[i].into().wrapping_sub(b[i].into())))
    }

    #[inline(always)]
    fn normalize(self, a: [E; N]) -> [E; N] {
        from_fn(|i| self.0[i].normalize(a[i]))
    }

    #[inline(always)]
    fn prime(self) -> [E; N] {
        from_fn(|i| self.0[i].p)
    }

    #[inline(always)]
    fn unsigned_min(self, a: [E; N], b: [E; N]) -> [E; N] {
        from_fn(|i| a[i].unsigned_min(b[i]))
    }

    #[inline(always)]
    fn zero(self) -> Self::Sum {
        [E::Wide::default(); N]
    }

    #[inline(always)]
    fn mul_add(self, sum: Self::Sum, a: [E; N], b: [E; N]) -> Self::Sum {
        from_fn(|i| sum[i] + a[i].times(b[i]))
    }

    #[inline(always)]
    fn scale_add(self, sum: Self::Sum, a: [E; N], splat: [E; N]) -> Self::Sum {
        self.mul_add(sum, a, splat)
    }

    #[inline(always)]
    fn fold(self, sum: Self::Sum) -> Self::Sum {
        from_fn(|i| E::fold(sum[i], &self.0[i]))
    }

    #[inline(always)]
    fn split(self, sum: Self::Sum) -> Self::Sum {
        from_fn(|i| E::split(sum[i], &self.0[i]))
    }

    #[inline(always)]
    fn redc(self, sum: Self::Sum) -> [E; N] {
        from_fn(|i| E::redc(sum[i], &self.0[i]))
    }

    #[inline(always)]
    fn divide_exact(self, sum: Self::Sum) -> [E; N] {
        from_fn(|i| E::divide_exact(sum[i], &self.0[i]))
    }

    #[inline(always)]
    fn interleave(self, a: [E; N], b: [E; N]) -> ([E; N], [E; N]) {
        ([a[0], b[0], a[1], b[1]], [a[2], b[2], a[3], b[3]])
    }

    #[inline(always)]
    fn deinterleave(self, a: [E; N], b: [E; N]) -> ([E; N], [E; N]) {
        ([a[0], a[2], b[0], b[2]], [a[1], a[3], b[1], b[3]])
    }

    #[inline(always)]
    fn repeat(self, a: [E; N], period: usize) -> [E; N] {
        from_fn(|i| a[i & (period - 1)])
    }
}
