//! From a system to its answer.

use crate::answer::{Answer, Certificate, Level, Status};
use crate::arith::field::{Field, Word};
use crate::base::context::{Call, Context};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::progress::Stage;
use crate::lift;
use crate::modular::{self, Outcome, Request};
use crate::options::Options;
use crate::proof;
use crate::representation::Rur;
use crate::solutions::field_points::field_points;
use crate::system::{Equations, System};
use std::sync::Arc;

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
    let (context, variables, p) = (call.context(), system.variables(), system.characteristic());
    if let Some(form) = options.request.form.as_ref().filter(|form| form.len() != variables.len()) {
        return Err(Error::invalid(format!(
            "the form has {} coefficients, and the system has {} variables",
            form.len(),
            variables.len()
        )));
    }
    context.enter(Stage::Basis)?;
    let (equations, mut request) =
        (Equations::new(context, system)?, Request { modular: p != 0, ..options.request.clone() });
    let mut answer = Answer {
        variables: variables.to_vec(),
        characteristic: p,
        status: Status::Finite,
        rur: None,
        field_points: Vec::new(),
        certificate: Certificate::at(Level::Proved),
        timings: Vec::new(),
    };
    loop {
        let outcome = match p {
            0 => lift::solve(context, &equations, &request, options.route),
            _ if p >> 31 == 0 => solve_modulo(context, &Field::<i32>::new(p), &equations, &request),
            _ => solve_modulo(context, &Field::<i64>::new(p), &equations, &request),
        };
        (answer.status, answer.rur) = match outcome {
            Ok(Outcome::Empty) => (Status::Empty, None),
            Ok(Outcome::Infinite) => (Status::Infinite, None),
            Ok(Outcome::Finite(rur)) => (Status::Finite, Some(Arc::new(rur))),
            Ok(Outcome::NotSeparating(variable)) => return Err(Error::not_separating(variable, &variables[variable])),
            Err(error) if error.kind() == ErrorKind::CharacteristicTooSmall && options.points_suffice => {
                context.enter(Stage::Solutions)?;
                answer.field_points = field_points(context, &Field::<i64>::new(p), &equations)?;
                (Status::Finite, None)
            }
            Err(error) => return Err(error),
        };
        if p == 0 {
            // A proof can refute what two unlucky primes agreed on. Other primes then try again.
            let Ok(certificate) = proof::certify(context, &equations, &answer, options.level, request.seed)? else {
                request.seed = request.seed.wrapping_add(1);
                continue;
            };
            answer.certificate = certificate;
        }
        return Ok(Answer { timings: call.timings(), ..answer });
    }
}

fn solve_modulo<E: Word>(
    context: Context,
    field: &Field<E>,
    equations: &Equations,
    request: &Request,
) -> Result<Outcome<Rur>> {
    let outcome = modular::solve_equations(context, field, equations, request, &mut equations.generator(request.seed))?;
    Ok(outcome.map(|image| Rur::from_image(field, image)))
}
