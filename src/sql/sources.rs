//! Queries over the tables of a source, in SQL that DuckDB, SQLite and PostgreSQL all read.

use itertools::Itertools;

use super::identifier;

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
