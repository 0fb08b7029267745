//! Statements that write a solution's tables, in SQL that all three databases read.

use itertools::Itertools;

use super::{identifier, text};
use crate::logic::{Layout, Word};

pub(crate) const COMMIT: &str = "COMMIT";
pub(crate) const CHECKPOINT: &str = "CHECKPOINT";
/// With foreign keys on, dropping a table would delete rows of other tables.
pub(crate) const SQLITE_BEGIN: &str = "PRAGMA foreign_keys = OFF; BEGIN IMMEDIATE";
/// The number that a program may keep in a SQLite file.
pub(crate) const SQLITE_MARK: &str = "user_version";
/// Without row security, a policy that would hide rows from `DELETE` is an error.
pub(crate) const POSTGRES_BEGIN: &str = "BEGIN ISOLATION LEVEL READ COMMITTED; \
    SET LOCAL lock_timeout = '10s'; SET LOCAL standard_conforming_strings = on; \
    SET LOCAL IntervalStyle = postgres; SET LOCAL row_security = off";
/// The schema that a new table goes to, whether the role may make one there, whether the
/// transaction is read-only, and the decimal mark of `money`.
pub(crate) const POSTGRES_STANDING: &str = "SELECT current_schema()::text, \
    has_schema_privilege(current_schema(), 'CREATE'), \
    current_setting('transaction_read_only') = 'on', \
    coalesce(substring(0.5::money::text FROM '0(\\D)5'), '.')";
pub(crate) const POSTGRES_EXISTING: &str = include_str!("../../sql/sources/postgres_existing.sql");
pub(crate) const POSTGRES_CASCADES: &str = include_str!("../../sql/sources/postgres_cascades.sql");
pub(crate) const POSTGRES_GRANTS: &str = include_str!("../../sql/sources/postgres_grants.sql");
pub(crate) const POSTGRES_TYPE_NAME: &str = "SELECT format_type($1, $2)";
/// The table in which DuckDB's appender leaves rows, before they are cast.
pub(crate) const DUCKDB_ROWS: &str = "rows to write";

/// `table` is quoted already. Each column has a name and a type.
pub(crate) fn create(table: &str, columns: &[(String, String)], layout: Option<&Layout>) -> String {
    let declared = columns.iter().enumerate().map(|(at, (name, kind))| {
        let required = layout.is_some_and(|layout| layout.not_null.contains(&at));
        format!("{} {kind}{}", identifier(name), if required { " NOT NULL" } else { "" })
    });
    let primary =
        layout.map(|layout| ("PRIMARY KEY", &layout.key)).filter(|(_, key)| !key.is_empty());
    let unique = layout.iter().flat_map(|layout| &layout.unique).map(|key| ("UNIQUE", key));
    let keys = primary.into_iter().chain(unique).map(|(kind, key)| {
        format!("{kind} ({})", key.iter().map(|&at| identifier(&columns[at].0)).format(", "))
    });
    let spelt = |word: &Word| match word {
        Word::Column(at) => identifier(&columns[*at].0),
        Word::Text(value) => text(value),
        Word::Sql(words) => words.clone(),
    };
    let checks = layout.iter().flat_map(|layout| &layout.checks);
    let checks = checks.map(|words| format!("CHECK {}", words.iter().map(spelt).format("")));
    format!("CREATE TABLE {table} ({})", declared.chain(keys).chain(checks).format(", "))
}

pub(crate) fn drop(table: &str) -> String {
    format!("DROP TABLE {table}")
}

/// Unlike `TRUNCATE`, this leaves the old rows to those who are reading them. The lock keeps out
/// other writers alone. A table that merely inherits from this one is another table.
pub(crate) fn postgres_empty(table: &str, is_partitioned: bool) -> String {
    let only = if is_partitioned { "" } else { "ONLY " };
    format!("LOCK {only}{table} IN SHARE ROW EXCLUSIVE MODE; DELETE FROM {only}{table}")
}

/// A query whose one column has this type.
pub(crate) fn of_type(kind: &str) -> String {
    format!("SELECT NULL::{kind}")
}

/// Whether every text in `$1` is the same value of the type `own` after a stay in the type `kind`.
pub(crate) fn postgres_holds(kind: &str, own: &str) -> String {
    format!(
        "SELECT bool_and(v::{kind}::text::{own} = v::{own}) IS NOT FALSE FROM unnest($1::text[]) v"
    )
}

/// Moves the rows that the appender left into their table, and so casts them to its types.
pub(crate) fn duckdb_move_rows(table: &str) -> String {
    let rows = identifier(DUCKDB_ROWS);
    format!("INSERT INTO {table} SELECT * FROM temp.{rows}; DROP TABLE temp.{rows}")
}

pub(crate) fn duckdb_create_rows(width: usize) -> String {
    let columns = (0..width).map(|i| format!("a{i} TEXT"));
    format!("CREATE TEMP TABLE {} ({})", identifier(DUCKDB_ROWS), columns.format(", "))
}

pub(crate) fn insert(table: &str, width: usize) -> String {
    format!("INSERT INTO {table} VALUES ({})", vec!["?"; width].join(", "))
}

pub(crate) fn copy_in(table: &str) -> String {
    format!("COPY {table} FROM STDIN (FORMAT csv)")
}
