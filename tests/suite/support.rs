use rur::{Answer, BigInt, Options, System};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Where cargo put the libraries that this test was built with.
pub fn library_folder() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

/// An empty folder of the test's own.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// Runs a command that must succeed, and returns its standard output.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(
        output.status.success(),
        "{command:?}: {}\n{stdout}{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    stdout
}

/// Whether a program is installed, with the consequences of [`available`].
pub fn has(program: &str, suite: &str) -> bool {
    available(Command::new(program).arg("--version").output().is_ok(), program, suite)
}

/// If something was not found, the test says that it is skipped, which under CI is a failure.
pub fn available(found: bool, program: &str, suite: &str) -> bool {
    if !found {
        assert!(std::env::var_os("CI").is_none(), "{program} is missing, and CI must run {suite}");
        // Straight to the stream, since the test harness hides what `eprintln!` prints.
        std::io::Write::write_all(
            &mut std::io::stderr(),
            format!("SKIPPED {suite}: {program} is not installed\n").as_bytes(),
        )
        .unwrap();
    }
    found
}

/// The fenced blocks of one language in a Markdown file.
pub fn code_blocks(file: &str, language: &str) -> Vec<String> {
    let text = std::fs::read_to_string(root().join(file)).unwrap();
    text.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .map(String::from)
        .collect()
}

pub fn solve(text: &str) -> Answer {
    rur::solve(&System::parse(text).unwrap(), &Options::new()).unwrap()
}

pub fn value_at(coefficients: &[BigInt], t: &BigInt) -> BigInt {
    coefficients.iter().rev().fold(BigInt::ZERO, |sum, c| sum * t + c)
}

pub fn derivative(coefficients: &[BigInt]) -> Vec<BigInt> {
    coefficients.iter().enumerate().skip(1).map(|(i, c)| c * i).collect()
}

/// A seeded xorshift generator.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 11) % bound
    }

    pub fn signed(&mut self, bound: u64) -> i64 {
        self.below(2 * bound + 1) as i64 - bound as i64
    }
}
