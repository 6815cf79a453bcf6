//! Polynomials as rewriting rules `lead → tail`, and their use on many vectors at once.
//!
//! Rules that were found together share most of their support, so their tails are stored as dense
//! blocks. A multiple of a block is then a small dense matrix inside the Macaulay matrix: symbolic
//! preprocessing costs one lookup for each of its columns, and reduction is a matrix product.
//!
//! Everything but the coefficients is independent of the prime, which is what lets a computation
//! be replayed modulo another.

pub mod block;
pub mod exact;
pub mod monomial;
mod order;
pub mod passes;
pub mod reduction;
pub mod rules;
mod schedule;
mod shard;
pub mod standard;
pub mod symbolic;
