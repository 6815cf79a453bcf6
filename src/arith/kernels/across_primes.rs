//! One computation modulo [`PACK`] primes at once: a number is a pack with a residue in each lane.

use super::product::Entry;
use super::{PACK, WordLanes};
use crate::arith::field::Field;

/// Odd primes below 2^30.
pub struct Fields {
    pub each: [Field<i32>; PACK],
    capacity: usize,
}

/// `target[o.slot] += Σ scalars[o.offset + i.offset]·source[i.slot]`, as in [`Product`](super::product::Product).
#[derive(Clone, Copy)]
pub struct PackProduct<'a> {
    pub scalars: &'a [i32],
    pub inner: &'a [Entry],
    pub outer: &'a [Entry],
}

impl Fields {
    pub fn takes(field: &Field<i32>) -> bool {
        (3..1 << 30).contains(&field.prime())
    }

    pub fn new(each: [Field<i32>; PACK]) -> Self {
        assert!(each.iter().all(Self::takes));
        Self { capacity: each.iter().map(|field| field.capacity).min().unwrap_or(1), each }
    }

    /// Runs products in order, with sources and targets in one buffer. Sources that are zero cost nothing.
    pub fn add_products<'a>(&self, buffer: &mut [i32], products: impl Iterator<Item = PackProduct<'a>>) {
        dispatch!(i32, &self.each[0], |lanes| add_products(lanes, self, buffer, products))
    }
}

/// The most vectors in a pack. They are done together, so that a cache line is fetched once.
const PARTS: usize = 4;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Pack([i32; PACK]);

#[inline(always)]
fn add_products<'a, L: WordLanes>(
    lanes: L,
    fields: &Fields,
    buffer: &mut [i32],
    products: impl Iterator<Item = PackProduct<'a>>,
) {
    const { assert!(PARTS * L::N >= PACK) };
    let (mut parts, mut sources) = ([lanes; PARTS], Vec::new());
    for (part, fields) in parts.iter_mut().zip(fields.each.chunks(L::N)) {
        *part = lanes.with_primes(fields);
    }
    for product in products {
        sources.clear();
        for entry in product.inner {
            let (source, mut scaled) = (&buffer[entry.slot as usize * PACK..][..PACK], [0; PACK]);
            if source.iter().fold(0, |any, x| any | x) != 0 {
                // Times R, so that each sum needs the cheap reduction only.
                for (l, lane) in parts.iter().zip((0..PACK).step_by(L::N)) {
                    l.store(&mut scaled[lane..], l.over_radix(l.split(l.split(l.widen(l.load(&source[lane..]))))));
                }
                sources.push((entry.offset as usize * PACK, Pack(scaled)));
            }
        }
        match sources[..] {
            [] => {}
            [a] => add_run(&parts, buffer, product, &[a]),
            [a, b] => add_run(&parts, buffer, product, &[a, b]),
            _ => {
                for run in sources.chunks(fields.capacity) {
                    add_run(&parts, buffer, product, run);
                }
            }
        }
    }
}

/// `run` has the place of each source's scalars, and its value.
#[inline(always)]
fn add_run<L: WordLanes>(parts: &[L; PARTS], buffer: &mut [i32], product: PackProduct, run: &[(usize, Pack)]) {
    let furthest = run.iter().map(|source| source.0).max().unwrap_or(0);
    for entry in product.outer {
        let target = &mut buffer[entry.slot as usize * PACK..][..PACK];
        let scalars = &product.scalars[entry.offset as usize * PACK..][..furthest + PACK];
        let mut sums = [parts[0].zero(); PARTS];
        for (offset, Pack(source)) in run {
            unrolled!(i in [0 1 2 3] {
                if const { i * L::N < PACK } {
                    // SAFETY: the slice reaches a pack past the furthest offset.
                    let scalar = unsafe { parts[i].read(scalars.as_ptr().add(offset + i * L::N)) };
                    sums[i] = parts[i].mul_add(sums[i], parts[i].load(&source[i * L::N..]), scalar);
                }
            });
        }
        unrolled!(i in [0 1 2 3] {
            if const { i * L::N < PACK } {
                let (l, target) = (parts[i], &mut target[i * L::N..]);
                // Below 2^30, a folded sum or one of two products leaves less than p, which the target cannot overflow.
                let value = l.redc(if run.len() > 2 { l.fold(sums[i]) } else { sums[i] });
                l.store(target, l.normalize(l.add(l.load(target), value)));
            }
        });
    }
}
