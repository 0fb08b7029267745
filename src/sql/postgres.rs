//! Statements that list, describe and read the tables of a PostgreSQL database.

use itertools::Itertools;

use super::sources::subquery;
use super::text;
use crate::catalogue::Table;

pub(crate) const TABLES: &str = include_str!("../../sql/sources/postgres_tables.sql");
pub(crate) const COLUMNS: &str = include_str!("../../sql/sources/postgres_columns.sql");
pub(crate) const TYPES: &str = include_str!("../../sql/sources/postgres_types.sql");
pub(crate) const COLLATION: &str = include_str!("../../sql/sources/postgres_collation.sql");
pub(crate) const EFFECTS: &str = include_str!("../../sql/sources/postgres_effects.sql");
pub(crate) const REWRITTEN: &str = include_str!("../../sql/sources/postgres_rewritten.sql");
/// The two words of `target_session_attrs` that fit a server.
pub(crate) const SERVER_KINDS: &str = "SELECT \
    CASE WHEN pg_is_in_recovery() THEN 'standby' ELSE 'primary' END, \
    CASE current_setting('transaction_read_only') WHEN 'on' THEN 'read-only' ELSE 'read-write' END";
/// A transaction in which values print exactly and a quote has one meaning. Its first query takes
/// its snapshot.
pub(crate) const BEGIN: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; \
    SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; \
    SET LOCAL extra_float_digits = 3; SET LOCAL standard_conforming_strings = on";
pub(crate) const ROLLBACK: &str = "ROLLBACK";
pub(crate) const SAVE: &str = "SAVEPOINT attempt";
pub(crate) const RELEASE: &str = "RELEASE attempt";
pub(crate) const UNDO: &str = "ROLLBACK TO attempt; RELEASE attempt";

/// How a column's values are spelt, so that DuckDB reads them rightly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    Own,
    Text,
    /// With no currency.
    Number,
    /// DuckDB would pass over a `BC` at the end.
    Dated,
    /// DuckDB takes no `+` between the parts.
    Interval,
}

pub(crate) fn set(setting: &str, value: &str) -> String {
    format!("SELECT set_config('{setting}', E{}, false)", text(&value.replace('\\', "\\\\")))
}

/// Keeps tables from being truncated or dropped. It is no query, and so takes no snapshot.
pub(crate) fn lock(tables: &[String]) -> String {
    format!("LOCK {} IN ACCESS SHARE MODE", tables.join(", "))
}

/// Reads nothing, but takes every lock that reading would.
pub(crate) fn touch(table: &str) -> String {
    format!("SELECT FROM {table} LIMIT 0")
}

/// A query as a table whose columns are `a0`, `a1`, ...
fn numbered(query: &str, width: usize) -> String {
    format!("{} t({})", subquery(query), (0..width).map(|i| format!("a{i}")).format(", "))
}

/// The collation of each of these columns of a query, which is not run.
pub(crate) fn collations(query: &str, width: usize, columns: &[usize]) -> String {
    format!(
        "SELECT {} FROM (SELECT) one LEFT JOIN (SELECT * FROM {} LIMIT 0) t ON true",
        columns.iter().map(|i| format!("pg_collation_for(a{i})")).format(", "),
        numbered(query, width)
    )
}

/// Sends a query's rows as CSV in which only `\N` is NULL.
pub(crate) fn copy_out(query: &str, spellings: &[Spelling]) -> String {
    let columns = spellings.iter().enumerate().map(|(i, spelling)| match spelling {
        Spelling::Own => format!("a{i}"),
        Spelling::Text => format!("a{i}::text"),
        Spelling::Number => format!("a{i}::numeric"),
        Spelling::Dated => format!(
            r"CASE WHEN a{i} >= '0001-01-03' THEN a{i}::text
              ELSE regexp_replace(a{i}::text, '^(\S+)(.*) BC$', '\1 (BC)\2') END"
        ),
        Spelling::Interval => format!("replace(a{i}::text, '+', '')"),
    });
    let quoted = spellings.iter().positions(|spelling| *spelling == Spelling::Text);
    let quoted = quoted.map(|i| format!("a{i}")).join(", ");
    format!(
        "COPY (SELECT {} FROM {}) TO STDOUT (FORMAT csv, NULL '\\N'{})",
        columns.format(", "),
        numbered(query, spellings.len()),
        if quoted.is_empty() { quoted } else { format!(", FORCE_QUOTE ({quoted})") }
    )
}

// The rest is for DuckDB, and is about the rows once they are staged.

pub(crate) fn enumeration(labels: &[String]) -> String {
    format!("ENUM({})", labels.iter().map(|label| text(label)).format(", "))
}

/// Of a column of `numeric` as text: the most digits before the point, the most after it, the most
/// after it that are not trailing zeros, and how many values are `NaN` or infinite.
pub(crate) fn measure_numbers(table: &Table, column: usize) -> String {
    format!(
        "SELECT coalesce(max(length(ltrim(split_part(v, '.', 1), '-0'))), 0), \
           coalesce(max(length(split_part(v, '.', 2))), 0), \
           coalesce(max(length(rtrim(split_part(v, '.', 2), '0'))), 0), \
           count(*) FILTER (v IN ('NaN', 'Infinity', '-Infinity')) \
         FROM (SELECT a{column} AS v FROM {table})"
    )
}

/// The position and the value of the first number that floating point would change.
pub(crate) fn first_inexact(table: &Table, column: usize) -> String {
    format!(
        "SELECT rowid::VARCHAR, a{column} FROM {table} \
         WHERE length(trim(replace(a{column}, '.', ''), '-0')) > 15 \
           OR length(trim(a{column}, '0')) > 300 OR length(split_part(a{column}, '.', 1)) > 300 \
         ORDER BY rowid LIMIT 1"
    )
}
