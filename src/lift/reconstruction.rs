//! From residues to the representation over Q, keeping what each attempt found for the next.
//!
//! Coefficients are taken from the top down, each times the denominators found so far. What is left
//! to find is then mostly an integer, which needs half the modulus that a fraction does, and no gcd.

use super::fraction::fraction;
use super::primes::Primes;
use crate::arith::field::Field;
use crate::arith::poly::Ring;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::fault::Fault;
use crate::base::integer::{self, DivExact, Integer, Natural, One};
use crate::base::progress::Stage;
use crate::modular::{Form, Image, substitution};
use crate::representation::{Coordinate, Factor, Polynomial, Rur};
use crate::system::Equations;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Bits that a fraction must leave unused. A chance fit is then rare, and the final check finds it.
const MARGIN: usize = 40;
/// Failed checks after which the residues themselves are in doubt.
const PATIENCE: usize = 3;

/// The monic polynomials of a representation modulo one large number: `f`, the numerators over `f'`,
/// then the factors of `f` if there are several.
pub trait Residues: Sync {
    type Polynomial;
    /// A multiplier, in whatever form is cheapest to apply.
    type Scale;

    /// Whether a polynomial must be computed whole, so that it should wait until it can be finished.
    const COSTLY_POLYNOMIALS: bool;

    /// The rungs at which a coefficient can be read: divisors of the modulus, rising, and then the modulus.
    fn moduli(&self) -> &[Natural];
    fn polynomial(&self, context: Context, index: usize) -> Result<Self::Polynomial>;
    fn scale(&self, factor: &Natural) -> Self::Scale;
    fn rescale(&self, scale: &mut Self::Scale, factor: &Natural);
    fn coefficient(&self, polynomial: &Self::Polynomial, index: usize, scale: &Self::Scale, rung: usize) -> Natural;
}

/// A polynomial's coefficients so far, from the top down. Each is an integer over the product of the
/// factors up to its own, and for a numerator also of those of `f`.
#[derive(Clone, Default)]
struct Partial {
    length: usize,
    integers: Vec<Integer>,
    factors: Vec<Natural>,
}

fn product(factors: &[Natural]) -> Natural {
    factors.iter().filter(|&factor| *factor != 1u32).product()
}

/// Divides out the gcd of `start` and the coefficients, and returns it.
fn remove_content(start: &Natural, coefficients: &mut [Integer]) -> Natural {
    let content = integer::content(start.clone(), &*coefficients);
    if content != 1u32 {
        let divisor = Integer::from(&content);
        coefficients.iter_mut().for_each(|coefficient| *coefficient = (&*coefficient).div_exact(&divisor));
    }
    content
}

impl Partial {
    fn is_done(&self) -> bool {
        self.integers.len() == self.length
    }

    /// Goes on up to position `end`, and tells whether it got there.
    fn advance<R: Residues>(
        &mut self,
        context: Context,
        residues: &R,
        (index, end): (usize, usize),
        shared: &[Natural],
        margin: usize,
    ) -> Result<bool> {
        let done = self.integers.len();
        if done >= end {
            return Ok(true);
        }
        let (polynomial, moduli) = (residues.polynomial(context, index)?, residues.moduli());
        let mut scale = residues.scale(&(product(&self.factors) * product(&shared[..done.min(shared.len())])));
        for position in done..end {
            context.check()?;
            if let Some(factor) = shared.get(position).filter(|&factor| *factor != 1u32) {
                residues.rescale(&mut scale, factor);
            }
            // A coefficient is seldom much larger than the last few, and a smaller modulus is cheaper.
            let recent =
                self.integers[position.saturating_sub(4)..].iter().map(integer::bits).max().filter(|&bits| bits > 0);
            let last = moduli.len() - 1;
            let guess = recent.map_or(last, |bits| {
                moduli[..last].partition_point(|modulus| integer::bits(modulus) < bits + bits / 32 + 6 * margin)
            });
            let attempt = |rung: usize| {
                fraction(
                    context,
                    residues.coefficient(&polynomial, self.length - 1 - position, &scale, rung),
                    &moduli[rung],
                    margin,
                )
            };
            let found = match attempt(guess)? {
                None if guess < last => attempt(last)?,
                found => found,
            };
            let Some((integer, factor)) = found else { return Ok(false) };
            if factor != 1u32 {
                residues.rescale(&mut scale, &factor);
            }
            self.integers.push(integer);
            self.factors.push(factor);
        }
        Ok(true)
    }

    /// The coefficients from degree 0 up, over the product of all factors.
    fn over_common_denominator(&self, context: Context, shared: &[Natural]) -> Result<Vec<Integer>> {
        let (mut coefficients, mut missing) = (Vec::with_capacity(self.length + 1), Integer::ONE);
        for position in (0..self.length).rev() {
            context.check()?;
            coefficients.push(&self.integers[position] * &missing);
            for factor in
                shared.get(position).into_iter().chain([&self.factors[position]]).filter(|&factor| *factor != 1u32)
            {
                missing *= Integer::from(factor);
            }
        }
        Ok(coefficients)
    }

    /// A monic polynomial's primitive multiple, and what was taken out to make it so. That is 1 unless an image
    /// was wrong, whose prime then divides both sides of each fraction.
    fn primitive(&self, context: Context) -> Result<(Polynomial, Natural)> {
        let (mut coefficients, lead) = (self.over_common_denominator(context, &[])?, product(&self.factors));
        let content = remove_content(&lead, &mut coefficients);
        coefficients.push(lead.div_exact(&content).into());
        Ok((Polynomial::new(coefficients), content))
    }

    fn coordinate(&self, context: Context, f: &Self, content: &Natural) -> Result<Coordinate> {
        let mut numerator = self.over_common_denominator(context, &f.factors)?;
        let denominator = product(&self.factors) * content;
        let common = remove_content(&denominator, &mut numerator);
        Ok(Coordinate { numerator: Polynomial::new(numerator), denominator: denominator.div_exact(common).into() })
    }
}

/// The primitive multiple of the first polynomial, which is monic of this degree, if the modulus is large enough.
pub fn primitive_polynomial(context: Context, residues: &impl Residues, degree: usize) -> Result<Option<Polynomial>> {
    let mut partial = Partial { length: degree, ..Partial::default() };
    partial.advance(context, residues, (0, degree), &[], MARGIN)?.then(|| Ok(partial.primitive(context)?.0)).transpose()
}

pub struct Reconstruction {
    equations: Equations,
    form: Form,
    /// Multiplicities, and how many points have each.
    pattern: Vec<(usize, usize)>,
    polynomials: Vec<Partial>,
    checking_primes: Primes,
    failures: usize,
    /// The modulus of the last attempt, in bits.
    tried_bits: usize,
}

impl Reconstruction {
    /// `image` gives the form and the shape of the result.
    pub fn new(equations: &Equations, image: &Image<i32>, checking_primes: Primes) -> Self {
        let pattern = image.pattern();
        let factor_lengths = pattern.iter().filter(|_| pattern.len() > 1).map(|class| class.1);
        let lengths = std::iter::repeat_n(image.f.len() - 1, equations.variables + 1).chain(factor_lengths);
        let polynomials = lengths.map(|length| Partial { length, ..Partial::default() }).collect();
        Self {
            equations: equations.clone(),
            form: image.form.clone(),
            pattern,
            polynomials,
            checking_primes,
            failures: 0,
            tried_bits: 0,
        }
    }

    pub fn is_hopeless(&self) -> bool {
        self.failures >= PATIENCE
    }

    /// Where sizes grow from the top coefficient down, their growth so far foretells the modulus needed.
    /// On the classical families it levels off about as a square root does.
    pub fn expected_bits(&self) -> Option<usize> {
        let f = &self.polynomials[0];
        (8 * f.integers.len() > f.length && f.integers.len() > 8)
            .then(|| (self.tried_bits as f64 * (f.length as f64 / f.integers.len() as f64).sqrt()) as usize)
    }

    /// False where an attempt with a modulus of this many bits is most likely wasted.
    pub fn may_succeed(&self, bits: usize) -> bool {
        self.expected_bits().is_none_or(|expected| 2 * bits >= expected)
    }

    /// Goes as far as the modulus allows. A complete result is returned only if it passes the final check.
    pub fn advance<R: Residues>(&mut self, context: Context, residues: &R) -> Result<Option<Rur>> {
        context.enter(Stage::Reconstruction)?;
        self.tried_bits = residues.moduli().last().map_or(0, integer::bits);
        let hasty = self.tried_bits > MARGIN && context.faults().strikes(Fault::HastyReconstruction);
        let margin = if hasty { 1 } else { MARGIN << self.failures };
        let (f, others) = self.polynomials.split_first_mut().expect("there is f");
        f.advance(context, residues, (0, f.length), &[], margin)?;
        // Numerators follow a little behind `f`, while the modulus is no larger than they need.
        let reach = if f.is_done() { f.length } else { f.integers.len().saturating_sub(4 + f.length / 32) };
        let (variables, work) = (self.equations.variables, f.length * self.tried_bits * 100);
        let open: Vec<(usize, &mut Partial)> = (1..).zip(others).filter(|entry| !entry.1.is_done()).collect();
        // The first failure ends the attempt, as failures are the costly outcome.
        let failed = AtomicBool::new(R::COSTLY_POLYNOMIALS && !f.is_done());
        context.map(work * open.len(), open, |context, (index, polynomial)| {
            let (shared, end) = if index <= variables {
                (&f.factors[..], reach)
            } else {
                (&[][..], if f.is_done() { polynomial.length } else { 0 })
            };
            if !failed.load(Relaxed) && !polynomial.advance(context, residues, (index, end), shared, margin)? {
                failed.store(true, Relaxed);
            }
            Ok(())
        })?;
        if failed.into_inner() || !f.is_done() {
            return Ok(None);
        }
        let rur = self.assemble(context, work)?;
        context.enter(Stage::Certificate)?;
        if self.holds_at_fresh_prime(context, &rur)? {
            return Ok(Some(rur));
        }
        self.failures += 1;
        self.polynomials
            .iter_mut()
            .for_each(|partial| *partial = Partial { length: partial.length, ..Partial::default() });
        Ok(None)
    }

    fn assemble(&self, context: Context, work: usize) -> Result<Rur> {
        let (f, (numerators, factors)) =
            (&self.polynomials[0], self.polynomials[1..].split_at(self.equations.variables));
        let _charge = context.charge(2 * self.polynomials.len() * f.length * self.tried_bits / 8)?;
        let (primitive, content) = f.primitive(context)?;
        let coordinates = context.map(work * numerators.len(), numerators, |context, numerator| {
            numerator.coordinate(context, f, &content)
        })?;
        let polynomials = match factors {
            [] => vec![primitive.clone()],
            _ => factors.iter().map(|factor| Ok(factor.primitive(context)?.0)).collect::<Result<_>>()?,
        };
        let factor = |(class, polynomial): (&(usize, usize), _)| Factor { multiplicity: class.0, polynomial };
        let factors = self.pattern.iter().zip(polynomials).map(factor).collect();
        Ok(Rur { form: self.form.clone(), f: primitive, coordinates, factors })
    }

    pub fn holds_at_fresh_prime(&mut self, context: Context, rur: &Rur) -> Result<bool> {
        loop {
            let field = Field::<i64>::new(self.checking_primes.next(context));
            if let Some(image) = rur.image(context, &field)? {
                return substitution::image_solves(context, &Ring::new(&field), &self.equations, &image);
            }
        }
    }
}
