//! What reading and writing a SQLite file share: opening it, its tables, and its failures.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, ffi};

use super::{maths, statements};
use crate::data::places::in_source;
use crate::diagnostic::Error;

/// How long a writer is waited for.
const PATIENCE: Duration = Duration::from_secs(2);

pub(in crate::data) fn open(path: &Path, flags: OpenFlags) -> rusqlite::Result<Connection> {
    // An absolute path cannot be taken for a URI.
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let connection = Connection::open_with_flags(path, flags | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    connection.busy_timeout(PATIENCE)?;
    maths::add_to(&connection)?;
    Ok(connection)
}

/// The name of each table and view, and whether it is a table.
pub(super) fn tables(connection: &Connection) -> rusqlite::Result<Vec<(String, bool)>> {
    let mut statement = connection.prepare(statements::TABLES)?;
    statement.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
}

/// A failure of a SQLite file, in plain words.
pub(super) fn failure(name: &str, error: &rusqlite::Error) -> Error {
    let failure = match (error, error.sqlite_error()) {
        (_, Some(cause))
            if matches!(cause.code, ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) =>
        {
            Error::database(format!("{name} is locked: another program is using it"))
                .hint("try again once that has finished")
        }
        (_, Some(cause)) if cause.extended_code.get() == ffi::SQLITE_READONLY_ROLLBACK => {
            Error::database(format!("{name} has a write that was cut short"))
                .hint("open it once for writing, for instance with `sqlite3`, to roll that back")
        }
        (rusqlite::Error::SqlInputError { msg, .. }, _) => Error::query(format!("{name}: {msg}")),
        // This is SQLite's code for a statement that makes no sense.
        (_, Some(cause)) if cause.code == ErrorCode::Unknown => {
            Error::query(format!("{name}: {error}"))
        }
        _ => Error::database(format!("{name}: {error}")),
    };
    let failure = in_source(name, failure);
    if missing_collation(error).is_none() {
        return failure;
    }
    failure.hint(
        "only the program that made the file has it: \
         bind a query that says COLLATE BINARY, NOCASE or RTRIM",
    )
}

/// The collation for lack of which a statement failed. The code says that one is missing, and only
/// the message says which.
pub(super) fn missing_collation(error: &rusqlite::Error) -> Option<&str> {
    let (rusqlite::Error::SqliteFailure(cause, Some(msg))
    | rusqlite::Error::SqlInputError { error: cause, msg, .. }) = error
    else {
        return None;
    };
    let is_missing = cause.extended_code.get() == ffi::SQLITE_ERROR_MISSING_COLLSEQ;
    msg.split_once(": ").filter(|_| is_missing).map(|(_, name)| name)
}
