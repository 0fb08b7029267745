//! The errors that a fallback may catch.
//!
//! The translation learns some things by trying the user's SQL. Only an error that this SQL causes
//! is an answer. Any other ends the run: a time limit, a lack of memory, a broken file, or a bug.

use crate::diagnostic::{Error, ErrorCode, Result};

/// The SQL is valid, but fails on some value.
pub(crate) fn is_bad_value(error: &Error) -> bool {
    matches!(error.code(), ErrorCode::Evaluation | ErrorCode::Overflow)
}

/// DuckDB does not run the SQL. It works out constants early, so even a check may meet a bad value.
pub(crate) fn is_refused_by_duckdb(error: &Error) -> bool {
    matches!(error.code(), ErrorCode::Query | ErrorCode::TooLarge) || is_bad_value(error)
}

/// One way to translate the SQL does not work, and another may.
pub(crate) fn is_refused(error: &Error) -> bool {
    error.code() == ErrorCode::Specification || is_refused_by_duckdb(error)
}

/// Gives an expected error to the caller as a value, and passes on any other.
pub(crate) fn caught<T>(outcome: Result<T>, expected: fn(&Error) -> bool) -> Result<Result<T>> {
    match outcome {
        Err(error) if !expected(&error) => Err(error),
        other => Ok(other),
    }
}
