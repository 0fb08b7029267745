//! Rows under named columns, as aligned text, CSV or JSON. Rows are read twice and never copied.

use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use unicode_width::UnicodeWidthStr;

use super::arguments::Format;
use super::json;
use super::terminal::escape;
use crate::{Citation, Table, Value, ValueRef, spreadsheet_safe};

/// A cell that is wider than this widens only its own row.
const WIDEST: usize = 60;

/// How results are printed.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub format: Format,
    pub terminal: bool,
    pub verbatim: bool,
}

/// What is printed in one place of a grid.
pub(super) enum Shown<'a> {
    Text(&'a str),
    /// A number or a truth value that is already spelt as in JSON.
    Bare(&'a str),
    Other(Value),
}

impl<'a> From<ValueRef<'a>> for Shown<'a> {
    fn from(value: ValueRef<'a>) -> Self {
        match value {
            ValueRef::Text(text) => Self::Text(text),
            other => Self::Other(other.into_value()),
        }
    }
}

impl Serialize for Shown<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => serializer.serialize_str(text),
            Self::Bare(text) => match serde_json::from_str::<&RawValue>(text) {
                Ok(raw) => raw.serialize(serializer),
                Err(_) => serializer.serialize_str(text),
            },
            Self::Other(value) => value.serialize(serializer),
        }
    }
}

pub(super) trait Printable {
    fn heading(&self) -> &[String];

    /// `None` is SQL's NULL.
    fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = Option<Shown<'_>>>>;
}

/// A grid of values that are no symbol's.
pub(super) struct ValueRows {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Option<Value>>>,
}

impl Printable for Table {
    fn heading(&self) -> &[String] {
        self.columns()
    }

    fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = Option<Shown<'_>>>> {
        self.cells().map(|row| row.map(|value| Some(value.into())))
    }
}

impl Printable for ValueRows {
    fn heading(&self) -> &[String] {
        &self.columns
    }

    fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = Option<Shown<'_>>>> {
        self.rows.iter().map(|row| {
            row.iter().map(|value| value.as_ref().map(|value| ValueRef::from(value).into()))
        })
    }
}

impl ValueRows {
    pub fn new(columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Rows that each start with a sentence.
    pub fn of_sentences<'a>(more: impl IntoIterator<Item = &'a str>) -> Self {
        Self::new(["file", "line", "sentence"].into_iter().chain(more))
    }

    pub fn push_sentence(&mut self, citation: &Citation, more: impl IntoIterator<Item = Value>) {
        let place = citation.place();
        let (file, text) = (place.file().to_owned(), citation.text().to_owned());
        let line = Value::Int(place.line().unwrap_or(0).cast_signed());
        self.push([Value::Text(file), line, Value::Text(text)].into_iter().chain(more));
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = Value>) {
        self.rows.push(row.into_iter().map(Some).collect());
    }
}

impl Style {
    /// A grid as a whole result.
    pub fn write(self, grid: &impl Printable, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Text => self.text(grid, out),
            Format::Csv => self.csv(grid, out),
            Format::Json => {
                json::document(&JsonGrid { columns: grid.heading(), rows: JsonRows(grid) }, out)
            }
        }
    }

    pub fn text(self, grid: &impl Printable, out: &mut dyn Write) -> io::Result<()> {
        let names = || grid.heading().iter().map(|name| Some(Shown::Text(name)));
        let mut widths = vec![0; grid.heading().len()];
        let mut line = String::new();
        self.widen(&mut widths, names(), &mut line);
        grid.lines().for_each(|row| self.widen(&mut widths, row, &mut line));
        let rules: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
        out.write_all(self.line(&widths, names(), &mut line))?;
        let rules = rules.iter().map(|rule| Some(Shown::Text(rule)));
        out.write_all(self.line(&widths, rules, &mut line))?;
        grid.lines().try_for_each(|row| out.write_all(self.line(&widths, row, &mut line)))
    }

    fn widen<'a>(
        self,
        widths: &mut [usize],
        row: impl Iterator<Item = Option<Shown<'a>>>,
        spare: &mut String,
    ) {
        for (width, cell) in widths.iter_mut().zip(row) {
            spare.clear();
            *width = self.append(cell, spare).min(WIDEST).max(*width);
        }
    }

    fn line<'a, 'l>(
        self,
        widths: &[usize],
        row: impl Iterator<Item = Option<Shown<'a>>>,
        line: &'l mut String,
    ) -> &'l [u8] {
        line.clear();
        let mut padding = 0;
        for (width, cell) in widths.iter().zip(row) {
            line.extend(std::iter::repeat_n(' ', padding));
            padding = width.saturating_sub(self.append(cell, line)) + 2;
        }
        line.push('\n');
        line.as_bytes()
    }

    /// Gives the width of what it appended.
    fn append(self, cell: Option<Shown>, line: &mut String) -> usize {
        let start = line.len();
        match cell {
            None => line.push_str("NULL"),
            Some(Shown::Text(text)) if self.terminal => line.push_str(&escape(text, &[])),
            Some(Shown::Text(text) | Shown::Bare(text)) => line.push_str(text),
            Some(Shown::Other(value)) => write!(line, "{value}").expect("a string grows"),
        }
        let added = &line[start..];
        if added.is_ascii() { added.len() } else { added.width() }
    }

    fn csv(self, grid: &impl Printable, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        self.csv_row(grid.heading().iter().map(|name| Some(Shown::Text(name))), &mut csv)?;
        grid.lines().try_for_each(|row| self.csv_row(row, &mut csv))?;
        csv.flush()
    }

    pub fn csv_row<'a>(
        self,
        row: impl Iterator<Item = Option<Shown<'a>>>,
        csv: &mut csv::Writer<impl Write>,
    ) -> io::Result<()> {
        for cell in row {
            let field: Cow<str> = match cell {
                None => "".into(),
                Some(Shown::Bare(text)) => text.into(),
                Some(Shown::Text(text)) if self.verbatim => text.into(),
                Some(Shown::Text(text)) => spreadsheet_safe(text),
                Some(Shown::Other(value)) => value.to_string().into(),
            };
            csv.write_field(field.as_bytes()).map_err(io_cause)?;
        }
        csv.write_record(None::<&[u8]>).map_err(io_cause)
    }
}

/// Keeps the kind of the failure, so that a closed pipe is known for one.
fn io_cause(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}

/// The rows of a grid, as an array of arrays.
struct JsonRows<'a, G>(&'a G);

impl<G: Printable> Serialize for JsonRows<'_, G> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.lines().map(Vec::from_iter))
    }
}

#[derive(Serialize)]
struct JsonGrid<'a, R> {
    columns: &'a [String],
    rows: R,
}
