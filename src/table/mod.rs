//! A solution holds codes, and all solutions of a run share their headings and dictionaries.
//! So a million rows, or a million solutions, cost eight bytes a cell until values are asked for.

mod codebook;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) use self::codebook::{Cell, Codebook, Codebooks};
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

impl Heading {
    pub fn cells<'a>(&'a self, codes: &'a [i64]) -> impl Iterator<Item = Cell<'a>> {
        codes.iter().zip(&self.codebooks).map(|(&code, book)| book.cell(code))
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
    pub(crate) fn cells(&self) -> impl ExactSizeIterator<Item = impl Iterator<Item = Cell<'_>>> {
        self.codes().map(|row| self.heading.cells(row))
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = ", self.name())?;
        f.debug_list().entries(self.rows()).finish()
    }
}
