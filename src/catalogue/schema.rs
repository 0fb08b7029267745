//! The tables of the DATA sources, as their own databases describe them.

/// A table, a view, a file or a binding.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableSchema {
    pub name: String,
    pub columns: Vec<ColumnSchema>,
    /// The positions of the columns of its primary key.
    pub key: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct ColumnSchema {
    pub name: String,
    /// The DuckDB type that holds its values.
    pub native: String,
    /// Its type where it came from, if that place has types.
    pub declared: Option<(Engine, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Engine {
    DuckDb,
    Sqlite,
    Postgres,
}

impl ColumnSchema {
    pub fn new(name: impl Into<String>, native: impl Into<String>) -> Self {
        Self { name: name.into(), native: native.into(), declared: None }
    }
}
