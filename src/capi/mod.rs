//! The C API. It validates and converts; the doc comments of its files become those of `rur.h`.

#![allow(non_camel_case_types)]

mod boundary;
mod error;
mod integers;
mod options;
mod result;
mod solutions;
mod status;
mod system;
