//! Statuses and the version.

use safer_ffi::prelude::*;
use std::ffi::c_char;

/// The outcome of a call. Numbers are never reused, and later releases may add more.
pub type rur_status = u32;

/// Success. No solution and infinitely many solutions are successes too.
pub const RUR_OK: rur_status = 0;
/// A pointer that is needed is NULL.
pub const RUR_ERROR_NULL: rur_status = 1;
/// An index is out of range.
pub const RUR_ERROR_INDEX: rur_status = 2;
/// Text cannot be read. The error has a line and a column.
pub const RUR_ERROR_SYNTAX: rur_status = 3;
/// An argument makes no sense, such as a composite characteristic.
pub const RUR_ERROR_INVALID_INPUT: rur_status = 4;
/// The caller's form does not separate the solutions. The error has the variable where the test failed.
pub const RUR_ERROR_NOT_SEPARATING: rur_status = 5;
/// No separating form was found over this small prime field.
pub const RUR_ERROR_CHARACTERISTIC_TOO_SMALL: rur_status = 6;
/// The input or an intermediate degree is past a documented limit.
pub const RUR_ERROR_SIZE_LIMIT: rur_status = 7;
/// The computation needs more memory than it may have.
pub const RUR_ERROR_MEMORY_LIMIT: rur_status = 8;
/// The time limit ran out.
pub const RUR_ERROR_TIME_LIMIT: rur_status = 9;
/// The caller cancelled.
pub const RUR_ERROR_CANCELLED: rur_status = 10;
/// The result has no representation, or has infinitely many solutions.
pub const RUR_ERROR_NOT_FINITE: rur_status = 11;
/// A number does not fit the machine integer that was asked for.
pub const RUR_ERROR_OVERFLOW: rur_status = 12;
/// A fault in the library. Please report it; all handles stay valid.
pub const RUR_ERROR_INTERNAL: rur_status = 13;
/// A check found a stored result or a plan to be wrong.
pub const RUR_ERROR_REJECTED: rur_status = 14;
/// The checkpoint cannot be read or written, as on a full disk. What it had saved stays valid.
pub const RUR_ERROR_STORAGE: rur_status = 15;

/// A short description of a status. The string is static.
#[ffi_export]
pub fn rur_status_message(status: rur_status) -> *const c_char {
    let message = match status {
        RUR_OK => c"success",
        RUR_ERROR_NULL => c"a required pointer is NULL",
        RUR_ERROR_INDEX => c"index out of range",
        RUR_ERROR_SYNTAX => c"the text cannot be read",
        RUR_ERROR_INVALID_INPUT => c"invalid input",
        RUR_ERROR_NOT_SEPARATING => c"the form does not separate the solutions",
        RUR_ERROR_CHARACTERISTIC_TOO_SMALL => c"the characteristic is too small",
        RUR_ERROR_SIZE_LIMIT => c"size limit",
        RUR_ERROR_MEMORY_LIMIT => c"memory limit",
        RUR_ERROR_TIME_LIMIT => c"time limit",
        RUR_ERROR_CANCELLED => c"cancelled",
        RUR_ERROR_NOT_FINITE => c"the system has no solution or infinitely many",
        RUR_ERROR_OVERFLOW => c"the number does not fit",
        RUR_ERROR_INTERNAL => c"internal error",
        RUR_ERROR_REJECTED => c"the stored result or plan is wrong",
        RUR_ERROR_STORAGE => c"the checkpoint cannot be read or written",
        _ => c"unknown status",
    };
    message.as_ptr()
}

/// The version of the library that is loaded, as "major.minor.patch". The string is static.
#[ffi_export]
pub fn rur_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Frees a string that the library returned as `char *`.
#[ffi_export]
pub fn rur_string_free(string: Option<char_p::Box>) {
    drop(string);
}
