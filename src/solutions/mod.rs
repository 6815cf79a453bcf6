//! From the representation to points: real and complex ones in proved boxes, rational ones exactly.

mod aberth;
mod ball;
mod bracket;
mod coordinates;
mod disk;
mod dyadic;
mod enclosures;
pub mod field_points;
mod horner;
mod isolation;
pub mod rational;
mod rolle;
mod signs;

pub use dyadic::{Dyadic, Interval};
pub use enclosures::{Solution, Solutions};
