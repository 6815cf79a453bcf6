//! The caller's choice of route.

/// How the coefficients over Q are found. Every route gives the identical result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// Whichever needs fewer operations.
    #[default]
    Automatic,
    /// Images modulo many primes. It serves every ideal.
    Primes,
    /// p-adic Newton lifting. Many primes serve instead for multiple solutions, unless derivatives of the equations
    /// make them all simple, and from 11000 solutions on.
    Newton,
}
