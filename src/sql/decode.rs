//! The queries that read a solution's symbols and dictionaries out of the workspace.

use itertools::Itertools;

use crate::catalogue::TableName;

/// The words of a dictionary, in the order of their codes.
pub(crate) fn words(dictionary: &TableName) -> String {
    format!("SELECT value FROM {dictionary} ORDER BY code")
}

/// The rows of a given relation as atoms that are certainly true: its columns, then `id`.
pub(crate) fn given_atoms(table: &TableName, width: usize, truth: i64) -> String {
    format!("SELECT {}{truth}::BIGINT AS id FROM {table}", arguments(width))
}

/// The columns of a query of atoms, then `id`.
pub(crate) fn atoms(query: &str, width: usize) -> String {
    format!("SELECT {}id FROM ({query})", arguments(width))
}

/// The rows of an extended relation in order, each with its formula last.
pub(crate) fn answer(query: &str, width: usize) -> String {
    let keys: String = (0..width).map(|key| format!("k{key}, ")).collect();
    format!("SELECT {keys}formula FROM ({query}) ORDER BY ALL")
}

/// Every row of a layer, in the order of its nodes.
pub(crate) fn layer(table: &TableName) -> String {
    format!("SELECT * FROM {table}")
}

/// An empty table of codes, with the columns `a0`, `a1`, ..., or else `present`.
pub(crate) fn create_codes(table: &str, width: usize) -> String {
    let columns = match width {
        0 => "present BIGINT".to_owned(),
        _ => (0..width).map(|column| format!("a{column} BIGINT")).join(", "),
    };
    format!("CREATE TABLE {table} ({columns})")
}

fn arguments(width: usize) -> String {
    (0..width).map(|column| format!("a{column}, ")).collect()
}
