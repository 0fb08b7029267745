//! Every kind of database and file, and which one an argument is. A new kind is one more line here.

use std::path::Path;
use std::rc::Rc;

use super::connector::{Connector, Listing, Opener, Provider, TargetKind};
use super::delimited::{CSV, TSV};
use super::duckdb::DUCKDB_FILE;
use super::files::{first_bytes, stem_and_extension};
use super::json::{JSON, JSON_LINES};
use super::parquet::PARQUET;
use super::postgres::POSTGRES;
use super::sqlite::SQLITE;
use super::tables::Tables;
use super::workbook::WORKBOOK;
use crate::catalogue::Vendor;
use crate::diagnostic::Result;

static CONNECTORS: &[&Connector] =
    &[&POSTGRES, &SQLITE, &DUCKDB_FILE, &WORKBOOK, &PARQUET, &JSON, &JSON_LINES, &TSV, &CSV];

/// A kind of database.
#[derive(Clone, Copy)]
pub(super) struct DatabaseKind {
    pub connector: &'static Connector,
    vendor: Vendor,
    pub open: fn(&str, &Path, Tables) -> Result<Listing>,
}

/// A kind of file that is one table.
#[derive(Clone, Copy)]
pub(super) struct FileKind {
    pub connector: &'static Connector,
    extensions: &'static [&'static str],
    pub open: fn(&str, &Path) -> Rc<dyn Provider>,
}

fn databases() -> impl Iterator<Item = DatabaseKind> {
    CONNECTORS.iter().filter_map(|&connector| match connector.opener {
        Opener::Database(vendor, open) => Some(DatabaseKind { connector, vendor, open }),
        _ => None,
    })
}

fn table_files() -> impl Iterator<Item = FileKind> {
    CONNECTORS.iter().filter_map(|&connector| match connector.opener {
        Opener::Table(extensions, open) => Some(FileKind { connector, extensions, open }),
        _ => None,
    })
}

pub(super) fn database_by_url(argument: &str) -> Option<DatabaseKind> {
    databases().find(|kind| kind.connector.schemes.iter().any(|start| argument.starts_with(start)))
}

/// The kind of database that a file is, by its first bytes.
pub(super) fn database_by_mark(path: &Path) -> Option<DatabaseKind> {
    let head = first_bytes(path).ok()?;
    databases().find(|kind| (kind.connector.has_mark)(&head))
}

/// Whose database a file is, if it is one.
pub(crate) fn database_in(path: &Path) -> Option<Vendor> {
    database_by_mark(path).map(|kind| kind.vendor)
}

/// The name of a file's table, and its kind if the extension tells it.
pub(super) fn table_of(path: &Path) -> (String, Option<FileKind>) {
    let (stem, extension) = stem_and_extension(path);
    (stem, table_files().find(|kind| kind.extensions.contains(&extension.as_str())))
}

/// The kind of a file that is said to be a table, by its first bytes.
pub(super) fn table_by_mark(path: &Path) -> FileKind {
    let head = first_bytes(path).unwrap_or_default();
    table_files().find(|kind| (kind.connector.has_mark)(&head)).unwrap_or_else(plain_text)
}

/// What a table is taken for if nothing tells its kind.
pub(super) fn plain_text() -> FileKind {
    table_files().find(|kind| std::ptr::eq(kind.connector, &CSV)).expect("CSV is registered")
}

/// The kind that a new file with this extension, in lower case, is written as.
pub(super) fn target_by_extension(extension: &str) -> Option<&'static Connector> {
    let writes = |kind: &TargetKind| kind.extensions.contains(&extension);
    CONNECTORS.iter().copied().find(|connector| connector.writer.as_ref().is_some_and(writes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_tells_a_kind() {
        let kind = |file| {
            let (table, kind) = table_of(Path::new(file));
            (table, kind.map(|kind| kind.connector.name))
        };
        assert_eq!(kind("data/edge.TSV.gz"), ("edge".to_owned(), Some(TSV.name)));
        assert_eq!(kind("edge.xlsx"), ("edge".to_owned(), None));
        assert_eq!(database_by_url("postgresql://").unwrap().vendor, Vendor::Postgres);
        assert_eq!(target_by_extension("db3").unwrap().name, SQLITE.name);
        assert!(target_by_extension("csv").is_none());
    }
}
