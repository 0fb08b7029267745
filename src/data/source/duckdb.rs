//! A DuckDB file, attached to the workspace read-only until the sources are released.

use std::path::Path;

use duckdb::Connection;

use super::{Context, Listed, Provider, Sources, Wanted, native};
use crate::catalogue::{Table, TableSchema};
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result};
use crate::engine::Workspace;
use crate::sql::sources;

struct DuckDbFile {
    name: String,
    connection: Connection,
    alias: Table,
    tables: Vec<Listed>,
}

pub(super) fn add(to: &mut Sources, name: &str, path: &Path, workspace: &Workspace) -> Result<()> {
    let tables = Tables { workspace, ledger: &to.ledger };
    let alias = tables.fresh("source");
    let connection = workspace.connection().try_clone().map_err(|error| failure(name, &error))?;
    let attached = connection.execute_batch(&sources::attach_read_only(path, &alias));
    attached.map_err(|error| failure(name, &error))?;
    let mut file = DuckDbFile { name: name.to_owned(), connection, alias, tables: Vec::new() };
    for row in tables.workspace.texts(&sources::duckdb_tables(Some(&file.alias)))? {
        let (schema, name) = (row[0].clone(), row[1].clone());
        file.tables.push(Listed { visible: schema == "main", schema, name });
    }
    let listed = file.tables.clone();
    to.add_database(file, name, &listed);
    Ok(())
}

/// A failure of a DuckDB file, in plain words.
pub(crate) fn failure(name: &str, error: &duckdb::Error) -> Error {
    let reason = error.to_string();
    if reason.starts_with("IO Error: Could not set lock") {
        return Error::database(format!("{name} is locked: another program has it open")).hint(
            "a DuckDB file has one writer or any number of readers; close it there, or use a copy",
        );
    }
    Error::database(format!("{name}: {}", reason.split("\n\nLINE ").next().unwrap_or_default()))
}

impl DuckDbFile {
    fn table(&self, table: usize) -> String {
        let Listed { schema, name, .. } = &self.tables[table];
        sources::qualified(&[&self.alias.to_string(), schema, name])
    }
}

impl Provider for DuckDbFile {
    fn schema(&self, table: usize, cx: &mut Context) -> Result<Option<TableSchema>> {
        native::describe(&self.name, &self.table(table), cx).map(Some)
    }

    fn fetch(
        &self,
        table: usize,
        origin: &str,
        wanted: &Wanted,
        cx: &mut Context,
    ) -> Result<Staged> {
        native::fetch(origin, &self.table(table), wanted.only, cx)
    }

    fn in_place(&self, table: usize) -> Option<String> {
        Some(self.table(table))
    }
}

impl Drop for DuckDbFile {
    fn drop(&mut self) {
        // If this fails, the file is released with the workspace instead.
        let _ = self.connection.execute_batch(&sources::detach(&self.alias));
    }
}
