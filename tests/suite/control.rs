//! Threads, progress, cancellation and limits.

use crate::families;
use rur::{Canceller, ErrorKind, Format, Options, Report, Route, Stage, System};
use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

fn system(text: &str) -> System {
    System::parse(text).unwrap()
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    for (text, route) in [
        (families::katsura(9, 0), Route::Newton),
        (families::noon(5, 0), Route::Primes),
        (families::katsura(11, 65521), Route::Automatic),
        (families::noon(6, 65521), Route::Automatic),
    ] {
        let [one, three] =
            [1, 3].map(|threads| rur::solve(&system(&text), &Options::new().threads(threads).route(route)).unwrap());
        assert_eq!(one, three);
    }
}

#[test]
fn every_stage_reports_on_the_calling_thread_and_can_be_cancelled() {
    let (system, caller) = (system(&families::noon(4, 0)), std::thread::current().id());
    for (route, own) in [(Route::Newton, Stage::Newton), (Route::Primes, Stage::Primes)] {
        let (options, seen) = (Options::new().threads(2).route(route), Arc::new(Mutex::new(HashSet::new())));
        let log = Arc::clone(&seen);
        let watching = options.clone().progress(move |progress| {
            assert_eq!(std::thread::current().id(), caller);
            log.lock().unwrap().insert(progress.stage);
            ControlFlow::Continue(())
        });
        let timed: HashSet<Stage> =
            rur::solve(&system, &watching).unwrap().timings().iter().map(|timing| timing.0).collect();
        let stages = [
            Stage::Basis,
            Stage::Presolve,
            Stage::Quotient,
            Stage::Parametrization,
            Stage::FormSearch,
            own,
            Stage::Reconstruction,
            Stage::Certificate,
        ];
        assert_eq!((&*seen.lock().unwrap(), &timed), (&stages.into(), &stages.into()));
        for stage in stages {
            let stopping = options.clone().progress(move |progress| {
                if progress.stage == stage { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            assert_eq!(rur::solve(&system, &stopping).unwrap_err().kind(), ErrorKind::Cancelled);
        }
    }
}

#[test]
fn another_thread_cancels() {
    let (canceller, (started, start)) = (Canceller::new(), std::sync::mpsc::channel());
    let options = Options::new()
        .canceller(&canceller)
        .progress(move |_| started.send(()).map_or(ControlFlow::Break(()), ControlFlow::Continue));
    let solver = std::thread::spawn(move || rur::solve(&system(&families::katsura(16, 0)), &options));
    start.recv().unwrap();
    canceller.cancel();
    assert_eq!(solver.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn writing_obeys_the_options() {
    // The smallest of the family whose digits are worth starting threads for.
    let (answer, canceller) =
        (rur::solve(&system(&families::katsura(9, 0)), &Options::new()).unwrap(), Canceller::new());
    canceller.cancel();
    for format in [Format::Text, Format::Json, Format::Msolve] {
        let render =
            |options: Options| Report::new(&answer).options(&options).render(format).map_err(|error| error.kind());
        assert_eq!(render(Options::new().threads(3)), Ok(render(Options::new().threads(1)).unwrap()));
        assert_eq!(render(Options::new().canceller(&canceller)), Err(ErrorKind::Cancelled));
        assert_eq!(render(Options::new().time_limit(Duration::from_nanos(1))), Err(ErrorKind::TimeLimit));
    }
}

#[test]
fn reading_and_rendering_report_and_can_be_stopped() {
    let (answer, seen) = (crate::support::solve("x,y\n0\nx^2 - 2, y^2 - 3"), Arc::new(Mutex::new(Vec::new())));
    let (real, log) = (answer.real_solutions(64, &Options::new()).unwrap(), Arc::clone(&seen));
    let stopping = Options::new().progress(move |progress| {
        log.lock().unwrap().push(progress.stage);
        ControlFlow::Break(())
    });
    assert_eq!(System::read("x\n0\nx", None, &stopping).unwrap_err().kind(), ErrorKind::Cancelled);
    let report = Report::new(&answer).real(&real).options(&stopping);
    assert_eq!(report.render(Format::Text).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(*seen.lock().unwrap(), [Stage::Reading, Stage::Rendering]);

    // The writer throws the switch, so only a check among the boxes can see it.
    struct Switching(Canceller);
    impl std::io::Write for Switching {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            String::from_utf8_lossy(bytes).contains("box").then(|| self.0.cancel());
            Ok(bytes.len())
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let mut out = Switching(Canceller::new());
    let options = Options::new().canceller(&out.0);
    assert!(report.options(&options).write(Format::Json, &mut out).is_err());
}

#[test]
fn limits_become_errors() {
    let (large, kind) =
        (system(&families::katsura(16, 65521)), |outcome: rur::Result<_>| outcome.map(drop).unwrap_err().kind());
    assert_eq!(kind(rur::solve(&large, &Options::new().time_limit(Duration::from_millis(30)))), ErrorKind::TimeLimit);
    assert_eq!(kind(rur::solve(&large, &Options::new().memory_limit(2 << 20))), ErrorKind::MemoryLimit);
    assert_eq!(kind(rur::solve(&system("x,y\n0\nx^60000-1, y^60000-1"), &Options::new())), ErrorKind::SizeLimit);
    assert_eq!(kind(rur::solve(&large, &Options::new().form([1, 2]))), ErrorKind::InvalidInput);
}
