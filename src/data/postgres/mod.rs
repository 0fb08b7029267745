//! A PostgreSQL database. It is read from one snapshot, runs bindings, and is written in one
//! transaction.

mod columns;
mod connect;
mod reader;
mod snapshot;
mod statements;
mod writer;

#[cfg(feature = "fuzz")]
pub(crate) use self::connect::parses;
use self::writer::PostgresWriter;
use super::connector::{Connector, Opener, TargetKind};
pub(crate) use super::secret::password_in;
use crate::catalogue::Vendor;

pub(super) static POSTGRES: Connector = Connector {
    name: "a PostgreSQL database",
    schemes: &["postgres://", "postgresql://"],
    has_mark: |_| false,
    opener: Opener::Database(Vendor::Postgres, reader::list),
    writer: Some(TargetKind {
        extensions: &[],
        folds_case: false,
        needs_rehearsal: true,
        begin: |to| Ok(Box::new(PostgresWriter::begin(&to.argument, &to.control)?)),
    }),
};
