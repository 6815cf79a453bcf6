//! A sort that can be stopped.

use super::context::Context;
use super::error::Result;
use std::cmp::Ordering;

/// So many items are sorted in one go, in some milliseconds.
const RUN: usize = 1 << 16;

/// A stable sort.
pub fn sorted<T>(context: Context, mut items: Vec<T>, order: &impl Fn(&T, &T) -> Ordering) -> Result<Vec<T>> {
    if items.len() <= RUN {
        items.sort_by(order);
        return Ok(items);
    }
    let (length, _charge) = (items.len(), context.charge(size_of_val(&items[..]))?);
    let right = items.split_off(length / 2);
    items.shrink_to_fit();
    let mut left = sorted(context, items, order)?.into_iter();
    let mut right = sorted(context, right, order)?.into_iter();
    let mut merged = Vec::with_capacity(length);
    while let ([a, ..], [b, ..]) = (left.as_slice(), right.as_slice()) {
        context.check_at(merged.len())?;
        merged.extend(if order(a, b).is_le() { left.next() } else { right.next() });
    }
    merged.extend(left.chain(right));
    Ok(merged)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::context::Call;
    use crate::base::random::Random;

    #[test]
    fn long_lists_sort_as_the_standard_library_sorts_them() {
        let mut random = Random::new(1);
        let mut items: Vec<(i64, usize)> = (0..3 * RUN + 5).map(|index| (random.signed(1000), index)).collect();
        let found = sorted(Call::serial().context(), items.clone(), &|a, b| a.0.cmp(&b.0)).unwrap();
        items.sort();
        assert_eq!(found, items);
    }
}
