//! Prime fields. Elements are signed residues in `low..=high`, about `-p/2..p/2`: their products
//! are four times smaller than unsigned ones, so four times as many fit in a sum before it is folded.

use super::kernels::{Isa, Vectorized};
use crate::base::integer::{self, Integer};
use crate::base::random::Random;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::{Add, Sub};

/// The integer type of a field's elements: `i32` for primes below 2^31, `i64` below 2^63.
/// With R = 2^BITS, a wide value is `high·R + low`.
pub trait Word:
    Copy
    + Default
    + Ord
    + Hash
    + Debug
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Into<i64>
    + 'static
    + Vectorized
{
    type Wide: Copy + Default + Add<Output = Self::Wide>;
    const BITS: u32;
    const ZERO: Self;
    const ONE: Self;

    fn truncate(value: i64) -> Self;
    fn widen(self) -> Self::Wide;
    fn times(self, other: Self) -> Self::Wide;
    fn unsigned_min(self, other: Self) -> Self;
    /// The same residue, at most `R·p/4 + R` in size.
    fn fold(sum: Self::Wide, field: &Field<Self>) -> Self::Wide;
    /// The residue times R, at most `R·p/2` in size.
    fn split(sum: Self::Wide, field: &Field<Self>) -> Self::Wide;
    /// Montgomery's reduction: the residue over R, at most `|sum|/R + p/2` in size.
    fn redc(sum: Self::Wide, field: &Field<Self>) -> Self;
    /// `sum / p` for an odd `p`, where that is exact and fits a word.
    fn divide_exact(sum: Self::Wide, field: &Field<Self>) -> Self;
    /// `s` with `s·self = 1 mod p` and `|s| < p`; zero for zero.
    fn cofactor(self, p: Self) -> Self;
}

macro_rules! word {
    ($word:ty, $unsigned:ty, $wide:ty) => {
        impl Word for $word {
            type Wide = $wide;
            const BITS: u32 = <$word>::BITS;
            const ZERO: Self = 0;
            const ONE: Self = 1;

            #[inline(always)]
            fn truncate(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn widen(self) -> $wide {
                self.into()
            }

            #[inline(always)]
            fn times(self, other: Self) -> $wide {
                self.widen() * other.widen()
            }

            #[inline(always)]
            fn unsigned_min(self, other: Self) -> Self {
                (self as $unsigned).min(other as $unsigned) as Self
            }

            #[inline(always)]
            fn fold(sum: $wide, field: &Field<Self>) -> $wide {
                ((sum >> Self::BITS) as Self).times(field.wrap) + <$wide>::from(sum as $unsigned)
            }

            #[inline(always)]
            fn split(sum: $wide, field: &Field<Self>) -> $wide {
                let high = (sum + (1 << (Self::BITS - 1))) >> Self::BITS;
                (high as Self).times(field.r_squared) + (sum as Self).times(field.r)
            }

            #[inline(always)]
            fn redc(sum: $wide, field: &Field<Self>) -> Self {
                if field.p == 2 {
                    return (sum & 1) as Self;
                }
                ((sum - Self::divide_exact(sum, field).times(field.p)) >> Self::BITS) as Self
            }

            #[inline(always)]
            fn divide_exact(sum: $wide, field: &Field<Self>) -> Self {
                (sum as Self).wrapping_mul(field.p_inverse)
            }

            fn cofactor(self, p: Self) -> Self {
                let (mut a, mut b, mut s, mut t): (Self, Self, Self, Self) = (p, self.abs(), 0, 1);
                while b > 1 {
                    (a, b, s, t) = (b, a % b, t, s - a / b * t);
                }
                t * self.signum()
            }
        }
    };
}

word!(i32, u32, i64);
word!(i64, u64, i128);

/// A prime with its reduction constants and the kernels chosen for it.
#[derive(Clone, Copy, Debug)]
pub struct Field<E> {
    pub(super) p: E,
    pub(super) low: E,
    pub(super) high: E,
    /// R mod p.
    pub(super) wrap: E,
    /// Montgomery's constants. For p = 2, where R has no inverse, they act as if R were 1.
    pub(super) r: E,
    pub(super) r_squared: E,
    pub(super) p_inverse: E,
    /// Products that can be added to a folded sum without overflow. At least 5.
    pub(super) capacity: usize,
    pub(super) isa: Isa,
}

impl<E: Word> Field<E> {
    /// `p` must be a prime below `2^(E::BITS - 1)`.
    pub fn new(p: u64) -> Self {
        Self::with_isa(p, Isa::best())
    }

    pub fn with_isa(p: u64, isa: Isa) -> Self {
        assert!(p >= 2 && p >> (E::BITS - 1) == 0, "the prime does not fit the word");
        let (modulus, high, radix) = (i128::from(p), i128::from(p / 2), 1i128 << E::BITS);
        let balanced = |value: i128| {
            let rest = value.rem_euclid(modulus);
            if rest > high { rest - modulus } else { rest }
        };
        let wrap = balanced(radix);
        let p_inverse = (0..6).fold(p, |x, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x))));
        let room = (1u128 << (2 * E::BITS - 1)) - (radix / 2 * high + 2 * radix) as u128;
        Self {
            p: E::truncate(p as i64),
            low: E::truncate(-((p as i64 - 1) / 2)),
            high: E::truncate(high as i64),
            wrap: E::truncate(wrap as i64),
            r: E::truncate(if p == 2 { 1 } else { wrap as i64 }),
            r_squared: E::truncate(balanced(wrap * wrap) as i64),
            p_inverse: E::truncate(p_inverse as i64),
            capacity: (room / (high * high) as u128).min(1 << 30) as usize,
            isa: if p == 2 { Isa::PORTABLE } else { isa },
        }
    }

    #[inline]
    pub fn prime(&self) -> u64 {
        self.p.into() as u64
    }

    /// Brings a value within one `p` of the range into it.
    #[inline(always)]
    pub(super) fn normalize(&self, value: E) -> E {
        let value = if value > self.high { value - self.p } else { value };
        if value < self.low { value + self.p } else { value }
    }

    #[inline(always)]
    pub fn reduce(&self, sum: E::Wide) -> E {
        self.normalize(E::redc(E::split(sum, self), self))
    }

    #[inline(always)]
    pub fn add(&self, a: E, b: E) -> E {
        self.normalize(a + b)
    }

    #[inline(always)]
    pub fn sub(&self, a: E, b: E) -> E {
        self.normalize(a - b)
    }

    #[inline(always)]
    pub fn neg(&self, a: E) -> E {
        self.sub(E::ZERO, a)
    }

    #[inline(always)]
    pub fn mul(&self, a: E, b: E) -> E {
        self.reduce(a.times(b))
    }

    /// The inverse; zero for zero.
    pub fn inv(&self, a: E) -> E {
        self.normalize(a.cofactor(self.p))
    }

    pub fn pow(&self, a: E, exponent: u64) -> E {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(E::ONE, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, a) } else { square }
        })
    }

    pub fn element(&self, value: i64) -> E {
        let (p, high): (i64, i64) = (self.p.into(), self.high.into());
        self.normalize(E::truncate(if value.unsigned_abs() <= high as u64 { value } else { value % p }))
    }

    pub fn integer(&self, value: &Integer) -> E {
        self.element(i64::try_from(value).unwrap_or_else(|_| integer::residue(value, self.prime()) as i64))
    }

    /// The representative in `0..p`.
    #[inline]
    pub fn unsigned(&self, a: E) -> u64 {
        (if a < E::ZERO { a + self.p } else { a }).into() as u64
    }

    #[inline]
    pub fn random(&self, random: &mut Random) -> E {
        E::truncate(random.below(self.prime()) as i64 + self.low.into())
    }

    /// Row `k` of Pascal's triangle.
    pub fn binomials(&self, k: usize) -> Vec<E> {
        let mut row = vec![E::ZERO; k + 1];
        row[0] = E::ONE;
        for n in 1..=k {
            (1..=n).rev().for_each(|i| row[i] = self.add(row[i], row[i - 1]));
        }
        row
    }
}

/// `with_field!(p, |field| body)` evaluates `body` with the field of the prime p, in the smallest word that holds it.
macro_rules! with_field {
    ($p:expr, |$field:ident| $body:expr) => {
        match $p {
            p if p >> 31 == 0 => {
                let $field = &$crate::arith::field::Field::<i32>::new(p);
                $body
            }
            p => {
                let $field = &$crate::arith::field::Field::<i64>::new(p);
                $body
            }
        }
    };
}

pub(crate) use with_field;
