//! A kept workspace is a DuckDB file that records its migrations. No other file is ever taken
//! for one, so no other file is ever replaced.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use duckdb::Connection;

use crate::diagnostic::{Cause, Error, Result};
use crate::engine::Workspace;
use crate::sql::keep;

/// Attaches a new file with the latest schema. The connection that it gives works inside it.
pub(super) fn create(workspace: &Workspace, path: &Path) -> Result<Connection> {
    workspace.execute(&keep::attach(&path.to_string_lossy(), false))?;
    let migrate = || {
        let inside = workspace.connection().try_clone()?;
        inside.execute_batch(keep::USE)?;
        for (position, (name, statements)) in keep::MIGRATIONS.iter().enumerate() {
            inside.execute_batch(statements)?;
            inside.execute_batch(&keep::record_migration(position + 1, name))?;
        }
        Ok(inside)
    };
    migrate().map_err(|error| workspace.failure(&error))
}

/// Attaches a kept workspace, read-only. It fails for any other file, and for a later format.
pub(crate) fn attach(workspace: &Workspace, path: &Path) -> Result<()> {
    let name = path.display();
    let unreadable = |error| Error::io(format!("cannot read {name}: {error}"));
    let other = || Error::io(format!("{name} is not a groundsel workspace"));
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(12).read_to_end(&mut start)).map_err(unreadable)?;
    if start.get(8..) != Some(b"DUCK") {
        return Err(other());
    }
    let absolute = std::path::absolute(path).map_err(unreadable)?;
    if let Err(error) = workspace.execute(&keep::attach(&absolute.to_string_lossy(), true)) {
        workspace.control().check()?;
        return Err(match error.is_caused_by(&Cause::Locked) {
            true => {
                Error::database(format!("{name} is open in another program")).hint("close it there")
            }
            false => Error::database(format!("cannot open {name}")).hint(error.message()),
        });
    }
    let format = workspace.integers(keep::FORMAT).ok().and_then(|rows| rows.concat().pop());
    workspace.control().check()?;
    let (format, latest) = (format.ok_or_else(other)?, keep::MIGRATIONS.len() as i64);
    if format > latest {
        return Err(Error::io(format!("{name} was written by a later version of groundsel"))
            .hint(format!("its format is {format}, and this version reads up to {latest}"))
            .hint("upgrade groundsel"));
    }
    Ok(())
}
