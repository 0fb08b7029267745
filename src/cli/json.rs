//! JSON on standard output: one document on one line.

use std::io::{self, BufWriter, Write};

use serde::Serialize;

/// A value with no line end, for a document that is written in pieces.
pub(super) fn value(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    // serde writes a few bytes at a time, which is slow through `dyn`.
    let mut buffered = BufWriter::new(out);
    serde_json::to_writer(&mut buffered, value)?;
    buffered.into_inner().map(drop).map_err(io::IntoInnerError::into_error)
}

pub(super) fn document(document: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    value(document, out)?;
    writeln!(out)
}

/// The further fields of a document that has been begun, and its end.
pub(super) fn end_document(fields: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let object = serde_json::to_string(fields)?;
    writeln!(out, ",{}", &object[1..])
}
