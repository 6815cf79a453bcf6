//! Disjoint boxes around the real or the complex solutions.

use super::bracket::Bracket;
use super::coordinates::{Parametrization, Place, Root, ZeroTest};
use super::dyadic::Interval;
use super::{disk, isolation, rational, signs};
use crate::answer::{Answer, Status};
use crate::base::context::{Call, Context};
use crate::base::error::{Error, Result};
use crate::base::progress::Stage;
use crate::options::Options;
use crate::system::{Equations, System};
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// The most bits that can be asked for.
const MAX_PRECISION: u64 = 1 << 26;

/// A closed box that holds exactly one solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    real: Vec<Interval>,
    imaginary: Vec<Interval>,
    multiplicity: usize,
    is_real: bool,
}

impl Solution {
    /// The real part of each variable, in the system's order. For a real solution, the interval of
    /// a nonzero coordinate never holds 0, and that of a zero one is `[0, 0]`.
    pub fn real_parts(&self) -> &[Interval] {
        &self.real
    }

    /// The imaginary part of each variable. For a real solution these are `[0, 0]`.
    pub fn imaginary_parts(&self) -> &[Interval] {
        &self.imaginary
    }

    /// The solution's multiplicity.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// Whether every coordinate is real.
    pub fn is_real(&self) -> bool {
        self.is_real
    }

    fn meets(&self, other: &Self) -> bool {
        self.real.iter().zip(&other.real).chain(self.imaginary.iter().zip(&other.imaginary)).all(|(a, b)| a.meets(b))
    }
}

/// The real or the complex solutions, in pairwise disjoint boxes.
///
/// Real ones come first, by the rising value of the form. Each other one is followed by its conjugate.
///
/// ```
/// use rur::{Options, System};
/// use std::cmp::Ordering::{Equal, Greater, Less};
///
/// let options = Options::new();
/// let answer = rur::solve(&System::parse("x, y\n0\nx^2 - 2, y - x - 1")?, &options)?;
/// let mut real = answer.real_solutions(20, &options)?;
/// real.refine(100, &options)?;
/// assert_eq!(real.as_slice()[1].real_parts()[0].to_f64(), 2f64.sqrt());
///
/// let probes = System::parse("x, y\n0\ny, y^2 - 2*y - 1")?;
/// assert_eq!(real.signs(&probes, &options)?, [[Less, Equal], [Greater, Equal]]);
/// # Ok::<(), rur::Error>(())
/// ```
pub struct Solutions {
    variables: Vec<String>,
    /// Absent where the system has no solution.
    parametrization: Option<Parametrization>,
    roots: Vec<Root>,
    boxes: Vec<Solution>,
    precision: u64,
    time: Duration,
}

impl fmt::Debug for Solutions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.boxes.fmt(out)
    }
}

fn check_precision(precision: u64) -> Result<()> {
    if precision > MAX_PRECISION {
        Err(Error::too_large(format!("the precision may be {MAX_PRECISION} bits at most")))
    } else {
        Ok(())
    }
}

impl Answer {
    /// The real solutions. Each interval is at most `2^-precision · min(1, |x|)` wide, for its coordinate `x`.
    ///
    /// The system must be over Q, and must not have infinitely many solutions.
    pub fn real_solutions(&self, precision: u64, options: &Options) -> Result<Solutions> {
        Solutions::find(self, precision, options, false)
    }

    /// All solutions, real ones included, with boxes as in [`real_solutions`](Self::real_solutions).
    pub fn complex_solutions(&self, precision: u64, options: &Options) -> Result<Solutions> {
        Solutions::find(self, precision, options, true)
    }
}

impl Solutions {
    fn find(answer: &Answer, precision: u64, options: &Options, complex: bool) -> Result<Self> {
        check_precision(precision)?;
        if answer.characteristic != 0 {
            return Err(Error::invalid(format!(
                "real and complex solutions need a system over Q, and this one is modulo {}",
                answer.characteristic
            )));
        }
        if answer.status == Status::Infinite {
            return Err(Error::not_finite());
        }
        let call = Call::new(&options.controls);
        let context = call.context();
        context.enter(Stage::Solutions)?;
        let (mut real, mut upper) = (Vec::new(), Vec::new());
        for factor in answer.rur.iter().flat_map(|rur| &rur.factors) {
            let (exact, rest) = rational::split_off_small_roots(context, factor.polynomial.integers())?;
            let polynomial: &Arc<[_]> = &rest.into();
            let root = |place| Root {
                multiplicity: factor.multiplicity,
                polynomial: Arc::clone(polynomial),
                place,
                coordinates: Vec::new(),
            };
            let brackets = isolation::real_roots(context, polynomial)?;
            let pairs = if complex { (polynomial.len() - 1 - brackets.len()) / 2 } else { 0 };
            real.extend(exact.into_iter().map(Bracket::at).chain(brackets).map(Place::Real).map(root));
            upper.extend(disk::upper_roots(context, polynomial, pairs)?.into_iter().map(Place::Upper).map(root));
        }
        let parametrization = answer.rur.as_ref().map(Parametrization::new);
        let mut solutions = Self {
            variables: answer.variables.clone(),
            parametrization,
            roots: [real, upper].concat(),
            boxes: Vec::new(),
            precision,
            time: Duration::ZERO,
        };
        solutions.narrow(context, precision, true)?;
        solutions.time = call.elapsed();
        Ok(solutions)
    }

    /// The boxes.
    pub fn as_slice(&self) -> &[Solution] {
        &self.boxes
    }

    /// The bits that the boxes are good for.
    pub fn precision(&self) -> u64 {
        self.precision
    }

    /// Wall time spent finding and narrowing the boxes.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// Narrows the boxes to `precision` bits, and keeps their order. On an error they stay as they were.
    pub fn refine(&mut self, precision: u64, options: &Options) -> Result<()> {
        check_precision(precision)?;
        let call = Call::new(&options.controls);
        call.context().enter(Stage::Solutions)?;
        self.narrow(call.context(), precision.max(self.precision), false)?;
        self.time += call.elapsed();
        Ok(())
    }

    fn narrow(&mut self, context: Context, precision: u64, sort: bool) -> Result<()> {
        let Some(parametrization) = &self.parametrization else { return Ok(()) };
        let (mut bits, mut crowded) = (precision as i64, vec![true; self.roots.len()]);
        let work = parametrization.rur.solution_count() * self.variables.len() * 10_000;
        let mut roots = self.roots.clone();
        while crowded.contains(&true) {
            let chosen: Vec<&mut Root> =
                roots.iter_mut().zip(&crowded).filter(|entry| *entry.1).map(|entry| entry.0).collect();
            context.map(work * chosen.len(), chosen, |context, root| parametrization.enclose(context, root, bits))?;
            let boxes: Vec<Vec<Solution>> = roots.iter().map(boxes_of).collect();
            let all = boxes.concat();
            crowded = context.map(all.len() * all.len() * 200, &boxes, |context, own| {
                context.check()?;
                Ok(all.iter().filter(|other| own[0].meets(other)).count() > 1)
            })?;
            bits = 2 * bits + 16;
        }
        if sort {
            roots.sort_by_cached_key(|root| (matches!(root.place, Place::Upper(_)), root.ball().center.re));
        }
        (self.boxes, self.precision) = (roots.iter().flat_map(boxes_of).collect(), precision);
        self.roots = roots;
        Ok(())
    }

    /// For each real solution, the exact sign of each of the polynomials, which must be over Q in the same variables.
    pub fn signs(&self, polynomials: &System, options: &Options) -> Result<Vec<Vec<Ordering>>> {
        if polynomials.variables() != self.variables || polynomials.characteristic() != 0 {
            return Err(Error::invalid("signs need polynomials over Q in the variables of the system, in its order"));
        }
        let Some(parametrization) = &self.parametrization else { return Ok(Vec::new()) };
        let call = Call::new(&options.controls);
        let context = call.context();
        context.enter(Stage::Solutions)?;
        let probes: Vec<_> =
            Equations::each(context, polynomials)?.into_iter().map(|terms| (terms, ZeroTest::default())).collect();
        let real = self.roots.iter().filter(|root| matches!(root.place, Place::Real(_)));
        context.map(self.roots.len() * parametrization.rur.solution_count() * 10_000, real, |context, root| {
            probes
                .iter()
                .map(|(terms, zero_test)| signs::sign(context, parametrization, root.clone(), terms, zero_test))
                .collect()
        })
    }
}

/// The root's box, and its conjugate's if that is another.
fn boxes_of(root: &Root) -> Vec<Solution> {
    let (balls, is_real) = (root.coordinates.iter(), matches!(root.place, Place::Real(_)));
    let solution = Solution {
        real: balls.clone().map(|ball| Interval::around(&ball.center.re, ball.radius)).collect(),
        imaginary: balls
            .map(|ball| if is_real { Interval::default() } else { Interval::around(&ball.center.im, ball.radius) })
            .collect(),
        multiplicity: root.multiplicity,
        is_real,
    };
    let conjugate = (!is_real).then(|| Solution {
        imaginary: solution.imaginary.iter().map(Interval::negated).collect(),
        ..solution.clone()
    });
    [solution].into_iter().chain(conjugate).collect()
}
