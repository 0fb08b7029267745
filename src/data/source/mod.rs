//! The DATA sources, behind one interface: each has named tables, and stages one when asked.
//! Nothing is read from a table until a symbol or a binding needs it.

mod arguments;
mod binding;
mod delimited;
mod duckdb;
mod entry;
mod expected;
mod file;
mod json;
mod layout;
mod mentioned;
mod native;
mod notes;
mod overlooked;
mod parts;
pub(crate) mod postgres;
mod shapes;
pub(crate) mod sqlite;
mod unread;
pub(super) mod words;
mod workbook;

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use encoding_rs::Encoding;
use itertools::Itertools;

pub(crate) use self::arguments::database_in;
use self::binding::Binding;
pub(super) use self::binding::{Declarations, Offer, Offered};
pub(crate) use self::duckdb::failure as duckdb_failure;
use self::entry::Home;
pub(super) use self::entry::{Entry, Rank};
use self::file::DataFile;
pub(super) use self::mentioned::Mentioned;
pub(super) use self::notes::Notes;
pub(super) use self::overlooked::{Lacking, Search, Taken};
pub(super) use self::shapes::Marks;
pub(super) use self::unread::warn_of_totals;
pub(crate) use self::workbook::Workbook;
use super::staged::Staged;
use super::tables::{Ledger, Tables};
use super::{Request, decode};
use crate::catalogue::{TableSchema, Vendor};
use crate::diagnostic::{Error, Result, Source, Warning};
use crate::engine::Workspace;
use crate::logic::Sort;

/// One kind of source. `table` is a position among the tables that it listed when it was opened.
trait Provider {
    /// A table's columns and key, if they are known without reading its rows.
    fn schema(&self, table: usize, cx: &mut Context) -> Result<Option<TableSchema>>;

    fn fetch(
        &self,
        table: usize,
        origin: &str,
        wanted: &Wanted,
        cx: &mut Context,
    ) -> Result<Staged>;

    /// The names of a table's columns, as far as a look at its start tells them.
    fn glance(&self, table: usize, cx: &mut Context) -> Vec<String> {
        let schema = self.schema(table, cx).ok().flatten().unwrap_or_default();
        schema.columns.into_iter().map(|column| column.name).collect()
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

trait Remote {
    fn engine(&self) -> Vendor;

    /// Stages the result of a query in its own dialect. It refuses a query that does more than read.
    fn run(&self, origin: &str, query: &str, cx: &mut Context) -> Result<Staged>;
}

/// Everything that the user named as data, opened read-only. Dropping it releases them.
#[derive(Default)]
pub(crate) struct Sources {
    request: Request,
    texts: Vec<Arc<Source>>,
    providers: Vec<Rc<dyn Provider>>,
    bindings: Vec<Binding>,
    entries: Vec<Entry>,
    /// Each workbook that offers all its sheets, and its provider.
    workbooks: Vec<(String, usize)>,
    /// The folders in folders, which are not read.
    subfolders: Vec<PathBuf>,
    /// The columns that the files of views name.
    mentioned: Mentioned,
    ledger: Ledger,
}

/// What a table is needed for.
#[derive(Default)]
pub(super) struct Wanted<'a> {
    pub width: Option<usize>,
    /// The one column to read.
    pub only: Option<usize>,
    pub fit: Option<&'a Fit<'a>>,
    /// The sort that each column is part of.
    pub roots: &'a [Sort],
    /// The names that a header is likely to have.
    pub names: &'a [&'a str],
    /// It has a header, whatever that looks like.
    pub headed: bool,
}

/// Whether a cell reads as a value of a column, if anything is known of the column's type.
type Fit<'a> = dyn Fn(usize, &str) -> Result<Option<bool>> + 'a;

/// What reading a table needs.
pub(super) struct Context<'a> {
    pub tables: Tables<'a>,
    pub request: &'a Request,
    pub warnings: &'a mut Vec<Warning>,
}

impl Sources {
    pub fn open(
        request: &Request,
        workspace: &Workspace,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let mut sources = Self { request: request.clone(), ..Self::default() };
        request.encoding.as_deref().map(decode::named).transpose()?;
        for argument in request.data.iter().unique() {
            sources.add_argument(argument, workspace, warnings)?;
        }
        sources.add_binds();
        sources.turn_matrices()?;
        sources.plan_bindings(workspace)?;
        sources.announce();
        sources.read_wide(workspace, warnings)?;
        Ok(sources)
    }

    /// The structures, theories and MXG instances among them.
    pub fn texts(&self) -> Vec<Arc<Source>> {
        self.texts.clone()
    }

    pub(super) fn request(&self) -> &Request {
        &self.request
    }

    pub(super) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The text files and sheets that bindings have read.
    pub(super) fn files_read_whole(&self) -> impl Iterator<Item = &Staged> {
        let whole = self.entries.iter().filter_map(|entry| entry.whole.get());
        whole.filter(|staged| staged.is_laid_out())
    }

    pub(super) fn context<'a>(
        &'a self,
        workspace: &'a Workspace,
        warnings: &'a mut Vec<Warning>,
    ) -> Context<'a> {
        Context {
            tables: Tables { workspace, ledger: &self.ledger },
            request: &self.request,
            warnings,
        }
    }

    pub(super) fn declared_schema(
        &self,
        entry: &Entry,
        cx: &mut Context,
    ) -> Result<Option<TableSchema>> {
        match entry.home {
            Home::Provider { provider, table } => self.providers[provider].schema(table, cx),
            Home::Binding(_) => Ok(None),
        }
    }

    pub(super) fn fetch(&self, entry: &Entry, wanted: &Wanted, cx: &mut Context) -> Result<Staged> {
        match entry.home {
            Home::Provider { provider, table } => {
                cx.workspace().control().reading(&entry.origin);
                let staged = self.providers[provider].fetch(table, &entry.origin, wanted, cx)?;
                let has_text = staged.columns.iter().any(|column| column.native == "VARCHAR");
                if let Some(table) = &staged.table
                    && has_text
                    && staged.columns.len() > 1
                    && !staged.is_laid_out()
                    && staged.notes.shape.is_none()
                {
                    warn_of_totals(&table.to_string(), &entry.origin, cx)?;
                }
                Ok(staged)
            }
            Home::Binding(_) => self.whole(entry, cx).cloned(),
        }
    }

    /// Adds a source that has one table.
    fn add_file(&mut self, file: impl Provider + 'static, origin: &str, name: &str, rank: Rank) {
        let home = Home::Provider { provider: self.providers.len(), table: 0 };
        self.entries.push(Entry::new(name.to_owned(), origin.to_owned(), rank, home));
        self.providers.push(Rc::new(file));
    }

    /// Adds some sheets of a workbook, each under a name.
    fn add_sheets(&mut self, workbook: Workbook, sheets: Vec<(String, usize)>, rank: Rank) {
        let all = workbook.tables();
        for (name, table) in sheets {
            let home = Home::Provider { provider: self.providers.len(), table };
            self.entries.push(Entry::new(name, all[table].1.clone(), rank, home));
        }
        self.providers.push(Rc::new(workbook));
    }

    fn add_database(&mut self, provider: impl Provider + 'static, name: &str, tables: &[Listed]) {
        for (table, Listed { schema, name: own, visible }) in tables.iter().enumerate() {
            let home = Home::Provider { provider: self.providers.len(), table };
            let (rank, origin) = match visible {
                true => (Rank::InDatabase, format!("`{own}` in {name}")),
                false => (Rank::Elsewhere, format!("`{schema}.{own}` in {name}")),
            };
            self.entries.push(Entry {
                schema: Some(schema.clone()),
                ..Entry::new(own.clone(), origin, rank, home)
            });
        }
        self.providers.push(Rc::new(provider));
    }
}

/// A table or a view of a database.
#[derive(Clone)]
struct Listed {
    schema: String,
    name: String,
    /// Whether its name alone finds it.
    visible: bool,
}

impl Wanted<'_> {
    fn fits(&self, column: usize, cell: &str) -> Result<Option<bool>> {
        self.fit.map_or(Ok(None), |fit| fit(column, cell))
    }

    /// Whether two columns are known to hold values of one sort.
    fn same_sort(&self, one: usize, other: usize) -> bool {
        one == other || self.roots.get(one).is_some_and(|root| self.roots.get(other) == Some(root))
    }
}

impl<'a> Context<'a> {
    pub fn workspace(&self) -> &'a Workspace {
        self.tables.workspace
    }

    pub fn warn(&mut self, warning: Error) {
        self.add_warning(warning.into_warning());
    }

    /// A table may be read twice, by a binding and for a symbol, and is then warned of once.
    pub fn add_warning(&mut self, warning: Warning) {
        if self.warnings.iter().all(|other| other.to_string() != warning.to_string()) {
            self.warnings.push(warning);
        }
    }

    fn encoding(&self) -> Result<Option<&'static Encoding>> {
        self.request.encoding.as_deref().map(decode::named).transpose()
    }
}
