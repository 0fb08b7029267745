//! A solution holds codes, and all solutions of a run share their headings and dictionaries.
//! So a million rows, or a million solutions, cost eight bytes a cell until values are asked for.

use std::fmt;
use std::sync::{Arc, OnceLock};

use duckdb::arrow::array::RecordBatch;
use serde::{Serialize, Serializer};

use super::{Codebook, ValueRef, arrow};
use crate::diagnostic::Result;
use crate::logic::{SymbolId, Value};

/// The true tuples of a predicate, or the arguments and then the value of a function.
///
/// Rows are in the order of their types. A true proposition has one empty row, and a false one none.
#[derive(Clone)]
pub struct Table {
    pub(crate) heading: Arc<Heading>,
    rows: usize,
    /// Row after row.
    codes: Arc<Vec<i64>>,
    values: OnceLock<Vec<Value>>,
}

/// What the tables of one symbol have in common.
#[derive(Debug)]
pub(crate) struct Heading {
    pub symbol: SymbolId,
    pub name: String,
    /// How many of the columns are arguments. A function has one more.
    pub arguments: usize,
    /// Distinct, whatever their letter case.
    pub columns: Vec<String>,
    pub codebooks: Vec<Codebook>,
}

struct CodedRow<'a>(&'a Heading, &'a [i64]);

impl Serialize for CodedRow<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.cells(self.1))
    }
}

impl Heading {
    pub fn cells<'a>(&'a self, codes: &'a [i64]) -> impl Iterator<Item = ValueRef<'a>> {
        codes.iter().zip(&self.codebooks).map(|(&code, book)| book.cell(code))
    }

    /// A row of codes, to be serialised as an array of their values.
    pub fn row<'a>(&'a self, codes: &'a [i64]) -> impl Serialize {
        CodedRow(self, codes)
    }
}

impl Table {
    pub(crate) fn new(heading: Arc<Heading>, rows: usize, codes: Vec<i64>) -> Self {
        debug_assert_eq!(codes.len(), rows * heading.codebooks.len());
        Self { heading, rows, codes: Arc::new(codes), values: OnceLock::new() }
    }

    /// The name of its symbol.
    pub fn name(&self) -> &str {
        &self.heading.name
    }

    /// A name for each column.
    pub fn columns(&self) -> &[String] {
        &self.heading.columns
    }

    /// How many of its columns are arguments. A function has one more column, for its value.
    pub fn arity(&self) -> usize {
        self.heading.arguments
    }

    /// How many rows it has.
    pub fn len(&self) -> usize {
        self.rows
    }

    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// Its rows as Arrow, with no NULLs. The columns are `Boolean`, `Int64`, `Decimal128`,
    /// `Date32`, `Utf8`, or a `Time64`, `Timestamp` or `Duration` in microseconds.
    pub fn to_arrow(&self) -> Result<RecordBatch> {
        arrow::batch(&self.heading.columns, &self.heading.codebooks, &self.codes, self.rows)
    }

    /// Its rows, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        let width = self.heading.codebooks.len();
        let values = self.values.get_or_init(|| {
            let codebooks = self.heading.codebooks.iter().cycle();
            self.codes.iter().zip(codebooks).map(|(&code, book)| book.value(code)).collect()
        });
        (0..self.rows).map(move |row| &values[row * width..][..width])
    }

    /// Its rows, as codes.
    pub(crate) fn codes(&self) -> impl ExactSizeIterator<Item = &[i64]> {
        let width = self.heading.codebooks.len();
        (0..self.rows).map(move |row| &self.codes[row * width..][..width])
    }

    /// Its rows, as a table of codes holds them: with no columns, a row is the one value 1.
    pub(crate) fn stored(&self) -> impl Iterator<Item = &[i64]> {
        self.codes().map(|row| if row.is_empty() { &[1] } else { row })
    }

    /// [`Self::rows`], without a copy of any text.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = impl Iterator<Item = ValueRef<'_>>> {
        self.codes().map(|row| self.heading.cells(row))
    }
}

/// An array of rows, each an array of values.
impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.codes().map(|row| self.heading.row(row)))
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = ", self.name())?;
        f.debug_list().entries(self.rows()).finish()
    }
}
