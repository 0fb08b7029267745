//! What loading gives.

use crate::catalogue::{ColumnSchema, EncodedInstance};

pub(crate) struct LoadedData {
    pub instance: EncodedInstance,
    /// Lines that say what was given, from where, and what is searched for.
    pub summary: Vec<String>,
    /// For each type, the column that its elements came from, where that is one database type.
    pub provenance: Vec<Option<ColumnSchema>>,
}
