//! Queries that give a staged table another shape.

use itertools::Itertools;

use crate::catalogue::TableName;
use crate::sql::encode::StagedRows;
use crate::sql::text;

/// Some columns of the rows that meet a condition, in order, as `a0`, `a1`, ...
pub(crate) fn chosen(table: &TableName, columns: &[usize], condition: &str) -> String {
    let columns = columns.iter().enumerate().map(|(i, column)| format!("a{column} AS a{i}"));
    format!("SELECT {} FROM {table} WHERE {condition} ORDER BY rowid", columns.format(", "))
}

/// The positions of the rows that meet a condition, in order.
pub(crate) fn positions(table: &TableName, condition: &str) -> String {
    format!("SELECT rowid FROM {table} WHERE {condition} ORDER BY rowid")
}

/// A row for each cell of a matrix, row by row: its side, its column's name, and its value.
pub(crate) fn long(table: &TableName, columns: &[(usize, String)], native: &str) -> String {
    let names = columns.iter().map(|(_, name)| text(name));
    let cells = columns.iter().map(|(column, _)| format!("a{column}::{native}"));
    format!(
        "SELECT a0, a1, a2 FROM (SELECT rowid AS r, unnest(range({})) AS c, a0, \
         unnest([{}]) AS a1, unnest([{}]) AS a2 FROM {table}) ORDER BY r, c",
        columns.len(),
        names.format(", "),
        cells.format(", ")
    )
}

/// The first few different values of a column as text, each after its first position.
pub(crate) fn spellings(table: &TableName, column: usize) -> String {
    format!(
        "SELECT min(rowid)::VARCHAR, a{column}::VARCHAR FROM {table} WHERE a{column} IS NOT NULL \
         GROUP BY 2 ORDER BY min(rowid) LIMIT 1000"
    )
}

/// A condition: a column has a value.
pub(crate) fn is_present(column: usize) -> String {
    format!("a{column} IS NOT NULL")
}

/// A condition: a column is spelt as one of these.
pub(crate) fn is_among(column: usize, spellings: &[String]) -> String {
    let list = spellings.iter().map(|spelling| text(spelling)).chain(["NULL".to_owned()]);
    format!("a{column}::VARCHAR IN ({})", list.format(", "))
}

/// The filter of staged rows, narrowed to those that meet a condition in the table they are from.
pub(crate) fn narrowed(rows: &StagedRows, table: &TableName, condition: &str) -> String {
    format!(
        "({}) AND {} IN (SELECT rowid FROM {table} WHERE {condition})",
        rows.filter, rows.position
    )
}

pub(crate) fn count(rows: &StagedRows) -> String {
    format!("SELECT count(*) FROM {} WHERE {}", rows.from, rows.filter)
}

/// The first rows of a table as text, if one of them has a word for a total.
pub(crate) fn texts_with_total(from: &str) -> String {
    format!(
        "WITH texts AS (SELECT coalesce(COLUMNS(*)::VARCHAR, '') FROM {from} LIMIT 10000) \
         SELECT * FROM texts WHERE EXISTS (SELECT 1 FROM texts \
           WHERE regexp_matches(concat_ws(' ', *COLUMNS(*)), '(?i)tota+l|sum|gesamt'))"
    )
}
