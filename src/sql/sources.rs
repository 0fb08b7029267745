//! Statements that list, describe and read the tables of a source, and that run a binding.

use itertools::Itertools;

use super::{identifier, text};
use crate::catalogue::TableName;

pub(crate) const BEGIN: &str = "BEGIN";
/// Each form of each of DuckDB's functions: its name, its result, and its parameters between bars.
pub(crate) const FUNCTIONS: &str = "SELECT function_name, coalesce(return_type, ''), \
    coalesce(array_to_string(parameter_types, '|'), '') FROM duckdb_functions()";

/// A name with its schema, or its database and schema, each quoted.
pub(crate) fn qualified(parts: &[&str]) -> String {
    parts.iter().map(|part| identifier(part)).join(".")
}

/// All the columns of a table, or the one that is named.
pub(crate) fn select(table: &str, only: Option<&str>) -> String {
    format!("SELECT {} FROM {table}", only.map_or("*".to_owned(), identifier))
}

/// A user's query as a table. It may end in a comment.
pub(crate) fn subquery(query: &str) -> String {
    format!("(\n{query}\n)")
}

/// Each column of a DuckDB table: its name, its type, and `PRI` if it is in the primary key.
pub(crate) fn describe(table: &str) -> String {
    format!(
        "SELECT column_name, column_type, coalesce(key, '') FROM (DESCRIBE SELECT * FROM {table})"
    )
}

/// Some columns of a DuckDB table, by position, as `a0`, `a1`, ... Those marked are widened.
pub(crate) fn positional(table: &str, columns: &[(usize, bool)]) -> String {
    let column = |(i, &(position, widen)): (usize, &(usize, bool))| {
        format!("#{}{} AS a{i}", position + 1, if widen { "::BIGINT" } else { "" })
    };
    format!("SELECT {} FROM {table}", columns.iter().enumerate().map(column).format(", "))
}

/// The DuckDB type whose values are these labels, in this order.
pub(crate) fn enumeration(labels: &[String]) -> String {
    format!("ENUM({})", labels.iter().map(|label| text(label)).format(", "))
}

pub(crate) fn change_type(table: &TableName, column: usize, native: &str) -> String {
    format!("ALTER TABLE {table} ALTER a{column} TYPE {native}")
}

/// DuckDB's own parse tree of each query, as JSON, in one row.
pub(crate) fn parse_trees<'a>(queries: impl Iterator<Item = &'a str>) -> String {
    let tree = |(i, query)| format!("json_serialize_sql({})::VARCHAR AS t{i}", text(query));
    format!("SELECT {}", queries.enumerate().map(tree).format(", "))
}

pub(crate) fn rows_where(table: &str, condition: &str) -> String {
    format!("SELECT 1 FROM {} WHERE {}", identifier(table), subquery(condition))
}

/// A binding runs in an empty database that holds a view of each table that it reads.
pub(crate) const ENTER_BINDING: &str = "ATTACH ':memory:' AS binding; USE binding";
pub(crate) const LEAVE_BINDING: &str = "USE memory; DETACH binding";

pub(crate) fn binding_view(schema: Option<&str>, name: &str, table: &str) -> String {
    let schema = schema.unwrap_or("main");
    format!(
        "CREATE SCHEMA IF NOT EXISTS {}; CREATE OR REPLACE VIEW {} AS SELECT * FROM {table}",
        qualified(&["binding", schema]),
        qualified(&["binding", schema, name])
    )
}

/// Copies a binding's result into the workspace.
pub(crate) fn keep_binding(table: &TableName, query: &str) -> String {
    format!("CREATE TABLE memory.main.{table} AS {query}")
}

/// Staged rows under their own column names, as a query sees them. Each column has its name, and
/// an expression unless it is taken as it is.
pub(crate) fn named_columns<'a>(
    from: &str,
    columns: impl Iterator<Item = (&'a str, Option<&'a str>)>,
) -> String {
    let column = |(i, (name, value)): (usize, (&str, Option<&str>))| {
        format!(
            "{} AS {}",
            value.map_or_else(|| format!("staged.a{i}"), str::to_owned),
            identifier(name)
        )
    };
    format!("(SELECT {} FROM {from} staged)", columns.enumerate().map(column).format(", "))
}

/// The first rows of some columns of a table.
pub(crate) fn first_rows(table: &str, columns: &[&str], count: usize) -> String {
    let columns = columns.iter().map(|name| identifier(name));
    format!("SELECT {} FROM {table} LIMIT {count}", columns.format(", "))
}

/// A table with no rows, whose columns have these types.
pub(crate) fn of_types<'a>(types: impl Iterator<Item = &'a str>) -> String {
    format!("(SELECT {})", types.map(|kind| format!("CAST(NULL AS {kind})")).format(", "))
}

pub(crate) fn in_workspace(table: &TableName) -> String {
    format!("memory.main.{table}")
}

/// A binding that takes the first `width` of a table's columns, for a user to adapt.
pub(crate) fn suggested_binding(table: &str, columns: &[String], width: usize) -> String {
    let chosen = columns.iter().map(|name| readable(name)).pad_using(width, |_| "...".to_owned());
    format!("SELECT {} FROM {}", chosen.take(width).format(", "), readable(table))
}

/// A name, quoted only if it has to be.
fn readable(name: &str) -> String {
    use sqlparser::keywords::{
        ALL_KEYWORDS, ALL_KEYWORDS_INDEX, RESERVED_FOR_COLUMN_ALIAS, RESERVED_FOR_TABLE_ALIAS,
    };
    let plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_');
    let keyword = ALL_KEYWORDS.binary_search(&name.to_uppercase().as_str()).ok();
    let reserved = keyword.map(|at| ALL_KEYWORDS_INDEX[at]).is_some_and(|keyword| {
        RESERVED_FOR_COLUMN_ALIAS.contains(&keyword) || RESERVED_FOR_TABLE_ALIAS.contains(&keyword)
    });
    let operator = [
        "to", "table", "user", "in", "is", "as", "or", "and", "not", "desc", "asc", "default",
        "check", "column",
    ];
    if plain && !reserved && !operator.contains(&name) { name.to_owned() } else { identifier(name) }
}
