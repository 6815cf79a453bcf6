//! The operations that an instruction set must offer on a vector of field elements.

use crate::arith::field::{Field, Word};

/// A field's constants in registers. A value also proves that the CPU has the instruction set.
/// The bounds of `fold`, `split` and `redc` are those of [`Word`].
pub trait Lanes: Copy {
    type E: Word;
    /// `N` words.
    type Vector: Copy;
    /// `N` double words.
    type Sum: Copy;
    /// A power of two that divides [`PACK`](super::PACK).
    const N: usize;
    /// How many sums fit in registers beside the operands.
    const TILE: usize;

    /// # Safety
    /// The CPU must have the instruction set.
    unsafe fn new(field: &Field<Self::E>) -> Self;
    /// The same lanes with a prime each, from the first `N` fields. All must be odd.
    fn with_primes(self, fields: &[Field<Self::E>]) -> Self;
    /// # Safety
    /// `N` words must be readable at `from`.
    unsafe fn read(self, from: *const Self::E) -> Self::Vector;
    /// # Safety
    /// `N` words must be writable at `to`.
    unsafe fn write(self, to: *mut Self::E, vector: Self::Vector);

    fn prime(self) -> Self::Vector;
    fn splat(self, value: Self::E) -> Self::Vector;
    /// Wrapping integer addition, with no reduction. Likewise `sub`.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Brings values within one `p` of the field's range into it.
    fn normalize(self, a: Self::Vector) -> Self::Vector;
    /// The lesser in each lane, with both read as unsigned.
    fn unsigned_min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn zero(self) -> Self::Sum;
    fn mul_add(self, sum: Self::Sum, a: Self::Vector, b: Self::Vector) -> Self::Sum;
    /// As `mul_add`, where all lanes of `splat` are equal.
    fn scale_add(self, sum: Self::Sum, a: Self::Vector, splat: Self::Vector) -> Self::Sum;
    fn fold(self, sum: Self::Sum) -> Self::Sum;
    fn split(self, sum: Self::Sum) -> Self::Sum;
    fn redc(self, sum: Self::Sum) -> Self::Vector;
    /// `sum / p`, where that is exact and fits a word.
    fn divide_exact(self, sum: Self::Sum) -> Self::Vector;

    /// `a0 b0 a1 b1 ...`, over two vectors.
    fn interleave(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// The inverse of `interleave`.
    fn deinterleave(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// Lane `i` takes lane `i mod period`, for a power of two.
    fn repeat(self, a: Self::Vector, period: usize) -> Self::Vector;

    #[inline(always)]
    fn load(self, from: &[Self::E]) -> Self::Vector {
        // SAFETY: the slice has `N` words.
        unsafe { self.read(from[..Self::N].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, to: &mut [Self::E], vector: Self::Vector) {
        // SAFETY: the slice has `N` words.
        unsafe { self.write(to[..Self::N].as_mut_ptr(), vector) }
    }

    #[inline(always)]
    fn widen(self, a: Self::Vector) -> Self::Sum {
        self.scale_add(self.zero(), a, self.splat(Self::E::ONE))
    }

    #[inline(always)]
    fn reduce(self, sum: Self::Sum) -> Self::Vector {
        self.normalize(self.redc(self.split(sum)))
    }

    /// `a·b / R`.
    #[inline(always)]
    fn montgomery(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.normalize(self.redc(self.mul_add(self.zero(), a, b)))
    }

    #[inline(always)]
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.reduce(self.mul_add(self.zero(), a, b))
    }
}

/// Each lane's `low`, `high`, `p`, `p_inverse`, `r` and `r_squared`, from a field of its own.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn constants<L: Lanes<E = i32>>(l: L, fields: &[Field<i32>]) -> [L::Vector; 6] {
    let mut columns = [[0; super::PACK]; 6];
    for (lane, field) in fields[..L::N].iter().enumerate() {
        let own = [field.low, field.high, field.p, field.p_inverse, field.r, field.r_squared];
        columns.iter_mut().zip(own).for_each(|(column, constant)| column[lane] = constant);
    }
    let [a, b, c, d, e, f] = &columns;
    [l.load(a), l.load(b), l.load(c), l.load(d), l.load(e), l.load(f)]
}
