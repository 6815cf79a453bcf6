//! Answers as text.

mod decimal;
mod json;
mod text;

use crate::answer::Answer;
use crate::base::context::Call;
use crate::options::Options;
use std::io::{self, Write};

/// A way to write an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For people. Its layout may change between releases.
    #[default]
    Text,
    /// For programs and for storage.
    Json,
}

/// Writes an answer, with whatever else is asked for.
///
/// ```
/// use rur::{Format, Options, Report, System};
///
/// let answer = rur::solve(&System::parse("x\n7\nx^2 - 2")?, &Options::new())?;
/// assert!(Report::new(&answer).render(Format::Json)?.contains(r#""f": ["5", "0", "1"]"#));
/// # Ok::<(), rur::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Report<'a> {
    answer: &'a Answer,
    timings: bool,
    threads: usize,
}

impl<'a> Report<'a> {
    /// A report of the answer alone.
    pub fn new(answer: &'a Answer) -> Self {
        Self { answer, timings: false, threads: 1 }
    }

    /// Adds the time spent in each stage. Without it, equal answers give equal text.
    pub fn timings(self, timings: bool) -> Self {
        Self { timings, ..self }
    }

    /// How many threads may turn large numbers into digits. The default is 1, and 0 means one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Writes the report piece by piece.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let call = Call::new(&Options::new().threads(self.threads).controls);
        match format {
            Format::Text => text::write(call.context(), self, out),
            Format::Json => json::write(call.context(), self, out),
        }
    }

    /// The report as one string.
    pub fn render(&self, format: Format) -> crate::Result<String> {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes).map_err(|error| crate::Error::invalid(error.to_string()))?;
        Ok(String::from_utf8(bytes).expect("every writer writes strings"))
    }
}
