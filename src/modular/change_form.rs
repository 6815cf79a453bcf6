//! Tests other forms, and changes to them, inside `F_p[U]/(f)` once any one form has separated.
//!
//! That algebra has one dimension for each distinct solution, and a product in it is quasi-linear,
//! so each candidate costs about `√δ` products (baby steps and giant steps, after Shoup).

use super::forms::Search;
use super::image::{Form, Image, form_value, multiply_all};
use super::orbits::{self, Part};
use crate::arith::field::Word;
use crate::arith::kernels::{pointwise, vector};
use crate::arith::matrix::padded;
use crate::arith::poly::{Modulus, Powers, Ring, trimmed};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::fault::Fault;
use crate::base::integer::Integer;
use crate::base::progress::Stage;
use crate::base::random::Random;

/// Up to this many points, linear algebra on all of them is the cheapest test. Up to the second number it also
/// serves the primes that are too small for Newton's identities.
const FEW_POINTS: usize = 32;
const MOST_POINTS_IN_A_SMALL_FIELD: usize = 512;
/// Factoring `f` costs about as much as this many tests, so it waits for that many failures.
const FAILURES_BEFORE_FACTORING: usize = 3;
/// Factoring stops past this degree, and past the second unless an eighth of `f` has split off.
const LARGEST_ORBIT: usize = 64;
const TYPICAL_ORBIT: usize = 6;
/// A wrong variable is named with a probability of about `2^-CONFIDENCE` at most.
const CONFIDENCE: u32 = 29;

/// The solutions as a point of `F_p[U]/(f)`, ready for other forms.
pub struct Points<'a, E> {
    /// The form whose value is U.
    form: Form,
    modulus: Modulus<'a, E>,
    factors: Vec<(usize, Vec<E>)>,
    coordinates: Vec<Vec<E>>,
    /// The fields that the algebra is made of, once they are known and all small.
    orbits: Option<Vec<Part<'a, E>>>,
}

pub enum Verdict<E> {
    Separates(Image<E>),
    /// With the first variable that is no function of the form, if that was asked for.
    Fails(usize),
}

impl<E> Verdict<E> {
    pub fn separating(self) -> Option<Image<E>> {
        if let Self::Separates(image) = self { Some(image) } else { None }
    }
}

pub fn find_form<E: Word>(
    context: Context,
    search: &mut Search,
    mut test: impl FnMut(&Search) -> Result<Verdict<E>>,
) -> Result<Verdict<E>> {
    let mut tried = 0;
    loop {
        match test(search)? {
            Verdict::Fails(variable) if search.reject(variable)? => tried += 1,
            verdict => return Ok(verdict),
        }
        context.advance(tried, None)?;
    }
}

impl<'a, E: Word> Points<'a, E> {
    pub fn new(form: Form, modulus: Modulus<'a, E>, factors: Vec<(usize, Vec<E>)>, coordinates: Vec<Vec<E>>) -> Self {
        Self { form, modulus, factors, coordinates, orbits: None }
    }

    /// Nothing, if the image's `f` is not squarefree.
    pub fn of_image(context: Context, ring: &'a Ring<E>, image: Image<E>) -> Result<Option<Self>> {
        let modulus = Modulus::new(ring, &image.f);
        Ok(image.point(context, &modulus)?.map(|point| Self::new(image.form, modulus, image.factors, point)))
    }

    pub fn form(&self) -> &[Integer] {
        &self.form
    }

    pub fn modulus(&self) -> &Modulus<'a, E> {
        &self.modulus
    }

    pub fn coordinates(&self) -> &[Vec<E>] {
        &self.coordinates
    }

    /// Of the quotient.
    pub fn dimension(&self) -> usize {
        self.factors.iter().map(|(multiplicity, factor)| multiplicity * (factor.len() - 1)).sum()
    }

    fn has_large_prime(&self) -> bool {
        self.modulus.ring.field.prime() > self.modulus.degree() as u64
    }

    pub fn can_change_form(&self) -> bool {
        self.has_large_prime() || self.modulus.degree() <= MOST_POINTS_IN_A_SMALL_FIELD
    }

    fn numerators(&self, context: Context) -> Result<Vec<Vec<E>>> {
        let slope = self.modulus.ring.derivative(self.modulus.polynomial());
        multiply_all(context, &self.modulus, &self.coordinates, &slope)
    }

    /// The first form of the search that separates, or the failure of the caller's own.
    pub fn search(&mut self, context: Context, search: &mut Search, random: &mut Random) -> Result<Verdict<E>> {
        if search.form != self.form {
            context.enter(Stage::FormSearch)?;
        }
        let mut failures = 0;
        find_form(context, search, |search| {
            if failures == FAILURES_BEFORE_FACTORING && self.has_large_prime() && self.modulus.degree() > FEW_POINTS {
                self.orbits = self.small_orbits(context, random)?;
            }
            failures += 1;
            self.test(context, &search.form, search.needs_variable(), random)
        })
    }

    fn small_orbits(&self, context: Context, random: &mut Random) -> Result<Option<Vec<Part<'a, E>>>> {
        let (ring, mut orbits) = (self.modulus.ring, Vec::new());
        for (multiplicity, factor) in &self.factors {
            let go_on = |degree: usize, left: usize| {
                degree <= TYPICAL_ORBIT
                    || (degree <= LARGEST_ORBIT && (left <= LARGEST_ORBIT || 8 * left < 7 * factor.len()))
            };
            let Some(found) = ring.factors(context, factor, go_on, random)? else { return Ok(None) };
            orbits.extend(found.into_iter().map(|orbit| (*multiplicity, orbit)));
        }
        Part::each(context, ring, &orbits, &self.coordinates).map(Some)
    }

    /// The verdict is certain. Only which failing variable comes first can be wrong, and that hardly ever.
    pub fn test(
        &self,
        context: Context,
        form: &[Integer],
        needs_variable: bool,
        random: &mut Random,
    ) -> Result<Verdict<E>> {
        let (ring, f) = (self.modulus.ring, self.modulus.polynomial());
        if form == self.form {
            let (numerators, factors) = (self.numerators(context)?, self.factors.clone());
            return Ok(Verdict::Separates(Image { form: form.to_vec(), f: f.to_vec(), numerators, factors }));
        }
        if let Some(orbits) = &self.orbits {
            return Ok(match orbits::first_failure(context, orbits, form, needs_variable)? {
                Some(variable) => Verdict::Fails(variable),
                None => Verdict::Separates(orbits::express(context, orbits, form.to_vec())?),
            });
        }
        if !needs_variable && f.len() > 2 && form_value(ring, form, &self.coordinates).len() <= 1 {
            return Ok(Verdict::Fails(0));
        }
        if self.has_large_prime() && self.modulus.degree() > FEW_POINTS {
            return self.test_by_projection(context, form, needs_variable, random);
        }
        let parts = |factors: &[(usize, Vec<E>)]| Part::each(context, ring, factors, &self.coordinates);
        Ok(match orbits::first_failure(context, &parts(&[(1, f.to_vec())])?, form, needs_variable)? {
            Some(variable) => Verdict::Fails(variable),
            None => Verdict::Separates(orbits::express(context, &parts(&self.factors)?, form.to_vec())?),
        })
    }

    /// The prime must exceed the number of points.
    fn test_by_projection(
        &self,
        context: Context,
        form: &[Integer],
        needs_variable: bool,
        random: &mut Random,
    ) -> Result<Verdict<E>> {
        let (ring, degree) = (self.modulus.ring, self.modulus.degree());
        let mut powers = Powers::new(context, &self.modulus, form_value(ring, form, &self.coordinates))?;
        powers.prepare(context, if needs_variable { 2 * degree } else { degree })?;
        let trace = ring.derivative(self.modulus.polynomial());
        let sums = powers.values(context, &trace, degree + 1)?;
        let characteristic = self.with_power_sums(&sums);
        let slope = ring.derivative(&characteristic);
        let (repeated, inverse) = if needs_variable {
            ring.gcd_with_cofactor(context, &characteristic, &slope)?
        } else {
            (ring.gcd(context, &characteristic, &slope)?, Vec::new())
        };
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
        let (mut first, mut rounds) = (None, CONFIDENCE.div_ceil(ring.field.prime().ilog2()));
        while first.is_none() || (rounds > 0 && first != Some(0)) {
            let length = if context.faults().strikes(Fault::BlindFunctional) { 0 } else { degree };
            let other = trimmed((0..length).map(|_| ring.field.random(random)).collect());
            let numerator = ring.numerator_of_sequence(&powers.values(context, &other, subalgebra.degree())?, &minimal);
            // On F_p[t], the other functional is the trace after a product by `ratio(t)`.
            let ratio = subalgebra.mul(&numerator, &subalgebra.reduce(&inverse));
            let functional =
                self.modulus.functional(&ring.sub(other, &self.modulus.mul(&trace, &powers.compose(context, &ratio)?)));
            let outside = self.coordinates.iter().position(|x| vector::dot(&ring.field, x, &functional) != E::ZERO);
            (first, rounds) = (first.into_iter().chain(outside).min(), rounds.saturating_sub(1));
        }
        Ok(Verdict::Fails(first.unwrap_or(0)))
    }

    /// The monic polynomial whose roots have these power sums, by Newton's identities.
    fn with_power_sums(&self, sums: &[E]) -> Vec<E> {
        let (field, degree) = (&self.modulus.ring.field, self.modulus.degree());
        let mut coefficients = vec![E::ONE; degree + 1];
        let mut negated_inverses: Vec<E> = (1..=degree as i64).map(|k| field.element(-k)).collect();
        negated_inverses.resize(padded(degree), E::ONE);
        pointwise::invert(field, &mut negated_inverses);
        for k in 1..=degree {
            coefficients[degree - k] =
                field.mul(vector::dot(field, &coefficients[degree - k + 1..], &sums[1..]), negated_inverses[k - 1]);
        }
        coefficients
    }

    /// The image for a separating form: its numerators are those of the sequences `Tr(x·t^j)`.
    fn express(&self, context: Context, form: Form, powers: &mut Powers<E>, f: Vec<E>) -> Result<Image<E>> {
        let (ring, old, degree) = (self.modulus.ring, self.modulus.polynomial(), self.modulus.degree());
        let mut elements = self.numerators(context)?;
        if self.factors.len() > 1 {
            // The trace over the points of one multiplicity has poles at those points only.
            elements.extend(
                self.factors.iter().map(|(_, factor)| ring.mul(&ring.derivative(factor), &ring.quotient(old, factor))),
            );
        }
        powers.prepare(context, elements.len() * degree / context.threads_for(degree * self.modulus.product_cost()))?;
        let powers = &*powers;
        let mut numerators = context.map(degree * self.modulus.product_cost() / 16, elements, |context, element| {
            Ok(ring.numerator_of_sequence(&powers.values(context, &element, degree)?, &f))
        })?;
        let mut factors: Vec<(usize, Vec<E>)> = self.factors.iter().map(|factor| (factor.0, f.clone())).collect();
        for (factor, numerator) in factors.iter_mut().zip(numerators.split_off(self.coordinates.len())) {
            factor.1 = ring.quotient(&f, &ring.gcd(context, &f, &numerator)?);
        }
        Ok(Image { form, f, numerators, factors })
    }
}
