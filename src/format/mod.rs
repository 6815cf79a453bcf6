//! Answers as text.

mod decimal;
mod json;
mod msolve;
pub mod stored;
mod table;
mod text;

use crate::answer::{Answer, Status};
use crate::base::context::{Call, Controls};
use crate::base::error::Error;
use crate::base::progress::Stage;
use crate::options::Options;
use crate::representation::Point;
use crate::solutions::{Solution, Solutions};
use std::cmp::Ordering;
use std::io::{self, Write};
use std::time::Duration;

/// A way to write an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For people. Its layout may change between releases.
    #[default]
    Text,
    /// For programs and for storage.
    Json,
    /// As msolve writes it. It has a place for real solutions only.
    Msolve,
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
    real: Option<&'a Solutions>,
    complex: Option<&'a Solutions>,
    rational: Option<&'a [Point]>,
    signs: (&'a [String], &'a [Vec<Ordering>]),
    timings: bool,
    options: Option<&'a Options>,
}

impl<'a> Report<'a> {
    /// A report of the answer alone.
    pub fn new(answer: &'a Answer) -> Self {
        Self { answer, real: None, complex: None, rational: None, signs: (&[], &[]), timings: false, options: None }
    }

    /// Adds the answer's real solutions.
    pub fn real(self, solutions: &'a Solutions) -> Self {
        Self { real: Some(solutions), ..self }
    }

    /// Adds to the real solutions the signs that [`Solutions::signs`] found for polynomials with this text.
    pub fn signs(self, polynomials: &'a [String], signs: &'a [Vec<Ordering>]) -> Self {
        Self { signs: (polynomials, signs), ..self }
    }

    /// Adds the answer's complex solutions.
    pub fn complex(self, solutions: &'a Solutions) -> Self {
        Self { complex: Some(solutions), ..self }
    }

    /// Adds the answer's solutions in the base field.
    pub fn rational(self, points: &'a [Point]) -> Self {
        Self { rational: Some(points), ..self }
    }

    /// Adds the structure found and the time spent in each stage, that of the boxes included.
    /// Without it, equal answers give equal text.
    pub fn timings(self, timings: bool) -> Self {
        Self { timings, ..self }
    }

    /// Turns large numbers into digits with these options' threads, time limit and canceller. It reports no progress.
    pub fn options(self, options: &'a Options) -> Self {
        Self { options: Some(options), ..self }
    }

    /// Writes the report piece by piece.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.check().map_err(|fault| io::Error::new(io::ErrorKind::InvalidInput, fault))?;
        let controls = self.options.map(|options| options.controls.clone()).unwrap_or_default();
        let call = Call::new(&Controls { progress: None, ..controls });
        // An answer without a representation is its points.
        let formless = self.answer.status == Status::Finite && self.answer.rur.is_none();
        let report = &Report { rational: self.rational.or(formless.then_some(&self.answer.field_points)), ..*self };
        match format {
            Format::Text => text::write(call.context(), report, out),
            Format::Json => json::write(call.context(), report, out),
            Format::Msolve => msolve::write(call.context(), report, out),
        }
    }

    fn stage_times(&self) -> Vec<(Stage, Duration)> {
        let mut times = self.answer.timings.clone();
        let boxes = self.real.into_iter().chain(self.complex).map(Solutions::time).reduce(|a, b| a + b);
        // A stored result has the time of the boxes that it once listed.
        times.retain(|entry| entry.0 != Stage::Solutions || boxes.is_none());
        times.extend(boxes.map(|time| (Stage::Solutions, time)));
        times
    }

    fn check(&self) -> Result<(), &'static str> {
        let (n, real) = (self.answer.variables.len(), self.real.map_or(&[][..], Solutions::as_slice));
        let mut boxes = real.iter().chain(self.complex.map_or(&[][..], Solutions::as_slice));
        if boxes.any(|solution| solution.real_parts().len() != n)
            || self.rational.iter().copied().flatten().any(|point| point.coordinates.len() != n)
        {
            return Err("the solutions belong to another answer");
        }
        let (polynomials, signs) = self.signs;
        let fitting = polynomials.is_empty() && signs.is_empty()
            || signs.len() == real.len() && signs.iter().all(|row| row.len() == polynomials.len());
        if fitting && real.iter().all(Solution::is_real) {
            Ok(())
        } else {
            Err("the real solutions must all be real, with one sign each for each polynomial")
        }
    }

    /// The report as one string.
    pub fn render(&self, format: Format) -> crate::Result<String> {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes)
            .map_err(|error| error.downcast().unwrap_or_else(|other| Error::invalid(other.to_string())))?;
        Ok(String::from_utf8(bytes).expect("every writer writes strings"))
    }
}
