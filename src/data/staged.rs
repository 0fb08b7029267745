//! A source's table, copied into the workspace in its own order, so that a fault in it can be
//! traced back to its line or row.

use std::rc::Rc;

use itertools::Itertools;

use super::places::{Site, about};
use super::reading::Affinity;
use super::tables::{Tables, while_reading};
use crate::catalogue::{ColumnSchema, TableName, Vendor};
use crate::diagnostic::{Error, ErrorCode, Result, Span, Warning, counted};
use crate::sql::cells::CellSql;
use crate::sql::encode::{StagedRows, staged_cell};
use crate::sql::relations;

#[derive(Clone)]
pub(super) struct Staged {
    /// The file, or the database and its table.
    pub origin: String,
    pub columns: Vec<ColumnSchema>,
    /// The position that the first of `columns` has in the source.
    pub offset: usize,
    pub rows: StagedRows,
    /// The table that holds just these rows and columns, as `a0`, `a1`, ...
    pub table: Option<TableName>,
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

/// How a position among the rows is traced to its source.
#[derive(Clone)]
pub(super) enum Places {
    /// By the number of its row.
    Numbered,
    Lines(Rc<dyn Fn(u64) -> Option<usize>>),
    Spans(Vec<Span>),
    /// Names a row in full, or its cell in a column.
    Cells(Rc<dyn Fn(u64, Option<usize>) -> Site>),
}

/// What a source knows of a staged table, beyond its rows.
#[derive(Clone, Default)]
pub(super) struct Notes {
    /// It is from a sheet, where a column has a type only if all of its cells have that type.
    pub is_sheet: bool,
    /// For a matrix or a column of a wide table, how the summary says so. In those, an empty last
    /// cell is no fault.
    pub shape: Option<String>,
    /// Its first columns in every row, even in those that give no tuple. They name elements.
    pub arguments: Option<Box<Staged>>,
    /// For each column that has one, its first cell that could not be read. Such a cell is staged
    /// as NULL, and is an error if the column is used.
    pub flaws: Vec<(usize, Error)>,
    /// A warning that the header may be data. It is due unless a query names one of the columns.
    pub doubt: Option<Error>,
}

impl Staged {
    /// Stages the rows of a query whose columns are `a0`, `a1`, ...
    pub fn of_query(
        origin: &str,
        columns: Vec<ColumnSchema>,
        query: &str,
        tables: Tables,
    ) -> Result<Self> {
        let table = tables.temporary("given");
        let length = tables.workspace.fill(&table, query).map_err(|error| {
            let error = while_reading(origin, error);
            if error.code() != ErrorCode::Evaluation {
                return error;
            }
            // The query is ours, so it is the source that holds a bad value.
            error.hints().iter().fold(about(origin, error.message()), Error::hint)
        })?;
        Ok(Self::new(origin, columns, table, length))
    }

    pub fn empty(origin: &str, columns: Vec<ColumnSchema>, tables: Tables) -> Result<Self> {
        let table = tables.temporary("given");
        let types = columns.iter().map(|column| column.native.as_str());
        tables.workspace.execute(&relations::create_empty(&table, types))?;
        Ok(Self::new(origin, columns, table, 0))
    }

    pub fn new(origin: &str, columns: Vec<ColumnSchema>, table: TableName, length: u64) -> Self {
        let cells = columns.iter().enumerate().map(|(i, column)| staged_cell(i, &column.native));
        let rows = StagedRows::of_table(&table, cells.collect());
        Self { table: Some(table), ..Self::of_rows(origin, columns, rows, length) }
    }

    /// A column that counts from `low` to `high` need not be loaded at all.
    pub fn range(origin: &str, columns: Vec<ColumnSchema>, low: i64, high: i64) -> Self {
        Self::of_rows(origin, columns, StagedRows::of_range(low, high), high.abs_diff(low) + 1)
    }

    pub fn of_rows(
        origin: &str,
        columns: Vec<ColumnSchema>,
        rows: StagedRows,
        length: u64,
    ) -> Self {
        Self {
            origin: origin.to_owned(),
            columns,
            offset: 0,
            rows,
            table: None,
            length,
            facts: None,
            unique_prefix: None,
            places: Places::Numbered,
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

    /// A column as a source of elements, with those of the rows that give no tuple.
    pub fn elements_in(&self, column: usize) -> Self {
        let all = self.notes.arguments.as_deref().filter(|all| column < all.columns.len());
        all.unwrap_or(self).column(column)
    }

    pub fn own_table(&self) -> Result<&TableName> {
        let lone = || about(&self.origin, format!("{} has only one column", self.origin));
        self.table.as_ref().ok_or_else(lone)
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
        let bounds = |cell: &CellSql| if cell.is_integer() { ends.next() } else { None };
        let rows = measures[0] as u64;
        debug_assert!(rows <= self.length, "a staged table has more rows than its source");
        self.facts = Some(Facts { rows, bounds: self.rows.cells.iter().map(bounds).collect() });
        if rows < self.length {
            let first = self.place(tables.number(&self.rows.first_incomplete())? as u64);
            let skipped = counted(self.length - rows, "row");
            let text = format!("{}: skipped {skipped} with a NULL or an empty cell", self.origin);
            let warning = first.mark(Error::data(text)).hint(format!("the first is {first}"));
            warnings.push(warning.into_warning());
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

    /// Where a row is in the source.
    pub fn place(&self, position: u64) -> Site {
        let line = match &self.places {
            Places::Spans(spans) => return Site::listed(&spans[position as usize]),
            Places::Cells(place) => return place(position, None),
            Places::Lines(line) => line(position),
            Places::Numbered => None,
        };
        match line {
            Some(line) => Site::line(&self.origin, line),
            None => Site::row(&self.origin, position + 1),
        }
    }

    pub fn cell_place(&self, position: u64, column: usize) -> Site {
        if let Places::Cells(place) = &self.places {
            return place(position, Some(self.offset + column));
        }
        let cell = self.place(position).column(self.offset + column);
        let has_names = self.separator.is_none() || self.header.is_some();
        if has_names { cell.headed(&self.columns[column].name) } else { cell }
    }

    /// An error about one cell.
    pub fn fault(&self, position: u64, column: usize, problem: &str) -> Error {
        match &self.places {
            Places::Spans(spans) => Error::data(problem).at(&spans[position as usize], ""),
            _ => self.cell_place(position, column).error(problem),
        }
    }
}

/// The position and the value that a query gives, if it gives a row.
pub(super) fn located(tables: Tables, query: &str) -> Result<Option<(u64, String)>> {
    let row = tables.workspace.texts(query)?.pop();
    Ok(row.and_then(|mut row| Some((row.first()?.parse().ok()?, row.pop()?))))
}
