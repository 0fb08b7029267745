//! Writing a file whole or not at all, and telling beforehand whether that will work.

mod output;
mod writable;

pub(crate) use output::OutputFile;
pub(crate) use writable::{may_replace, may_write};
