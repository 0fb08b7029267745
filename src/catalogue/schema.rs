//! The tables of the DATA sources, as their own databases describe them.

/// A table, a view, a file or a binding.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableSchema {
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
    pub declared: Option<(Vendor, String)>,
    /// How its database compares its text, where that is not by code point.
    pub collation: Option<Collation>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Collation {
    /// As its database names it.
    pub name: String,
    pub equates: Equates,
}

/// Which different texts a collation takes to be equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Equates {
    /// None: it only has an order of its own.
    Nothing,
    /// Those that differ in the case of ASCII letters: SQLite's `NOCASE`.
    AsciiCase,
    /// Those that differ in the case of any letters: PostgreSQL's `citext`.
    Case,
    /// Those that differ in the spaces at their ends: SQLite's `RTRIM`.
    TrailingSpaces,
    /// Only its database can tell.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Vendor {
    DuckDb,
    Sqlite,
    Postgres,
}

impl Vendor {
    pub const ALL: [Self; 3] = [Self::DuckDb, Self::Postgres, Self::Sqlite];
}

impl ColumnSchema {
    pub fn new(name: impl Into<String>, native: impl Into<String>) -> Self {
        Self { name: name.into(), native: native.into(), declared: None, collation: None }
    }
}
