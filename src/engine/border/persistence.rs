//! The stopping test in positive dimension: Cartan's count, which is Bayer and Stillman's criterion.
//!
//! Let A be the quotient by the top-degree forms, all found in degree m at most, and let `a_i` be the dimension
//! of `A/(h_1, ..., h_i)` in degree m, for linear forms h. If the `a_i` end in 0 and sum to the dimension of A in
//! degree m + 1, the forms are m-regular. Their syzygies are then all known to lift, so no degree will ever fall.

use super::arithmetic::{Arithmetic, Table};
use super::family::Family;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::random::Random;

impl<A: Arithmetic> Family<'_, A> {
    /// The characters `a_i - a_(i+1)` of the last degree but one, if random forms pass the test.
    /// The last degree must have had no generator and no fall.
    pub fn characters(&self, context: Context, random: &mut Random) -> Result<Option<Vec<usize>>> {
        let (below, level, n) = (self.level(2), self.level(1), self.free.len());
        let (mut remaining, mut sum, mut characters) = (level.len(), 0, Vec::new());
        let mut span = self.arithmetic.relations(context, &[level.len()])?;
        while remaining > 0 {
            sum += remaining;
            if sum > self.level(0).len() || characters.len() == n {
                return Ok(None);
            }
            let form: Vec<A::Scalar> = (0..n).map(|_| self.arithmetic.random(random)).collect();
            let products = self.times_form(context, below.clone(), level.end, &form)?;
            let rows =
                Table::of_rows(context, level.len(), (0..below.len()).map(|row| &products.row(row)[level.start..]))?;
            let rank = span.insert(context, rows)?.iter().filter(|&&new| new).count();
            characters.push(rank);
            remaining -= rank;
        }
        Ok((sum == self.level(0).len()).then_some(characters))
    }
}
