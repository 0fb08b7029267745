//! A solution in the user's values.

use serde::{Serialize, Serializer};

use crate::logic::Value;
use crate::table::Table;

/// One solution: a table for each symbol that was asked for.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) tables: Vec<Table>,
    pub(crate) objective: Vec<Value>,
}

impl Solution {
    /// The table of the symbol with this name, if it was asked for.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.name() == name)
    }

    /// Every table, in the order of the vocabulary.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// The value of each objective, most important first.
    pub fn objective(&self) -> &[Value] {
        &self.objective
    }
}

/// A map from the name of each table to its rows.
impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.tables.iter().map(|table| (table.name(), table)))
    }
}
