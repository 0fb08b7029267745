//! Errors and warnings that say what, where, and what to do.

mod error;
mod line_ends;
mod source;
mod wording;

pub use error::{Error, ErrorKind, Result, Warning};
pub(crate) use line_ends::sql_with_line_feeds;
pub(crate) use source::{Source, Span};
pub(crate) use wording::{counted, nearest};
