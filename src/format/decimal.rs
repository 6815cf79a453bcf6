//! Large integers as decimal digits.

use crate::base::context::Context;
use crate::base::integer::{self, Integer};
use std::io;

pub fn decimals(context: Context, values: &[Integer]) -> io::Result<Vec<String>> {
    let work = values.iter().map(|value| 100 * integer::bits(value)).sum();
    let parts = context.map(work, values.chunks(16), |context, values| {
        context.check()?;
        Ok(values.iter().map(Integer::to_string).collect::<Vec<String>>())
    });
    Ok(parts.map_err(io::Error::other)?.into_iter().flatten().collect())
}
