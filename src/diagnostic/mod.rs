//! Errors and warnings that say what, where, and what to do.

mod code;
mod error;
mod line_ends;
mod place;
mod source;
mod wording;

pub(crate) use code::Cause;
pub use code::{ErrorCode, ErrorKind};
pub use error::{Error, Result, Warning};
pub(crate) use line_ends::sql_with_line_feeds;
pub use place::Place;
pub(crate) use source::{Source, Span};
pub(crate) use wording::{counted, nearest};
