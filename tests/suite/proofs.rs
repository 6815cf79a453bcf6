//! Proofs over Q, and the check of stored results.

use crate::cases::cases;
use crate::families;
use crate::support::{root, solve};
use rur::{Answer, Criterion, ErrorKind, Format, Level, Options, Report, System};
use serde_json::{Value, json};

fn prove(text: &str) -> Answer {
    rur::solve(&System::parse(text).unwrap(), &Options::new().certify(Level::Proved)).unwrap()
}

fn stored(answer: &Answer) -> Value {
    serde_json::from_str(&Report::new(answer).render(Format::Json).unwrap()).unwrap()
}

fn verify(text: &str, result: &Value) -> rur::Result<Level> {
    rur::verify(&System::parse(text).unwrap(), result.to_string(), &Options::new())
        .map(|certificate| certificate.level())
}

fn assert_rejected(text: &str, result: &Value, cause: &str) {
    let error = verify(text, result).unwrap_err();
    assert!(error.kind() == ErrorKind::Rejected && error.to_string().contains(cause), "{text}: {error}");
}

#[test]
fn each_criterion_closes_its_own_kind() {
    let kinds = [
        (families::katsura(6, 0), Criterion::Bezout),
        ("x,y\n0\nx^2 - 2, y^2 - 3, x^3*y - 2*x*y".into(), Criterion::NothingAtInfinity),
        (families::cyclic(5, 0), Criterion::ExactRules),
        ("x,y\n0\nx*y - 1, x".into(), Criterion::ExactRules),
        (families::squared(&families::katsura(3, 0)), Criterion::ExactBasis),
        (families::cyclic(4, 0), Criterion::ExactBasis),
    ];
    for (text, criterion) in kinds {
        let answer = prove(&text);
        assert_eq!(
            (answer.certificate().level(), answer.certificate().criterion()),
            (Level::Proved, Some(criterion)),
            "{text}"
        );
        assert_eq!((answer.status(), answer.rur()), (solve(&text).status(), solve(&text).rur()));
    }
}

#[test]
fn every_case_is_proved_and_verifies() {
    for case in cases().iter().filter(|case| case.expected[0] != "error" && case.name != "exp-big") {
        assert_eq!(verify(&case.text, &stored(&prove(&case.text))), Ok(Level::Proved), "{}", case.name);
    }
}

#[test]
fn forgeries_are_rejected() {
    for p in [0, 101] {
        let system = |first: &str| format!("x,y\n{p}\n{first}, x - y^2");
        let text = system("(y^2 - 2)*(y - 3)^2");
        let good = stored(&solve(&text));
        assert_eq!(verify(&text, &good), Ok(if p == 0 { Level::Sound } else { Level::Proved }));
        let changed = |pointer: &str, value: Value| {
            let mut forged = good.clone();
            *forged.pointer_mut(pointer).unwrap() = value;
            forged
        };
        assert_rejected(&text, &changed("/coordinates/0/numerator/0", json!("5")), "do not solve");
        assert_rejected(&text, &changed("/form/0", json!("1")), "form");
        assert_rejected(&text, &changed("/f/0", json!("7")), "multiply to f");
        assert_rejected(&text, &changed("/quotient_dimension", json!(5)), "dimension");
        assert_rejected(&text, &changed("/variables/0", json!("z")), "variables");
        // Each of these is a true result of another system, and its points do solve this one.
        assert_rejected(&text, &stored(&solve(&system("y^2 - 2"))), "other solutions");
        assert_rejected(&text, &stored(&solve(&system("(y^2 - 2)*(y - 3)^3"))), "other multiplicities");
        assert_rejected(&text, &stored(&solve(&system("(y^2 - 2)^2*(y - 3)"))), "other multiplicities");
        assert_rejected(&text, &stored(&solve(&system("1"))), "other solutions");
        assert_rejected(&text, &stored(&solve(&system("0"))), "other solutions");

        let mut repeated = stored(&solve(&system("y^2 - 1")));
        (repeated["f"], repeated["multiplicities"][0]["factor"]) = (json!(["1", "2", "1"]), json!(["1", "2", "1"]));
        assert_rejected(&system("(y + 1)^2"), &repeated, "repeated factor");
        assert_eq!(Answer::from_json(repeated.to_string()).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}

#[test]
fn stored_solutions_are_checked_too() {
    let folder = root().join("tests/stored");
    let text = std::fs::read_to_string(folder.join("system.ms")).unwrap();
    let good: Value = serde_json::from_slice(&std::fs::read(folder.join("result-1.json")).unwrap()).unwrap();
    assert_eq!(verify(&text, &good), Ok(Level::Proved));
    assert_eq!(Answer::from_json(good.to_string()).unwrap(), prove(&text));
    let forgeries = [
        ("/real/0/box/0", json!(["100", "101"]), "box"),
        ("/real/0/multiplicity", json!(7), "multiplicity"),
        ("/real/0/signs/0", json!(0), "sign"),
        ("/complex/4", good["complex"][3].clone(), "box"),
        ("/rational", json!([]), "rational"),
    ];
    for (pointer, value, cause) in forgeries {
        let mut forged = good.clone();
        *forged.pointer_mut(pointer).unwrap() = value;
        assert_rejected(&text, &forged, cause);
    }
}

#[test]
fn what_is_no_result_says_so() {
    let later = r#"{"format": 2}"#;
    for (json, cause) in [
        ("", "not JSON"),
        ("{\"format\": 1,", "line 1"),
        ("[]", "\"format\""),
        (later, "format 2"),
        (r#"{"format": 1, "characteristic": 0}"#, "characteristic"),
    ] {
        let error = Answer::from_json(json).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
