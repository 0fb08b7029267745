//! A SQLite file. It is read in one transaction, runs bindings, and is written in one transaction.

mod collation;
mod connection;
mod maths;
mod reader;
mod rows;
mod statements;
mod values;
mod writer;

use self::writer::SqliteWriter;
use super::connector::{Connector, Opener, TargetKind};
use crate::catalogue::Vendor;

pub(super) static SQLITE: Connector = Connector {
    name: "a SQLite database",
    schemes: &[],
    has_mark: |head| head.starts_with(b"SQLite format 3\0"),
    opener: Opener::Database(Vendor::Sqlite, reader::list),
    writer: Some(TargetKind {
        extensions: &["sqlite", "sqlite3", "db", "db3"],
        folds_case: true,
        needs_rehearsal: true,
        begin: |to| Ok(Box::new(SqliteWriter::begin(to.path(), &to.control)?)),
    }),
};
