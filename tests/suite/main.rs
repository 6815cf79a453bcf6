//! The product as its users meet it. One binary, so that it is linked once.

mod c_api;
mod cases;
#[cfg(feature = "cli")]
mod command_line;
mod control;
mod families;
mod julia;
mod known_points;
mod proofs;
mod reader;
mod solutions;
mod support;
