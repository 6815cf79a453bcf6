//! Polynomials over `Z/p^k`, for a prime of 30 bits, as matrices of signed digits in base p.
//!
//! Reducing modulo `p^k` drops rows and dividing by `p^k` skips them, so neither costs anything.
//! A product is a convolution in both directions, followed by one pass of carries.

mod element;
mod product;
mod radix;
#[cfg(test)]
mod tests;

pub use element::{Element, Padic, Part};
pub use product::MAX_AREA;
pub use radix::Radix;
