//! Tables that DuckDB reads by itself: those of a DuckDB file, Parquet, and a binding's result.

use crate::catalogue::{ColumnSchema, TableSchema, Vendor};
use crate::data::context::Context;
use crate::data::staged::Staged;
use crate::data::tables::while_reading;
use crate::diagnostic::Result;
use crate::sql::cells::is_integer_type;
use crate::sql::sources;

pub(in crate::data) fn describe(origin: &str, table: &str, cx: &Context) -> Result<TableSchema> {
    let rows = cx.tables.workspace.texts(&sources::describe(table));
    let mut schema = TableSchema::default();
    for row in rows.map_err(|error| while_reading(origin, error))? {
        let [name, declared, key] = &row[..] else { continue };
        if key == "PRI" {
            schema.key.push(schema.columns.len());
        }
        let native = if is_integer_type(declared) { "BIGINT" } else { declared };
        let declared = Some((Vendor::DuckDb, declared.clone()));
        schema.columns.push(ColumnSchema { declared, ..ColumnSchema::new(name, native) });
    }
    Ok(schema)
}

/// The query that gives some of a table's columns as they are staged.
pub(in crate::data) fn select(
    table: &str,
    schema: &TableSchema,
    only: Option<usize>,
) -> (String, Vec<ColumnSchema>) {
    let wanted =
        schema.columns.iter().enumerate().filter(|(i, _)| only.is_none_or(|only| only == *i));
    let (positions, columns): (Vec<_>, Vec<_>) =
        wanted.map(|(i, column)| ((i, column.native == "BIGINT"), column.clone())).unzip();
    (sources::positional(table, &positions), columns)
}

pub(in crate::data) fn fetch(
    origin: &str,
    table: &str,
    only: Option<usize>,
    cx: &Context,
) -> Result<Staged> {
    let (query, columns) = select(table, &describe(origin, table, cx)?, only);
    let staged = Staged::of_query(origin, columns, &query, cx.tables)?;
    Ok(Staged { offset: only.unwrap_or(0), ..staged })
}
