//! Where a piece of SQL stands, and the error for one that cannot be translated.
//!
//! `sqlparser` keeps the places of some parts only. For the others, the statement stands in.

use std::sync::Arc;

use sqlparser::ast::Spanned;
use sqlparser::tokenizer::{self, Location};

use crate::diagnostic::{Error, Source, Span};

pub(crate) fn span(source: &Arc<Source>, span: tokenizer::Span) -> Span {
    let offset = |at: Location| source.offset(at.line, at.column);
    Span::new(source, offset(span.start)..offset(span.end).max(offset(span.start)))
}

/// A place in a statement, or all of the statement if the parser did not keep that place.
pub(crate) fn within(statement: &Span, place: tokenizer::Span) -> Span {
    if place.start.line == 0 { statement.clone() } else { span(&statement.source, place) }
}

/// The lines that a constraint is on. Its parser keeps only the places of its names.
pub(crate) fn lines_of(statement: &Span, part: &impl Spanned) -> Span {
    let (inner, text) = (within(statement, part.span()), &statement.source.text);
    let start =
        text[..inner.range.start].rfind('\n').map_or(0, |at| at + 1).max(statement.range.start);
    let end = text[inner.range.end..].find('\n').map_or(text.len(), |at| inner.range.end + at);
    let lines = &text[start..end.min(statement.range.end)];
    let start = start + lines.len() - lines.trim_start().len();
    Span::new(&statement.source, start..start + lines.trim().trim_end_matches(',').len())
}

/// The refusal of a construct that only works on given tables.
pub(crate) fn unsupported(what: &str, span: &Span) -> Error {
    Error::specification(format!("{what} is not supported over a table that is searched for"))
        .at(span, "")
}
