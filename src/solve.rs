//! From a system to its answer.

use crate::answer::{Answer, Status};
use crate::arith::field::{Field, Word, with_field};
use crate::arith::poly::Ring;
use crate::base::context::{Call, Context};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::integer::Integer;
use crate::base::progress::Stage;
use crate::lift;
use crate::modular::{Computation, Outcome, Problem, Request};
use crate::options::Options;
use crate::proof;
use crate::representation::Rur;
use crate::solutions::field_points::field_points;
use crate::storage::Checkpoint;
use crate::system::{Equations, System};

/// Solves a system. No solution and infinitely many solutions are answers, not errors.
///
/// ```
/// let system = rur::System::parse("x, y\n0\nx^2 - 2, 3*y - x - 1")?;
/// let answer = rur::solve(&system, &rur::Options::new())?;
/// // y = T, at the roots of 9T² - 6T - 1.
/// assert_eq!(answer.rur().unwrap().f().coefficients(), [(-1).into(), (-6).into(), 9.into()]);
/// # Ok::<(), rur::Error>(())
/// ```
pub fn solve(system: &System, options: &Options) -> Result<Answer> {
    solve_in(&Call::new(&options.controls), system, options)
}

pub(crate) fn solve_in(call: &Call, system: &System, options: &Options) -> Result<Answer> {
    let (context, p) = (call.context(), system.characteristic());
    let options = &Options { request: options.request.for_system(system)?, ..options.clone() };
    if p != 0 && options.checkpoint.is_some() {
        return Err(Error::invalid("a checkpoint needs a system over Q, and this one is modulo a prime"));
    }
    context.enter(Stage::Basis)?;
    let equations = Equations::saturating(context, system)?;
    let problem = Problem::new(context, &equations, p, &options.request)?;
    let answer = match p {
        0 => over_q(context, system, &problem, options),
        _ => with_field!(p, |field| modulo(context, field, system, &problem, options)),
    }?;
    Ok(Answer { timings: call.timings(), ..answer.without_helpers(system.inequalities()) })
}

fn over_q(context: Context, system: &System, problem: &Problem, options: &Options) -> Result<Answer> {
    let mut request = options.request.clone();
    let mut checkpoint = Checkpoint::open(context, options.checkpoint.as_deref(), problem.equations, &request)?;
    loop {
        let (outcome, layout) = lift::solve(context, problem, &request, options.route, &mut checkpoint)?;
        let answer = Answer::of(system.variables(), 0, outcome)?.found_through(layout.as_deref());
        // A proof can refute what two unlucky primes agreed on. Other primes then try again.
        match proof::certify(context, problem, &answer, options.level, request.seed)? {
            Ok(certificate) => return Ok(Answer { certificate, ..answer }),
            Err(_) => request.seed = request.seed.wrapping_add(1),
        }
    }
}

fn modulo<E: Word>(
    context: Context,
    field: &Field<E>,
    system: &System,
    problem: &Problem,
    options: &Options,
) -> Result<Answer> {
    let request = Request { modular: true, ..options.request.clone() };
    let answer = |outcome| Answer::of(system.variables(), field.prime(), outcome);
    match problem.solve(context, &Ring::new(field), &request, false, &mut problem.equations.generator(request.seed)) {
        Err(error) if error.kind() == ErrorKind::CharacteristicTooSmall && options.points_suffice => {
            context.enter(Stage::Solutions)?;
            let field_points = field_points(context, field, problem.equations, request.method())?;
            Ok(Answer { status: Status::Finite, field_points, ..answer(Outcome::Empty)? })
        }
        computation => {
            let Computation { outcome, layout, .. } = computation?;
            if let Outcome::Finite(image) = &outcome {
                context.retain((image.numerators.len() + 2) * image.f.len() * size_of::<Integer>())?;
            }
            Ok(answer(outcome.map(|image| Rur::from_image(field, image)))?.found_through(layout.as_deref()))
        }
    }
}
