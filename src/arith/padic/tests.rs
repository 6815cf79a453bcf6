//! Digit arithmetic against big integers.

use super::element::{Element, Padic};
use crate::arith::field::Field;
use crate::arith::kernels::Isa;
use crate::base::context::{Call, Context};
use crate::base::integer::{Integer, Mod, Pow};
use crate::base::random::Random;

const P: u64 = 1_073_741_789;

fn filled(context: Context, precision: usize, length: usize, mut digit: impl FnMut() -> i32) -> Element {
    let mut element = Element::zeros(context, precision, length).unwrap();
    (0..precision).for_each(|j| element.digits.row_mut(j)[..length].fill_with(&mut digit));
    element
}

fn integers(element: &Element) -> Vec<Integer> {
    let value = |i| {
        (0..element.precision())
            .map(|j| element.digits.row(j)[i])
            .rev()
            .fold(Integer::from(0), |sum, d| sum * Integer::from(P) + Integer::from(d))
    };
    (0..element.length).map(value).collect()
}

fn reduced(values: Vec<Integer>, precision: usize) -> Vec<Integer> {
    values.into_iter().map(|value| value.mod_op(Integer::from(P).pow(precision as u64))).collect()
}

#[test]
fn products() {
    let (call, mut random) = (Call::serial(), Random::new(5));
    let context = call.context();
    for isa in Isa::available() {
        let field = Field::with_isa(P, isa);
        for (degree, precision, extreme) in
            [(1, 1, false), (3, 2, false), (32, 5, true), (33, 12, false), (64, 9, true), (5, 70, false)]
        {
            let mut padic = Padic::new(&field);
            padic.reserve(degree + 1, 2 * precision);
            let mut digit = || if extreme { field.low } else { field.random(&mut random) };
            let [a, b] = [(); 2].map(|()| filled(context, precision, degree, &mut digit));
            let found = padic.mul(context, &a.all(), &b.all(), 2 * degree - 1, precision).unwrap();
            let (a, b, mut expected) = (integers(&a), integers(&b), vec![Integer::from(0); 2 * degree - 1]);
            for (i, j) in (0..degree).flat_map(|i| (0..degree).map(move |j| (i, j))) {
                expected[i + j] += &a[i] * &b[j];
            }
            assert_eq!(
                reduced(integers(&found), precision),
                reduced(expected, precision),
                "{isa:?} {degree} {precision}"
            );
        }
    }
}

#[test]
fn multiples_and_constants() {
    let (call, mut random, field) = (Call::serial(), Random::new(6), Field::new(P));
    let (context, padic, factor) = (call.context(), Padic::new(&field), -Integer::from(7).pow(200));
    let a = filled(context, 9, 21, || field.random(&mut random));
    let (digits, mut sum) = (padic.digits_of(&factor), Element::zeros(context, 30, 20).unwrap());
    padic.accumulate_multiples(&mut sum, [(&digits[..], a.all().coefficients(3..20))].into_iter());
    padic.add_to_coefficient(&mut sum, 0, &digits);

    let a = integers(&a);
    let mut expected: Vec<Integer> = vec![Integer::from(0); 20];
    (0..17).for_each(|i| expected[i] += &factor * &a[i + 3]);
    expected[0] += factor;
    assert_eq!(reduced(integers(&sum), 30), reduced(expected, 30));
}
