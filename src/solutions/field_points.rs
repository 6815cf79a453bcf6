//! The points over F_p where no form separates the solutions: split the ideal one variable at a time.

use crate::arith::field::{Field, Word};
use crate::arith::poly::Ring;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::random::Random;
use crate::engine::{Basis, Method, Mode};
use crate::modular::minimal_polynomial;
use crate::quotient::{Quotient, Size};
use crate::representation::Point;
use crate::system::{Equations, IntegerTerm};

/// The roots in F_p of a variable's minimal polynomial, with their multiplicities, and whether they are all its roots.
fn values<E: Word>(
    context: Context,
    ring: &Ring<E>,
    quotient: Quotient<E>,
    variable: usize,
) -> Result<(Vec<(E, usize)>, bool)> {
    let minimal = minimal_polynomial(context, quotient, &quotient.variable(variable))?;
    let mut values = Vec::new();
    for (multiplicity, factor) in ring.squarefree_factors(context, &minimal)? {
        values.extend(
            ring.roots(context, &ring.split_part(context, &factor)?, &mut Random::new(0))?
                .into_iter()
                .map(|root| (root, multiplicity)),
        );
    }
    let all = values.iter().map(|value| value.1).sum::<usize>() == minimal.len() - 1;
    Ok((values, all))
}

/// The equations must have finitely many solutions.
pub fn field_points<E: Word>(
    context: Context,
    field: &Field<E>,
    equations: &Equations,
    method: Method,
) -> Result<Vec<Point>> {
    let (ring, mut points) = (Ring::new(field), Vec::new());
    let mut branches = vec![(equations.clone(), Vec::new())];
    'branches: while let Some((equations, mut known)) = branches.pop() {
        let basis = Basis::new(context.quiet(), field, &equations, method, Mode::Exact)?;
        let Size::Finite(staircase) = basis.size(context)? else { continue };
        for variable in known.len()..equations.variables {
            let (values, all) = values(context, &ring, basis.quotient(&staircase), variable)?;
            if let (&[(value, _)], true) = (&values[..], all) {
                known.push(value);
                continue;
            }
            // The whole power of x - a keeps each point's multiplicity.
            for (value, multiplicity) in values {
                let power = ring.product_of(&vec![vec![field.neg(value), E::ONE]; multiplicity]);
                let term = |(exponent, c): (u32, E)| IntegerTerm {
                    powers: (exponent > 0).then_some((variable as u32, exponent)).into_iter().collect(),
                    coefficient: Integer::from(c.into()),
                };
                let mut narrower = equations.clone();
                narrower.polynomials.push((0..).zip(power).map(term).collect());
                branches.push((narrower, [&known[..], &[value]].concat()));
            }
            continue 'branches;
        }
        points.push(Point::new(known.iter().map(|&x| field.unsigned(x).into()).collect(), staircase.dimension()));
    }
    points.sort_by(|a, b| a.coordinates.cmp(&b.coordinates));
    Ok(points)
}
