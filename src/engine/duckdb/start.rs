//! Starts DuckDB. That takes about 30 ms, which is most of a small problem. So a program that
//! solves many keeps one emptied database between them.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use duckdb::{Config, Connection};

use crate::diagnostic::{Error, Result};
use crate::engine::Resources;
use crate::sql;

static SPARE: Mutex<Option<(Resources, Connection)>> = Mutex::new(None);

/// An empty database in memory, which spills into a folder.
pub(super) fn start(limits: &Resources, spill: &Path) -> Result<Connection> {
    let spill = spill.to_string_lossy().into_owned();
    let spare =
        SPARE.lock().unwrap_or_else(PoisonError::into_inner).take_if(|spare| spare.0 == *limits);
    if let Some((_, connection)) = spare
        && connection.execute_batch(&sql::engine::spill_into(&spill)).is_ok()
    {
        return Ok(connection);
    }
    let mut settings = vec![
        ("autoinstall_known_extensions", "false".to_owned()),
        ("autoload_known_extensions", "false".to_owned()),
        // In DuckDB 2.0.1 it takes an outer join to an empty table to have no rows, and then drops
        // a `LIMIT` or gets an `EXISTS` wrong.
        ("disabled_optimizers", "statistics_propagation".to_owned()),
        ("temp_directory", spill),
        ("memory_limit", limits.database_memory()),
    ];
    settings.extend(limits.threads.map(|threads| ("threads", threads.to_string())));
    (settings.iter())
        .try_fold(Config::default(), |config, (name, value)| config.with(name, value))
        .and_then(Connection::open_in_memory_with_flags)
        .map_err(|error| Error::database(format!("cannot start DuckDB: {error}")))
}

/// Keeps a database for the next run, if it can be emptied.
pub(super) fn park(limits: &Resources, connection: &Connection) {
    if connection.execute_batch(sql::engine::EMPTY).is_ok() {
        let spare = connection.try_clone().ok().map(|connection| (limits.clone(), connection));
        *SPARE.lock().unwrap_or_else(PoisonError::into_inner) = spare;
    }
}
