//! A DuckDB file, attached to the workspace read-only until the sources are released.

use std::path::Path;
use std::rc::Rc;

use duckdb::Connection;

use super::failure::failure;
use super::statements;
use crate::catalogue::{TableName, TableSchema};
use crate::data::connector::{ListedTable, Listing, Provider, WantedTable, native};
use crate::data::context::Context;
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::Result;
use crate::sql::sources;

struct DuckDbReader {
    name: String,
    connection: Connection,
    alias: TableName,
    tables: Vec<ListedTable>,
}

pub(super) fn attach(name: &str, path: &Path, tables: Tables) -> Result<Listing> {
    let workspace = tables.workspace;
    let alias = tables.fresh("source");
    let connection = workspace.connection().try_clone().map_err(|error| failure(name, &error))?;
    let attached = connection.execute_batch(&statements::attach_read_only(path, &alias));
    attached.map_err(|error| failure(name, &error))?;
    let mut file = DuckDbReader { name: name.to_owned(), connection, alias, tables: Vec::new() };
    for row in tables.workspace.texts(&statements::tables(Some(&file.alias)))? {
        let (schema, name) = (row[0].clone(), row[1].clone());
        file.tables.push(ListedTable { visible: schema == "main", schema, name });
    }
    Ok(Listing { name: name.to_owned(), tables: file.tables.clone(), provider: Rc::new(file) })
}

impl DuckDbReader {
    fn table(&self, table: usize) -> String {
        let ListedTable { schema, name, .. } = &self.tables[table];
        sources::qualified(&[&self.alias.to_string(), schema, name])
    }
}

impl Provider for DuckDbReader {
    fn schema(&self, table: usize, cx: &mut Context) -> Result<Option<TableSchema>> {
        native::describe(&self.name, &self.table(table), cx).map(Some)
    }

    fn fetch(
        &self,
        table: usize,
        origin: &str,
        wanted: &WantedTable,
        cx: &mut Context,
    ) -> Result<Staged> {
        native::fetch(origin, &self.table(table), wanted.only, cx)
    }

    fn in_place(&self, table: usize) -> Option<String> {
        Some(self.table(table))
    }
}

impl Drop for DuckDbReader {
    fn drop(&mut self) {
        // If this fails, the file is released with the workspace instead.
        let _ = self.connection.execute_batch(&statements::detach(&self.alias));
    }
}
