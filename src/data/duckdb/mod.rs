//! A DuckDB file. It is read where it is, and written in one transaction.

mod failure;
mod reader;
mod statements;
mod writer;

use self::writer::DuckDbWriter;
use super::connector::{Connector, Opener, TargetKind};
use crate::catalogue::Vendor;

pub(super) static DUCKDB_FILE: Connector = Connector {
    name: "a DuckDB database",
    schemes: &[],
    has_mark: |head| head.get(8..12) == Some(b"DUCK") && head.contains(&0),
    opener: Opener::Database(Vendor::DuckDb, reader::attach),
    writer: Some(TargetKind {
        extensions: &["duckdb", "ddb"],
        folds_case: true,
        needs_rehearsal: true,
        begin: |to| Ok(Box::new(DuckDbWriter::begin(to.path(), &to.control)?)),
    }),
};
