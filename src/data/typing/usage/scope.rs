//! The names in scope at a point of DuckDB's parse tree, and how to read that tree.

use serde_json::Value;

use super::classes::{Columns, Operand, same_name};

/// The names that an expression can use.
#[derive(Clone, Default)]
pub(super) struct QueryScope<'a> {
    /// The columns of each item of `FROM`, by its name.
    pub tables: Vec<(String, Columns)>,
    /// What `*` stands for.
    pub all: Columns,
    /// The select list so far.
    pub selected: Columns,
    pub outer: Option<&'a QueryScope<'a>>,
}

impl QueryScope<'_> {
    pub fn column(&self, path: &[Value]) -> Option<Operand> {
        let found = match path {
            [name] => find(&self.all, text(name)).or_else(|| find(&self.selected, text(name))),
            [.., table, name] => self.table(text(table)).and_then(|own| find(own, text(name))),
            [] => None,
        };
        found.or_else(|| self.outer?.column(path))
    }

    pub fn has_table(&self, name: &str) -> bool {
        self.table(name).is_some() || self.outer.is_some_and(|outer| outer.has_table(name))
    }

    fn table(&self, name: &str) -> Option<&Columns> {
        self.tables.iter().find(|(own, _)| same_name(own, name)).map(|(_, columns)| columns)
    }

    /// The columns that a `*` or a `COLUMNS(...)` may stand for.
    pub fn star(&self, star: &Value) -> Columns {
        let mut columns = self.table(text(&star["relation_name"])).unwrap_or(&self.all).clone();
        let qualified = items(&star["qualified_exclude_list"]).iter().map(|entry| &entry["column"]);
        for excluded in items(&star["exclude_list"]).iter().chain(qualified) {
            columns.retain(|(name, _)| !same_name(name, text(excluded)));
        }
        for (name, _) in &mut columns {
            let is_it = |entry: &&Value| same_name(text(&entry["key"]["column"]), name);
            if let Some(entry) = items(&star["rename_list"]).iter().find(is_it) {
                text(&entry["value"]).clone_into(name);
            }
        }
        columns
    }
}

pub(in crate::data) fn find(columns: &Columns, name: &str) -> Option<Operand> {
    columns.iter().find(|(own, _)| same_name(own, name)).map(|(_, term)| *term)
}

pub(super) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub(super) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
