//! One view of all the tables that a run reads.
//!
//! A snapshot alone is not enough. `TRUNCATE`, a rewriting `ALTER TABLE`, and a new table under an
//! old name all look empty to a snapshot that was taken before them. So the tables are locked
//! first. A table that was locked only later, as one is that a function reads, is checked instead.

use super::connect::PostgresSession;
use super::statements;
use crate::diagnostic::{Error, Result};

/// `LOCK` does not take a materialised view, which can therefore be refreshed at the wrong moment.
const ATTEMPTS: usize = 5;

/// Starts the transaction anew, with these tables locked. Each says whether `LOCK` takes it.
/// A table that cannot be read is no failure until it is read.
pub(super) fn take(session: &PostgresSession, tables: &[(String, bool)]) -> Result<()> {
    let lockable = tables.iter().filter(|(_, lockable)| *lockable);
    let lockable: Vec<String> = lockable.map(|(table, _)| table.clone()).collect();
    for _ in 0..ATTEMPTS {
        session.execute(statements::ROLLBACK)?;
        session.execute(statements::BEGIN)?;
        if !lockable.is_empty() {
            session.attempt(session.client.batch_execute(&statements::lock(&lockable)))?;
        }
        for (table, _) in tables {
            session.attempt(session.client.batch_execute(&statements::touch(table)))?;
        }
        if rewritten(session)?.is_none() {
            break;
        }
    }
    Ok(())
}

/// Fails if a table that has been read may have looked empty.
pub(super) fn check(session: &PostgresSession, origin: &str) -> Result<()> {
    rewritten(session)?.map_or(Ok(()), |table| {
        Err(Error::database(format!(
            "{origin}: `{table}` was reloaded while the data were being read"
        ))
        .hint("run again"))
    })
}

fn rewritten(session: &PostgresSession) -> Result<Option<String>> {
    let row = session.wait(&session.name, session.client.query_opt(statements::REWRITTEN, &[]))?;
    Ok(row.map(|row| row.get(0)))
}
