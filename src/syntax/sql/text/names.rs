//! Names of tables and columns. Letter case never matters, even in quotes, as in DuckDB.

use sqlparser::ast::{Expr, Ident, ObjectName, Spanned, TableAlias, TableFactor};

use crate::catalogue::WITHIN;

pub(crate) fn same_name(a: &str, b: &str) -> bool {
    a == b || a.to_lowercase() == b.to_lowercase()
}

/// `schema.table` as one name.
pub(crate) fn joined(name: &ObjectName) -> String {
    let parts: Vec<_> =
        name.0.iter().filter_map(|part| Some(part.as_ident()?.value.as_str())).collect();
    parts.join(WITHIN)
}

/// The same, with its place.
pub(crate) fn table_name(name: &ObjectName) -> Ident {
    Ident::with_span(name.span(), joined(name))
}

pub(crate) fn alias_of(factor: &TableFactor) -> Option<&TableAlias> {
    match factor {
        TableFactor::Table { alias, .. }
        | TableFactor::Derived { alias, .. }
        | TableFactor::Function { alias, .. }
        | TableFactor::UNNEST { alias, .. }
        | TableFactor::NestedJoin { alias, .. }
        | TableFactor::Pivot { alias, .. }
        | TableFactor::Unpivot { alias, .. } => alias.as_ref(),
        _ => None,
    }
}

/// The name that qualifies the columns of an item in `FROM`.
pub(crate) fn name_of(factor: &TableFactor) -> Option<&str> {
    match (alias_of(factor), factor) {
        (Some(alias), _) => Some(&alias.name.value),
        (None, TableFactor::Table { name, .. }) => Some(&name.0.last()?.as_ident()?.value),
        _ => None,
    }
}

pub(crate) fn column_names(alias: &TableAlias) -> Vec<String> {
    alias.columns.iter().map(|column| column.name.value.clone()).collect()
}

/// The name of an item of a `SELECT` list that has no `AS`.
pub(crate) fn default_name(expr: &Expr) -> String {
    match expr {
        Expr::Identifier(name) => name.value.clone(),
        Expr::CompoundIdentifier(name) => name[name.len() - 1].value.clone(),
        Expr::Nested(inner) => default_name(inner),
        other => other.to_string(),
    }
}
