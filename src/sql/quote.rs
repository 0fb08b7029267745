//! Users' names and values stay text: they reach SQL only through these functions.

/// A name, as a quoted identifier.
pub(crate) fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A string literal. A statement cannot hold a NUL, so that one is spelt as a call.
pub(crate) fn text(value: &str) -> String {
    let quoted = format!("'{}'", value.replace('\'', "''"));
    if value.contains('\0') {
        format!("({})", quoted.replace('\0', "' || chr(0) || '"))
    } else {
        quoted
    }
}
