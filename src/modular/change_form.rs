//! Tests other forms, and changes to them, inside `F_p[U]/(f)` once any one form has separated.
//!
//! That algebra has one dimension for each distinct solution, and a product in it is quasi-linear,
//! so each candidate costs about `√δ` products (baby steps and giant steps, after Shoup).

use super::image::{Form, Image, form_value};
use crate::arith::field::Word;
use crate::arith::kernels::vector;
use crate::arith::matrix::{Matrix, add_product};
use crate::arith::poly::{Modulus, Multiplier, Ring, trimmed};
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
}

pub enum Verdict<E> {
    Separates(Image<E>),
    /// With the first variable that is no function of the form, if that was asked for.
    Fails(usize),
}

/// The first powers of an element `t`, and the next one.
struct Powers<'a, E> {
    modulus: &'a Modulus<'a, E>,
    t: Multiplier<E>,
    babies: Matrix<E>,
    count: usize,
    next: Vec<E>,
}

/// The values `ℓ(t^j)` so far, where `ℓ` is the functional of `element` over `t^(values.len())`.
struct Sequence<E> {
    element: Vec<E>,
    values: Vec<E>,
}

impl<E> Sequence<E> {
    fn of(element: Vec<E>) -> Self {
        Self { element, values: Vec::new() }
    }
}

impl<'a, E: Word> Powers<'a, E> {
    fn new(context: Context, modulus: &'a Modulus<E>, t: &[E]) -> Result<Self> {
        let babies = Matrix::zeros(context, 0, modulus.degree())?;
        Ok(Self { modulus, t: modulus.multiplier(t), babies, count: 0, next: vec![E::ONE] })
    }

    /// Takes the baby steps that suit `terms` values still to come.
    fn prepare(&mut self, context: Context, terms: usize) -> Result<()> {
        let wanted = (3 * terms / 2).isqrt().max(1);
        self.babies.reserve(context, wanted)?;
        while self.count < wanted {
            context.check()?;
            self.babies.row_mut(self.count)[..self.next.len()].copy_from_slice(&self.next);
            self.next = self.modulus.mul_by(&self.next, &self.t);
            self.count += 1;
        }
        Ok(())
    }

    /// Brings a sequence to `length` values at least.
    fn extend(&self, context: Context, sequence: &mut Sequence<E>, length: usize) -> Result<()> {
        let (modulus, degree) = (self.modulus, self.modulus.degree());
        let (giant, steps) = (modulus.multiplier(&self.next), length.saturating_sub(sequence.values.len()).div_ceil(self.count));
        let mut functionals = Matrix::zeros(context, degree, steps)?;
        for step in 0..steps {
            context.check()?;
            modulus.functional(&sequence.element).into_iter().enumerate().for_each(|(i, x)| functionals.row_mut(i)[step] = x);
            sequence.element = modulus.mul_by(&sequence.element, &giant);
        }
        let mut values = Matrix::zeros(context, self.count, steps)?;
        let (field, shape) = (&modulus.ring.field, (self.count, degree, values.width()));
        add_product(context, field, values.view_mut(0, 0), self.babies.view(0, 0), functionals.view(0, 0), shape)?;
        sequence.values.extend((0..steps * self.count).map(|j| values.row(j % self.count)[j / self.count]));
        Ok(())
    }

    /// `g(t)`.
    fn compose(&self, context: Context, g: &[E]) -> Result<Vec<E>> {
        let (modulus, ring, steps) = (self.modulus, self.modulus.ring, g.len().div_ceil(self.count));
        let mut digits = Matrix::zeros(context, steps, self.count)?;
        g.chunks(self.count).enumerate().for_each(|(row, part)| digits.row_mut(row)[..part.len()].copy_from_slice(part));
        let mut parts = Matrix::zeros(context, steps, modulus.degree())?;
        let shape = (steps, self.count, parts.width());
        add_product(context, &ring.field, parts.view_mut(0, 0), digits.view(0, 0), self.babies.view(0, 0), shape)?;
        let giant = modulus.multiplier(&self.next);
        (0..steps).rev().try_fold(Vec::new(), |sum, step| {
            context.check()?;
            Ok(ring.add_scaled(modulus.mul_by(&sum, &giant), E::ONE, parts.row(step)))
        })
    }
}

impl<'a, E: Word> Points<'a, E> {
    /// Nothing, if the image's `f` is not squarefree.
    pub fn new(context: Context, ring: &'a Ring<E>, image: &'a Image<E>) -> Result<Option<Self>> {
        let modulus = Modulus::new(ring, &image.f);
        Ok(image.point(context, &modulus)?.map(|coordinates| Self { image, modulus, coordinates }))
    }

    fn random_sequence(&self, context: Context, random: &mut Random) -> Sequence<E> {
        let length = if context.faults().strikes(Fault::BlindFunctional) { 0 } else { self.modulus.degree() };
        Sequence::of(trimmed((0..length).map(|_| self.modulus.ring.field.random(random)).collect()))
    }

    /// The verdict is certain. Only which failing variable comes first can be wrong, with probability 1/p.
    pub fn test(&self, context: Context, form: &[Integer], needs_variable: bool, random: &mut Random) -> Result<Verdict<E>> {
        let (ring, degree) = (self.modulus.ring, self.modulus.degree());
        let mut powers = Powers::new(context, &self.modulus, &form_value(ring, form, &self.coordinates))?;
        loop {
            // A sequence's minimal polynomial divides that of t, and nearly always equals it.
            let mut sequence = self.random_sequence(context, random);
            let start = sequence.element.clone();
            let mut length = 32;
            let minimal = loop {
                length = (2 * length).min(2 * degree);
                powers.prepare(context, length)?;
                powers.extend(context, &mut sequence, length)?;
                length = sequence.values.len().min(2 * degree);
                let minimal = ring.recurrence(context, &sequence.values[..length])?;
                if length == 2 * degree || 2 * minimal.len() + 8 <= length {
                    break minimal;
                }
            };
            if minimal.len() == degree + 1 {
                return self.express(context, form.to_vec(), &mut powers, minimal).map(Verdict::Separates);
            }
            if !powers.compose(context, &minimal)?.is_empty() {
                continue;
            }
            if !needs_variable {
                return Ok(Verdict::Fails(0));
            }
            if let Some(variable) = self.first_outside(context, &powers, &minimal, (&start, &sequence.values), random)? {
                return Ok(Verdict::Fails(variable));
            }
        }
    }

    /// The first variable that a random functional, zero on `F_p[t]`, finds outside of it.
    /// `known` is an element whose sequence has the minimal polynomial, and that sequence.
    fn first_outside(&self, context: Context, powers: &Powers<E>, minimal: &[E], known: (&[E], &[E]), random: &mut Random) -> Result<Option<usize>> {
        let (ring, subalgebra) = (self.modulus.ring, Modulus::new(self.modulus.ring, minimal));
        let Some(inverse) = subalgebra.inverse(context, &ring.numerator_of_sequence(known.1, minimal))? else { return Ok(None) };
        let mut other = self.random_sequence(context, random);
        let start = other.element.clone();
        powers.extend(context, &mut other, subalgebra.degree())?;
        // On F_p[t], the other functional is the known one after a product by `ratio(t)`.
        let ratio = subalgebra.mul(&ring.numerator_of_sequence(&other.values, minimal), &inverse);
        let difference = ring.sub(start, &self.modulus.mul(known.0, &powers.compose(context, &ratio)?));
        let functional = self.modulus.functional(&difference);
        Ok(self.coordinates.iter().position(|x| vector::dot(&ring.field, x, &functional) != E::ZERO))
    }

    /// The image for a separating form: its numerators are those of the sequences `Tr(x·t^j)`.
    fn express(&self, context: Context, form: Form, powers: &mut Powers<E>, f: Vec<E>) -> Result<Image<E>> {
        let (ring, image, degree) = (self.modulus.ring, self.image, self.modulus.degree());
        let mut elements = image.numerators.clone();
        if image.factors.len() > 1 {
            // The trace over the points of one multiplicity has poles at those points only.
            elements.extend(image.factors.iter().map(|(_, factor)| ring.mul(&ring.derivative(factor), &ring.quotient(&image.f, factor))));
        }
        powers.prepare(context, elements.len() * degree / context.threads_for(degree * self.modulus.product_cost()))?;
        let powers = &*powers;
        let mut numerators = context.map(degree * self.modulus.product_cost() / 16, elements, |context, element| {
            let mut sequence = Sequence::of(element);
            powers.extend(context, &mut sequence, degree)?;
            Ok(ring.numerator_of_sequence(&sequence.values, &f))
        })?;
        let mut factors: Vec<(usize, Vec<E>)> = image.factors.iter().map(|factor| (factor.0, f.clone())).collect();
        for (factor, numerator) in factors.iter_mut().zip(numerators.split_off(image.numerators.len())) {
            factor.1 = ring.quotient(&f, &ring.gcd(context, &f, &numerator)?);
        }
        Ok(Image { form, f, numerators, factors })
    }
}
