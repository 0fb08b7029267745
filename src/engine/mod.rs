//! Runs SQL. [`Engine`] is all that grounding asks of a database, and `duckdb` is the embedded one.

mod duckdb;
mod memory;
mod rows;
mod workspace;

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use ::duckdb::arrow::array::RecordBatch;
pub(crate) use memory::{Resources, address_space, resident_memory};
pub(crate) use workspace::Workspace;

use crate::catalogue::TableName;
use crate::control::Control;
use crate::diagnostic::Result;
use crate::sql::Dialect;

/// A database that runs statements. Each call fails once the run must stop, and gives a failure
/// of the database its [`ErrorCode`](crate::diagnostic::ErrorCode).
pub(crate) trait Engine {
    /// How its SQL is spelt.
    fn dialect(&self) -> &'static Dialect;

    /// What stops its statements.
    fn control(&self) -> &Control;

    /// Numbers the tables of steps, so that several groundings can share the database.
    fn step_numbers(&self) -> Arc<AtomicUsize>;

    /// Runs statements that return nothing.
    fn execute(&self, sql: &str) -> Result<()>;

    /// Runs a `CREATE TABLE AS` or an `INSERT`, and gives the number of rows written.
    fn write(&self, sql: &str) -> Result<u64>;

    /// Makes a table of a query's rows, and gives their number.
    fn fill(&self, table: &TableName, query: &str) -> Result<u64>;

    /// Hands over a query's rows in order, a batch at a time, without holding them all.
    fn query(&self, sql: &str, each: &mut dyn FnMut(RecordBatch) -> Result<()>) -> Result<()>;
}
