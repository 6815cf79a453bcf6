//! Predicted degrees against observed ones, and against the asymptotics of Bardet, Faugère and Salvy.

use crate::families;
use crate::support::Dice;
use rur::{BigInt, Engine, Estimate, Observation, Options, Status, System, Term};

fn study(text: &str) -> (Estimate, Observation) {
    let (system, options) = (System::parse(text).unwrap(), Options::new().engine(Engine::F5));
    (rur::estimate(&system, &options).unwrap(), rur::observe(&system, &options).unwrap())
}

/// The first degree in which a row of F5 reduced to zero or fell.
fn first_loss(observation: &Observation) -> Option<usize> {
    observation.tallies().iter().find(|tally| tally.zeros + tally.falls > 0).map(|tally| tally.degree as usize)
}

#[test]
fn random_quadrics_reach_the_predicted_degree_and_lose_no_row_below_it() {
    let mut dice = Dice(3);
    for n in 3..=8 {
        for count in [n, n + 1, 2 * n] {
            let (estimate, forms) =
                study(&families::quadrics(n, 1_073_741_827, (count, false), &mut |bound| dice.below(bound)));
            let (_, affine) =
                study(&families::quadrics(n, 1_073_741_827, (count, true), &mut |bound| dice.below(bound)));
            let degree = estimate.degree_of_regularity();
            assert_eq!(forms.hilbert_numerator(), estimate.semi_regular_series());
            if count == n {
                assert_eq!(affine.tallies().last().unwrap().degree as usize, degree);
                assert_eq!((degree, first_loss(&forms), first_loss(&affine)), (n + 1, None, None));
                assert_eq!((affine.degree(), affine.solution_count()), (estimate.bezout_number(), Some(1 << n)));
            } else {
                // Where the series meets zero exactly, the degree of regularity still has no row to spare.
                assert!(
                    [&forms, &affine].iter().all(|seen| (degree..=degree + 1).contains(&first_loss(seen).unwrap()))
                );
                assert_eq!(affine.status(), Status::Empty);
            }
        }
    }
}

#[test]
fn regular_sequences_lose_no_row_at_all() {
    for text in [families::katsura(8, 0), "x,y,z,w\n0\nx^3 + y*z*w - 1, y^2*z + w^3 + x, z^4 - x*y*w^2 + 2".into()] {
        let observation = study(&text).1;
        assert!(observation.tallies().len() > 3 && first_loss(&observation).is_none());
    }
    assert!(first_loss(&study(&families::cyclic(5, 0)).1).is_some());
}

#[test]
fn field_equations_spare_the_rows_of_squares() {
    // The rows of f² = f would reduce to zero from degree 4 on.
    let (n, mut dice) = (12, Dice(5));
    let (estimate, observation) =
        study(&(families::quadrics(n, 2, (6, true), &mut |bound| dice.below(bound)) + &families::field_equations(n)));
    assert!(estimate.has_field_equations());
    assert_eq!(estimate.semi_regular_series(), [1, 12, 60, 148, 120].map(BigInt::from));
    assert_eq!(first_loss(&observation), Some(5));
    assert_eq!(estimate.largest_matrix().1, BigInt::from(1 + 12 + 66 + 220 + 495 + 792));
}

fn predicted_degree(n: usize, count: usize, p: u64) -> f64 {
    let mut system = System::new((0..n).map(|i| format!("x{i}")), p).unwrap();
    (0..count).for_each(|_| {
        system.add_polynomial([Term::new(1, (0..n).map(|i| u32::from(i < 2)).collect::<Vec<_>>())]).unwrap()
    });
    let estimate = rur::estimate(&system, &Options::new()).unwrap();
    estimate.boolean_degree_of_regularity().unwrap_or(estimate.degree_of_regularity()) as f64
}

#[test]
fn large_systems_follow_the_asymptotic_formulas() {
    for n in [250, 1000] {
        // Theorem 2, with the largest zeros of the first Hermite polynomials. The rest is O(1).
        for (k, zero) in [(1, 0.0), (2, 0.5f64.sqrt()), (3, 1.5f64.sqrt())] {
            let count = (n + k) as f64;
            assert!(
                (predicted_degree(n, n + k, 0) - (count / 2.0 - zero * (count / 2.0).sqrt())).abs() < 2.5,
                "{n} + {k}"
            );
        }
        // Theorem 3 for 2n quadrics: φ(z) = z/(1 - z) - 4z²/(1 - z²) is stationary at 3 - 2√2. The factor
        // of the cube root is (ρ²|φ''|/2)^(1/3), which the summary prints with 9/2.
        let phi = |z: f64| z / (1.0 - z) - 4.0 * z * z / (1.0 - z * z);
        let (rho, h) = (3.0 - 8f64.sqrt(), 1e-4);
        let curvature = (phi(rho + h) - 2.0 * phi(rho) + phi(rho - h)) / (h * h);
        let formula = phi(rho) * n as f64 + 2.338107 * (rho * rho * curvature.abs() / 2.0 * n as f64).cbrt();
        assert!((predicted_degree(n, 2 * n, 0) - formula).abs() < 1.0, "{n}: {formula}");
    }
    // Over F_2, n quadrics reach about 0.09 n + n^(1/3).
    assert!((predicted_degree(1000, 1000, 2) - 100.0).abs() < 2.0);
}

#[test]
fn the_true_series_counts_monomials() {
    let (estimate, cubic) = study("x,y,z\n0\nx^2 - y, x^3 - z");
    assert_eq!(
        (cubic.dimension(), cubic.hilbert_numerator(), cubic.solution_count()),
        (1, vec![1.into(), 2.into()], None)
    );
    assert_eq!((estimate.bezout_number(), estimate.degree_of_regularity()), (6.into(), 4));
    let fat = study("x,y\n7\nx^3, x*y, y^2*(y - 1)").1;
    assert_eq!(
        (fat.hilbert_numerator(), fat.degree(), fat.solution_count()),
        ([1, 2, 2].map(BigInt::from).into(), 5.into(), Some(2))
    );
    assert_eq!(study("x,y\n2\nx^2 + x, y^2 + y").1.solution_count(), None);
    // 10^9 solutions are past the limit for solving, and not for counting.
    assert_eq!(study("x,y,z\n0\nx^1000 - y, y^1000 - z, z^1000 - 1").1.degree(), BigInt::from(1_000_000_000));
    let (estimate, unit) = study("x\n0\n3");
    assert_eq!((estimate.degree_of_regularity(), unit.status(), unit.solution_count()), (0, Status::Empty, Some(0)));
    assert_eq!(study("x,y\n0\nx^2 + y, y^2 + x").0.largest_matrix(), (6.into(), 10.into()));
}
