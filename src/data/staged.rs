//! A source's table, copied into the workspace in its own order, so that a fault in it can be
//! traced back to its line or row.

use std::rc::Rc;

use itertools::Itertools;

use super::source::Notes;
use super::source::sqlite::Affinity;
use super::tables::Tables;
use crate::catalogue::{ColumnSchema, Table, Vendor};
use crate::diagnostic::{Error, Result, Span, Warning, counted};
use crate::sql::cells::Cell;
use crate::sql::encode::{Rows, staged_cell};

#[derive(Clone)]
pub(super) struct Staged {
    /// The file, or the database and its table.
    pub origin: String,
    pub columns: Vec<ColumnSchema>,
    /// The position that the first of `columns` has in the source.
    pub offset: usize,
    pub rows: Rows,
    /// The table that holds just these rows and columns, as `a0`, `a1`, ...
    pub table: Option<Table>,
    /// How many rows the source has.
    pub length: u64,
    pub facts: Option<Facts>,
    /// If all its cells are integers, no two rows agree on this many first columns.
    pub unique_prefix: Option<usize>,
    pub places: Places,
    /// The line and the cells of the header of a text file or a sheet.
    pub header: Option<(usize, Vec<String>)>,
    /// The separator of a text file.
    pub separator: Option<u8>,
    pub notes: Notes,
    /// For the result of a binding, the column that each of its own is made from.
    pub sources: Vec<Option<(Rc<Staged>, usize)>>,
}

/// What is known of the rows that have no empty cell.
#[derive(Clone)]
pub(super) struct Facts {
    pub rows: u64,
    /// The least and the greatest of each column of integers.
    pub bounds: Vec<Option<(i64, i64)>>,
}

/// How a position among the rows is shown.
#[derive(Clone)]
pub(super) enum Places {
    Rows,
    Lines(Rc<dyn Fn(u64) -> Option<usize>>),
    Spans(Vec<Span>),
    /// Names a row in full, or its cell in a column.
    Cells(Rc<dyn Fn(u64, Option<usize>) -> String>),
}

impl Staged {
    pub fn new(origin: &str, columns: Vec<ColumnSchema>, table: Table, length: u64) -> Self {
        let cells = columns.iter().enumerate().map(|(i, column)| staged_cell(i, &column.native));
        let rows = Rows::of_table(&table, cells.collect());
        Self { table: Some(table), ..Self::of_rows(origin, columns, rows, length) }
    }

    /// A column that counts from `low` to `high` need not be loaded at all.
    pub fn range(origin: &str, columns: Vec<ColumnSchema>, low: i64, high: i64) -> Self {
        Self::of_rows(origin, columns, Rows::of_range(low, high), high.abs_diff(low) + 1)
    }

    pub fn of_rows(origin: &str, columns: Vec<ColumnSchema>, rows: Rows, length: u64) -> Self {
        Self {
            origin: origin.to_owned(),
            columns,
            offset: 0,
            rows,
            table: None,
            length,
            facts: None,
            unique_prefix: None,
            places: Places::Rows,
            header: None,
            separator: None,
            notes: Notes::default(),
            sources: Vec::new(),
        }
    }

    /// Whether it is from a text file or a sheet, where nothing declares a column's type.
    pub fn is_laid_out(&self) -> bool {
        self.separator.is_some() || self.notes.is_sheet
    }

    /// One of its columns.
    pub fn column(&self, column: usize) -> Self {
        let mut part = self.clone();
        if self.columns.len() > 1 {
            part.columns = vec![self.columns[column].clone()];
            part.rows.cells = vec![self.rows.cells[column].clone()];
            part.sources = self.sources.get(column).cloned().into_iter().collect();
            part.offset += column;
            part.table = None;
            part.unique_prefix = self.unique_prefix.filter(|&prefix| prefix == 1 && column == 0);
            if let Some(facts) = &mut part.facts {
                facts.bounds = vec![facts.bounds[column]];
            }
        }
        part
    }

    /// Its columns at these positions of a wider table, whose other columns are never looked at.
    pub fn spread(&self, positions: &[usize]) -> Self {
        let own = |at| positions.iter().position(|&position| position == at).unwrap_or(0);
        let all = (0..=positions.iter().copied().max().unwrap_or(0)).map(own);
        let mut wide = self.clone();
        wide.columns = all.clone().map(|at| self.columns[at].clone()).collect();
        wide.rows.cells = all.map(|at| self.rows.cells[at].clone()).collect();
        wide
    }

    /// Where the text of a column was first read: here, unless it came through a binding.
    pub fn source(&self, column: usize) -> (&Self, usize) {
        match self.sources.get(column) {
            Some(Some((table, at))) => table.source(*at),
            _ => (self, column),
        }
    }

    /// Whether nothing says that a column of text is meant as text.
    pub fn is_untyped(&self, column: usize) -> bool {
        let (table, at) = self.source(column);
        match &table.columns[at].declared {
            None => true,
            Some((Vendor::Sqlite, declared)) => Affinity::of(declared) != Affinity::Text,
            Some(_) => false,
        }
    }

    pub fn bounds(&self, column: usize) -> Option<(i64, i64)> {
        self.facts.as_ref()?.bounds[column].filter(|_| self.rows.cells[column].is_integer())
    }

    /// How many rows are left.
    pub fn count(&self) -> u64 {
        self.facts.as_ref().map_or(self.length, |facts| facts.rows)
    }

    /// Leaves out the rows with an empty cell, and measures the rest.
    pub fn skip_incomplete(&mut self, tables: Tables, warnings: &mut Vec<Warning>) -> Result<()> {
        if self.facts.is_some() {
            return Ok(());
        }
        let measures = tables.workspace.integers(&self.rows.measure())?.concat();
        let mut ends = measures[1..].iter().copied().tuples();
        let bounds = |cell: &Cell| if cell.is_integer() { ends.next() } else { None };
        let rows = measures[0] as u64;
        self.facts = Some(Facts { rows, bounds: self.rows.cells.iter().map(bounds).collect() });
        if rows < self.length {
            let first = self.place(tables.number(&self.rows.first_incomplete())? as u64);
            let skipped = counted(self.length - rows, "row");
            let text = format!("{}: skipped {skipped} with a NULL or an empty cell", self.origin);
            warnings.push(Error::data(text).hint(format!("the first is {first}")).into_warning());
            self.rows.filter = self.rows.complete();
            self.table = None;
        }
        Ok(())
    }

    /// Leaves out the rows with a cell that has since been found to be missing.
    pub fn skip_emptied(&mut self, tables: Tables) -> Result<()> {
        self.facts = None;
        self.skip_incomplete(tables, &mut Vec::new())
    }

    pub fn any(&self, tables: Tables, condition: &str) -> Result<bool> {
        Ok(tables.number(&self.rows.any(condition))? == 1)
    }

    /// Whether a column plainly holds more than numbers and dates. Its first row usually tells.
    pub fn has_words(&self, tables: Tables, column: usize) -> Result<bool> {
        self.any(tables, &self.rows.cells[column].matches("[^-.0-9]"))
    }

    /// The position of the first row that meets a condition, and its cell in `column`.
    pub fn first(
        &self,
        tables: Tables,
        column: usize,
        condition: &str,
    ) -> Result<Option<(u64, String)>> {
        located(tables, &self.rows.first(condition, &self.rows.cells[column]))
    }

    pub fn place(&self, position: u64) -> String {
        let line = match &self.places {
            Places::Spans(spans) => return spans[position as usize].to_string(),
            Places::Cells(place) => return place(position, None),
            Places::Lines(line) => line(position),
            Places::Rows => None,
        };
        match line {
            Some(line) => format!("{}:{line}", self.origin),
            None => format!("{}, row {}", self.origin, position + 1),
        }
    }

    /// An error about one cell.
    pub fn fault(&self, position: u64, column: usize, problem: &str) -> Error {
        if let Places::Spans(spans) = &self.places {
            return Error::data(problem).at(&spans[position as usize], "");
        }
        Error::data(format!("{}: {problem}", self.cell_place(position, column)))
    }

    pub fn cell_place(&self, position: u64, column: usize) -> String {
        if let Places::Cells(place) = &self.places {
            return place(position, Some(self.offset + column));
        }
        let mut place = format!("{}, column {}", self.place(position), self.offset + column + 1);
        if self.separator.is_none() || self.header.is_some() {
            place += &format!(" (`{}`)", self.columns[column].name);
        }
        place
    }
}

/// The position and the value that a query gives, if it gives a row.
pub(super) fn located(tables: Tables, query: &str) -> Result<Option<(u64, String)>> {
    let row = tables.workspace.texts(query)?.pop();
    Ok(row.and_then(|mut row| Some((row.first()?.parse().ok()?, row.pop()?))))
}
