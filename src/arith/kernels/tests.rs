//! Every kernel on every instruction set, against 128-bit arithmetic.

use super::across_primes::{Fields, PackProduct};
use super::ntt::{PRIMES, Transform, Unit};
use super::product::{Entry, Product};
use super::{Isa, PACK, pointwise_solve, vector};
use crate::arith::field::{Field, Word};
use crate::base::random::Random;

/// Runs a generic test on primes at the edges of both words.
macro_rules! on_all_fields {
    ($test:ident) => {
        for isa in Isa::available() {
            for p in [2, 3, 65521, 268_435_399, 1_073_741_827, (1 << 31) - 1] {
                $test(&Field::<i32>::with_isa(p, isa));
            }
        }
        for p in [(1 << 31) + 11, (1 << 61) - 1, (1 << 63) - 25] {
            $test(&Field::<i64>::new(p));
        }
    };
}

fn naive<E: Word>(field: &Field<E>, terms: impl IntoIterator<Item = (E, E)>) -> E {
    let p = i128::from(field.prime());
    let sum = terms.into_iter().fold(0, |sum, (a, b)| (sum + i128::from(a.into()) * i128::from(b.into())) % p);
    let residue = sum.rem_euclid(p);
    E::truncate(if residue > p / 2 { residue - p } else { residue } as i64)
}

/// Random values, and the two extremes that make sums grow fastest.
fn samples<E: Word>(field: &Field<E>, length: usize) -> [Vec<E>; 3] {
    let mut random = Random::new(length as u64);
    [(0..length).map(|_| field.random(&mut random)).collect(), vec![field.high; length], vec![field.low; length]]
}

#[test]
fn scalars() {
    fn test<E: Word>(field: &Field<E>) {
        let values = samples(field, 12).concat();
        for &a in &values {
            for &b in &values {
                assert_eq!(field.mul(a, b), naive(field, [(a, b)]));
                assert_eq!(field.add(a, b), naive(field, [(a, E::ONE), (b, E::ONE)]));
                assert_eq!(field.add(field.sub(a, b), b), a);
            }
            assert_eq!(field.mul(a, field.inv(a)), if a == E::ZERO { a } else { E::ONE });
        }
    }
    on_all_fields!(test);
}

#[test]
fn vectors_around_the_lane_counts() {
    fn test<E: Word>(field: &Field<E>) {
        for length in [0, 1, 7, 8, 9, 15, 16, 17, 33, 700] {
            for x in samples(field, length + 40) {
                for y in samples(field, length) {
                    assert_eq!(vector::dot(field, &y, &x), naive(field, y.iter().copied().zip(x.iter().copied())));
                    let (mut combined, mut summed, c) = (y.clone(), y.clone(), x[0]);
                    vector::combine(field, &mut combined, c, [(c, &x), (c, &x[1..]), (c, &x[2..])]);
                    vector::add_slices(field, &mut summed, &x, &(0..40).map(|k| (x[k], k)).collect::<Vec<_>>());
                    for i in 0..length {
                        assert_eq!(combined[i], naive(field, [y[i], x[i], x[i + 1], x[i + 2]].map(|value| (c, value))));
                        assert_eq!(summed[i], naive(field, (0..40).map(|k| (x[k], x[k + i])).chain([(y[i], E::ONE)])));
                    }
                }
            }
        }
    }
    on_all_fields!(test);
}

#[test]
fn products_of_every_tile_size() {
    fn test<E: Word>(field: &Field<E>) {
        for (m, k, width) in [(1, 1, 16), (15, 7, 32), (7, 300, 16), (23, 70, 80)] {
            let outer: Vec<Entry> = (0..m).map(|i| Entry::new(i * k, m - 1 - i)).collect();
            let inner: Vec<Entry> = (0..k).map(|j| Entry::new(j, j)).collect();
            for scalars in samples(field, m * k) {
                for source in samples(field, k * width) {
                    let mut target = vec![field.high; m * width];
                    Product { scalars: &scalars, inner: &inner, outer: &outer, width }.add_to(
                        field,
                        &mut target,
                        width,
                        &source,
                        width,
                    );
                    for (i, lane) in (0..m).flat_map(|i| (0..width).map(move |lane| (i, lane))) {
                        let terms = (0..k).map(|j| (scalars[i * k + j], source[j * width + lane]));
                        assert_eq!(
                            target[(m - 1 - i) * width + lane],
                            naive(field, terms.chain([(field.high, E::ONE)]))
                        );
                    }
                }
            }
        }
    }
    on_all_fields!(test);
}

#[test]
#[should_panic(expected = "assertion failed")]
fn a_product_out_of_bounds_is_caught() {
    let (inner, outer) = ([Entry::new(0, 0)], [Entry::new(0, 2)]);
    Product { scalars: &[1], inner: &inner, outer: &outer, width: PACK }
        .add_within(&Field::<i32>::new(7), &mut [0; 2 * PACK]);
}

#[test]
fn lanes_of_small_systems_follow_cramer() {
    fn test<E: Word>(field: &Field<E>) {
        let [mut entries, ..] = samples(field, 6 * PACK);
        let given = entries.clone();
        pointwise_solve::last_unknown(field, &mut entries, PACK, (2, 3), PACK);
        for lane in (0..PACK).filter(|&lane| given[lane] != E::ZERO) {
            let at = |i: usize| given[i * PACK + lane];
            assert_eq!(entries[4 * PACK + lane], naive(field, [(at(0), at(4)), (field.neg(at(1)), at(3))]));
            assert_eq!(entries[5 * PACK + lane], naive(field, [(at(0), at(5)), (field.neg(at(2)), at(3))]));
        }
    }
    on_all_fields!(test);
}

#[test]
fn products_across_primes() {
    for isa in Isa::available() {
        let primes = [3, 65521, (1 << 31) - 1, 1_073_741_827, 998_244_353];
        let fields = Fields::new(std::array::from_fn(|lane| Field::with_isa(primes[lane % 5], isa)));
        let mut random = Random::new(1);
        let mut packs =
            |count: usize| (0..count * PACK).map(|i| fields.each[i % PACK].random(&mut random)).collect::<Vec<i32>>();
        let (scalars, given) = (packs(30), packs(31));
        let (mut buffer, inner) = (given.clone(), (0..30).map(|i| Entry::new(i, i)).collect::<Vec<_>>());
        fields.add_products(
            &mut buffer,
            [PackProduct { scalars: &scalars, inner: &inner, outer: &[Entry::new(0, 30)] }].into_iter(),
        );
        for (lane, field) in fields.each.iter().enumerate() {
            let terms = (0..31).map(|i| (scalars.get(i * PACK + lane).copied().unwrap_or(1), given[i * PACK + lane]));
            assert_eq!(buffer[30 * PACK + lane], naive(field, terms));
        }
    }
}

#[test]
fn truncated_transforms_invert() {
    for (isa, unit) in Isa::available().flat_map(|isa| [(isa, Unit::Word), (isa, Unit::Pack)]) {
        let transform = Transform::new(Field::with_isa(PRIMES[0], isa), 1 << 15);
        for length in [32usize, 96, 160, 512, 5120, 16384, 30720] {
            for given in samples(&transform.field, length) {
                let mut data = given.clone();
                data.resize(length.next_power_of_two(), 0);
                transform.forward(&mut data, unit, length, length);
                data[length..].fill(0);
                transform.inverse(&mut data, unit, length);
                let units = (data.len() / if unit == Unit::Pack { PACK } else { 1 }) as i32;
                assert!(
                    given.iter().zip(&data).all(|(&x, &y)| naive(&transform.field, [(x, units), (y, -1)]) == 0),
                    "{isa:?} {length}"
                );
            }
        }
    }
}
