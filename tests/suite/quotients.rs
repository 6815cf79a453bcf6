//! Bases, multiplication matrices and normal forms, against evaluation at known points.

use crate::engines::methods;
use crate::families;
use rur::{BigInt, Choice, Engine, ErrorKind, Options, System};

fn border(choice: Choice) -> Options {
    Options::new().engine(Engine::Border).choice(choice)
}

fn basis(text: &str, options: &Options) -> Vec<Vec<u32>> {
    let mut basis = rur::quotient(&System::parse(text).unwrap(), options).unwrap().basis();
    basis.sort();
    basis
}

/// Whether coordinates in a basis take a value at a point.
fn takes(coordinates: &[(BigInt, BigInt)], basis: &[Vec<u32>], point: [i64; 3], value: BigInt, p: u64) -> bool {
    let add = |(above, below): (BigInt, BigInt), ((a, b), exponents): (&(BigInt, BigInt), &Vec<u32>)| {
        (above * b + a * power(point, exponents) * &below, below * b)
    };
    let (above, below) = coordinates.iter().zip(basis).fold((-value, 1.into()), add);
    below > BigInt::ZERO && if p == 0 { above == BigInt::ZERO } else { above % p == BigInt::ZERO }
}

fn power(point: [i64; 3], exponents: &[u32]) -> BigInt {
    point.iter().zip(exponents).map(|(&x, &e)| BigInt::from(x).pow(e)).product()
}

#[test]
fn every_engine_and_choice_agrees_with_the_points() {
    // With u = x + y and v = x + 2y, the points have u in {1, 2, 5} and v in {0, 3}.
    let points: Vec<[i64; 3]> = [1, 2, 5].iter().flat_map(|u| [0, 3].map(|v| [2 * u - v, v - u, 7 * u + 1])).collect();
    let body =
        "(x + y - 1)*(x + y - 2)*(x + y - 5) + x*(z - 7*x - 7*y - 1), (x + 2*y)*(x + 2*y - 3), z - 7*x - 7*y - 1";
    for p in [0, 101, (1 << 61) - 1] {
        let sized = [Choice::Minsz, Choice::Mix].map(border).into_iter().filter(|_| p == 0);
        for options in methods().into_iter().chain(sized) {
            let quotient = rur::quotient(&System::parse(format!("x,y,z\n{p}\n{body}")).unwrap(), &options).unwrap();
            let basis = quotient.basis();
            assert!(quotient.dimension() == 6 && basis[0] == [0, 0, 0]);
            let forms = quotient
                .normal_forms(
                    &System::parse(format!("x,y,z\n{p}\nx^5*z^2 - 3*y^4 + 200, 0, {body}")).unwrap(),
                    &options,
                )
                .unwrap();
            assert!(forms[1..].iter().all(|form| *form == vec![(0.into(), 1.into()); 6]));
            for &point in &points {
                assert!(takes(
                    &forms[0],
                    &basis,
                    point,
                    power(point, &[5, 0, 2]) - 3 * power(point, &[0, 4, 0]) + 200,
                    p
                ));
                for variable in 0..3 {
                    let matrix = quotient.multiplication_matrix(variable, &options).unwrap();
                    assert!((0..6).all(|i| takes(
                        &matrix[i],
                        &basis,
                        point,
                        power(point, &basis[i]) * point[variable],
                        p
                    )));
                }
            }
        }
    }
}

#[test]
fn macaulays_basis_belongs_to_no_monomial_order() {
    // If x > y then x² > xy > y², and the other way round if y > x. So in every order xy leads the
    // combination of these two that lacks the larger square, and no staircase has xy.
    let conics = "x,y\n0\nx^2 + x*y + 2*y^2 - 1, 3*x^2 + 2*x*y + y^2 - x";
    assert_eq!(basis(conics, &border(Choice::Mac)), [[0, 0], [0, 1], [1, 0], [1, 1]]);
    for options in [Options::new(), border(Choice::Dinvlex), border(Choice::Dlex)] {
        assert_eq!(basis(conics, &options), [[0, 0], [0, 1], [0, 2], [1, 0]]);
    }
}

#[test]
fn each_choice_picks_its_own_monomials() {
    let katsura = families::katsura(5, 101);
    assert_eq!(basis(&katsura, &border(Choice::Dinvlex)), basis(&katsura, &Options::new()));
    assert_ne!(basis(&katsura, &border(Choice::Dlex)), basis(&katsura, &Options::new()));
    assert_ne!(basis(&katsura, &border(Choice::Random)), basis(&katsura, &border(Choice::Random).seed(1)));
    // The small coefficient is that of y, and the order would take x.
    let line = "x,y\n0\n1000003*x + y - 1, x^2 + y^2 - 3";
    assert_eq!(basis(line, &border(Choice::Minsz)), [[0, 0], [1, 0]]);
    let mut mixed: Vec<_> = (0..16).map(|seed| basis(line, &border(Choice::Mix).seed(seed))).collect();
    mixed.sort();
    mixed.dedup();
    assert_eq!(mixed, [basis(line, &border(Choice::Dlex)), basis(line, &border(Choice::Minsz))]);
}

#[test]
fn other_systems_have_no_basis_or_an_error() {
    for (options, p) in methods().iter().flat_map(|options| [(options, 0), (options, 7)]) {
        let quotient = |body: &str| rur::quotient(&System::parse(format!("x,y\n{p}\n{body}")).unwrap(), options);
        assert_eq!(quotient("x*y - 1, x").unwrap().dimension(), 0);
        assert_eq!(quotient("x*y - 1").err().unwrap().kind(), ErrorKind::NotFinite);
        let point = quotient("x, y").unwrap();
        assert!(point.multiplication_matrix(2, options).is_err());
        assert!(point.normal_forms(&System::parse("x,y\n5\nx").unwrap(), options).is_err());
    }
}
