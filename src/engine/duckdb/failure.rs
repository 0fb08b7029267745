//! Puts DuckDB's failures in the user's terms.
//!
//! DuckDB's client gives only text, so this is the one place that reads its messages. A message may
//! quote a cell, so each kind is told by words that come before any quotation.

use crate::diagnostic::{Cause, Error, ErrorCode};

/// DuckDB's own binary has its extension for time zones and collations. Its compiled form has not.
const HAS_ICU: bool = cfg!(not(feature = "bundled"));

pub(super) fn reworded(error: &duckdb::Error) -> Error {
    of_text(&error.to_string(), HAS_ICU)
}

fn of_text(text: &str, has_icu: bool) -> Error {
    let first = text.lines().next().unwrap_or_default();
    let (class, detail) = first.split_once(" Error: ").unwrap_or_default();
    if is_overflow(class, detail) {
        let narrow = ["INT8", "INT16", "INT32"].iter().any(|kind| detail.contains(kind));
        let (room, remedy) = match narrow && !detail.ends_with("INT64") {
            true => ("its type", "cast it to BIGINT, or use smaller numbers"),
            false => ("64 bits", "use smaller numbers or fewer decimal places"),
        };
        let text = format!("arithmetic overflow: a number does not fit in {room}");
        return Error::overflow(text).hint(first).hint(remedy);
    }
    if class == "Out of Memory" {
        return Error::out_of_memory("the memory limit was reached", Some(first));
    }
    let zoned = detail.contains("WITH TIME ZONE")
        && matches!(class, "Conversion" | "Binder")
        && (detail.starts_with("Unimplemented type") || detail.starts_with("No function matches"));
    let needs = |name| Error::query(format!("this needs DuckDB's extension `{name}`"));
    match missing_extension(class, detail) {
        Some("icu") => without_icu(needs("icu")),
        Some(name) => needs(name).hint("groundsel loads none: make the table in DuckDB first"),
        None if zoned && !has_icu => without_icu(Error::query(first)),
        None => {
            let (reason, excerpt) = text.split_at(text.find("\n\nLINE ").unwrap_or(text.len()));
            Error::new(code_of(class), reason).with_excerpt(excerpt).caused_by(cause(class, detail))
        }
    }
}

fn code_of(class: &str) -> ErrorCode {
    match class {
        "Parser" | "Binder" | "Catalog" | "Syntax" | "Not implemented" | "Mismatch Type"
        | "Invalid type" | "Permission" => ErrorCode::Query,
        "Conversion" | "Invalid Input" | "Out of Range" | "Divide by Zero" => ErrorCode::Evaluation,
        "IO" => ErrorCode::Io,
        "INTERNAL" | "FATAL" => ErrorCode::Internal,
        _ => ErrorCode::Database,
    }
}

fn cause(class: &str, detail: &str) -> Option<Cause> {
    Some(match class {
        "Binder" if detail.starts_with("Referenced table") => Cause::UnknownTable,
        "Binder" if detail.contains("'-(TIME, TIME)'") => Cause::TimeDifference,
        "IO" if detail.starts_with("Could not set lock") => Cause::Locked,
        "Invalid Input" => Cause::Raised(detail.to_owned()),
        _ => return None,
    })
}

fn is_overflow(class: &str, detail: &str) -> bool {
    let cast = detail.starts_with("Type ")
        && !detail.starts_with("Type VARCHAR")
        && detail.contains("out of range for the destination type");
    class == "Out of Range" && detail.starts_with("Overflow ") || class == "Conversion" && cast
}

/// DuckDB would have the user install it, which no query here can do.
fn missing_extension<'a>(class: &str, detail: &'a str) -> Option<&'a str> {
    let (_, rest) = match class {
        "Catalog" => detail.rsplit_once("is not in the catalog, but it exists in the ")?,
        "Extension Autoloading" => detail.split_once("install the required extension '")?,
        _ => return None,
    };
    rest.split([' ', '\'', ':']).next()
}

fn without_icu(error: Error) -> Error {
    error
        .hint("this build has no time zones and no collations; `x::TIMESTAMP` is the time in UTC")
        .hint("on Linux, `make install` gives a build that has them")
}

#[cfg(test)]
mod tests {
    use super::of_text;

    /// The first lines of what a compiled DuckDB 2.0.1 says.
    const WITHOUT_ICU: [&str; 4] = [
        "Conversion Error: Unimplemented type for cast (TIMESTAMP WITH TIME ZONE -> DATE)",
        "Binder Error: No function matches the given name and argument types '+(TIMESTAMP WITH TIME ZONE, INTERVAL)'.",
        "Extension Autoloading Error: An error occurred while trying to automatically install the required extension 'icu:",
        "Catalog Error: Scalar Function with name \"current_date\" is not in the catalog, but it exists in the icu extension.",
    ];

    #[test]
    fn a_build_without_time_zones_says_what_to_do() {
        for line in WITHOUT_ICU {
            let error = of_text(&format!("{line}\nINSTALL icu;"), false).to_string();
            assert!(error.contains("`x::TIMESTAMP`") && !error.contains("INSTALL"), "{error}");
        }
    }

    #[test]
    fn a_build_with_time_zones_does_not_blame_them() {
        assert_eq!(of_text(WITHOUT_ICU[0], true).to_string(), format!("error: {}", WITHOUT_ICU[0]));
    }
}
