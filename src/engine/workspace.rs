//! What a run works in: the embedded database, and a temporary folder that goes away with it.

use std::ops::Deref;
use std::path::Path;

use duckdb::Connection;
use tempfile::TempDir;

use super::duckdb::DuckDb;
use super::{Engine, Resources};
use crate::control::Control;
use crate::diagnostic::{Error, Result};

/// An [`Engine`], with what only the embedded one offers: its connection, for appenders and
/// functions, and files beside it.
pub(crate) struct Workspace {
    database: DuckDb,
    scratch: TempDir,
}

impl Workspace {
    pub fn open(limits: &Resources, control: Control) -> Result<Self> {
        let scratch = tempfile::Builder::new().prefix("groundsel-").tempdir().map_err(|error| {
            Error::io(format!("cannot make a temporary folder: {error}"))
                .hint("set TMPDIR to a folder that can be written")
        })?;
        control.track(scratch.path());
        let database = DuckDb::open(limits, control, &scratch.path().join("spill"))?;
        Ok(Self { database, scratch })
    }

    /// Says that the run attaches nothing and changes no setting, so its database can serve again.
    pub fn reuse_under(&mut self, limits: &Resources) {
        self.database.reuse_under(limits);
    }

    pub fn engine(&self) -> &(dyn Engine + 'static) {
        &self.database
    }

    pub fn connection(&self) -> &Connection {
        self.database.connection()
    }

    /// A failure of [`Self::connection`], in the user's terms.
    pub fn failure(&self, error: &duckdb::Error) -> Error {
        self.database.failure(error)
    }

    /// A folder for temporary files.
    pub fn scratch(&self) -> &Path {
        self.scratch.path()
    }
}

impl Deref for Workspace {
    type Target = dyn Engine;

    fn deref(&self) -> &Self::Target {
        self.engine()
    }
}
