//! Statements that write a solution's tables, in SQL that all three databases read.

use itertools::Itertools;

use super::{identifier, text};
use crate::logic::{Layout, Word};

pub(crate) const COMMIT: &str = "COMMIT";
pub(crate) const CHECKPOINT: &str = "CHECKPOINT";
/// With foreign keys on, dropping a table would delete rows of other tables.
pub(crate) const SQLITE_BEGIN: &str = "PRAGMA foreign_keys = OFF; BEGIN IMMEDIATE";
pub(crate) const POSTGRES_BEGIN: &str =
    "BEGIN; SET LOCAL lock_timeout = '10s'; SET LOCAL standard_conforming_strings = on";
pub(crate) const POSTGRES_EXISTING: &str = include_str!("../../sql/sources/postgres_existing.sql");
pub(crate) const POSTGRES_SCHEMA: &str = "SELECT current_schema()::text";
pub(crate) const POSTGRES_HAS_TYPE: &str = "SELECT to_regtype($1) IS NOT NULL";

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

pub(crate) fn truncate(table: &str) -> String {
    format!("TRUNCATE ONLY {table}")
}

pub(crate) fn insert(table: &str, width: usize) -> String {
    format!("INSERT INTO {table} VALUES ({})", vec!["?"; width].join(", "))
}

pub(crate) fn copy_in(table: &str) -> String {
    format!("COPY {table} FROM STDIN (FORMAT csv)")
}
