//! The command line.

use clap::{Args, Parser, Subcommand, ValueEnum};
use rur::{BigInt, Options};
use std::path::PathBuf;
use std::time::Duration;

const EXIT_STATUS: &str =
    "Exit status: 0 for an answer (finite, empty or infinite), 1 if verify rejects, 2 for bad input, 3 for a limit.";

/// Certified rational univariate representations of polynomial systems
#[derive(Parser)]
#[command(name = "rur", version, after_help = EXIT_STATUS)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve a system
    #[command(after_help = EXIT_STATUS)]
    Solve(Solve),
    /// Get solutions or another format from a stored JSON result, without solving again
    #[command(after_help = EXIT_STATUS)]
    Show(Show),
    /// Check a stored JSON result against its system, trusting nothing in it
    #[command(after_help = EXIT_STATUS)]
    Verify(Verify),
}

#[derive(Args)]
pub struct Input {
    /// The system: its variables, its characteristic, then polynomials separated by commas; `-` is standard input
    pub file: PathBuf,
    /// Work modulo this prime, whatever characteristic the file gives
    #[arg(long, value_name = "P")]
    pub prime: Option<u64>,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub input: Input,
    /// Use this linear form, with one integer for each variable
    #[arg(long, value_name = "A1,...,An", value_delimiter = ',', allow_hyphen_values = true, value_parser = integer)]
    form: Option<Vec<BigInt>>,
    /// How to look for a separating form
    #[arg(long, value_enum, default_value = "sparse")]
    strategy: Strategy,
    /// How to find the coefficients over Q; the result is the same
    #[arg(long, value_enum, default_value = "automatic")]
    route: Route,
    /// The level to reach over Q; modulo a prime it is always proved
    #[arg(long, value_enum, default_value = "checked")]
    certify: Level,
    #[command(flatten)]
    pub wanted: Wanted,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub resources: Resources,
}

#[derive(Args)]
pub struct Show {
    /// The stored result; `-` is standard input
    pub result: PathBuf,
    #[command(flatten)]
    pub wanted: Wanted,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub resources: Resources,
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    pub input: Input,
    /// The stored result; `-` is standard input
    pub result: PathBuf,
    /// The level to reach, if the result claims a lower one
    #[arg(long, value_enum, default_value = "checked")]
    certify: Level,
    #[command(flatten)]
    pub resources: Resources,
}

#[derive(Args)]
#[command(next_help_heading = "Solutions")]
pub struct Wanted {
    /// List the real solutions, each in a box of its own
    #[arg(long)]
    real: bool,
    /// List all complex solutions, each in a box of its own
    #[arg(long)]
    pub complex: bool,
    /// List the solutions in the base field, exactly
    #[arg(long)]
    pub rational: bool,
    /// Make each interval at most 2^-BITS wide, both absolutely and relatively
    #[arg(long, value_name = "BITS", default_value_t = 64, value_parser = clap::value_parser!(u64).range(..=1 << 26))]
    pub precision: u64,
    /// List the real solutions with the exact sign of this polynomial; may be repeated
    #[arg(long = "sign", value_name = "POLYNOMIAL", allow_hyphen_values = true)]
    pub signs: Vec<String>,
}

impl Wanted {
    pub fn real(&self) -> bool {
        self.real || !self.signs.is_empty()
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    Checked,
    Sound,
    Proved,
}

impl From<Level> for rur::Level {
    fn from(level: Level) -> Self {
        match level {
            Level::Checked => Self::Checked,
            Level::Sound => Self::Sound,
            Level::Proved => Self::Proved,
        }
    }
}

impl Verify {
    pub fn options(&self) -> Options {
        self.resources.options().certify(self.certify.into())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// How to write the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Write to this file, which is replaced only once the result is whole
    #[arg(short, long = "output", value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Add the time spent in each stage to the result, and name each stage on standard error
    #[arg(short, long)]
    pub verbose: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Resources")]
pub struct Resources {
    /// Threads to use; 0 means one for each core
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// Seed of every random choice
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Give up after this much wall time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Give up rather than use more memory; in MiB, or with a unit as in 512M or 4G [default: 3/4 of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory_limit: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    Msolve,
}

#[derive(Clone, Copy, ValueEnum)]
enum Strategy {
    Sparse,
    Random,
    Deterministic,
    FewestFromFirst,
    FewestFromLast,
}

#[derive(Clone, Copy, ValueEnum)]
enum Route {
    Automatic,
    Primes,
    Newton,
}

fn integer(text: &str) -> Result<BigInt, &'static str> {
    text.trim().parse().map_err(|_| "expected an integer")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "K" | "KB" | "KIB" => 10,
        "" | "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        "T" | "TB" | "TIB" => 40,
        _ => return Err("the unit must be K, M, G or T"),
    };
    let size = number.trim().parse::<f64>().ok().filter(|&size| size > 0.0).ok_or("expected a positive size")?;
    Ok((size * (1u64 << shift) as f64) as usize)
}

impl Output {
    pub fn format(&self) -> rur::Format {
        match self.format {
            Format::Text => rur::Format::Text,
            Format::Json => rur::Format::Json,
            Format::Msolve => rur::Format::Msolve,
        }
    }
}

impl Resources {
    pub fn options(&self) -> Options {
        let mut options = Options::new().threads(self.threads).seed(self.seed);
        if let Some(limit) = self.time_limit {
            options = options.time_limit(limit);
        }
        if let Some(limit) = self.memory_limit {
            options = options.memory_limit(limit);
        }
        options
    }
}

impl Solve {
    pub fn options(&self) -> Options {
        let strategy = match self.strategy {
            Strategy::Sparse => rur::Strategy::Sparse,
            Strategy::Random => rur::Strategy::Random,
            Strategy::Deterministic => rur::Strategy::Deterministic,
            Strategy::FewestFromFirst => rur::Strategy::FewestFromFirst,
            Strategy::FewestFromLast => rur::Strategy::FewestFromLast,
        };
        let route = match self.route {
            Route::Automatic => rur::Route::Automatic,
            Route::Primes => rur::Route::Primes,
            Route::Newton => rur::Route::Newton,
        };
        let options = self
            .resources
            .options()
            .strategy(strategy)
            .route(route)
            .certify(self.certify.into())
            .points_suffice(self.wanted.rational);
        match &self.form {
            Some(form) => options.form(form.iter().cloned()),
            None => options,
        }
    }
}
