//! Real, complex and rational solutions, against points that are known and against substitution.

use crate::cases::cases;
use crate::families;
use crate::known_points::grid;
use crate::support::{Dice, solve};
use rur::{Answer, BigInt, Dyadic, ErrorKind, Format, Interval, Options, Report, Solution, Solutions, System};
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// Compares with `numerator/denominator`.
fn compare(end: &Dyadic, numerator: &BigInt, denominator: &BigInt) -> Ordering {
    let (up, down) = (end.exponent().max(0) as u64, (-end.exponent()).max(0) as u64);
    ((end.mantissa() * denominator) << up).cmp(&(numerator << down))
}

fn holds(interval: &Interval, numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> bool {
    let (numerator, denominator) = (numerator.into(), denominator.into());
    compare(interval.lower(), &numerator, &denominator).is_le()
        && compare(interval.upper(), &numerator, &denominator).is_ge()
}

/// The promises that hold for all boxes: disjoint, narrow, and clear of zero unless they are zero.
fn checked(solutions: Solutions) -> Vec<Solution> {
    let (boxes, precision) = (solutions.as_slice(), solutions.precision() as i64);
    let parts = |solution: &Solution| [solution.real_parts(), solution.imaginary_parts()].concat();
    for (index, solution) in boxes.iter().enumerate() {
        for other in &boxes[..index] {
            assert!(
                parts(solution).iter().zip(&parts(other)).any(|(a, b)| a.upper() < b.lower() || b.upper() < a.lower())
            );
        }
        for interval in
            solution.real_parts().iter().filter(|interval| solution.is_real() && interval.lower() != interval.upper())
        {
            let width = interval.upper() - interval.lower();
            let log = |end: &Dyadic| end.mantissa().bits() as i64 + end.exponent();
            assert!(
                !holds(interval, 0, 1) && log(&width) <= log(interval.lower()).min(1) - 1 - precision,
                "{interval:?}"
            );
        }
    }
    boxes.to_vec()
}

fn real(text: &str, precision: u64) -> Vec<Solution> {
    checked(solve(text).real_solutions(precision, &Options::new()).unwrap())
}

fn complex(text: &str) -> Vec<Solution> {
    checked(solve(text).complex_solutions(64, &Options::new()).unwrap())
}

#[test]
fn the_cases_have_their_counts() {
    for case in cases().iter().filter(|case| case.expected[3] != "-") {
        assert_eq!(real(&case.text, 1).len().to_string(), case.expected[3], "{}", case.name);
        assert_eq!(complex(&case.text).len().to_string(), case.expected[2], "{}", case.name);
    }
}

#[test]
fn known_points_are_found_in_every_way() {
    for seed in 1..=40 {
        let known = grid(&mut Dice(seed * 0x9e37_79b9));
        let (mut expected, boxes) = (known.points.clone(), real(&known.text(0), seed));
        assert_eq!(boxes.len(), expected.len());
        for (point, multiplicity) in &expected {
            let inside = |solution: &&Solution| {
                solution.real_parts().iter().zip(point).all(|(interval, &x)| holds(interval, x, 1))
            };
            assert_eq!(boxes.iter().find(inside).unwrap().multiplicity(), *multiplicity, "seed {seed}");
        }
        for p in [0, 1009, 3] {
            // Modulo 3 points merge, and often no form separates what is left.
            expected
                .iter_mut()
                .filter(|_| p != 0)
                .for_each(|point| point.0.iter_mut().for_each(|x| *x = x.rem_euclid(p)));
            expected.sort();
            expected.dedup_by(|later, first| {
                later.0 == first.0 && {
                    first.1 += later.1;
                    true
                }
            });
            let options = Options::new().points_suffice(true);
            let points = rur::solve(&System::parse(known.text(p as u64)).unwrap(), &options)
                .unwrap()
                .rational_solutions(&options)
                .unwrap();
            let integers = |point: &rur::Point| {
                point.coordinates().into_iter().map(|(x, one)| i64::try_from(x / one).unwrap()).collect::<Vec<_>>()
            };
            assert_eq!(
                points.iter().map(|point| (integers(point), point.multiplicity())).collect::<Vec<_>>(),
                expected,
                "seed {seed} modulo {p}"
            );
            expected.clone_from(&known.points);
        }
    }
}

#[test]
fn rational_roots_of_awkward_kinds() {
    let ten = BigInt::from(10).pow(45);
    let two = |exponent: u32| BigInt::from(2).pow(exponent);
    let sets: [Vec<(BigInt, BigInt)>; 5] = [
        // Close together; on bisection points; Wilkinson's two polynomials; far apart in size.
        vec![(ten.clone(), &ten * 3), (&ten + 3, &ten * 3)],
        [(-2, 1), (-1, 1), (-1, 3), (0, 1), (1, 3), (1, 2), (1, 1), (5, 3), (3, 1)]
            .map(|(a, b)| (a.into(), b.into()))
            .into(),
        (1..=60).map(|k| (k.into(), 1.into())).collect(),
        (1..=40).rev().map(|k| (1.into(), two(k))).collect(),
        vec![(-two(100), 1.into()), (3.into(), two(160) + 1), (two(100) + 1, 1.into()), (two(3000), 7.into())],
    ];
    for roots in sets {
        let text = format!(
            "x\n0\n(x^2 + x + 1){}",
            roots.iter().map(|(a, b)| format!("*({b}*x - ({a}))")).collect::<String>()
        );
        let boxes = real(&text, 10);
        assert_eq!((boxes.len(), complex(&text).len()), (roots.len(), roots.len() + 2));
        assert!(boxes.iter().zip(&roots).all(|(solution, (a, b))| holds(
            &solution.real_parts()[0],
            a.clone(),
            b.clone()
        )));
        let points = solve(&text).rational_solutions(&Options::new()).unwrap();
        assert_eq!(points.len(), roots.len());
        assert!(
            points
                .iter()
                .zip(&roots)
                .all(|(point, (a, b))| &point.coordinates()[0].0 * b == a * &point.coordinates()[0].1)
        );
    }
}

#[test]
fn mignotte_polynomials() {
    // Two roots about 1000^-26 apart, on either side of 1/1000. With the other sign they are a conjugate pair.
    let boxes = real("x\n0\nx^50 - 2*(1000*x - 1)^2", 4);
    let side = |end: &Dyadic| compare(end, &1.into(), &1000.into());
    assert_eq!(
        (boxes.len(), side(boxes[1].real_parts()[0].lower()), side(boxes[2].real_parts()[0].upper())),
        (4, Less, Greater)
    );
    let boxes = complex("x\n0\nx^50 + 2*(1000*x - 1)^2");
    assert_eq!((boxes.len(), boxes.iter().filter(|solution| solution.is_real()).count()), (50, 0));
    assert_eq!(boxes.iter().filter(|solution| (solution.real_parts()[0].to_f64() - 0.001).abs() < 1e-15).count(), 2);
}

#[test]
fn exact_zeros_at_irrational_roots() {
    // x is 0 where y² = 2, and as small as 10^-60 where y² = 3.
    let text = "x,y\n0\n(y^2 - 2)*(y^2 - 3), x - (y^2 - 2)*1e-60";
    let boxes = real(text, 8);
    let zeros: Vec<bool> = boxes.iter().map(|solution| solution.real_parts()[0] == Interval::default()).collect();
    assert_eq!(zeros, [false, true, true, false]);

    let probes = System::parse("x,y\n0\nx, y^2 - 3, y^2 - 2 - 1e-100, x*y - 1e-60*y, 0, -1").unwrap();
    let signs = solve(text).real_solutions(8, &Options::new()).unwrap().signs(&probes, &Options::new()).unwrap();
    let (outer, inner) = ([Greater, Equal, Greater, Equal, Equal, Less], |sign| [Equal, Less, Less, sign, Equal, Less]);
    assert_eq!(signs, [outer, inner(Greater), inner(Less), outer]);
}

#[test]
fn complex_boxes_solve_the_system() {
    let boxes = complex(&families::noon(3, 0));
    assert_eq!(
        (boxes.len(), boxes.iter().filter(|solution| solution.is_real()).count()),
        (21, real(&families::noon(3, 0), 64).len())
    );
    for solution in boxes {
        let x: Vec<(f64, f64)> = solution
            .real_parts()
            .iter()
            .zip(solution.imaginary_parts())
            .map(|(a, b)| (a.to_f64(), b.to_f64()))
            .collect();
        let mul = |a: (f64, f64), b: (f64, f64)| (a.0 * b.0 - a.1 * b.1, a.0 * b.1 + a.1 * b.0);
        for i in 0..3 {
            let (a, b) = (mul(x[(i + 1) % 3], x[(i + 1) % 3]), mul(x[(i + 2) % 3], x[(i + 2) % 3]));
            let value = mul(x[i], (a.0 + b.0 - 1.1, a.1 + b.1));
            assert!((value.0 + 1.0).hypot(value.1) < 1e-13);
        }
    }
    assert_eq!(complex(&families::katsura(8, 0)).iter().filter(|solution| !solution.is_real()).count(), 128 - 44);
}

#[test]
fn stored_results_give_boxes_that_refine() {
    let (options, answer) = (Options::new(), solve("x,y\n0\nx^4 - 4, y - x^3"));
    let stored = Answer::from_json(Report::new(&answer).render(Format::Json).unwrap()).unwrap();
    assert_eq!(stored, answer);
    let mut solutions = stored.complex_solutions(3, &options).unwrap();
    solutions.refine(5000, &options).unwrap();
    let boxes = checked(solutions);
    for root in [&boxes[1].real_parts()[0], &boxes[2].imaginary_parts()[0]] {
        let [a, b] = [root.lower(), root.upper()].map(|end| compare(&(end * end), &2.into(), &1.into()));
        assert!(a != b && root.upper().exponent() < -4990);
    }
}

#[test]
fn printed_digits_are_right() {
    let answer = solve("x,y,z\n0\nx^2 - 2, 8*y - 1, z - 1e-30*x");
    let text = |precision| {
        Report::new(&answer)
            .real(&answer.real_solutions(precision, &Options::new()).unwrap())
            .render(Format::Text)
            .unwrap()
    };
    for precision in 0..100 {
        let text = text(precision);
        let row: Vec<&str> = text.lines().last().unwrap().split_whitespace().collect();
        let digits = row[0].replace('.', "");
        let exact: BigInt = "14142135623730950488016887242096980785696".parse().unwrap();
        let unit = BigInt::from(10).pow(41 - digits.len() as u32);
        assert!(
            row[0].starts_with('0') || digits == ((exact + &unit / 2u32) / unit).to_string(),
            "{precision}: {row:?}"
        );
        assert!(
            precision < 20
                || (digits.len() as f64 > precision as f64 * 0.3 - 3.0
                    && row[1] == "0.125"
                    && row[2].ends_with("e-30")),
            "{row:?}"
        );
    }
}

#[test]
fn what_cannot_be_listed_is_an_error() {
    let options = Options::new();
    assert_eq!(solve("x\n7\nx^2 - 2").real_solutions(64, &options).unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(solve("x,y\n0\nx*y").complex_solutions(64, &options).unwrap_err().kind(), ErrorKind::NotFinite);
    assert_eq!(solve("x,y\n0\nx*y").rational_solutions(&options).unwrap_err().kind(), ErrorKind::NotFinite);
    assert!(real("x\n0\n1", 64).is_empty());
}

/// Each polynomial's real roots are known as `±√(a/b)`, so that squares tell whether a box holds one.
#[test]
fn clusters_and_sparse_polynomials() {
    let near = |k: u32| (BigInt::from(2) * BigInt::from(10).pow(400) + k, BigInt::from(10).pow(400));
    let whole = |a: u32| (BigInt::from(a), BigInt::from(1));
    let tail = "(x^6 + x^5 + 3*x^4 + x^3 + x^2 + x + 7)";
    for (polynomial, squares) in [
        (format!("(x^2 - 2)*(x^2 - 2 - 1e-400)*{tail}"), vec![near(0), near(1)]),
        (
            "(x^2 - 2)*(x^2 - 2 - 1e-400)*(x^2 - 2 - 3e-400)*((x^2 - 2)^2 + 1e-900)".into(),
            vec![near(0), near(1), near(3)],
        ),
        // A cluster on a point of the subdivision, beside one of small fractions.
        (
            "(x^2 - 1)*(2*x^2 - 2 - 1e-400)*(2*x^2 - 2 - 2e-400)*(x^90 + 2)".into(),
            vec![whole(1), (near(1).0, near(0).0), (near(2).0, near(0).0)],
        ),
        ("(x^3000 - 3^1500)*(x^2 - 5)".into(), vec![whole(3), whole(5)]),
        ("(x^200 - 2^100)*(x^200 - (2 + 1e-400)^100)".into(), vec![near(0), near(1)]),
        // The derivative has a triple root.
        ("(x^200 - 2^100)^4 - (3^100 - 2^100)^4".into(), vec![whole(3)]),
    ] {
        let real = solve(&format!("x\n0\n{polynomial}")).real_solutions(10, &Options::new()).unwrap();
        let boxes: Vec<_> = real.as_slice().iter().map(|solution| &solution.real_parts()[0]).collect();
        assert_eq!(boxes.len(), 2 * squares.len(), "{polynomial}");
        assert!(boxes.windows(2).all(|pair| pair[0].upper() < pair[1].lower()));
        for (interval, (a, b)) in boxes.iter().zip(squares.iter().rev().chain(&squares)) {
            let excess = |end: &Dyadic| {
                let shift = 2 * end.exponent();
                ((end.mantissa().pow(2) * b) << shift.max(0)) - (a << (-shift).max(0))
            };
            assert!(excess(interval.lower()) * excess(interval.upper()) <= BigInt::ZERO, "{polynomial}");
        }
    }
}
