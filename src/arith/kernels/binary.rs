//! The matrix product over F_2, on rows packed into bits.

use super::product::{Entry, Product};
use super::{Isa, PACK};
use crate::arith::field::Word;

/// Up to this many words a row, the sums of all outer entries are taken side by side.
const NARROW: usize = 2;

#[inline(always)]
fn bit<E: Word>(x: E) -> u32 {
    x.into() as u32 & 1
}

#[inline(always)]
fn pack<E: Word>(row: &[E], words: &mut Vec<u32>) {
    let half = |part: &[E]| part.iter().zip(0..PACK as u32).fold(0, |word, (&x, lane)| word | bit(x) << lane);
    for part in row.chunks(2 * PACK) {
        words.push(half(&part[..PACK]) | if part.len() > PACK { half(&part[PACK..2 * PACK]) << PACK } else { 0 });
    }
}

#[inline(always)]
fn add_bits<E: Word>(row: &mut [E], word: impl Fn(usize) -> u32) {
    for (index, part) in row.chunks_exact_mut(PACK).enumerate() {
        let bits = word(index / 2) >> (index % 2 * PACK);
        part.iter_mut()
            .zip(0..PACK as u32)
            .for_each(|(x, lane)| *x = E::truncate(((bit(*x) ^ bits >> lane) & 1).into()));
    }
}

/// The product's source rows, as words of 32 lanes.
pub fn pack_source<E: Word>(product: Product<E>, source: &[E], stride: usize) -> Vec<u32> {
    let mut words = Vec::with_capacity(product.inner.len() * product.width.div_ceil(2 * PACK));
    Isa::best().run(
        #[inline(always)]
        || {
            for entry in product.inner {
                pack(&source[entry.slot as usize * stride..][..product.width], &mut words);
            }
        },
    );
    words
}

pub fn add_product<E: Word>(product: Product<E>, packed: &[u32], target: &mut [E], stride: usize) {
    let Product { scalars, inner, outer, width } = product;
    let (words, offsets) = (width.div_ceil(2 * PACK), outer.iter().map(|entry| entry.offset as usize));
    let (Some(first), Some(last)) = (offsets.clone().min(), offsets.max().filter(|_| words > 0)) else { return };
    let (span, row) =
        (last + 1 - first, |entry: &Entry| entry.slot as usize * stride..entry.slot as usize * stride + width);
    Isa::best().run(
        #[inline(always)]
        || {
            if words <= NARROW && span <= PACK * outer.len() {
                let mut sums = vec![0u32; words * span];
                for (entry, source) in inner.iter().zip(packed.chunks_exact(words)) {
                    let scalars = &scalars[entry.offset as usize + first..][..span];
                    for (sums, &word) in sums.chunks_exact_mut(span).zip(source) {
                        sums.iter_mut().zip(scalars).for_each(|(sum, &x)| *sum ^= word & bit(x).wrapping_neg());
                    }
                }
                for entry in outer {
                    add_bits(&mut target[row(entry)], |word| sums[word * span + entry.offset as usize - first]);
                }
                return;
            }
            let mut sum = vec![0u32; words];
            for entry in outer {
                sum.fill(0);
                for (other, source) in inner.iter().zip(packed.chunks_exact(words)) {
                    let mask = bit(scalars[entry.offset as usize + other.offset as usize]).wrapping_neg();
                    sum.iter_mut().zip(source).for_each(|(sum, word)| *sum ^= word & mask);
                }
                add_bits(&mut target[row(entry)], |word| sum[word]);
            }
        },
    )
}
