//! Puts DuckDB's failures in the user's terms.

use crate::diagnostic::Error;

/// DuckDB's own binary has its extension for time zones and collations. Its compiled form has not.
const HAS_ICU: bool = cfg!(not(feature = "bundled"));

pub(super) fn reworded(error: &duckdb::Error) -> Error {
    of_text(&error.to_string(), HAS_ICU)
}

fn of_text(text: &str, has_icu: bool) -> Error {
    let first = text.lines().next().unwrap_or_default();
    if first.contains("Overflow") || first.contains("out of range for the destination type") {
        return Error::new("arithmetic overflow: a number does not fit in 64 bits")
            .hint(first)
            .hint("use smaller numbers or fewer decimal places");
    }
    if first.starts_with("Out of Memory") {
        return Error::new("the memory limit was reached").hint(first).hint(
            "`groundsel check` shows each sentence's guards; `--memory-limit` gives more room",
        );
    }
    let zoned = first.contains("WITH TIME ZONE")
        && (first.contains("Unimplemented type") || first.contains("No function matches"));
    let needs = |name| Error::new(format!("this needs DuckDB's extension `{name}`"));
    match missing_extension(first) {
        Some("icu") => without_icu(needs("icu")),
        Some(name) => needs(name).hint("groundsel loads none: make the table in DuckDB first"),
        None if zoned && !has_icu => without_icu(Error::new(first)),
        None => Error::new(text),
    }
}

/// DuckDB would have the user install it, which no query here can do.
fn missing_extension(line: &str) -> Option<&str> {
    let (_, rest) = (line.split_once("but it exists in the "))
        .or_else(|| line.split_once("install the required extension '"))?;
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
