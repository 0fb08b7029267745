//! Statements that list, describe and write the tables of a SQLite file.

use itertools::Itertools;

use crate::catalogue::TableName;
use crate::sql::identifier;
use crate::sql::sources::subquery;

pub(super) const TABLES: &str = include_str!("../../../sql/sources/sqlite_tables.sql");
pub(super) const COLUMNS: &str =
    "SELECT name, type, pk > 0 FROM pragma_table_xinfo(?1) WHERE hidden <> 1";

pub(super) const SAMPLES_WITHOUT_CASE: i64 = 4;
pub(super) const SAMPLES_WITHOUT_SPACES: i64 = 3;

/// How many of five texts differ under the collation of a query's column. The query is not run.
pub(super) fn distinct_samples(query: &str, width: usize, column: usize) -> String {
    format!(
        "WITH \"the query\"({}) AS {} SELECT count(*) FROM (SELECT a{column} FROM \"the query\" WHERE 0 \
         UNION VALUES ('a'), ('A'), ('b'), ('b '), ('b  '))",
        (0..width).map(|i| format!("a{i}")).format(", "),
        subquery(query)
    )
}

/// For DuckDB: gives a staged column of text another type, in which its blanks are NULL.
pub(super) fn blanks_to_null(table: &TableName, column: usize, native: &str) -> String {
    format!(
        "ALTER TABLE {table} ALTER a{column} TYPE {native} \
         USING CASE WHEN trim(a{column}, ' ') <> '' THEN a{column} END"
    )
}

/// A row, if a column holds both text and numbers.
pub(super) fn mixes_text(table: &str, column: &str) -> String {
    let has = |types| {
        format!("EXISTS (SELECT 1 FROM {table} WHERE typeof({}) IN ({types}))", identifier(column))
    };
    format!("SELECT 1 WHERE {} AND {}", has("'text'"), has("'integer', 'real'"))
}

/// With foreign keys on, dropping a table would delete rows of other tables.
pub(super) const BEGIN_WRITING: &str = "PRAGMA foreign_keys = OFF; BEGIN IMMEDIATE";

/// The number that a program may keep in a SQLite file.
pub(super) const MARK: &str = "user_version";

pub(super) fn insert(table: &str, width: usize) -> String {
    format!("INSERT INTO {table} VALUES ({})", vec!["?"; width].join(", "))
}
