//! A JSON object, written as it is made: its keys keep their order, and its numbers their digits.

use std::io::{self, Write};

use crate::diagnostic::Span;
use crate::logic::Value;
use crate::table::Cell;

pub(super) struct Object<'a> {
    out: &'a mut dyn Write,
    empty: bool,
}

pub(super) fn object(
    out: &mut dyn Write,
    fields: impl FnOnce(&mut Object) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"{")?;
    fields(&mut Object { out, empty: true })?;
    out.write_all(b"}")
}

/// An object that is a whole result.
pub(super) fn document(
    out: &mut dyn Write,
    fields: impl FnOnce(&mut Object) -> io::Result<()>,
) -> io::Result<()> {
    object(out, fields)?;
    writeln!(out)
}

/// The further fields of a document that has been begun, and its end.
pub(super) fn end_document(
    out: &mut dyn Write,
    fields: impl FnOnce(&mut Object) -> io::Result<()>,
) -> io::Result<()> {
    fields(&mut Object { out, empty: false })?;
    writeln!(out, "}}")
}

impl Object<'_> {
    /// Starts a field. The caller writes its value.
    pub fn key(&mut self, key: &str) -> io::Result<&mut dyn Write> {
        if !std::mem::take(&mut self.empty) {
            self.out.write_all(b",")?;
        }
        serde_json::to_writer(&mut *self.out, key)?;
        self.out.write_all(b":")?;
        Ok(self.out)
    }

    pub fn field(&mut self, key: &str, value: impl Into<serde_json::Value>) -> io::Result<()> {
        write!(self.key(key)?, "{}", value.into())
    }

    pub fn value(&mut self, key: &str, value: Option<&Value>) -> io::Result<()> {
        let Some(value) = value else { return self.field(key, serde_json::Value::Null) };
        let mut text = Vec::new();
        Cell::from(value).write_json(&mut text);
        self.key(key)?.write_all(&text)
    }

    pub fn values(&mut self, key: &str, values: &[Value]) -> io::Result<()> {
        let mut text = Vec::new();
        Cell::write_json_row(values.iter().map(Cell::from), &mut text);
        self.key(key)?.write_all(&text)
    }

    /// An array with an object for each item.
    pub fn objects<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut fields: impl FnMut(&mut Object, T) -> io::Result<()>,
    ) -> io::Result<()> {
        let out = self.key(key)?;
        out.write_all(b"[")?;
        for (position, item) in items.into_iter().enumerate() {
            if position > 0 {
                out.write_all(b",")?;
            }
            object(out, |object| fields(object, item))?;
        }
        out.write_all(b"]")
    }

    /// The fields that name a sentence.
    pub fn sentence(&mut self, span: &Span, name: Option<&str>) -> io::Result<()> {
        self.field("file", span.file())?;
        self.field("line", span.line())?;
        name.map_or(Ok(()), |name| self.field("name", name))?;
        self.field("sentence", span.text())
    }
}
