//! No output replaces a file that the run reads, or another output. A file is known by its inode,
//! so no spelling or link hides it.
//!
//! A file that is named as an input is always protected. One in a data folder is protected only if
//! it was read: the folder may also hold what an earlier run wrote.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::api::asked::Asked;
use crate::api::loaded::Loaded;
use crate::data::database_in;
use crate::diagnostic::{Error, Result};
use crate::files::OutputFile;

/// Links can make a folder endless.
const DEEPEST: usize = 17;

/// One name for a file, however it is spelt.
#[derive(PartialEq, Eq)]
enum Identity {
    Existing { device: u64, inode: u64 },
    New(PathBuf),
}

/// The files that a run will write, and the target of its tables.
fn outputs(asked: &Asked) -> (Vec<&Path>, Option<&Path>) {
    let wanted = &asked.outputs;
    let files = [&wanted.cnf, &wanted.map, &wanted.proof, &wanted.keep];
    (
        files.into_iter().flatten().map(PathBuf::as_path).collect(),
        wanted.target.as_deref().map(Path::new),
    )
}

/// Checks all that can be told before the data are read.
pub(super) fn check(asked: &Asked) -> Result<()> {
    let (files, target) = outputs(asked);
    refuse_repeats(files.iter().copied().chain(target))?;
    for &output in &files {
        if named(asked).any(|input| is_same(input, output)) {
            return Err(named_twice(output));
        }
    }
    files.into_iter().try_for_each(OutputFile::check)
}

/// Checks the rest, once it is known which files were read and which tables will be written.
pub(super) fn check_read(asked: &Asked, loaded: &Loaded) -> Result<()> {
    let (files, target) = outputs(asked);
    let mut replaced: Vec<PathBuf> = files.into_iter().map(PathBuf::from).collect();
    match target {
        Some(folder) if folder.is_dir() => {
            let symbols = loaded.shown.iter().map(|&id| &loaded.specification.vocabulary[id]);
            replaced.extend(symbols.map(|symbol| folder.join(format!("{}.csv", symbol.name))));
        }
        // A database that is read may take the solution: only its tables change.
        Some(file) if file.is_file() && database_in(file).is_none() => replaced.push(file.into()),
        _ => {}
    }
    refuse_repeats(replaced.iter().map(PathBuf::as_path))?;
    replaced.retain(|output| output.is_file());
    if replaced.is_empty() {
        return Ok(());
    }
    for input in files_read(asked, loaded) {
        if let Some(output) = replaced.iter().find(|output| is_same(&input, output)) {
            let alias = (*output != input).then(|| format!(" as {}", input.display()));
            return Err(Error::usage(format!(
                "{} is read by this run{}, and would be overwritten",
                output.display(),
                alias.unwrap_or_default()
            ))
            .hint("write to another place"));
        }
    }
    Ok(())
}

fn refuse_repeats<'p>(outputs: impl Iterator<Item = &'p Path>) -> Result<()> {
    let mut taken = Vec::new();
    for (output, identity) in outputs.filter_map(|path| Some((path, Identity::of(path)?))) {
        if taken.contains(&identity) {
            return Err(named_twice(output));
        }
        taken.push(identity);
    }
    Ok(())
}

fn named_twice(output: &Path) -> Error {
    Error::usage(format!("{} is named twice, and would be overwritten", output.display()))
        .hint("write to another file")
}

/// The specification, and each file or folder that an argument may mean.
fn named(asked: &Asked) -> impl Iterator<Item = &Path> {
    let data = asked.sources.data.iter().map(|argument| {
        let file = argument.split_once('=').filter(|_| !Path::new(argument).exists());
        let file = file.map_or(argument.as_str(), |(_, file)| file);
        Path::new(if file == "-" { "/dev/stdin" } else { file })
    });
    data.chain(asked.rules_file())
}

/// The files that were named, and those in the data folders that gave a table.
fn files_read(asked: &Asked, loaded: &Loaded) -> Vec<PathBuf> {
    let (control, mut files) = (loaded.workspace.control(), Vec::new());
    for path in named(asked) {
        let has_a_name = !asked.sources.data.iter().any(|argument| Path::new(argument) == path);
        if !path.is_dir() || has_a_name || control.has_read(path) {
            add_parts(path.into(), 0, &mut files);
            continue;
        }
        let read = entries(path).filter(|entry| control.has_read(entry));
        read.for_each(|entry| add_parts(entry, 0, &mut files));
    }
    files
}

/// A file, or the parts at any depth of a folder that is one table.
fn add_parts(path: PathBuf, depth: usize, files: &mut Vec<PathBuf>) {
    match path.is_dir() && depth < DEEPEST {
        true => entries(&path).for_each(|part| add_parts(part, depth + 1, files)),
        false => files.push(path),
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn is_same(one: &Path, other: &Path) -> bool {
    Identity::of(one).is_some_and(|identity| Some(identity) == Identity::of(other))
}

impl Identity {
    /// A folder, a device or a pipe is never replaced, and has none.
    fn of(path: &Path) -> Option<Self> {
        if let Ok(found) = path.metadata() {
            let existing = Self::Existing { device: found.dev(), inode: found.ino() };
            return found.is_file().then_some(existing);
        }
        let path = std::path::absolute(path).ok()?;
        let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        Some(Self::New(resolved().unwrap_or(path)))
    }
}
