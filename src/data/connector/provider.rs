//! How tables are read: a source lists them when it is opened, and stages one when it is asked to.

use std::rc::Rc;

use sqlparser::dialect::Dialect;

use crate::catalogue::TableSchema;
use crate::data::context::Context;
use crate::data::staged::Staged;
use crate::diagnostic::Result;
use crate::logic::Sort;

/// A source that is open. `table` is a position among the tables that it listed when it was opened.
pub(in crate::data) trait Provider {
    /// A table's columns and key, if they are known without reading its rows.
    fn schema(&self, table: usize, cx: &mut Context) -> Result<Option<TableSchema>>;

    fn fetch(
        &self,
        table: usize,
        origin: &str,
        wanted: &WantedTable,
        cx: &mut Context,
    ) -> Result<Staged>;

    /// The names of a table's columns, as far as a look at its start tells them.
    fn glance(&self, table: usize, cx: &mut Context) -> Result<Vec<String>> {
        let schema = self.schema(table, cx)?.unwrap_or_default();
        Ok(schema.columns.into_iter().map(|column| column.name).collect())
    }

    /// Hears that a table may be read, before any is.
    fn expect(&self, _table: usize) {}

    /// How DuckDB names a table that it can read where it is.
    fn in_place(&self, _table: usize) -> Option<String> {
        None
    }

    /// The source as a database that runs queries itself, if it is one.
    fn remote(&self) -> Option<&dyn Remote> {
        None
    }
}

/// A database that runs a binding over its own tables, so that only the result travels.
pub(in crate::data) trait Remote {
    /// How its queries are parsed, to find the tables that they read.
    fn dialect(&self) -> &'static dyn Dialect;

    /// Stages the result of a query in its own dialect. It refuses a query that does more than
    /// read.
    fn run(&self, origin: &str, query: &str, cx: &mut Context) -> Result<Staged>;

    /// If a column of any type may hold text there: makes the query that gives a row if a table's
    /// column holds both text and numbers.
    fn mixes_text(&self) -> Option<fn(&str, &str) -> String> {
        None
    }
}

/// What a table is needed for.
#[derive(Default)]
pub(in crate::data) struct WantedTable<'a> {
    pub width: Option<usize>,
    /// The one column to read.
    pub only: Option<usize>,
    pub fit: Option<&'a CellTest<'a>>,
    /// The sort that each column is part of.
    pub roots: &'a [Sort],
    /// The names that a header is likely to have.
    pub names: &'a [&'a str],
    /// It has a header, whatever that looks like.
    pub headed: bool,
}

/// Whether a cell reads as a value of a column, if anything is known of the column's type.
type CellTest<'a> = dyn Fn(usize, &str) -> Result<Option<bool>> + 'a;

impl WantedTable<'_> {
    pub fn fits(&self, column: usize, cell: &str) -> Result<Option<bool>> {
        self.fit.map_or(Ok(None), |fit| fit(column, cell))
    }

    /// Whether two columns are known to hold values of one sort.
    pub fn same_sort(&self, one: usize, other: usize) -> bool {
        one == other || self.roots.get(one).is_some_and(|root| self.roots.get(other) == Some(root))
    }
}

/// A table or a view of a database.
#[derive(Clone)]
pub(in crate::data) struct ListedTable {
    pub schema: String,
    pub name: String,
    /// Whether its name alone finds it.
    pub visible: bool,
}

/// A database that has just been opened.
pub(in crate::data) struct Listing {
    /// How a message names it. It holds no password.
    pub name: String,
    pub provider: Rc<dyn Provider>,
    pub tables: Vec<ListedTable>,
}
