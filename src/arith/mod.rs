//! Arithmetic modulo a word-sized prime: scalars, SIMD kernels, dense matrices and univariate polynomials.

pub mod echelon;
pub mod field;
pub mod kernels;
pub mod matrix;
pub mod padic;
pub mod poly;
