//! Tests other forms, and changes to them, inside `F_p[U]/(f)` once any one form has separated.
//!
//! That algebra has one dimension for each distinct solution, and a product in it is quasi-linear,
//! so each candidate costs about `√δ` products (baby steps and giant steps, after Shoup).

use super::image::{Form, Image, form_value};
use super::powers::Powers;
use crate::arith::field::Word;
use crate::arith::kernels::vector;
use crate::arith::poly::{Modulus, Ring, trimmed};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::fault::Fault;
use crate::base::integer::Integer;
use crate::base::random::Random;

/// The points of an image, ready for other forms.
pub struct Points<'a, E> {
    image: &'a Image<E>,
    modulus: Modulus<'a, E>,
    coordinates: Vec<Vec<E>>,
    /// `-1/k` at each `k` up to the degree.
    negated_inverses: Vec<E>,
}

pub enum Verdict<E> {
    Separates(Image<E>),
    /// With the first variable that is no function of the form, if that was asked for.
    Fails(usize),
}

impl<'a, E: Word> Points<'a, E> {
    /// Nothing, if the image's `f` is not squarefree.
    pub fn new(context: Context, ring: &'a Ring<E>, image: &'a Image<E>) -> Result<Option<Self>> {
        let modulus = Modulus::new(ring, &image.f);
        let negated_inverses = (0..image.f.len() as i64).map(|k| ring.field.inv(ring.field.element(-k))).collect();
        Ok(image.point(context, &modulus)?.map(|coordinates| Self { image, modulus, coordinates, negated_inverses }))
    }

    /// The verdict is certain. Only which failing variable comes first can be wrong, with probability 1/p.
    /// The prime must exceed the number of points.
    pub fn test(
        &self,
        context: Context,
        form: &[Integer],
        needs_variable: bool,
        random: &mut Random,
    ) -> Result<Verdict<E>> {
        let (ring, degree) = (self.modulus.ring, self.modulus.degree());
        let mut powers = Powers::new(context, &self.modulus, form_value(ring, form, &self.coordinates))?;
        powers.prepare(context, if needs_variable { 2 * degree } else { degree })?;
        let trace = ring.derivative(&self.image.f);
        let sums = powers.values(context, &trace, degree + 1)?;
        let characteristic = self.with_power_sums(&sums);
        let (repeated, inverse) =
            ring.gcd_with_cofactor(context, &characteristic, &ring.derivative(&characteristic))?;
        if repeated.len() == 1 {
            return self.express(context, form.to_vec(), &mut powers, characteristic).map(Verdict::Separates);
        }
        if !needs_variable {
            return Ok(Verdict::Fails(0));
        }
        // A random functional that vanishes on F_p[t] tells which variables lie outside of it.
        // The trace's sequence has the numerator characteristic'/repeated, whose inverse is at hand.
        let minimal = ring.quotient(&characteristic, &repeated);
        let subalgebra = Modulus::new(ring, &minimal);
        loop {
            let length = if context.faults().strikes(Fault::BlindFunctional) { 0 } else { degree };
            let other = trimmed((0..length).map(|_| ring.field.random(random)).collect());
            let numerator = ring.numerator_of_sequence(&powers.values(context, &other, subalgebra.degree())?, &minimal);
            // On F_p[t], the other functional is the trace after a product by `ratio(t)`.
            let ratio = subalgebra.mul(&numerator, &subalgebra.reduce(&inverse));
            let functional =
                self.modulus.functional(&ring.sub(other, &self.modulus.mul(&trace, &powers.compose(context, &ratio)?)));
            if let Some(variable) =
                self.coordinates.iter().position(|x| vector::dot(&ring.field, x, &functional) != E::ZERO)
            {
                return Ok(Verdict::Fails(variable));
            }
        }
    }

    /// The monic polynomial whose roots have these power sums, by Newton's identities.
    fn with_power_sums(&self, sums: &[E]) -> Vec<E> {
        let (field, degree) = (&self.modulus.ring.field, self.modulus.degree());
        let mut coefficients = vec![E::ONE; degree + 1];
        for k in 1..=degree {
            coefficients[degree - k] =
                field.mul(vector::dot(field, &coefficients[degree - k + 1..], &sums[1..]), self.negated_inverses[k]);
        }
        coefficients
    }

    /// The image for a separating form: its numerators are those of the sequences `Tr(x·t^j)`.
    fn express(&self, context: Context, form: Form, powers: &mut Powers<E>, f: Vec<E>) -> Result<Image<E>> {
        let (ring, image, degree) = (self.modulus.ring, self.image, self.modulus.degree());
        let mut elements = image.numerators.clone();
        if image.factors.len() > 1 {
            // The trace over the points of one multiplicity has poles at those points only.
            elements.extend(
                image
                    .factors
                    .iter()
                    .map(|(_, factor)| ring.mul(&ring.derivative(factor), &ring.quotient(&image.f, factor))),
            );
        }
        powers.prepare(context, elements.len() * degree / context.threads_for(degree * self.modulus.product_cost()))?;
        let powers = &*powers;
        let mut numerators = context.map(degree * self.modulus.product_cost() / 16, elements, |context, element| {
            Ok(ring.numerator_of_sequence(&powers.values(context, &element, degree)?, &f))
        })?;
        let mut factors: Vec<(usize, Vec<E>)> = image.factors.iter().map(|factor| (factor.0, f.clone())).collect();
        for (factor, numerator) in factors.iter_mut().zip(numerators.split_off(image.numerators.len())) {
            factor.1 = ring.quotient(&f, &ring.gcd(context, &f, &numerator)?);
        }
        Ok(Image { form, f, numerators, factors })
    }
}
