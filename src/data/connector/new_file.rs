//! A database file that does not exist yet is built in a folder beside its place, and is moved
//! there only once it is whole.

use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::transaction::unwritable;
use crate::control::Control;
use crate::diagnostic::Result;
use crate::files::{may_replace, may_write};

pub(in crate::data) struct Destination {
    pub path: PathBuf,
    staging: Option<TempDir>,
}

impl Destination {
    pub fn new(path: &Path, control: &Control) -> Result<Self> {
        let staging = match is_vacant(path) {
            true => may_replace(path).and_then(|()| staging_in(parent(path), control)).map(Some),
            false => may_change(path).map(|()| None),
        };
        Ok(Self {
            path: path.to_owned(),
            staging: staging.map_err(|error| unwritable(path, &error))?,
        })
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// The file to open.
    pub fn working(&self) -> PathBuf {
        self.staging.as_ref().map_or_else(|| self.path.clone(), |folder| folder.path().join("new"))
    }

    /// Once the file is closed, puts it in its place.
    pub fn finish(self) -> Result<()> {
        let moved = match self.staging {
            None => Ok(()),
            Some(_) if is_vacant(&self.path) => std::fs::rename(self.working(), &self.path),
            Some(_) => Err(io::ErrorKind::AlreadyExists.into()),
        };
        moved.map_err(|error| unwritable(&self.path, &error))
    }
}

/// A database is changed through a log beside it, which may have to be made first.
fn may_change(database: &Path) -> io::Result<()> {
    let database = database.canonicalize()?;
    may_write(&database)?;
    let has_log = [".wal", "-wal", "-journal"].iter().any(|ending| {
        let mut log = database.clone().into_os_string();
        log.push(ending);
        Path::new(&log).exists()
    });
    let no_log = |error| io::Error::other(format!("its folder cannot take its log: {error}"));
    if has_log { Ok(()) } else { may_write(parent(&database)).map_err(no_log) }
}

fn is_vacant(path: &Path) -> bool {
    !path.metadata().is_ok_and(|found| found.len() > 0)
}

pub(in crate::data) fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A hidden folder that goes away unless the process is killed.
pub(in crate::data) fn staging_in(folder: &Path, control: &Control) -> io::Result<TempDir> {
    let staging = tempfile::Builder::new().prefix(".groundsel-").tempdir_in(folder);
    // The library's own message names the hidden folder, which the user never asked for.
    let staging = staging.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => {
            io::Error::other(format!("nothing can be made in {}", folder.display()))
        }
        kind => kind.into(),
    })?;
    control.track(staging.path());
    Ok(staging)
}
