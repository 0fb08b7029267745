//! How tables are written. Each kind of target has one step that makes all of them appear, so a run
//! that fails or is killed leaves the target either as it was or complete.

use std::path::Path;

use super::output::OutputTable;
use crate::diagnostic::{Error, Result};

/// A target in mid-change. Dropping it undoes everything.
pub(in crate::data) trait Transaction {
    /// How a message names the target.
    fn name(&self) -> String;

    /// Fails if the target cannot take these tables together.
    fn admit(&self, _tables: &[&str]) -> Result<()> {
        Ok(())
    }

    /// What has this name, as the target compares names.
    fn existing(&mut self, name: &str) -> Result<Option<Existing>>;

    fn write(&mut self, output: &OutputTable, replacing: bool) -> Result<()>;

    fn commit(self: Box<Self>) -> Result<()>;
}

pub(in crate::data) struct Existing {
    pub name: String,
    pub is_table: bool,
}

pub(in crate::data) fn unwritable(path: &Path, error: &std::io::Error) -> Error {
    Error::io(format!("cannot write to {}: {error}", path.display()))
}
