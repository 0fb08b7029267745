//! An output file appears whole or not at all: it is written under another name, then renamed.
//! A device or a pipe cannot be replaced, so it is written in place.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::{may_replace, may_write};
use crate::diagnostic::{Error, ErrorCode, Result};

/// A file being written, without a buffer. Dropping it before [`Self::commit`] leaves no trace.
pub(crate) struct OutputFile {
    name: PathBuf,
    file: File,
    /// The temporary name, and the one that it will take.
    rename: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    /// `-` is standard output.
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|error| failure(path, &error))
    }

    /// Fails if [`Self::create`] or [`Self::commit`] would. It opens no pipe, since the reader
    /// would take that for the whole output.
    pub fn check(path: &Path) -> Result<()> {
        match path.metadata() {
            Ok(found) if found.file_type().is_fifo() && !is_standard_output(path) => {
                may_write(path).map_err(|error| failure(path, &error))
            }
            _ => Self::create(path).map(drop),
        }
    }

    fn open(path: &Path) -> io::Result<Self> {
        let in_place = |file| Ok(Self { name: path.to_owned(), file, rename: None });
        if is_standard_output(path) {
            return in_place(io::stdout().as_fd().try_clone_to_owned()?.into());
        }
        let existing = fs::metadata(path).ok();
        let descriptor = path == Path::new("/dev/stderr") || path.starts_with("/dev/fd");
        if descriptor || existing.as_ref().is_some_and(|found| !found.is_file()) {
            return in_place(OpenOptions::new().append(true).open(path)?);
        }
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        may_replace(if existing.is_some() { &target } else { path })?;
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".groundsel-")
            .permissions(existing.map_or(PermissionsExt::from_mode(0o666), |old| old.permissions()))
            .tempfile_in(target.parent().unwrap_or(&target))?
            .into_parts();
        Ok(Self { name: path.to_owned(), file, rename: Some((temporary, target)) })
    }

    /// The name that it has until it is committed.
    pub fn temporary(&self) -> Option<&Path> {
        self.rename.as_ref().map(|(temporary, _)| &**temporary)
    }

    /// Gives the file its name.
    pub fn commit(self) -> Result<()> {
        let Some((temporary, target)) = self.rename else { return Ok(()) };
        temporary.persist(target).map_err(|error| failure(&self.name, &error.error))
    }

    /// A failure to write this file, in the user's terms.
    pub fn failure(&self, error: &io::Error) -> Error {
        failure(&self.name, error)
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// The file, if it is empty and its start can be written again later.
    pub fn seekable(&self) -> Option<&File> {
        let device = self.file.metadata().is_ok_and(|found| found.file_type().is_char_device());
        let seeks = self.rename.is_some() || device && (&self.file).rewind().is_ok();
        seeks.then_some(&self.file)
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn is_standard_output(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

fn failure(path: &Path, error: &io::Error) -> Error {
    let because = |reason: &str| Error::io(format!("cannot write {}: {reason}", path.display()));
    match error.kind() {
        io::ErrorKind::NotFound => because("its folder does not exist").hint("make it first"),
        io::ErrorKind::IsADirectory => because("it is a folder").hint("name a file in it"),
        io::ErrorKind::PermissionDenied => because("permission denied"),
        io::ErrorKind::BrokenPipe => Error::new(ErrorCode::ClosedPipe, "the pipe is closed"),
        _ => because(&error.to_string()),
    }
}
