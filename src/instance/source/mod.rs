//! The DATA sources, behind one interface: each has named tables, and stages one when asked.
//! Nothing is read from a table until a symbol or a binding needs it.

mod arguments;
mod delimited;
mod file;

use std::sync::Arc;

use encoding_rs::Encoding;

use self::file::DataFile;
use super::staged::Staged;
use super::tables::{Ledger, Tables};
use super::{Request, decode};
use crate::catalogue::TableSchema;
use crate::diagnostic::{Error, Result, Source, Warning};
use crate::workspace::Workspace;

/// One kind of source. `table` is a position among the tables that it listed when it was opened.
trait Provider {
    /// A table's columns and key, if they are known without reading its rows.
    fn schema(&self, table: usize, cx: &mut Context) -> Result<Option<TableSchema>>;

    fn fetch(&self, table: usize, wanted: &Wanted, cx: &mut Context) -> Result<Staged>;
}

/// Everything that the user named as data, opened read-only. Dropping it releases them.
pub(crate) struct Sources {
    request: Request,
    texts: Vec<Arc<Source>>,
    providers: Vec<Box<dyn Provider>>,
    entries: Vec<Entry>,
    ledger: Ledger,
}

/// A table that a source offers.
pub(super) struct Entry {
    pub name: String,
    /// How a message names it.
    pub origin: String,
    pub rank: Rank,
    pub read_by_binding: bool,
    provider: usize,
    table: usize,
}

/// How the user came to offer a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rank {
    /// By `--bind`.
    Bound,
    /// In a file of views.
    View,
    /// As a file on the command line.
    Named,
    InFolder,
    InDatabase,
    /// A file in a folder that is not of a known kind.
    Unreadable,
}

/// What a table is needed for.
#[derive(Default)]
pub(super) struct Wanted<'a> {
    pub width: Option<usize>,
    /// The one column to read.
    pub only: Option<usize>,
    pub fit: Option<&'a Fit<'a>>,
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
        let mut sources = Self {
            request: request.clone(),
            texts: Vec::new(),
            providers: Vec::new(),
            entries: Vec::new(),
            ledger: Ledger::default(),
        };
        request.encoding.as_deref().map(decode::named).transpose()?;
        for argument in &request.data {
            sources.add_argument(argument, workspace, warnings)?;
        }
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
        self.providers[entry.provider].schema(entry.table, cx)
    }

    pub(super) fn fetch(&self, entry: &Entry, wanted: &Wanted, cx: &mut Context) -> Result<Staged> {
        self.providers[entry.provider].fetch(entry.table, wanted, cx)
    }

    /// Adds a source and its tables, each a name and an origin.
    fn add(
        &mut self,
        provider: impl Provider + 'static,
        rank: Rank,
        tables: Vec<(String, String)>,
    ) {
        let at = self.providers.len();
        self.providers.push(Box::new(provider));
        self.entries.extend(tables.into_iter().enumerate().map(|(table, (name, origin))| Entry {
            name,
            origin,
            rank,
            read_by_binding: false,
            provider: at,
            table,
        }));
    }
}

impl Rank {
    /// Of two tables with one name, the one with the lower precedence is taken.
    pub fn precedence(self) -> u8 {
        match self {
            Rank::Bound => 0,
            Rank::View => 1,
            Rank::Named => 2,
            Rank::InFolder | Rank::InDatabase | Rank::Unreadable => 3,
        }
    }
}

impl Wanted<'_> {
    fn fits(&self, column: usize, cell: &str) -> Result<Option<bool>> {
        self.fit.map_or(Ok(None), |fit| fit(column, cell))
    }
}

impl<'a> Context<'a> {
    pub fn workspace(&self) -> &'a Workspace {
        self.tables.workspace
    }

    pub fn warn(&mut self, warning: Error) {
        self.warnings.push(warning.into_warning());
    }

    fn encoding(&self) -> Result<Option<&'static Encoding>> {
        self.request.encoding.as_deref().map(decode::named).transpose()
    }
}
