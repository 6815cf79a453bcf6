//! A product of integer matrices with no reduction, for long numbers that are sums of multiples of the same ones.

use super::{PACK, WordLanes};
use crate::arith::field::Field;

/// The sums that are made together. Every tile divides it.
pub const BATCH: usize = 48;

/// `sums[k·stride + lane] = Σ words[row·BATCH + k]·panel[row·PACK + lane]`, which must fit. Of the field, only the
/// instruction set counts.
pub fn multiply(field: &Field<i32>, words: &[i32], panel: &[i32], sums: &mut [i64], stride: usize) {
    dispatch!(i32, field, |lanes| by_tiles(lanes, words.as_chunks().0, panel.as_chunks().0, sums, stride))
}

#[inline(always)]
fn by_tiles<L: WordLanes>(l: L, words: &[[i32; BATCH]], panel: &[[i32; PACK]], sums: &mut [i64], stride: usize) {
    for (first, lane) in (0..BATCH).step_by(L::TILE).flat_map(|k| (0..PACK).step_by(L::N).map(move |lane| (k, lane))) {
        let mut tile = [l.zero(); 8];
        for (words, row) in words.iter().zip(panel) {
            let (vector, words) = (l.load(&row[lane..]), &words[first..][..L::TILE]);
            for (sum, &word) in tile.iter_mut().zip(words) {
                *sum = l.scale_add(*sum, vector, l.splat(word));
            }
        }
        unrolled!(k in [0 1 2 3 4 5 6 7] {
            if const { k < L::TILE } {
                l.spill(tile[k], &mut sums[(first + k) * stride + lane..][..L::N]);
            }
        });
    }
}
