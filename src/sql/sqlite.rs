//! Statements that list and describe the tables of a SQLite file.

use itertools::Itertools;

use super::sources::subquery;
use crate::catalogue::Table;

pub(crate) const TABLES: &str = include_str!("../../sql/sources/sqlite_tables.sql");
pub(crate) const COLUMNS: &str =
    "SELECT name, type, pk > 0 FROM pragma_table_xinfo(?1) WHERE hidden <> 1";
/// DuckDB's type for a column with no values and no type. It compares with any other.
pub(crate) const UNTYPED: &str = "\"NULL\"";

pub(crate) const SAMPLES_WITHOUT_CASE: i64 = 4;
pub(crate) const SAMPLES_WITHOUT_SPACES: i64 = 3;

/// How many of five texts differ under the collation of a query's column. The query is not run.
pub(crate) fn distinct_samples(query: &str, width: usize, column: usize) -> String {
    format!(
        "WITH \"the query\"({}) AS {} SELECT count(*) FROM (SELECT a{column} FROM \"the query\" WHERE 0 \
         UNION VALUES ('a'), ('A'), ('b'), ('b '), ('b  '))",
        (0..width).map(|i| format!("a{i}")).format(", "),
        subquery(query)
    )
}

/// For DuckDB: gives a staged column of text another type, in which its blanks are NULL.
pub(crate) fn blanks_to_null(table: &Table, column: usize, native: &str) -> String {
    format!(
        "ALTER TABLE {table} ALTER a{column} TYPE {native} \
         USING CASE WHEN trim(a{column}, ' ') <> '' THEN a{column} END"
    )
}

/// A row, if a column holds both text and numbers.
pub(crate) fn mixes_text(table: &str, column: &str) -> String {
    let has = |types| {
        format!(
            "EXISTS (SELECT 1 FROM {table} WHERE typeof({}) IN ({types}))",
            super::identifier(column)
        )
    };
    format!("SELECT 1 WHERE {} AND {}", has("'text'"), has("'integer', 'real'"))
}
