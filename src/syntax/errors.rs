//! Errors that more than one front end gives.

use crate::diagnostic::{Error, Span, nearest};

pub(super) fn no_concepts(span: &Span) -> Error {
    Error::specification("`Concept` and `$` are not supported")
        .at(span, "")
        .hint("make the symbols elements of a type, and that type an argument of one symbol")
}

/// Says that nothing of some kind has this name, and which name may have been meant.
pub(super) fn unknown<'a>(
    what: &str,
    name: &str,
    span: &Span,
    known: impl IntoIterator<Item = &'a str>,
) -> Error {
    let near = nearest(name, known);
    let label = near.map(|near| format!("did you mean `{near}`?"));
    Error::specification(format!("no {what} is named `{name}`")).at(span, label.unwrap_or_default())
}
