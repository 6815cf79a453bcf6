//! The `rur` command.

mod arguments;
mod files;
mod progress;

use arguments::{Command, CommandLine, Input, Solve};
use clap::Parser;
use files::Destination;
use progress::Display;
use rur::{ErrorKind, Report, System};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

pub struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    fn bad_input(message: String) -> Self {
        Self { status: 2, message }
    }

    fn limit(message: String) -> Self {
        Self { status: 3, message }
    }

    fn in_file(error: rur::Error, path: &Path) -> Self {
        let failure = Self::from(error);
        let name = if path == "-" { Path::new("standard input") } else { path };
        Self { message: format!("{}: {}", name.display(), failure.message), ..failure }
    }
}

impl From<rur::Error> for Failure {
    fn from(error: rur::Error) -> Self {
        match error.kind() {
            ErrorKind::Syntax | ErrorKind::InvalidInput | ErrorKind::NotSeparating => Self::bad_input(error.to_string()),
            _ => Self::limit(error.to_string()),
        }
    }
}

fn read_system(input: &Input) -> Result<System, Failure> {
    let text = files::read(&input.file)?;
    let system = input.prime.map_or_else(|| System::parse(&text), |p| System::parse_with_characteristic(&text, p));
    system.map_err(|error| Failure::in_file(error, &input.file))
}

fn solve(arguments: &Solve) -> Result<(), Failure> {
    let (system, output) = (read_system(&arguments.input)?, &arguments.output);
    let destination = Destination::new(output.output.as_deref())?;
    let (options, display) = Display::attach(arguments.options(), output.verbose);
    let answer = rur::solve(&system, &options)?;
    drop(display);
    let report = Report::new(&answer).timings(output.verbose).threads(arguments.resources.threads);
    destination.write(|out| report.write(output.format(), out))
}

fn main() -> ExitCode {
    let outcome = match CommandLine::parse().command {
        Command::Solve(arguments) => solve(&arguments),
    };
    let Err(Failure { status, message }) = outcome else { return ExitCode::SUCCESS };
    // If standard error is closed, the status still tells.
    let _ = writeln!(std::io::stderr(), "rur: {message}");
    ExitCode::from(status)
}
