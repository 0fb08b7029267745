//! Statements that attach, list and write the tables of a DuckDB file.

use itertools::Itertools;

use crate::catalogue::TableName;
use crate::sql::{identifier, text};

pub(super) const CHECKPOINT: &str = "CHECKPOINT";

/// The table in which DuckDB's appender leaves rows, before they are cast.
pub(super) const ROWS: &str = "rows to write";

pub(super) fn attach_read_only(path: &std::path::Path, alias: &TableName) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    format!("ATTACH {} AS {alias} (TYPE duckdb, READ_ONLY)", text(&path.to_string_lossy()))
}

pub(super) fn detach(alias: &TableName) -> String {
    format!("DETACH {alias}")
}

/// The schema, name and kind of each table and view in a DuckDB database, or in the current one.
pub(super) fn tables(database: Option<&TableName>) -> String {
    let all = include_str!("../../../sql/sources/duckdb_tables.sql");
    let database = database.map_or("current_database()".to_owned(), |alias| format!("'{alias}'"));
    format!(
        "SELECT * EXCLUDE (database_name) FROM ({all}) WHERE database_name = {database} ORDER BY ALL"
    )
}

pub(super) fn create_rows(width: usize) -> String {
    let columns = (0..width).map(|i| format!("a{i} TEXT"));
    format!("CREATE TEMP TABLE {} ({})", identifier(ROWS), columns.format(", "))
}

/// Moves the rows that the appender left into their table, and so casts them to its types.
pub(super) fn move_rows(table: &str) -> String {
    let rows = identifier(ROWS);
    format!("INSERT INTO {table} SELECT * FROM temp.{rows}; DROP TABLE temp.{rows}")
}
