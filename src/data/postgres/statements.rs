//! Statements that list, describe, read and write the tables of a PostgreSQL database.

use itertools::Itertools;

use crate::catalogue::TableName;
use crate::sql::sources::subquery;
use crate::sql::text;

pub(super) const TABLES: &str = include_str!("../../../sql/sources/postgres_tables.sql");
pub(super) const COLUMNS: &str = include_str!("../../../sql/sources/postgres_columns.sql");
pub(super) const TYPES: &str = include_str!("../../../sql/sources/postgres_types.sql");
pub(super) const COLLATION: &str = include_str!("../../../sql/sources/postgres_collation.sql");
pub(super) const EFFECTS: &str = include_str!("../../../sql/sources/postgres_effects.sql");
pub(super) const REWRITTEN: &str = include_str!("../../../sql/sources/postgres_rewritten.sql");
/// The two words of `target_session_attrs` that fit a server.
pub(super) const SERVER_KINDS: &str = "SELECT \
    CASE WHEN pg_is_in_recovery() THEN 'standby' ELSE 'primary' END, \
    CASE current_setting('transaction_read_only') WHEN 'on' THEN 'read-only' ELSE 'read-write' END";
/// A transaction in which values print exactly and a quote has one meaning. Its first query takes
/// its snapshot.
pub(super) const BEGIN: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; \
    SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; \
    SET LOCAL extra_float_digits = 3; SET LOCAL standard_conforming_strings = on";
pub(super) const ROLLBACK: &str = "ROLLBACK";
pub(super) const SAVE: &str = "SAVEPOINT attempt";
pub(super) const RELEASE: &str = "RELEASE attempt";
pub(super) const UNDO: &str = "ROLLBACK TO attempt; RELEASE attempt";

/// How a column's values are spelt, so that DuckDB reads them rightly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CopyForm {
    Own,
    Text,
    /// With no currency.
    Number,
    /// DuckDB would pass over a `BC` at the end.
    Dated,
    /// DuckDB takes no `+` between the parts.
    Interval,
}

pub(super) fn set(setting: &str, value: &str) -> String {
    format!("SELECT set_config('{setting}', E{}, false)", text(&value.replace('\\', "\\\\")))
}

/// Keeps tables from being truncated or dropped. It is no query, and so takes no snapshot.
pub(super) fn lock(tables: &[String]) -> String {
    format!("LOCK {} IN ACCESS SHARE MODE", tables.join(", "))
}

/// Reads nothing, but takes every lock that reading would.
pub(super) fn touch(table: &str) -> String {
    format!("SELECT FROM {table} LIMIT 0")
}

/// A query as a table whose columns are `a0`, `a1`, ...
fn numbered(query: &str, width: usize) -> String {
    format!("{} t({})", subquery(query), (0..width).map(|i| format!("a{i}")).format(", "))
}

/// The collation of each of these columns of a query, which is not run.
pub(super) fn collations(query: &str, width: usize, columns: &[usize]) -> String {
    format!(
        "SELECT {} FROM (SELECT) one LEFT JOIN (SELECT * FROM {} LIMIT 0) t ON true",
        columns.iter().map(|i| format!("pg_collation_for(a{i})")).format(", "),
        numbered(query, width)
    )
}

/// Sends a query's rows as CSV in which only `\N` is NULL.
pub(super) fn copy_out(query: &str, spellings: &[CopyForm]) -> String {
    let columns = spellings.iter().enumerate().map(|(i, spelling)| match spelling {
        CopyForm::Own => format!("a{i}"),
        CopyForm::Text => format!("a{i}::text"),
        CopyForm::Number => format!("a{i}::numeric"),
        CopyForm::Dated => format!(
            r"CASE WHEN a{i} >= '0001-01-03' THEN a{i}::text
              ELSE regexp_replace(a{i}::text, '^(\S+)(.*) BC$', '\1 (BC)\2') END"
        ),
        CopyForm::Interval => format!("replace(a{i}::text, '+', '')"),
    });
    let quoted = spellings.iter().positions(|spelling| *spelling == CopyForm::Text);
    let quoted = quoted.map(|i| format!("a{i}")).join(", ");
    format!(
        "COPY (SELECT {} FROM {}) TO STDOUT (FORMAT csv, NULL '\\N'{})",
        columns.format(", "),
        numbered(query, spellings.len()),
        if quoted.is_empty() { quoted } else { format!(", FORCE_QUOTE ({quoted})") }
    )
}

// These are for writing.

/// Without row security, a policy that would hide rows from `DELETE` is an error.
pub(super) const BEGIN_WRITING: &str = "BEGIN ISOLATION LEVEL READ COMMITTED; \
    SET LOCAL lock_timeout = '10s'; SET LOCAL standard_conforming_strings = on; \
    SET LOCAL IntervalStyle = postgres; SET LOCAL row_security = off";

/// The schema that a new table goes to, whether the role may make one there, whether the
/// transaction is read-only, and the decimal mark of `money`.
pub(super) const STANDING: &str = "SELECT current_schema()::text, \
    has_schema_privilege(current_schema(), 'CREATE'), \
    current_setting('transaction_read_only') = 'on', \
    coalesce(substring(0.5::money::text FROM '0(\\D)5'), '.')";

pub(super) const EXISTING: &str = include_str!("../../../sql/sources/postgres_existing.sql");

pub(super) const CASCADES: &str = include_str!("../../../sql/sources/postgres_cascades.sql");

pub(super) const GRANTS: &str = include_str!("../../../sql/sources/postgres_grants.sql");

pub(super) const TYPE_NAME: &str = "SELECT format_type($1, $2)";

/// Unlike `TRUNCATE`, this leaves the old rows to those who are reading them. The lock keeps out
/// other writers alone. A table that merely inherits from this one is another table.
pub(super) fn empty(table: &str, is_partitioned: bool) -> String {
    let only = if is_partitioned { "" } else { "ONLY " };
    format!("LOCK {only}{table} IN SHARE ROW EXCLUSIVE MODE; DELETE FROM {only}{table}")
}

/// A query whose one column has this type.
pub(super) fn of_type(kind: &str) -> String {
    format!("SELECT NULL::{kind}")
}

/// Whether every text in `$1` is the same value of the type `own` after a stay in the type `kind`.
pub(super) fn holds(kind: &str, own: &str) -> String {
    format!(
        "SELECT bool_and(v::{kind}::text::{own} = v::{own}) IS NOT FALSE FROM unnest($1::text[]) v"
    )
}

pub(super) fn copy_in(table: &str) -> String {
    format!("COPY {table} FROM STDIN (FORMAT csv)")
}

// The rest is for DuckDB, and is about the rows once they are staged.

/// Of a column of `numeric` as text: the most digits before the point, the most after it, the most
/// after it that are not trailing zeros, and how many values are `NaN` or infinite.
pub(super) fn measure_numbers(table: &TableName, column: usize) -> String {
    format!(
        "SELECT coalesce(max(length(ltrim(split_part(v, '.', 1), '-0'))), 0), \
           coalesce(max(length(split_part(v, '.', 2))), 0), \
           coalesce(max(length(rtrim(split_part(v, '.', 2), '0'))), 0), \
           count(*) FILTER (v IN ('NaN', 'Infinity', '-Infinity')) \
         FROM (SELECT a{column} AS v FROM {table})"
    )
}

/// The position and the value of the first number that floating point would change.
pub(super) fn first_inexact(table: &TableName, column: usize) -> String {
    format!(
        "SELECT rowid::VARCHAR, a{column} FROM {table} \
         WHERE length(trim(replace(a{column}, '.', ''), '-0')) > 15 \
           OR length(trim(a{column}, '0')) > 300 OR length(split_part(a{column}, '.', 1)) > 300 \
         ORDER BY rowid LIMIT 1"
    )
}
