//! From a system to its answer.

use crate::answer::{Answer, Certificate, Level, Status};
use crate::arith::field::{Field, Word};
use crate::arith::poly::Ring;
use crate::base::context::{Call, Context};
use crate::base::error::{Error, Result};
use crate::base::progress::Stage;
use crate::engine::f4::{F4, Mode};
use crate::lift;
use crate::modular::{self, Outcome, Request};
use crate::options::Options;
use crate::representation::Rur;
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
    let (context, variables, p) = (call.context(), system.variables(), system.characteristic());
    if let Some(form) = options.request.form.as_ref().filter(|form| form.len() != variables.len()) {
        return Err(Error::invalid(format!("the form has {} coefficients, and the system has {} variables", form.len(), variables.len())));
    }
    context.enter(Stage::Basis)?;
    let (equations, request) = (Equations::new(context, system)?, Request { modular: p != 0, ..options.request.clone() });
    let outcome = match p {
        0 => lift::solve(context, &equations, &request, options.route)?,
        _ if p >> 31 == 0 => solve_modulo(context, &Field::<i32>::new(p), &equations, &request)?,
        _ => solve_modulo(context, &Field::<i64>::new(p), &equations, &request)?,
    };
    let (status, rur) = match outcome {
        Outcome::Empty => (Status::Empty, None),
        Outcome::Infinite => (Status::Infinite, None),
        Outcome::Finite(rur) => (Status::Finite, Some(rur)),
        Outcome::NotSeparating(variable) => return Err(Error::not_separating(variable, &variables[variable])),
    };
    let certificate = Certificate { level: if p == 0 { Level::Checked } else { Level::Proved } };
    Ok(Answer { variables: variables.to_vec(), characteristic: p, status, rur, certificate, timings: call.timings() })
}

fn solve_modulo<E: Word>(context: Context, field: &Field<E>, equations: &Equations, request: &Request) -> Result<Outcome<Rur>> {
    let mut random = equations.generator(request.seed);
    let mut basis = F4::run(context, field, equations, Mode::Randomized(&mut random))?;
    Ok(match modular::solve(context, &Ring::new(field), equations, &mut basis, request, &mut random)? {
        Outcome::Empty => Outcome::Empty,
        Outcome::Infinite => Outcome::Infinite,
        Outcome::NotSeparating(variable) => Outcome::NotSeparating(variable),
        Outcome::Finite(solved) => Outcome::Finite(Rur::from_image(field, solved.image)),
    })
}
