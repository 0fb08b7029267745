//! A kept workspace is a DuckDB file that records its migrations. No other file is ever taken
//! for one, so no other file is ever replaced.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use duckdb::Connection;

use super::Workspace;
use crate::diagnostic::{Error, Result};
use crate::sql::keep;

impl Workspace {
    /// Attaches a new file with the latest schema. The connection that it gives works inside it.
    pub fn create_kept(&self, path: &Path) -> Result<Connection> {
        self.execute(&keep::attach(&path.to_string_lossy(), false))?;
        let migrate = || {
            let inside = self.connection().try_clone()?;
            inside.execute_batch(keep::USE)?;
            for (position, (name, statements)) in keep::MIGRATIONS.iter().enumerate() {
                inside.execute_batch(statements)?;
                inside.execute_batch(&keep::record_migration(position + 1, name))?;
            }
            Ok(inside)
        };
        migrate().map_err(|error| self.failure(&error))
    }

    /// Attaches a kept workspace, read-only. It fails for any other file, and for a later format.
    pub fn attach_kept(&self, path: &Path) -> Result<()> {
        let name = path.display();
        let unreadable = |error| Error::new(format!("cannot read {name}: {error}"));
        let other = || Error::new(format!("{name} is not a groundsel workspace"));
        let mut start = Vec::new();
        File::open(path)
            .and_then(|file| file.take(12).read_to_end(&mut start))
            .map_err(unreadable)?;
        if start.get(8..) != Some(b"DUCK") {
            return Err(other());
        }
        let absolute = std::path::absolute(path).map_err(unreadable)?;
        if let Err(error) = self.execute(&keep::attach(&absolute.to_string_lossy(), true)) {
            self.control().check()?;
            return Err(match error.message() {
                locked if locked.starts_with("IO Error: Could not set lock") => {
                    Error::new(format!("{name} is open in another program")).hint("close it there")
                }
                cause => Error::new(format!("cannot open {name}")).hint(cause),
            });
        }
        let format = self.integers(keep::FORMAT).ok().and_then(|rows| rows.concat().pop());
        self.control().check()?;
        let (format, latest) = (format.ok_or_else(other)?, keep::MIGRATIONS.len() as i64);
        if format > latest {
            return Err(Error::new(format!("{name} was written by a later version of groundsel"))
                .hint(format!("its format is {format}, and this version reads up to {latest}"))
                .hint("upgrade groundsel"));
        }
        Ok(())
    }
}
