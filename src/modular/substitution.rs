//! Substitutes a point of `F_p[T]/(m)` into the equations.

use super::image::{Image, form_value};
use crate::arith::field::Word;
use crate::arith::poly::{Modulus, Multiplier, Ring};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::system::{Equations, IntegerTerm};

pub struct Point<'a, E> {
    modulus: &'a Modulus<'a, E>,
    coordinates: &'a [Vec<E>],
    multipliers: Vec<Multiplier<E>>,
}

/// A sum under way in Horner's scheme: terms that share their first `depth` powers.
struct Frame<'a, E> {
    terms: &'a [IntegerTerm],
    sum: Vec<E>,
    /// The last of the shared powers.
    factor: (u32, u32),
}

impl<'a, E: Word> Point<'a, E> {
    pub fn new(modulus: &'a Modulus<E>, coordinates: &'a [Vec<E>]) -> Self {
        Self { modulus, coordinates, multipliers: coordinates.iter().map(|x| modulus.multiplier(x)).collect() }
    }

    fn times_power(&self, context: Context, mut value: Vec<E>, (variable, exponent): (u32, u32)) -> Result<Vec<E>> {
        let x = &self.coordinates[variable as usize];
        if exponent > 8 {
            return Ok(self.modulus.mul(&value, &self.modulus.pow(context, x, exponent.into())?));
        }
        for _ in 0..exponent {
            context.check()?;
            value = match value[..] {
                [constant] => self.modulus.ring.scaled(x.clone(), constant),
                _ => self.modulus.mul_by(&value, &self.multipliers[variable as usize]),
            };
        }
        Ok(value)
    }

    /// Terms are sorted, so those with a common prefix of powers are adjacent.
    /// The stack is explicit, as a term can have thousands of variables.
    pub fn value(&self, context: Context, terms: &[IntegerTerm]) -> Result<Vec<E>> {
        let ring = self.modulus.ring;
        let mut stack = vec![Frame { terms, sum: Vec::new(), factor: (0, 0) }];
        let mut finished = Vec::new();
        while let Some(mut frame) = stack.pop() {
            let depth = stack.len();
            frame.sum = ring.add_scaled(frame.sum, E::ONE, &std::mem::take(&mut finished));
            let Some(first) = frame.terms.first() else {
                finished = self.times_power(context, frame.sum, frame.factor)?;
                continue;
            };
            let Some(&factor) = first.powers.get(depth) else {
                finished = vec![ring.field.integer(&first.coefficient)];
                stack.push(Frame { terms: &frame.terms[1..], ..frame });
                continue;
            };
            let (shared, rest) = frame.terms.split_at(frame.terms.partition_point(|term| term.powers[depth] == factor));
            stack.extend([Frame { terms: rest, ..frame }, Frame { terms: shared, sum: Vec::new(), factor }]);
        }
        Ok(finished)
    }
}

/// Whether the point satisfies the equations and gives the form the value T.
pub fn solves<E: Word>(
    context: Context,
    modulus: &Modulus<E>,
    equations: &Equations,
    form: &[Integer],
    coordinates: &[Vec<E>],
) -> Result<bool> {
    if form_value(modulus.ring, form, coordinates) != modulus.reduce(&[E::ZERO, E::ONE]) {
        return Ok(false);
    }
    let point = Point::new(modulus, coordinates);
    let work = modulus.product_cost() * equations.polynomials.iter().map(Vec::len).sum::<usize>() / 4;
    let vanishes =
        context.map(work, &equations.polynomials, |context, terms| Ok(point.value(context, terms)?.is_empty()))?;
    Ok(!vanishes.contains(&false))
}

/// Whether an image gives distinct solutions, one for each root of `f`, and its factors multiply to `f`.
pub fn image_solves<E: Word>(
    context: Context,
    ring: &Ring<E>,
    equations: &Equations,
    image: &Image<E>,
) -> Result<bool> {
    let modulus = Modulus::new(ring, &image.f);
    let Some(point) = image.point(context, &modulus)? else { return Ok(false) };
    Ok(ring.radical(&image.factors) == image.f && solves(context, &modulus, equations, &image.form, &point)?)
}
