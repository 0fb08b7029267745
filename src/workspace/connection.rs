//! One database in memory, which spills into a temporary folder that goes away with it.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use duckdb::Connection;
use duckdb::arrow::array::{Array, AsArray, RecordBatch};
use duckdb::arrow::datatypes::Int64Type;
use tempfile::TempDir;

use super::watchdog::Watchdog;
use super::{Control, Limits, engine, failure};
use crate::catalogue::{Encoding, Table};
use crate::diagnostic::{Error, Result};
use crate::sql::engine::ROWS_OF_PARAMETER;
use crate::sql::relations;

pub(crate) struct Workspace {
    connection: Connection,
    control: Control,
    scratch: TempDir,
    step_numbers: Arc<AtomicUsize>,
    _watchdog: Option<Watchdog>,
    /// The limits under which its database can serve another run.
    reusable: Option<Limits>,
}

/// Some rows of a query whose columns are all `BIGINT`, with no NULLs.
pub(crate) struct Batch<'a> {
    pub rows: usize,
    pub columns: Vec<&'a [i64]>,
}

impl Workspace {
    pub fn open(limits: &Limits, control: Control) -> Result<Self> {
        let scratch = tempfile::Builder::new().prefix("groundsel-").tempdir().map_err(|error| {
            Error::new(format!("cannot make a temporary folder: {error}"))
                .hint("set TMPDIR to a folder that can be written")
        })?;
        control.track(scratch.path());
        let connection = engine::start(limits, &scratch.path().join("spill"))?;
        if control.is_supervised() {
            // The process ends with the run, and frees the tables faster than DuckDB would.
            std::mem::forget(connection.try_clone());
        }
        let watchdog = control.may_stop().then(|| Watchdog::start(&connection, &control));
        Ok(Self {
            _watchdog: watchdog.transpose()?,
            connection,
            control,
            scratch,
            step_numbers: Arc::default(),
            reusable: None,
        })
    }

    /// Says that the run attaches nothing and changes no setting, so its database can serve again.
    pub fn reuse_under(&mut self, limits: &Limits) {
        self.reusable = (!self.control.may_stop()).then(|| limits.clone());
    }

    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    pub fn control(&self) -> &Control {
        &self.control
    }

    /// Numbers the tables of steps, so that several groundings can share the workspace.
    pub fn step_numbers(&self) -> Arc<AtomicUsize> {
        Arc::clone(&self.step_numbers)
    }

    /// A folder for temporary files.
    pub fn scratch(&self) -> &std::path::Path {
        self.scratch.path()
    }

    /// Runs statements that return nothing.
    pub fn execute(&self, sql: &str) -> Result<()> {
        self.control.check()?;
        self.connection.execute_batch(sql).map_err(|error| self.failure(&error))
    }

    /// Runs a `CREATE TABLE AS` or an `INSERT`, and gives the number of rows written.
    pub fn write(&self, sql: &str) -> Result<u64> {
        self.control.check()?;
        self.connection.query_row(sql, [], |row| row.get(0)).map_err(|error| self.failure(&error))
    }

    /// Makes a table of a query's rows, and gives their number.
    pub fn fill(&self, table: &Table, query: &str) -> Result<u64> {
        self.control.check()?;
        let statement = relations::create_table(table, ROWS_OF_PARAMETER);
        let rows = self.connection.query_row(&statement, [query], |row| row.get(0));
        rows.map_err(|error| self.failure(&error))
    }

    /// Hands over a query's rows in order, a batch at a time, without holding them all.
    pub fn batches(
        &self,
        sql: &str,
        mut each: impl FnMut(RecordBatch) -> Result<()>,
    ) -> Result<()> {
        self.control.check()?;
        let statement = self.connection.prepare(ROWS_OF_PARAMETER);
        let mut statement = statement.map_err(|error| self.failure(&error))?;
        for batch in statement.stream_arrow([sql]).map_err(|error| self.failure(&error))? {
            self.control.check()?;
            each(batch.map_err(|error| self.failure(&error))?)?;
        }
        Ok(())
    }

    /// [`Self::batches`], for a query of codes and ids.
    pub fn stream(&self, sql: &str, mut each: impl FnMut(&Batch) -> Result<()>) -> Result<()> {
        self.batches(sql, |batch| each(&Batch::of(&batch)?))
    }

    /// All the rows of a small query of codes and ids.
    pub fn integers(&self, sql: &str) -> Result<Vec<Vec<i64>>> {
        let mut rows: Vec<Vec<i64>> = Vec::new();
        self.stream(sql, |batch| {
            rows.extend((0..batch.rows).map(|row| batch.columns.iter().map(|c| c[row]).collect()));
            Ok(())
        })?;
        Ok(rows)
    }

    /// The rows of a small query whose columns are all text.
    pub fn texts(&self, query: &str) -> Result<Vec<Vec<String>>> {
        let mut rows = Vec::new();
        self.batches(query, |batch| {
            let columns = batch.columns().iter().filter_map(|c| c.as_string_opt::<i32>());
            let row = |row| columns.clone().map(|column| column.value(row).to_owned()).collect();
            rows.extend((0..batch.num_rows()).map(row));
            Ok(())
        })?;
        Ok(rows)
    }

    /// The value of one code, for a message.
    pub fn spell(&self, encoding: &Encoding, code: i64) -> Result<String> {
        let Encoding::Text { dictionary } = encoding else {
            return Ok(encoding.value(code).map(|value| value.to_string()).unwrap_or_default());
        };
        Ok(self.texts(&relations::name_of(dictionary, code))?.concat().concat())
    }

    /// A failure of DuckDB, in the user's terms.
    pub fn failure(&self, error: &duckdb::Error) -> Error {
        self.control.check().err().unwrap_or_else(|| failure::reworded(error))
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        if let Some(limits) = &self.reusable {
            engine::park(limits, &self.connection);
        }
    }
}

impl<'a> Batch<'a> {
    pub fn of(batch: &'a RecordBatch) -> Result<Self> {
        let columns = (batch.columns().iter())
            .map(|column| match column.as_primitive_opt::<Int64Type>() {
                Some(values) if values.null_count() == 0 => Ok(&values.values()[..]),
                _ => Err(Error::new("internal error: a column of ids is not all BIGINT")),
            })
            .collect::<Result<_>>()?;
        Ok(Self { rows: batch.num_rows(), columns })
    }
}
