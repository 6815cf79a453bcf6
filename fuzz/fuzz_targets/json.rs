//! Any bytes as a stored result. What opens must be safe to use, and must write back as itself.

#![no_main]

use rur::{Answer, Format, Options, Report, System};
use std::time::Duration;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::new().threads(1).time_limit(Duration::from_millis(60)).memory_limit(64 << 20);
    let _ = rur::verify(&System::parse(include_str!("../../tests/stored/system.ms")).unwrap(), bytes, &options);
    let Ok(answer) = Answer::from_json(bytes) else { return };
    let _ = (
        answer.complex_solutions(8, &options),
        answer.rational_solutions(&options),
        Report::new(&answer).render(Format::Msolve),
    );
    assert_eq!(Answer::from_json(Report::new(&answer).render(Format::Json).unwrap()).unwrap(), answer);
});
