//! De Casteljau's subdivision on fixed-point numbers, whose limbs lie in planes.
//!
//! Limbs have spare bits, so each plane is summed on its own for several levels, as plain vector
//! additions. The halvings of those levels then come as one shift.

use super::Isa;

pub const LIMB_BITS: u32 = 40;

/// Divides the first `count` numbers by `2^shift`, rounding down. `planes` has one plane of `length` for each limb.
#[inline(always)]
fn shift_down(planes: &mut [i64], length: usize, count: usize, shift: u32) {
    for start in (0..planes.len()).step_by(length) {
        let (plane, above) = planes[start..].split_at_mut(length);
        plane[..count].iter_mut().for_each(|x| *x >>= shift);
        for (x, &high) in plane[..count].iter_mut().zip(&*above) {
            *x += (high & ((1 << shift) - 1)) << (LIMB_BITS - shift);
        }
    }
}

/// Brings each limb but the top one within half of `2^LIMB_BITS` in size.
#[inline(always)]
pub fn carry(planes: &mut [i64], length: usize) {
    for start in (0..planes.len()).step_by(length) {
        let (plane, above) = planes[start..].split_at_mut(length);
        for (x, high) in plane.iter_mut().zip(above) {
            let carry = (*x + (1 << (LIMB_BITS - 1))) >> LIMB_BITS;
            (*x, *high) = (*x - (carry << LIMB_BITS), *high + carry);
        }
    }
}

/// Splits Bernstein coefficients at the middle: `right` holds them, and becomes the right half.
/// Limbs must be at most `2^LIMB_BITS` in size. The error grows by less than `length` units.
/// `go_on` is asked now and then, and false abandons the work.
pub fn subdivide(isa: Isa, left: &mut [i64], right: &mut [i64], length: usize, go_on: &dyn Fn() -> bool) {
    // Each round adds up to 2^LIMB_BITS to a limb, and there are fewer than `length`.
    let levels = (61 - LIMB_BITS - length.ilog2().max(9)).max(1) as usize;
    isa.run(
        #[inline(always)]
        || {
            for done in (0..length - 1).step_by(levels) {
                let (count, round) = (length - done, levels.min(length - 1 - done));
                for (left, right) in left.chunks_exact_mut(length).zip(right.chunks_exact_mut(length)) {
                    left[done] = right[0] << levels;
                    for level in 1..=round {
                        let sums = &mut right[..=count - level];
                        for i in 0..sums.len() - 1 {
                            sums[i] += sums[i + 1];
                        }
                        // The last number is final since the level before, and joins this round's shift.
                        sums[sums.len() - 1] <<= round + 1 - level;
                        left[done + level] = sums[0] << (levels - level);
                    }
                }
                shift_down(right, length, count, round as u32);
                if right.len() > 1 << 18 && !go_on() {
                    return;
                }
            }
            shift_down(left, length, length, levels as u32);
            carry(left, length);
            carry(right, length);
        },
    )
}
