//! Puts the failures of a DuckDB file in plain words. DuckDB's client gives only text to go by.

use crate::data::places::in_source;
use crate::diagnostic::Error;

pub(super) fn failure(name: &str, error: &duckdb::Error) -> Error {
    let reason = error.to_string();
    let error = if reason.starts_with("IO Error: Could not set lock") {
        Error::database(format!("{name} is locked: another program has it open")).hint(
            "a DuckDB file has one writer or any number of readers; close it there, or use a copy",
        )
    } else {
        Error::database(format!("{name}: {}", reason.split("\n\nLINE ").next().unwrap_or_default()))
    };
    in_source(name, error)
}
