//! Lifts one modular representation p-adically, after Giusti, Lecerf and Salvy. All solutions must be simple.

mod evaluation;
mod jacobian;
mod program;
mod update;

pub use program::Program;

use super::reconstruction::Reconstruction;
use crate::arith::field::Field;
use crate::arith::padic::{Element, MAX_AREA, Modulus, Padic, Part, refine_reciprocal};
use crate::arith::poly::{self, Ring};
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::progress::Stage;
use crate::base::random::Random;
use crate::modular::Image;
use crate::representation::Rur;
use evaluation::{Evaluator, Operands};
use jacobian::{Inverse, Jacobian, Solution};
use update::{State, Update};

/// How often a step stops to see whether its digits so far are enough.
const PROBES: usize = 8;

/// How many times less precise than the point the inverse Jacobian is, as a power of two.
/// One more halving costs a product by the Jacobian, and saves half of about 2n of them.
fn halvings(variables: usize) -> usize {
    variables.ilog2() as usize
}

/// Multiply-adds for each digit of the result, to set against those for each prime.
pub fn cost_per_digit(program: &Program, degree: usize) -> usize {
    let n = program.outputs.len();
    // Both directions are doubled, a step gains half of its digits, and all earlier steps cost as much as the last.
    let transform = 4 * degree.max(16) * 130;
    transform * (program.transforms() * (halvings(n) + 4) + n * (22 + n / 8))
}

fn first_state(context: Context, padic: &Padic, image: &Image<i32>, residues: &poly::Modulus<i32>) -> Result<Option<State>> {
    let degree = residues.degree();
    let Some(point) = image.point(context, residues)? else { return Ok(None) };
    let point = point.iter().map(|x| Element::from_residues(context, x, degree)).collect::<Result<_>>()?;
    let f = Element::from_residues(context, &image.f, degree + 1)?;
    let reciprocal = Element::from_residues(context, residues.reciprocal(), degree + 1)?;
    Ok(Some(State { reciprocal: refine_reciprocal(context, padic, &f.all(), &reciprocal.all(), 2)?, f, point }))
}

/// Nothing if the Jacobian is singular modulo this prime, or the result outgrows the transforms or fails its checks.
pub fn lift(
    context: Context,
    (field, image): (&Field<i32>, &Image<i32>),
    program: &Program,
    reconstruction: &mut Reconstruction,
    random: &mut Random,
) -> Result<Option<Rur>> {
    context.enter(Stage::Newton)?;
    let (ring, mut padic, degree) = (Ring::new(field), Padic::new(field), image.f.len() - 1);
    let residues = poly::Modulus::new(&ring, &image.f);
    padic.reserve(degree + 1, 2);
    let Some(mut state) = first_state(context, &padic, image, &residues)? else { return Ok(None) };
    let evaluator = Evaluator::new(&padic, program);
    let form: Vec<Vec<i32>> = image.form.iter().map(|a| padic.digits_of(a)).collect();
    let mut kept_inverse: Option<Inverse> = None;

    for level in 0.. {
        let known = 1 << level;
        if 4 * known * (degree + 1).max(64) > MAX_AREA || reconstruction.is_hopeless() {
            break;
        }
        padic.reserve(degree + 1, 4 * known);
        let modulus_at = |level: usize| Modulus::new(context, &padic, &state.f, &state.reciprocal, 1 << level);
        let values = evaluator.values(context, &modulus_at(level + 1)?, &state.point)?;
        let moduli = (0..=level).map(modulus_at).collect::<Result<Vec<_>>>()?;
        let operands = (0..=level).map(|level| Operands::new(&values, 1 << level)).collect();
        let mut jacobian = Jacobian { evaluator: &evaluator, moduli: &moduli, values: operands };
        let inverse = match kept_inverse.take() {
            Some(inverse) if inverse.level + halvings(form.len()) < level => Some(inverse.doubled(context, &mut jacobian)?),
            Some(inverse) => Some(inverse),
            None => Inverse::new(context, &mut jacobian, &residues, random)?,
        };
        let Some(inverse) = inverse else { break };

        let mut result = None;
        let mut enough = |correction: &[Element], gained: usize| {
            context.advance(30 * (known + gained), reconstruction.expected_bits())?;
            if gained < known && gained.is_multiple_of((known / PROBES).max(4)) && reconstruction.may_succeed(30 * (known + gained)) {
                result = reconstruction.advance(context, &Update::new(context, &padic, &state, &form, correction, gained)?)?;
                context.enter(Stage::Newton)?;
            }
            Ok(result.is_some())
        };
        let unknowns = form.iter().map(|_| Element::zeros(context, known, degree)).collect::<Result<_>>()?;
        let mut solution = Solution { unknowns, enough: &mut enough };
        let residuals: Vec<Part> = evaluator.outputs().iter().map(|&output| values[output].all().digits(known..2 * known)).collect();
        jacobian.solve(context, &inverse, &residuals, (level, 0), &mut solution)?;
        let correction = solution.unknowns;
        if result.is_some() {
            return Ok(result);
        }
        drop(jacobian);
        drop((moduli, values));

        let update = Update::new(context, &padic, &state, &form, &correction, known)?;
        if let Some(rur) = reconstruction.advance(context, &update)? {
            return Ok(Some(rur));
        }
        context.enter(Stage::Newton)?;
        state = update.into_state(context)?;
        kept_inverse = Some(inverse);
    }
    Ok(None)
}
