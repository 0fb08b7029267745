//! The stated limits. Every later stage recurses over formulas, and relies on these for its stack.

use crate::diagnostic::{Error, Span};

/// How deeply terms and formulas may nest. A run of `&`, of `|`, or of `+` and `-` is one level.
pub(super) const DEPTH: usize = 200;
/// The bytes in one text.
pub(super) const BYTES: usize = 1 << 28;
/// The terms and formulas in all the theories together, with abbreviations written out.
pub(super) const PARTS: usize = 4_000_000;
/// The arguments of one symbol.
pub(super) const ARITY: usize = 64;
/// The variables in scope at one place.
pub(super) const VARIABLES: usize = 256;
/// A sum of more terms than this becomes a balanced tree.
pub(super) const LONG_SUM: usize = 16;

pub(super) fn too_deep(span: &Span) -> Error {
    Error::too_large(format!("this is nested more than {DEPTH} levels deep, which is the limit"))
        .at(span, "")
        .hint("give an inner part a symbol of its own, and define that in another sentence")
}

pub(super) fn too_many_parts(span: &Span) -> Error {
    Error::too_large(format!(
        "the theory has more than {PARTS} terms and formulas, which is the limit"
    ))
    .at(span, "the limit is reached here")
    .hint("put facts in a table or a structure, and quantify over them")
}

pub(super) fn too_many_variables(span: &Span) -> Error {
    Error::too_large(format!("more than {VARIABLES} variables are in scope, which is the limit"))
        .at(span, "")
        .hint("quantify each variable around just the part that uses it")
}

pub(super) fn too_many_arguments(name: &str, span: &Span) -> Error {
    Error::too_large(format!("`{name}` has more than {ARITY} arguments, which is the limit"))
        .at(span, "")
        .hint("split it into several symbols that share a key")
}
