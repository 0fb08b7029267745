//! DuckDB, embedded: one database in memory, which spills into a folder.

mod failure;
mod start;
mod watchdog;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use duckdb::Connection;
use duckdb::arrow::array::RecordBatch;

use self::watchdog::Watchdog;
use super::{Engine, Resources};
use crate::catalogue::TableName;
use crate::control::Control;
use crate::diagnostic::{Error, Result};
use crate::sql::engine::ROWS_OF_PARAMETER;
use crate::sql::{self, Dialect, relations};

pub(super) struct DuckDb {
    connection: Connection,
    control: Control,
    step_numbers: Arc<AtomicUsize>,
    _watchdog: Option<Watchdog>,
    /// The limits under which its database can serve another run.
    reusable: Option<Resources>,
}

impl DuckDb {
    pub fn open(limits: &Resources, control: Control, spill: &Path) -> Result<Self> {
        let connection = start::start(limits, spill)?;
        if control.is_supervised() {
            // The process ends with the run, and frees the tables faster than DuckDB would.
            std::mem::forget(connection.try_clone());
        }
        let watchdog = control.may_stop().then(|| Watchdog::start(&connection, &control));
        Ok(Self {
            _watchdog: watchdog.transpose()?,
            connection,
            control,
            step_numbers: Arc::default(),
            reusable: None,
        })
    }

    pub fn reuse_under(&mut self, limits: &Resources) {
        self.reusable = (!self.control.may_stop()).then(|| limits.clone());
    }

    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    /// A failure of DuckDB, in the user's terms.
    pub fn failure(&self, error: &duckdb::Error) -> Error {
        self.control.check().err().unwrap_or_else(|| failure::reworded(error))
    }
}

impl Engine for DuckDb {
    fn dialect(&self) -> &'static Dialect {
        &sql::DUCKDB
    }

    fn control(&self) -> &Control {
        &self.control
    }

    fn step_numbers(&self) -> Arc<AtomicUsize> {
        Arc::clone(&self.step_numbers)
    }

    fn execute(&self, sql: &str) -> Result<()> {
        self.control.check()?;
        tracing::trace!(sql, "execute");
        self.connection.execute_batch(sql).map_err(|error| self.failure(&error))
    }

    fn write(&self, sql: &str) -> Result<u64> {
        self.control.check()?;
        tracing::trace!(sql, "write");
        self.connection.query_row(sql, [], |row| row.get(0)).map_err(|error| self.failure(&error))
    }

    fn fill(&self, table: &TableName, query: &str) -> Result<u64> {
        self.control.check()?;
        tracing::trace!(%table, sql = query, "fill");
        let statement = relations::create_table(table, ROWS_OF_PARAMETER);
        let rows = self.connection.query_row(&statement, [query], |row| row.get(0));
        rows.map_err(|error| self.failure(&error))
    }

    fn query(&self, sql: &str, each: &mut dyn FnMut(RecordBatch) -> Result<()>) -> Result<()> {
        self.control.check()?;
        tracing::trace!(sql, "query");
        let statement = self.connection.prepare(ROWS_OF_PARAMETER);
        let mut statement = statement.map_err(|error| self.failure(&error))?;
        for batch in statement.stream_arrow([sql]).map_err(|error| self.failure(&error))? {
            self.control.check()?;
            each(batch.map_err(|error| self.failure(&error))?)?;
        }
        Ok(())
    }
}

impl Drop for DuckDb {
    fn drop(&mut self) {
        if let Some(limits) = &self.reusable {
            start::park(limits, &self.connection);
        }
    }
}
