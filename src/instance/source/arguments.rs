//! Tells what each DATA argument is. A database is known by its first bytes, a table by its
//! extension or by `NAME=`, and any other file is text for a front end.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::file::{DataFile, Format, table_of};
use super::{Rank, Sources};
use crate::diagnostic::{Error, Result, Source, Warning};
use crate::instance::decode::{copy_all, read_text, scratch_file, unreadable};
use crate::workspace::Workspace;

impl Sources {
    pub(super) fn add_argument(
        &mut self,
        argument: &str,
        workspace: &Workspace,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let named = argument.split_once('=').filter(|(name, _)| {
            !name.is_empty() && !name.contains('/') && !Path::new(argument).exists()
        });
        let (name, file) = named.map_or((None, argument), |(name, file)| (Some(name), file));
        if Path::new(file).is_dir() {
            return match name {
                None => self.add_folder(Path::new(file)),
                Some(name) => Err(Error::new(format!(
                    "{file} is a folder, so it cannot be the table `{name}`"
                ))),
            };
        }
        let path = rereadable(file, workspace)?;
        let (stem, format) = table_of(Path::new(file));
        if name.is_none() && format.is_none() {
            let text = read_text(&path, self.request.encoding.as_deref(), warnings)?;
            self.texts.push(if path == Path::new(file) {
                text
            } else {
                Source::new(file, text.text.as_str())
            });
            return Ok(());
        }
        let table = DataFile { name: file.to_owned(), path, format: format.unwrap_or(Format::Csv) };
        self.add(table, Rank::Named, vec![(name.map_or(stem, str::to_owned), file.to_owned())]);
        Ok(())
    }

    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        let entries =
            std::fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = entries.map_err(|error| unreadable(folder, &error))?;
        paths.sort();
        let mut tables = 0;
        for path in paths.into_iter().filter(|path| !path.is_dir()) {
            let (stem, format) = table_of(&path);
            if stem.starts_with(['.', '~']) {
                continue;
            }
            tables += usize::from(format.is_some());
            let rank = if format.is_some() { Rank::InFolder } else { Rank::Unreadable };
            let name = path.display().to_string();
            let file = DataFile { name: name.clone(), path, format: format.unwrap_or(Format::Csv) };
            self.add(file, rank, vec![(stem, name)]);
        }
        if tables == 0 {
            return Err(Error::new(format!("the folder {} holds no tables", folder.display()))
                .hint("its .csv, .tsv, .parquet, .json and .jsonl files are read; name any other file itself"));
        }
        Ok(())
    }
}

/// A regular file with the same bytes: the file itself, or a copy of what a pipe gives.
fn rereadable(file: &str, workspace: &Workspace) -> Result<PathBuf> {
    let path = Path::new(if file == "-" { "/dev/stdin" } else { file });
    let mut input = File::open(path).map_err(|error| unreadable(path, &error))?;
    if input.metadata().is_ok_and(|metadata| metadata.is_file()) && !path.starts_with("/dev") {
        return Ok(path.to_owned());
    }
    let (mut copy, path) = scratch_file(workspace)?;
    copy_all(&mut input, &mut copy, file, workspace)?;
    Ok(path)
}
