//! Rows under named columns, as aligned text, CSV or JSON. Rows are read twice and never copied.

use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::arguments::Format;
use super::terminal::escape;
use crate::logic::Value;
use crate::table::{Cell, Table};

/// A cell that is wider than this widens only its own row.
const WIDEST: usize = 60;

/// How results are printed.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub format: Format,
    pub terminal: bool,
    pub verbatim: bool,
}

pub(super) trait Grid {
    fn heading(&self) -> &[String];

    /// `None` is SQL's NULL.
    fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = Option<Cell<'_>>>>;
}

/// A grid of values that are no symbol's.
pub(super) struct Rows {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Option<Value>>>,
}

impl Grid for Table {
    fn heading(&self) -> &[String] {
        self.columns()
    }

    fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = Option<Cell<'_>>>> {
        self.cells().map(|row| row.map(Some))
    }
}

impl Grid for Rows {
    fn heading(&self) -> &[String] {
        &self.columns
    }

    fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = Option<Cell<'_>>>> {
        self.rows.iter().map(|row| row.iter().map(|value| value.as_ref().map(Cell::from)))
    }
}

impl Rows {
    pub fn new(columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = Value>) {
        self.rows.push(row.into_iter().map(Some).collect());
    }
}

impl Style {
    /// A grid as a whole result.
    pub fn write(self, grid: &impl Grid, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Text => self.text(grid, out),
            Format::Csv => self.csv(grid, out),
            Format::Json => {
                write!(out, "{{\"columns\":{},\"rows\":", serde_json::json!(grid.heading()))?;
                json_rows(grid, out)?;
                writeln!(out, "}}")
            }
        }
    }

    pub fn text(self, grid: &impl Grid, out: &mut dyn Write) -> io::Result<()> {
        let names = || grid.heading().iter().map(|name| Some(Cell::Text(name)));
        let mut widths = vec![0; grid.heading().len()];
        let mut line = String::new();
        self.widen(&mut widths, names(), &mut line);
        grid.lines().for_each(|row| self.widen(&mut widths, row, &mut line));
        let rules: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
        out.write_all(self.line(&widths, names(), &mut line))?;
        let rules = rules.iter().map(|rule| Some(Cell::Text(rule)));
        out.write_all(self.line(&widths, rules, &mut line))?;
        grid.lines().try_for_each(|row| out.write_all(self.line(&widths, row, &mut line)))
    }

    fn widen<'a>(
        self,
        widths: &mut [usize],
        row: impl Iterator<Item = Option<Cell<'a>>>,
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
        row: impl Iterator<Item = Option<Cell<'a>>>,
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
    fn append(self, cell: Option<Cell>, line: &mut String) -> usize {
        let start = line.len();
        match cell {
            None => line.push_str("NULL"),
            Some(Cell::Text(text)) if self.terminal => line.push_str(&escape(text, &[])),
            Some(Cell::Text(text) | Cell::Bare(text)) => line.push_str(text),
            Some(Cell::Other(value)) => write!(line, "{value}").expect("a string grows"),
        }
        let added = &line[start..];
        if added.is_ascii() { added.len() } else { added.width() }
    }

    fn csv(self, grid: &impl Grid, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        self.csv_row(grid.heading().iter().map(|name| Some(Cell::Text(name))), &mut csv)?;
        grid.lines().try_for_each(|row| self.csv_row(row, &mut csv))?;
        csv.flush()
    }

    pub fn csv_row<'a>(
        self,
        row: impl Iterator<Item = Option<Cell<'a>>>,
        csv: &mut csv::Writer<impl Write>,
    ) -> io::Result<()> {
        for cell in row {
            let field: Cow<str> = match cell {
                None => "".into(),
                Some(Cell::Bare(text)) => text.into(),
                Some(Cell::Text(text)) if self.verbatim => text.into(),
                Some(Cell::Text(text)) => crate::data::guarded(text),
                Some(Cell::Other(value)) => value.to_string().into(),
            };
            csv.write_field(field.as_bytes()).map_err(crate::solution::io_cause)?;
        }
        csv.write_record(None::<&[u8]>).map_err(crate::solution::io_cause)
    }
}

/// The rows, as an array of arrays.
pub(super) fn json_rows(grid: &impl Grid, out: &mut dyn Write) -> io::Result<()> {
    let mut text = vec![b'['];
    for (position, row) in grid.lines().enumerate() {
        if position > 0 {
            text.push(b',');
        }
        Cell::write_json_row(row, &mut text);
        if text.len() > 1 << 16 {
            out.write_all(&text)?;
            text.clear();
        }
    }
    text.push(b']');
    out.write_all(&text)
}
