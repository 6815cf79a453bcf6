//! Polynomials over the p-adic integers, computed one digit after another on floating-point transforms.
//!
//! A prime `p ≡ 1 (mod 4)` is the norm of a Gaussian prime π, and `Z[i]/π^k = Z/p^k`. To the base π a digit of 30 bits is a
//! complex number with two parts of 15 bits, so one complex transform in doubles multiplies such digits with bits to spare.
//! The rounding is watched but not bounded, so nothing here proves anything.

mod blocks;
mod convolution;
mod digits;
mod prime;
mod reduction;
#[cfg(test)]
mod tests;

pub use convolution::{Convolution, Sum};
pub use digits::{Digits, Expansion};
pub use prime::{GaussianPrime, parts};
pub use reduction::{Reduction, Workspace};
