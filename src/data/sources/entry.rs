//! The tables on offer, and which of two with one name comes first.

use std::cell::OnceCell;

use crate::data::staged::Staged;

/// A table that a source offers.
pub(in crate::data) struct TableEntry {
    pub name: String,
    /// How a message names it.
    pub origin: String,
    pub rank: Rank,
    pub read_by_binding: bool,
    /// All of it, if its columns give symbols.
    pub wide: Option<Staged>,
    pub(super) schema: Option<String>,
    pub(super) home: Home,
    /// The provider that listed it. That of a matrix is not its home.
    pub(super) source: Option<usize>,
    /// All of it, once a binding has needed that.
    pub(super) whole: OnceCell<Staged>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Home {
    Provider { provider: usize, table: usize },
    Binding(usize),
}

/// How the user came to offer a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::data) enum Rank {
    /// By `--bind`.
    Bound,
    /// In a file of views.
    View,
    /// As a file on the command line.
    Named,
    /// By a program, as Arrow.
    Attached,
    InFolder,
    InDatabase,
    /// As a sheet of a workbook on the command line.
    Sheet,
    /// As a sheet of a workbook in a folder, which may be the source of the files beside it.
    SheetInFolder,
    /// In a schema that its database does not search by default.
    Elsewhere,
    /// A file in a folder that is not of a known kind.
    Unreadable,
}

impl TableEntry {
    /// Whether a query has read it through a copy, and not where it is.
    pub fn is_staged(&self) -> bool {
        self.whole.get().is_some()
    }

    pub(super) fn new(name: String, origin: String, rank: Rank, home: Home) -> Self {
        Self {
            name,
            origin,
            rank,
            read_by_binding: false,
            wide: None,
            schema: None,
            home,
            source: match home {
                Home::Provider { provider, .. } => Some(provider),
                Home::Binding(_) => None,
            },
            whole: OnceCell::new(),
        }
    }
}

impl Rank {
    /// Of two tables with one name, the one with the lower precedence is taken.
    pub fn precedence(self) -> u8 {
        match self {
            Rank::Bound => 0,
            Rank::View => 1,
            Rank::Named | Rank::Attached => 2,
            Rank::InFolder | Rank::InDatabase | Rank::Sheet => 3,
            Rank::SheetInFolder | Rank::Elsewhere | Rank::Unreadable => 4,
        }
    }
}
