//! Vectors of 106-bit numbers, each the sum of two doubles.
//!
//! Products are Dekker's, with no fused multiply-add, so that every instruction set gives the same bits.
//! Entries must stay below 2^995 in size.

use super::Isa;
use qd::Quad;

const LANES: usize = 8;

/// Two halves of 26 bits.
#[inline(always)]
fn split(a: f64) -> (f64, f64) {
    let spread = a * 134_217_729.0;
    let high = spread - (spread - a);
    (high, a - high)
}

/// `sum + a·b`.
#[inline(always)]
fn add_product(sum: Quad, a: Quad, b: Quad) -> Quad {
    let (product, (a1, a0), (b1, b0)) = (a.0 * b.0, split(a.0), split(b.0));
    let low = (((a1 * b1 - product) + a1 * b0) + a0 * b1) + a0 * b0 + (a.0 * b.1 + a.1 * b.0);
    let high = sum.0 + product;
    let taken = high - sum.0;
    let rest = ((sum.0 - (high - taken)) + (product - taken)) + (low + sum.1);
    Quad(high + rest, rest - ((high + rest) - high))
}

/// `target += factor·source`.
pub fn add_multiple(isa: Isa, target: &mut [Quad], factor: Quad, source: &[Quad]) {
    if factor.0 != 0.0 {
        isa.run(
            #[inline(always)]
            || {
                for (y, &x) in target.iter_mut().zip(source) {
                    *y = add_product(*y, factor, x);
                }
            },
        );
    }
}

/// The vectors must have one length.
pub fn dot(isa: Isa, a: &[Quad], b: &[Quad]) -> Quad {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let (high, low) = isa.run(
        #[inline(always)]
        || {
            let (mut high, mut low) = ([0.0; LANES], [0.0; LANES]);
            for (a, b) in a.iter().zip(b) {
                for lane in 0..LANES {
                    Quad(high[lane], low[lane]) = add_product(Quad(high[lane], low[lane]), a[lane], b[lane]);
                }
            }
            (high, low)
        },
    );
    let rest = a_rest.iter().zip(b_rest).fold(Quad::ZERO, |sum, (&x, &y)| add_product(sum, x, y));
    high.into_iter().zip(low).fold(rest, |sum, (high, low)| sum + Quad(high, low))
}

/// Subtracts `weight·v·vᵀ·t` from each triple `t` that the three vectors hold, where `v = (1, tail)`.
pub fn reflect_triples(isa: Isa, [a, b, c]: [&mut [Quad]; 3], tail: [Quad; 2], weight: Quad) {
    let factors = [-weight, -weight * tail[0], -weight * tail[1]];
    isa.run(
        #[inline(always)]
        || {
            for ((x, y), z) in a.iter_mut().zip(b).zip(c) {
                let sum = add_product(add_product(*x, tail[0], *y), tail[1], *z);
                (*x, *y, *z) = (
                    add_product(*x, factors[0], sum),
                    add_product(*y, factors[1], sum),
                    add_product(*z, factors[2], sum),
                );
            }
        },
    );
}
