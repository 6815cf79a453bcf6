//! Results as text.

use super::boundary::*;
use super::options::rur_options;
use super::points::rur_points;
use super::result::rur_result;
use super::solutions::rur_solutions;
use super::status::*;
use crate::format::{Format, Report};
use safer_ffi::prelude::*;

/// For people. Its layout may change between releases.
pub const RUR_FORMAT_TEXT: u32 = 0;
/// For programs and for storage.
pub const RUR_FORMAT_JSON: u32 = 1;
/// As msolve writes it.
pub const RUR_FORMAT_MSOLVE: u32 = 2;

const FORMATS: [Format; 3] = [Format::Text, Format::Json, Format::Msolve];

/// The result as text, in the format that a RUR_FORMAT constant names. Free it with rur_string_free.
/// Of the options, the threads, the limits, the canceller and the progress callback count.
#[ffi_export]
pub fn rur_result_render(
    result: Option<&rur_result>,
    format: u32,
    options: Option<&rur_options>,
    text: Option<Out<'_, char_p::Box>>,
    error: ErrorOut<'_>,
) -> rur_status {
    rur_result_render_solutions(result, None, None, None, format, options, text, error)
}

/// As rur_result_render, with those of the result's real, complex and rational solutions that are not NULL.
/// Solutions of another result are refused.
#[ffi_export]
pub fn rur_result_render_solutions(
    result: Option<&rur_result>,
    real_solutions: Option<&rur_solutions>,
    complex_solutions: Option<&rur_solutions>,
    points: Option<&rur_points>,
    format: u32,
    options: Option<&rur_options>,
    text: Option<Out<'_, char_p::Box>>,
    error: ErrorOut<'_>,
) -> rur_status {
    output(text, error, || {
        let options = rur_options::or_default(options);
        let mut report = Report::new(rur_result::answer(result)?).options(&options);
        report = real_solutions.map_or(report, |real| report.real(&real.0));
        report = complex_solutions.map_or(report, |complex| report.complex(&complex.0));
        report = points.map_or(report, |points| report.rational(&points.0));
        string(report.render(choice(&FORMATS, format, "format")?)?)
    })
}
