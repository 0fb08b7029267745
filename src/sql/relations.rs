//! Statements that make and combine the instance's relations of codes.

use itertools::Itertools;

use super::encode::{names, number, range};
use super::text;
use crate::catalogue::{Relation, TableName};

pub(crate) fn create_table(table: &TableName, query: &str) -> String {
    format!("CREATE OR REPLACE TABLE {table} AS\n{query}")
}

pub(crate) fn create_view(table: &TableName, query: &str) -> String {
    format!("CREATE VIEW {table} AS {query}")
}

pub(crate) fn drop_table(table: &TableName) -> String {
    format!("DROP TABLE {table}")
}

/// A table with no rows, whose columns `a0`, `a1`, ... have these types.
pub(crate) fn create_empty<'a>(table: &TableName, types: impl Iterator<Item = &'a str>) -> String {
    let columns = types.enumerate().map(|(i, kind)| format!("a{i} {kind}"));
    format!("CREATE TABLE {table} ({})", columns.format(", "))
}

pub(crate) fn create_dictionary(table: &TableName) -> String {
    format!("CREATE TABLE {table} (code BIGINT, value VARCHAR)")
}

/// A dictionary of a few names, at least one, in this order.
pub(crate) fn listed_names(names: &[String]) -> String {
    let rows = names.iter().enumerate().map(|(code, name)| format!("({code}, {})", text(name)));
    format!("SELECT code::BIGINT AS code, value FROM (VALUES {}) t(code, value)", rows.format(", "))
}

/// A few rows of codes.
pub(crate) fn listed_rows(width: usize, rows: &[Vec<i64>]) -> String {
    if width == 0 {
        return format!("SELECT 1::BIGINT AS present WHERE {}", !rows.is_empty());
    }
    let column = |i: usize| {
        format!("unnest([{}]::BIGINT[]) AS a{i}", rows.iter().map(|row| row[i]).format(", "))
    };
    format!("SELECT {}", (0..width).map(column).format(", "))
}

/// The codes in some runs, each with both ends.
pub(crate) fn listed_runs(runs: &[(i64, i64)]) -> String {
    let rows = runs.iter().map(|&(low, high)| format!("({}, {})", number(low), number(high)));
    let rows = rows.format(", ");
    format!("SELECT unnest(generate_series(low, high)) AS a0 FROM (VALUES {rows}) t(low, high)")
}

/// Every row of a table, in the order in which they were written.
pub(crate) fn all_of(table: &TableName) -> String {
    format!("SELECT * FROM {table}")
}

/// The rows of any of the queries, once each.
pub(crate) fn union(queries: impl Iterator<Item = String>) -> String {
    format!("SELECT DISTINCT * FROM ({})", queries.format(" UNION ALL "))
}

/// The first row of `left` that `right` lacks, or with `shared` that it has too.
pub(crate) fn first_of(left: &Relation, right: &Relation, shared: bool) -> String {
    let operator = if shared { "INTERSECT" } else { "EXCEPT" };
    format!("{} {operator} {} ORDER BY ALL LIMIT 1", all_of(&left.table), all_of(&right.table))
}

/// The first row of a function's graph whose arguments have another value too.
pub(crate) fn first_ambiguous(graph: &Relation) -> String {
    let arguments = (1..graph.columns.len()).map(|i| format!("a{}", i - 1));
    format!(
        "{} QUALIFY count(*) OVER (PARTITION BY {}) > 1 ORDER BY ALL LIMIT 1",
        all_of(&graph.table),
        arguments.chain(["true".to_owned()]).format(", ")
    )
}

/// The tuples over `domains` that start no row of `listed`. A domain of `None` is the truth values.
pub(crate) fn unlisted(
    domains: &[Option<&Relation>],
    listed: &Relation,
    value: Option<i64>,
) -> String {
    let elements = |domain: &Option<&Relation>| {
        domain.map_or_else(|| range(0, 1), |elements| all_of(&elements.table))
    };
    let from = domains.iter().enumerate().map(|(i, domain)| format!("({}) d{i}", elements(domain)));
    let from = from.chain(["(SELECT 1::BIGINT AS present) one".to_owned()]).join(", ");
    let same = (0..domains.len()).map(|i| format!("listed.a{i} = d{i}.a0"));
    let columns = (0..domains.len()).map(|i| format!("d{i}.a0 AS a{i}"));
    let value = value.map(|value| format!("{} AS a{}", number(value), domains.len()));
    let columns = columns.chain(value).join(", ");
    format!(
        "SELECT {} FROM {from} WHERE NOT EXISTS (SELECT 1 FROM {} listed WHERE {})",
        if columns.is_empty() { names(0) } else { columns },
        listed.table,
        same.chain(["true".to_owned()]).format(" AND ")
    )
}

pub(crate) fn first_row(query: &str) -> String {
    format!("{query} ORDER BY ALL LIMIT 1")
}

pub(crate) fn name_of(dictionary: &TableName, code: i64) -> String {
    format!("SELECT value FROM {dictionary} WHERE code = {code}")
}
