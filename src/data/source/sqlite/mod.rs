//! A SQLite file, read in one transaction. Its rows stream into the workspace and are not held.

mod affinity;
mod collation;
mod maths;
mod rows;

use std::path::Path;
use std::time::Duration;

use itertools::Itertools;
use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags, ffi};

pub(crate) use self::affinity::{Affinity, Number};
use self::rows::Seen;
use super::{Context, Listed, Provider, Remote, Sources, Wanted};
use crate::catalogue::{ColumnSchema, TableSchema, Vendor};
use crate::data::staged::Staged;
use crate::diagnostic::{Error, Result};
use crate::sql::{identifier, relations, sources, sqlite};

/// How long a writer is waited for.
const PATIENCE: Duration = Duration::from_secs(2);

struct SqliteFile {
    name: String,
    connection: Connection,
    tables: Vec<Listed>,
}

pub(super) fn add(to: &mut Sources, name: &str, path: &Path) -> Result<()> {
    let opened = open(path, OpenFlags::SQLITE_OPEN_READ_ONLY).and_then(|connection| {
        connection.execute_batch(sources::BEGIN)?;
        Ok((tables(&connection)?, connection))
    });
    let (tables, connection) = opened.map_err(|error| failure(name, &error))?;
    let listed = |(name, _)| Listed { schema: "main".to_owned(), name, visible: true };
    let tables = tables.into_iter().map(listed).collect_vec();
    to.add_database(
        SqliteFile { name: name.to_owned(), connection, tables: tables.clone() },
        name,
        &tables,
    );
    Ok(())
}

pub(crate) fn open(path: &Path, flags: OpenFlags) -> rusqlite::Result<Connection> {
    // An absolute path cannot be taken for a URI.
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let connection = Connection::open_with_flags(path, flags | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    connection.busy_timeout(PATIENCE)?;
    maths::add_to(&connection)?;
    Ok(connection)
}

/// The name of each table and view, and whether it is a table.
pub(crate) fn tables(connection: &Connection) -> rusqlite::Result<Vec<(String, bool)>> {
    let mut statement = connection.prepare(sqlite::TABLES)?;
    statement.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
}

/// A failure of a SQLite file, in plain words.
pub(crate) fn failure(name: &str, error: &rusqlite::Error) -> Error {
    let failure = match (error, error.sqlite_error()) {
        (_, Some(cause))
            if matches!(cause.code, ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) =>
        {
            Error::database(format!("{name} is locked: another program is using it"))
                .hint("try again once that has finished")
        }
        (_, Some(cause)) if cause.extended_code.get() == ffi::SQLITE_READONLY_ROLLBACK => {
            Error::database(format!("{name} has a write that was cut short"))
                .hint("open it once for writing, for instance with `sqlite3`, to roll that back")
        }
        (rusqlite::Error::SqlInputError { msg, .. }, _) => {
            Error::database(format!("{name}: {msg}"))
        }
        _ => Error::database(format!("{name}: {error}")),
    };
    if failure.message().contains(collation::MISSING) {
        return failure.hint("only the program that made the file has it: bind a query that says COLLATE BINARY, NOCASE or RTRIM");
    }
    failure
}

impl SqliteFile {
    fn describe(&self, table: usize) -> rusqlite::Result<TableSchema> {
        let mut statement = self.connection.prepare(sqlite::COLUMNS)?;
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
            return Err(Error::database(format!("{origin} does more than read")));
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
    let native = affinity::suggested(declared).unwrap_or("VARCHAR");
    let declared = Some((Vendor::Sqlite, declared.to_owned()));
    ColumnSchema { declared, ..ColumnSchema::new(name, native) }
}

impl Provider for SqliteFile {
    fn schema(&self, table: usize, _: &mut Context) -> Result<Option<TableSchema>> {
        self.describe(table).map(Some).map_err(|error| failure(&self.name, &error))
    }

    fn fetch(
        &self,
        table: usize,
        origin: &str,
        wanted: &Wanted,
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

impl Remote for SqliteFile {
    fn engine(&self) -> Vendor {
        Vendor::Sqlite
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
