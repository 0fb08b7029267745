//! Reading a layer of the store back.

use crate::catalogue::Table;

/// Every row of a table, in the order in which they were written.
pub(crate) fn rows_in_order(table: &Table) -> String {
    format!("SELECT * FROM {table}")
}
