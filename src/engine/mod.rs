//! Engines turn equations modulo a prime into rewriting rules for their ideal.

pub mod f4;
