//! Small inputs of the kinds that break solvers, with the answers in `tests/cases/expected.tsv`.

use crate::support::root;
use rur::{Answer, Engine, ErrorKind, Options, Strategy, System};

pub struct Case {
    pub name: String,
    pub text: String,
    /// Status, dimension, distinct solutions and real solutions.
    pub expected: Vec<String>,
}

pub fn cases() -> Vec<Case> {
    let read = |name: &str| std::fs::read_to_string(root().join("tests/cases").join(name)).unwrap();
    let case = |line: &str| {
        let cells: Vec<String> = line.split('\t').map(String::from).collect();
        Case { name: cells[0].clone(), text: read(&format!("{}.ms", cells[0])), expected: cells[1..5].to_vec() }
    };
    read("expected.tsv").lines().skip(1).map(case).collect()
}

fn summary(outcome: &rur::Result<Answer>) -> [String; 3] {
    let Ok(answer) = outcome else { return ["error", "-", "-"].map(String::from) };
    let counts =
        answer.rur().map(|rur| [rur.quotient_dimension(), rur.solution_count()].map(|count| count.to_string()));
    let [dimension, distinct] = counts.unwrap_or(["-".into(), "-".into()]);
    [answer.status().name().into(), dimension, distinct]
}

#[test]
fn every_case_with_every_strategy_and_engine() {
    for case in cases() {
        let strategies = [Strategy::Sparse, Strategy::Random, Strategy::Deterministic]
            .map(|strategy| Options::new().strategy(strategy));
        for options in
            strategies.into_iter().chain([Engine::F5, Engine::Border].map(|engine| Options::new().engine(engine)))
        {
            let outcome = System::parse(&case.text).and_then(|system| rur::solve(&system, &options));
            match case.name.as_str() {
                "exp-big" => assert_eq!(outcome.unwrap_err().kind(), ErrorKind::SizeLimit),
                "f2-grid" => assert_eq!(outcome.unwrap_err().kind(), ErrorKind::CharacteristicTooSmall),
                name => assert_eq!(summary(&outcome), case.expected[..3], "{name}"),
            }
        }
    }
}

#[test]
fn exponents_never_wrap() {
    let solve = |text: &str| rur::solve(&System::parse(text).unwrap(), &Options::new());
    // Modulo 101, 2^65535 = 2^35 = 39.
    assert_eq!(summary(&solve("x\n101\nx^65535 - 39, x^2 - 4")), ["finite", "1", "1"]);
    assert_eq!(solve("x,y\n101\nx^40000*y - 1, x*y^40000 - 1").unwrap_err().kind(), ErrorKind::SizeLimit);
}
