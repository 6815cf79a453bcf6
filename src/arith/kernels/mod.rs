//! SIMD kernels. Only this folder names an instruction set.
//!
//! Each kernel is written once, generic over [`Lanes`], and entered through `dispatch!`, which
//! compiles it for every instruction set and runs the one that the field chose.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(all(target_arch = "x86_64", feature = "avx512"))]
mod avx512;
mod binary;
mod lanes;
mod portable;

use lanes::Lanes;

/// Vector lengths that are multiples of this suit every instruction set.
pub const PACK: usize = 16;

/// An instruction set that this CPU has: only detection makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
    Avx512,
}

impl Isa {
    pub const PORTABLE: Self = Self(Level::Portable);

    /// From the slowest to the fastest.
    pub fn available() -> impl Iterator<Item = Self> {
        let levels = [
            Some(Level::Portable),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx2").then_some(Level::Avx2),
            #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
            is_x86_feature_detected!("avx512f").then_some(Level::Avx512),
        ];
        levels.into_iter().flatten().map(Self)
    }

    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self::PORTABLE)
    }

    /// Runs an inlined closure whose plain loops the compiler vectorizes.
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        match self.0 {
            Level::Portable => kernel(),
            // SAFETY: an `Isa` of this level exists only if the CPU has AVX2.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { avx2::enter(kernel) },
            // SAFETY: likewise, for AVX-512F.
            #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
            Level::Avx512 => unsafe { avx512::enter(kernel) },
        }
    }
}

/// The lanes that serve a word type on each instruction set.
pub trait Vectorized: Sized {
    #[cfg(target_arch = "x86_64")]
    type Avx2: Lanes<E = Self>;
    #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
    type Avx512: Lanes<E = Self>;
}

impl Vectorized for i32 {
    #[cfg(target_arch = "x86_64")]
    type Avx2 = avx2::Avx2;
    #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
    type Avx512 = avx512::Avx512;
}

impl Vectorized for i64 {
    #[cfg(target_arch = "x86_64")]
    type Avx2 = portable::Portable<i64>;
    #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
    type Avx512 = portable::Portable<i64>;
}

/// `dispatch!(E, field, |lanes| body)` evaluates `body` with the field's [`Lanes`].
/// Whatever `body` calls must be `#[inline(always)]`, or it loses the target features.
macro_rules! dispatch {
    ($word:ty, $field:expr, |$lanes:ident| $body:expr) => {{
        use $crate::arith::kernels::{self, Lanes};
        let field: &$crate::arith::field::Field<$word> = $field;
        match field.isa.0 {
            #[cfg(target_arch = "x86_64")]
            kernels::Level::Avx2 if size_of::<$word>() == 4 => {
                let run = kernels::inlined(
                    #[inline(always)]
                    || {
                        // SAFETY: an `Isa` of this level exists only if the CPU has AVX2.
                        let $lanes = unsafe { <<$word as kernels::Vectorized>::Avx2>::new(field) };
                        $body
                    },
                );
                // SAFETY: as above.
                unsafe { kernels::avx2::enter(run) }
            }
            #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
            kernels::Level::Avx512 if size_of::<$word>() == 4 => {
                let run = kernels::inlined(
                    #[inline(always)]
                    || {
                        // SAFETY: an `Isa` of this level exists only if the CPU has AVX-512F.
                        let $lanes = unsafe { <<$word as kernels::Vectorized>::Avx512>::new(field) };
                        $body
                    },
                );
                // SAFETY: as above.
                unsafe { kernels::avx512::enter(run) }
            }
            _ => {
                // SAFETY: the portable lanes need nothing of the CPU.
                let $lanes = unsafe { kernels::portable::Portable::<$word>::new(field) };
                $body
            }
        }
    }};
}

/// Gives a closure the argument position that its `#[inline(always)]` needs.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn inlined<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}

#[inline(always)]
fn prefetch<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is only a hint, and valid for any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

pub mod across_primes;
pub mod ntt;
pub mod pairs;
pub mod pointwise;
pub mod pointwise_solve;
pub mod product;
pub mod subdivision;
#[cfg(test)]
mod tests;
pub mod vector;
