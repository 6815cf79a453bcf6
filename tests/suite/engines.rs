//! Every engine against the default one, which the other suites check.

use crate::families;
use crate::support::Dice;
use rur::{Answer, Choice, Engine, ErrorKind, Format, Level, Options, Report, Route, Status, System};

pub fn methods() -> Vec<Options> {
    let border = [Choice::Mac, Choice::Dlex, Choice::Dinvlex, Choice::Random]
        .map(|choice| Options::new().engine(Engine::Border).choice(choice));
    [Engine::F4, Engine::F5].map(|engine| Options::new().engine(engine)).into_iter().chain(border).collect()
}

fn all_agree(text: &str, adjust: impl Fn(Options) -> Options) -> Answer {
    let system = System::parse(text).unwrap();
    let mut answers: Vec<Answer> = methods()
        .into_iter()
        .map(|options| rur::solve(&system, &adjust(options).points_suffice(true)).unwrap())
        .collect();
    answers
        .iter()
        .enumerate()
        .for_each(|(method, answer)| assert_eq!(*answer, answers[0], "method {method} on {text}"));
    answers.remove(0)
}

#[test]
fn classical_systems_get_identical_answers() {
    for p in [0, 101, 1_073_741_827, (1 << 61) - 1] {
        for text in [
            families::katsura(7, p),
            families::cyclic(5, p),
            families::noon(3, p),
            families::squared(&families::katsura(3, p)),
        ] {
            assert!(all_agree(&text, |options| options.route(Route::Primes)).rur().is_some() || p == 101);
        }
    }
    all_agree(&families::cyclic(5, 0), |options| options.route(Route::Newton).form([1, -3, 7, 20, 45]));
}

#[test]
fn random_systems_get_identical_answers_and_series() {
    let (mut dice, mut seen) = (Dice(19), Vec::new());
    for round in 0..300 {
        let (n, p) = (2 + round % 3, [0, 2, 3, 101, 65521][round % 5]);
        let shape = (n - 1 + round % 7 / 3, 1 + round % 11 / 3, if n == 4 { 2 } else { 3 });
        let text = families::random(n, p, shape, &mut |bound| dice.below(bound));
        let answer = all_agree(&text, |options| options);
        let series = |options: &Options| {
            let observation = rur::observe(&System::parse(&text).unwrap(), options).unwrap();
            (observation.status(), observation.dimension(), observation.hilbert_numerator())
        };
        let all: Vec<_> = methods().iter().map(series).collect();
        assert!(
            all.iter().all(|one| *one == all[0]) && (all[0].0, all[0].1) == (answer.status(), answer.dimension()),
            "{text}"
        );
        seen.push((answer.status(), answer.dimension()));
    }
    for kind in [(Status::Empty, 0), (Status::Finite, 0), (Status::Infinite, 1), (Status::Infinite, 2)] {
        assert!(seen.iter().filter(|&&other| other == kind).count() >= 5, "too few of {kind:?}");
    }
}

#[test]
fn an_infinite_answer_has_its_dimension() {
    let chain = families::system(9, 7, (1..9).map(|i| format!("x{i}*x{}", i + 1)));
    let ring = families::system(7, 7, (1..=7).map(|i| format!("x{i}*x{}", i % 7 + 1)));
    let texts = [
        ("x,y,z\n0\n0".into(), 3),
        ("x,y,z\n0\nx^2 - y, x^3 - z".into(), 1),
        ("x,y,z\n0\nx*z, y*z".into(), 2),
        // Every linear form over F_2 divides the top form, so that none can show regularity.
        ("x,y\n2\nx*y*(x + y) + 1".into(), 1),
        (families::cyclic(4, 0), 1),
        (chain, 5),
        (ring, 3),
    ];
    for (text, dimension) in texts {
        let answer = all_agree(&text, |options| options.certify(Level::Proved));
        assert_eq!((answer.status(), answer.dimension()), (Status::Infinite, dimension), "{text}");
        let (system, json) = (System::parse(&text).unwrap(), Report::new(&answer).render(Format::Json).unwrap());
        assert_eq!(Answer::from_json(&json).unwrap(), answer);
        assert_eq!(rur::verify(&system, &json, &Options::new()).unwrap().level(), Level::Proved);
        assert!(rur::verify(&system, json.replace("\"dimension\"", "\"other\""), &Options::new()).is_ok());
        let wrong = json.replace(
            &format!("\"dimension\": {dimension}"),
            &format!("\"dimension\": {}", if dimension == 1 { 2 } else { 1 }),
        );
        assert_eq!(rur::verify(&system, wrong, &Options::new()).unwrap_err().kind(), ErrorKind::Rejected);
    }
}

#[test]
fn choices_by_size_need_sizes() {
    let options = Options::new().engine(Engine::Border).choice(Choice::Minsz);
    assert!(rur::solve(&System::parse("x\n0\nx^2 - 2").unwrap(), &options).unwrap_err().to_string().contains("minsz"));
    assert_eq!(
        rur::quotient(&System::parse("x\n7\nx^2 - 2").unwrap(), &options).err().unwrap().kind(),
        ErrorKind::InvalidInput
    );
}
