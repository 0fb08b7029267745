//! A SQLite file, read in one transaction. Its rows stream into the workspace and are not held.

use std::path::Path;
use std::rc::Rc;

use itertools::Itertools;
use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};
use sqlparser::dialect::{Dialect, SQLiteDialect};

use super::connection::{failure, open, tables};
use super::rows::{self, Seen};
use super::values::suggested;
use super::{collation, statements};
use crate::catalogue::{ColumnSchema, TableSchema, Vendor};
use crate::data::connector::{ListedTable, Listing, Provider, Remote, WantedTable};
use crate::data::context::Context;
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result};
use crate::sql::{identifier, relations, sources};

struct SqliteReader {
    name: String,
    connection: Connection,
    tables: Vec<ListedTable>,
}

pub(super) fn list(name: &str, path: &Path, _: Tables) -> Result<Listing> {
    let opened = open(path, OpenFlags::SQLITE_OPEN_READ_ONLY).and_then(|connection| {
        connection.execute_batch(sources::BEGIN)?;
        Ok((tables(&connection)?, connection))
    });
    let (tables, connection) = opened.map_err(|error| failure(name, &error))?;
    let listed = |(name, _)| ListedTable { schema: "main".to_owned(), name, visible: true };
    let tables = tables.into_iter().map(listed).collect_vec();
    let file = SqliteReader { name: name.to_owned(), connection, tables: tables.clone() };
    Ok(Listing { name: name.to_owned(), provider: Rc::new(file), tables })
}

impl SqliteReader {
    fn describe(&self, table: usize) -> rusqlite::Result<TableSchema> {
        let mut statement = self.connection.prepare(statements::COLUMNS)?;
        let mut rows = statement.query([&self.tables[table].name])?;
        let mut schema = TableSchema::default();
        while let Some(row) = rows.next()? {
            if row.get(2)? {
                schema.key.push(schema.columns.len());
            }
            schema.columns.push(column(&row.get::<_, String>(0)?, Some(&row.get::<_, String>(1)?)));
        }
        Ok(schema)
    }

    fn stage(&self, origin: &str, query: &str, cx: &Context) -> Result<Staged> {
        let failed = |error| failure(origin, &error);
        let mut statement = self.connection.prepare(query).map_err(failed)?;
        if !statement.readonly() || statement.column_count() == 0 {
            return Err(Error::query(format!("{origin} does more than read")));
        }
        let mut columns =
            statement.columns().map(|c| column(c.name(), c.decl_type())).collect_vec();
        let table = cx.tables.temporary("given");
        cx.workspace()
            .execute(&relations::create_empty(&table, columns.iter().map(|_| "BIGINT")))?;
        let mut seen = vec![Seen::default(); columns.len()];
        let rows = statement.query([]).map_err(failed)?;
        let length = rows::copy(origin, rows, &table, &mut seen, cx)?;
        for (position, (column, seen)) in columns.iter_mut().zip(seen).enumerate() {
            seen.settle(column, &table, position, cx)?;
            if column.native == "VARCHAR" {
                column.collation = collation::of(&self.connection, (query, &statement), position);
            }
        }
        Ok(Staged::new(origin, columns, table, length))
    }
}

/// A column, with the type that its declaration suggests until its values are seen.
fn column(name: &str, declared: Option<&str>) -> ColumnSchema {
    let declared = declared.unwrap_or_default();
    let native = suggested(declared).unwrap_or("VARCHAR");
    let declared = Some((Vendor::Sqlite, declared.to_owned()));
    ColumnSchema { declared, ..ColumnSchema::new(name, native) }
}

impl Provider for SqliteReader {
    fn schema(&self, table: usize, _: &mut Context) -> Result<Option<TableSchema>> {
        self.describe(table).map(Some).map_err(|error| failure(&self.name, &error))
    }

    fn fetch(
        &self,
        table: usize,
        origin: &str,
        wanted: &WantedTable,
        cx: &mut Context,
    ) -> Result<Staged> {
        let schema = self.describe(table).map_err(|error| failure(origin, &error))?;
        let only = wanted.only.map(|column| schema.columns[column].name.as_str());
        let staged =
            self.stage(origin, &sources::select(&identifier(&self.tables[table].name), only), cx)?;
        Ok(Staged { offset: wanted.only.unwrap_or(0), ..staged })
    }

    fn remote(&self) -> Option<&dyn Remote> {
        Some(self)
    }
}

impl Remote for SqliteReader {
    fn dialect(&self) -> &'static dyn Dialect {
        &SQLiteDialect {}
    }

    fn mixes_text(&self) -> Option<fn(&str, &str) -> String> {
        Some(statements::mixes_text)
    }

    /// By default SQLite reads a misspelt `"name"` as a string, which would give wrong rows.
    fn run(&self, origin: &str, query: &str, cx: &mut Context) -> Result<Staged> {
        let lenient = |on| self.connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, on);
        lenient(false).map_err(|error| failure(origin, &error))?;
        let staged = self.stage(origin, query, cx);
        lenient(true).map_err(|error| failure(origin, &error))?;
        staged
    }
}
