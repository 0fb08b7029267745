//! The user's files as bytes and as names, and scratch copies of them.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::places::in_source;
use super::secret::without_secret;
use crate::diagnostic::{Error, Result, nearest};
use crate::engine::Workspace;

/// How many bytes are read at a time.
pub(super) const BLOCK: usize = 1 << 18;

/// The name of a file's table, and its extension in lower case. A last `.gz` is part of neither.
pub(super) fn stem_and_extension(path: &Path) -> (String, String) {
    let path = if has_extension(path, &["gz"]) { path.with_extension("") } else { path.to_owned() };
    let text = |part: Option<&OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
    (text(path.file_stem()), text(path.extension()).to_ascii_lowercase())
}

pub(super) fn has_extension(path: &Path, among: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    among.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

pub(super) fn first_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    File::open(path)?.take(4096).read_to_end(&mut head)?;
    Ok(head)
}

/// A new file, which goes away with the workspace.
pub(super) fn scratch_file(workspace: &Workspace) -> Result<(File, PathBuf)> {
    let file = tempfile::Builder::new().prefix("data").tempfile_in(workspace.scratch());
    file.and_then(|file| Ok(file.keep()?)).map_err(Error::of_temporary_file)
}

/// Copies a stream, and stops when the run must.
pub(super) fn copy_all(
    input: &mut impl Read,
    output: &mut File,
    name: &str,
    workspace: &Workspace,
) -> Result<()> {
    let mut block = vec![0; BLOCK];
    loop {
        workspace.control().check()?;
        match input.read(&mut block).map_err(|error| unreadable(Path::new(name), &error))? {
            0 => return Ok(()),
            count => output.write_all(&block[..count]).map_err(Error::of_temporary_file)?,
        }
    }
}

/// A regular file with the same bytes: the file itself, or a copy of what a pipe gives.
pub(super) fn rereadable(file: &str, workspace: &Workspace) -> Result<PathBuf> {
    let path = Path::new(if file == "-" { "/dev/stdin" } else { file });
    let mut input = File::open(path).map_err(|error| unreadable(path, &error))?;
    let is_descriptor = path == Path::new("/dev/stdin") || path.starts_with("/dev/fd");
    if input.metadata().is_ok_and(|metadata| metadata.is_file()) && !is_descriptor {
        return Ok(path.to_owned());
    }
    let (mut copy, path) = scratch_file(workspace)?;
    copy_all(&mut input, &mut copy, file, workspace)?;
    Ok(path)
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Error {
    if let Some(shown) = without_secret(&path.to_string_lossy()) {
        return Error::io(format!("cannot read {shown}... as a file"))
            .hint("a PostgreSQL database is an argument of its own, after the specification: postgres://USER@HOST/DATABASE")
            .hint("no other URL is read: name a SQLite or DuckDB file by its path, and export anything else to CSV or Parquet");
    }
    in_source(&path.display().to_string(), file_failure(path, error))
}

fn file_failure(path: &Path, error: &io::Error) -> Error {
    if error.kind() == io::ErrorKind::IsADirectory {
        return Error::io(format!("cannot read {}: it is a folder", path.display()))
            .hint("the specification is a file, and comes before the data");
    }
    if error.kind() != io::ErrorKind::NotFound {
        return Error::io(format!("cannot read {}: {error}", path.display()));
    }
    let missing = Error::io(format!("cannot read {}: no such file or folder", path.display()));
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let entries = std::fs::read_dir(folder.unwrap_or(Path::new("."))).into_iter().flatten();
    let names: Vec<String> =
        entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    match nearest(&wanted, names.iter().map(String::as_str)) {
        Some(name) => {
            missing.hint(format!("did you mean {}?", path.with_file_name(name).display()))
        }
        None => missing,
    }
}
