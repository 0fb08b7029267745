//! What loading gives.

use crate::catalogue::{ColumnSchema, Instance};

pub(crate) struct Loaded {
    pub instance: Instance,
    /// Lines that say what was given, from where, and what is searched for.
    pub summary: Vec<String>,
    /// For each type, the column that its elements came from, where that is one database type.
    pub provenance: Vec<Option<ColumnSchema>>,
}
