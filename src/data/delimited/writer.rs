//! A folder of CSV files. They are written out of sight, and then appear by one rename.
//!
//! Several files cannot enter an existing folder by one rename. So a twin of the folder, made of
//! hard links and holding the new files, trades places with it while they enter. Then the two trade
//! back, and the folder is the same one as before. Where the system cannot do that, the files enter
//! one right after another.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::quoting::write_row;
use crate::control::Control;
use crate::data::connector::{Existing, OutputTable, Transaction, parent, staging_in, unwritable};
use crate::diagnostic::Result;
use crate::files::{may_replace, may_write};
use crate::table::ValueRef;

/// A folder that holds more than this gets no twin.
const MOST_LINKS: usize = 10_000;
const DANGLING: &str = "a link on the way leads nowhere";

pub(super) struct Folder {
    name: PathBuf,
    path: PathBuf,
    staging: TempDir,
    files: Vec<String>,
    verbatim: bool,
}

impl Folder {
    pub fn begin(name: &Path, verbatim: bool, control: &Control) -> Result<Self> {
        let begin = || {
            let path = name.canonicalize().or_else(|_| std::path::absolute(name))?;
            let device = |path: &Path| path.metadata().ok().map(|found| found.dev());
            let above = parent(&path).ancestors().find(|folder| folder.exists()).unwrap_or(&path);
            let staging = match staging_in(above, control) {
                beside if !path.exists() => beside?,
                Ok(beside) if device(above) == device(&path) => beside,
                _ => staging_in(&path, control)?,
            };
            if path.exists() {
                may_write(&path)?;
            } else {
                rehearse(path.strip_prefix(above).unwrap_or(&path), above, staging.path())?;
            }
            fs::create_dir(staging.path().join("new"))?;
            Ok(Self { name: name.to_owned(), path, staging, files: Vec::new(), verbatim })
        };
        begin().map_err(|error| unwritable(name, &error))
    }

    fn new_files(&self) -> PathBuf {
        self.staging.path().join("new")
    }

    fn move_files(&self, folder: &Path) -> io::Result<()> {
        self.files
            .iter()
            .try_for_each(|file| fs::rename(self.new_files().join(file), folder.join(file)))
    }

    /// Puts a twin that has the new files in the folder's place, and the folder at `aside`.
    fn swap_in_twin(&self, aside: &Path) -> io::Result<()> {
        link_all(&self.path, aside, &mut { MOST_LINKS })?;
        for file in &self.files {
            let _ = fs::remove_file(aside.join(file));
            fs::hard_link(self.new_files().join(file), aside.join(file))?;
        }
        exchange(&self.path, aside)
    }

    fn publish(&self) -> io::Result<()> {
        if !self.path.exists() {
            fs::create_dir_all(parent(&self.path))?;
            return fs::rename(self.new_files(), &self.path);
        }
        // Not under `staging`, which may be cleared away while the user's own folder is here.
        let aside = self.staging.path().with_extension("twin");
        let wants_twin = self.files.len() > 1 && !aside.starts_with(&self.path);
        let moved = if wants_twin && self.swap_in_twin(&aside).is_ok() {
            let moved = self.move_files(&aside);
            exchange(&self.path, &aside)?;
            moved
        } else {
            self.move_files(&self.path)
        };
        let _ = fs::remove_dir_all(&aside);
        moved
    }
}

/// Fails if the folders of `missing` could not be made in `above`, which `staging` is in.
fn rehearse(missing: &Path, above: &Path, staging: &Path) -> io::Result<()> {
    if missing.iter().next().is_some_and(|first| above.join(first).is_symlink()) {
        return Err(io::Error::other(DANGLING));
    }
    missing.iter().try_for_each(|name| may_replace(&staging.join(name)))
}

fn link_all(from: &Path, to: &Path, budget: &mut usize) -> io::Result<()> {
    fs::create_dir(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        *budget = budget.checked_sub(1).ok_or(io::ErrorKind::TooManyLinks)?;
        if entry.file_type()?.is_dir() {
            link_all(&entry.path(), &to.join(entry.file_name()), budget)?;
        } else {
            fs::hard_link(entry.path(), to.join(entry.file_name()))?;
        }
    }
    fs::set_permissions(to, from.metadata()?.permissions())
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(one: &Path, other: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

impl Transaction for Folder {
    fn name(&self) -> String {
        self.name.display().to_string()
    }

    fn existing(&mut self, name: &str) -> Result<Option<Existing>> {
        if name.contains(['/', '\0']) {
            return Err(unwritable(&self.name.join(name), &io::ErrorKind::InvalidFilename.into()));
        }
        let file = format!("{name}.csv");
        // The staging folder is there to try the name in, even if the target is not yet.
        for folder in [&self.new_files(), &self.path] {
            may_replace(&folder.join(&file))
                .map_err(|error| unwritable(&self.name.join(&file), &error))?;
        }
        let Ok(found) = self.path.join(&file).metadata() else { return Ok(None) };
        // Where the file system ignores letter case, what was found may be spelt otherwise.
        let files = fs::read_dir(&self.path).into_iter().flatten().flatten();
        let files = files.map(|entry| entry.file_name().to_string_lossy().into_owned());
        let spelt = files
            .filter(|other| other.eq_ignore_ascii_case(&file))
            .max_by_key(|other| *other == file);
        let name = spelt.as_ref().map_or(name, |spelt| &spelt[..name.len()]).to_owned();
        Ok(Some(Existing { name, is_table: found.is_file() }))
    }

    fn write(&mut self, output: &OutputTable, _: bool) -> Result<()> {
        let name = format!("{}.csv", output.name);
        let failed = |error| unwritable(&self.name.join(&name), &error);
        let file = File::create(self.new_files().join(&name)).map_err(failed)?;
        if let Ok(old) = self.path.join(&name).metadata() {
            file.set_permissions(old.permissions()).map_err(failed)?;
        }
        let mut out = BufWriter::new(&file);
        let header: Vec<ValueRef> =
            output.columns.iter().map(|column| ValueRef::Text(column.name)).collect();
        write_row(&header, self.verbatim, &mut out).map_err(failed)?;
        output.for_each_row(|row| write_row(row, self.verbatim, &mut out).map_err(failed))?;
        out.flush().and_then(|()| file.sync_all()).map_err(failed)?;
        self.files.push(name);
        Ok(())
    }

    fn commit(self: Box<Self>) -> Result<()> {
        self.publish().map_err(|error| unwritable(&self.name, &error))
    }
}
