//! Large numbers as decimal digits, with progress and cancellation.

use crate::base::context::Context;
use crate::base::integer::{self, Integer};
use crate::base::progress::Stage;
use std::cell::Cell;
use std::io;

pub struct Digits<'a> {
    pub context: Context<'a>,
    done: Cell<usize>,
    total: usize,
}

impl<'a> Digits<'a> {
    /// For a report of this many polynomials and solutions.
    pub fn new(context: Context<'a>, total: usize) -> io::Result<Self> {
        context.enter(Stage::Rendering).map_err(io::Error::other)?;
        Ok(Self { context, done: Cell::new(0), total })
    }

    pub fn check(&self) -> io::Result<()> {
        self.context.check().map_err(io::Error::other)
    }

    fn count_one(&self) -> io::Result<()> {
        self.done.set(self.total.min(self.done.get() + 1));
        self.context.advance(self.done.get(), Some(self.total)).map_err(io::Error::other)
    }

    pub fn of_polynomial(&self, values: &[Integer]) -> io::Result<Vec<String>> {
        let bits: usize = values.iter().map(integer::bits).sum();
        let group = if bits > values.len() << 16 { 1 } else { 16 };
        let parts = self.context.map(100 * bits, values.chunks(group), |context, values| {
            context.check()?;
            Ok(values.iter().map(Integer::to_string).collect::<Vec<String>>())
        });
        let digits = parts.map_err(io::Error::other)?.into_iter().flatten().collect();
        self.count_one().map(|()| digits)
    }

    /// Spells each part of one solution.
    pub fn of_solution<T>(
        &self,
        parts: impl IntoIterator<Item = T>,
        spell: impl Fn(T) -> io::Result<String>,
    ) -> io::Result<Vec<String>> {
        let spelled =
            parts.into_iter().map(|part| self.check().and_then(|()| spell(part))).collect::<io::Result<_>>()?;
        self.count_one().map(|()| spelled)
    }
}
