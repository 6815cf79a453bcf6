//! The solver for measured data, against the exact one.

use crate::families;
use crate::support::solve;
use rur::{Approximation, ErrorKind, Options, Status, System};

fn approximate(text: &str, tolerance: f64) -> Approximation {
    rur::approximate(&System::parse(text).unwrap(), &Options::new().tolerance(tolerance)).unwrap()
}

/// Each exact solution must have as many points within `error`, relative above 1, as its multiplicity.
fn compare(text: &str, error: f64) -> Approximation {
    let (found, answer) = (approximate(text, 0.0), solve(text));
    assert_eq!(found.points().len(), answer.rur().unwrap().quotient_dimension());
    for exact in answer.complex_solutions(64, &Options::new()).unwrap().as_slice() {
        let is_near = |point: &&rur::ApproximatePoint| {
            let values = point.real_parts().iter().chain(point.imaginary_parts());
            values
                .zip(exact.real_parts().iter().chain(exact.imaginary_parts()))
                .all(|(x, y)| (x - y.to_f64()).abs() < error * x.abs().max(1.0))
        };
        assert_eq!(found.points().iter().filter(is_near).count(), exact.multiplicity(), "{text}");
    }
    found
}

/// The poses of a Stewart platform with made-up joints, in Cayley's parameters for the rotation. It is nearly flat
/// and regular, so some poses are near infinity, and its basis needs more than 106 bits.
fn platform() -> String {
    let rotation = [
        ["1 + a^2 - b^2 - c^2", "2*(a*b - c)", "2*(a*c + b)"],
        ["2*(a*b + c)", "1 - a^2 + b^2 - c^2", "2*(b*c - a)"],
        ["2*(a*c - b)", "2*(b*c + a)", "1 - a^2 - b^2 + c^2"],
    ];
    let legs = [
        ([866, 501, 1], [259, 966, -1], 810_000),
        ([1, 1000, -2], [-257, 967, 2], 840_000),
        ([-865, 499, 1], [-966, -258, 1], 790_000),
        ([-867, -500, 0], [-707, -708, -2], 800_000),
        ([-1, -999, 2], [708, -706, 0], 830_000),
        ([866, -502, -1], [965, -260, 1], 820_000),
    ];
    let leg = |(base, top, square): ([i32; 3], [i32; 3], i32)| {
        let offset = |i: usize| format!("(t{i} - ({}))", base[i]);
        let turned =
            |i: usize| (0..3).map(|j| format!("({})*({})", rotation[i][j], top[j])).collect::<Vec<_>>().join(" + ");
        let lengths: String = (0..3).map(|i| format!("{}^2 + ({})^2 + ", offset(i), top[i])).collect();
        let crossed: String = (0..3).map(|i| format!(" + 2*{}*({})", offset(i), turned(i))).collect();
        format!("(1 + a^2 + b^2 + c^2)*({lengths}(-{square})){crossed}")
    };
    format!("t0,t1,t2,a,b,c\n0\n{}", legs.map(leg).join(",\n"))
}

#[test]
fn simple_solutions_agree_with_the_exact_ones() {
    for text in [families::katsura(6, 0), families::cyclic(5, 0), platform(), "x,y\n0\n1e-6*x^2 - 1e2, y - 3".into()] {
        assert!(compare(&text, 1e-8).points().iter().all(|point| point.residual() < 1e-14));
    }
}

#[test]
fn a_multiple_solution_comes_as_a_cluster() {
    compare("x,y\n0\n(x - 1)^2*(x + 2), y - x^2", 1e-6);
}

#[test]
fn two_conics_keep_their_basis_where_the_groebner_basis_jumps() {
    let conics =
        |epsilon: &str| format!("x,y\n0\nx^2 + 2*y^2 - x - 3 + {epsilon}*x*y, 3*x^2 - y^2 + y - 1 - 2*{epsilon}*x*y");
    let (still, moved) = (compare(&conics("0"), 1e-8), compare(&conics("1e-12"), 1e-8));
    assert!(still.basis() == moved.basis() && moved.basis().contains(&vec![1, 1]));

    let groebner = |epsilon| rur::quotient(&System::parse(conics(epsilon)).unwrap(), &Options::new()).unwrap();
    assert!(groebner("0").basis().contains(&vec![1, 1]) && groebner("1e-12").basis().contains(&vec![0, 2]));
    let matrix = groebner("1e-12").multiplication_matrix(0, &Options::new()).unwrap();
    assert!(matrix.iter().flatten().any(|(above, below)| above.bits() > below.bits() + 35));
}

#[test]
fn a_tolerance_lets_noisy_equations_meet() {
    let noisy = "x,y\n0\nx^2 + y^2 - 5.0000001, x*y - 1.9999999, x^2 - y^2 + 3.0000002";
    assert_eq!(approximate(noisy, 0.0).status(), Status::Empty);
    let found = approximate(noisy, 1e-5);
    assert_eq!(found.points().len(), 2);
    for (point, sign) in found.points().iter().zip([-1.0, 1.0]) {
        assert!((point.real_parts()[1] - 2.0 * sign).abs() < 1e-6 && (1e-10..1e-6).contains(&point.residual()));
    }
}

#[test]
fn other_systems_get_a_status_or_an_error() {
    let curve = approximate("x,y,z\n0\nx^2 - 0.5*y, x*y - z", 0.0);
    assert_eq!((curve.status(), curve.dimension(), curve.points().len()), (Status::Infinite, 1, 0));
    let failure = |text: &str, tolerance| {
        rur::approximate(&System::parse(text).unwrap(), &Options::new().tolerance(tolerance)).unwrap_err().kind()
    };
    assert_eq!(failure("x\n7\nx", 0.0), ErrorKind::InvalidInput);
    assert_eq!(failure("x\n0\nx", f64::NAN), ErrorKind::InvalidInput);
    assert_eq!(failure("x\n0\nx - 1e400", 0.0), ErrorKind::SizeLimit);
}
