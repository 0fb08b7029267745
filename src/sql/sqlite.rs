//! Statements that list and describe the tables of a SQLite file.

pub(crate) const TABLES: &str = include_str!("../../sql/sources/sqlite_tables.sql");
pub(crate) const COLUMNS: &str =
    "SELECT name, type, pk > 0 FROM pragma_table_xinfo(?1) WHERE hidden <> 1";
