//! What one kind of database or file tells the registry of itself.

use std::path::Path;
use std::rc::Rc;

use super::provider::{Listing, Provider};
use super::transaction::Transaction;
use crate::catalogue::Vendor;
use crate::control::Control;
use crate::data::tables::Tables;
use crate::diagnostic::Result;

/// A kind of database or file: how it is recognised, read and written.
pub(in crate::data) struct Connector {
    /// As in "taken as a SQLite database".
    pub name: &'static str,
    /// How its URLs start.
    pub schemes: &'static [&'static str],
    /// Whether a file that starts with these bytes is of this kind.
    pub has_mark: fn(&[u8]) -> bool,
    pub opener: Opener,
    pub writer: Option<TargetKind>,
}

/// How a source is opened, read-only. Each function takes the argument as the user wrote it, and
/// for a file a path that can be read more than once.
pub(in crate::data) enum Opener {
    /// It has many tables, and is known by its URL or its mark.
    Database(Vendor, fn(&str, &Path, Tables) -> Result<Listing>),
    /// It is one table, and is known by these extensions. Under `NAME=FILE`, its mark will do.
    Table(&'static [&'static str], fn(&str, &Path) -> Rc<dyn Provider>),
    /// Its sheets are named by rules of their own, so `sources` opens it by hand.
    Workbook,
}

/// How `--out` writes to a kind.
pub(in crate::data) struct TargetKind {
    /// A file that does not exist yet is of this kind if it has one of these.
    pub extensions: &'static [&'static str],
    /// It takes two names that differ only in letter case for one table.
    pub folds_case: bool,
    /// Only a write that is then undone tells of all that stands in the way of replacing a table.
    pub needs_rehearsal: bool,
    pub begin: fn(&Outlet) -> Result<Box<dyn Transaction>>,
}

/// Where and how tables are to be written.
pub(in crate::data) struct Outlet {
    /// A path, or a URL that may hold a password.
    pub argument: String,
    /// Leave CSV text as it is, even where a spreadsheet would run it.
    pub verbatim: bool,
    pub control: Control,
}

impl Outlet {
    pub fn path(&self) -> &Path {
        Path::new(&self.argument)
    }
}
