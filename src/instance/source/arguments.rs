//! Tells what each DATA argument is. A database is known by its first bytes, a table by its
//! extension or by `NAME=`, and any other file is text for a front end.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::file::{DataFile, Format, table_of};
use super::{Rank, Sources, duckdb, postgres, sqlite};
use crate::catalogue::Engine;
use crate::diagnostic::{Error, Result, Source, Warning};
use crate::instance::decode::{copy_all, first_bytes, read_text, scratch_file, unreadable};
use crate::workspace::Workspace;

impl Sources {
    pub(super) fn add_argument(
        &mut self,
        argument: &str,
        workspace: &Workspace,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        if postgres::is_url(argument) {
            return postgres::add(self, argument, workspace);
        }
        let named = argument.split_once('=').filter(|(name, _)| {
            !name.is_empty() && !name.contains('/') && !Path::new(argument).exists()
        });
        if let Some((name, file)) = named.filter(|_| !argument.contains("password=")) {
            return self.add_named(name, file, workspace);
        }
        if Path::new(argument).is_dir() {
            return self.add_folder(Path::new(argument));
        }
        let path = rereadable(argument, workspace)?;
        let (name, format) = table_of(Path::new(argument));
        match (database_in(&path), format) {
            (Some(Engine::Sqlite), _) => sqlite::add(self, argument, &path),
            (Some(_), _) => duckdb::add(self, argument, &path, workspace),
            (None, None) => self.add_text(argument, &path, warnings),
            (None, Some(format)) => {
                self.add_file(
                    DataFile { name: argument.to_owned(), path, format },
                    name,
                    Rank::Named,
                );
                Ok(())
            }
        }
    }

    fn add_named(&mut self, name: &str, file: &str, workspace: &Workspace) -> Result<()> {
        let path = rereadable(file, workspace)?;
        if database_in(&path).is_some() {
            return Err(Error::new(format!(
                "{file} is a database, so it cannot be the table `{name}`"
            ))
            .hint(format!("name it by itself, and add --bind '{name}=SELECT ...'")));
        }
        let format = table_of(Path::new(file)).1.unwrap_or_else(|| format_by_content(&path));
        self.add_file(
            DataFile { name: file.to_owned(), path, format },
            name.to_owned(),
            Rank::Named,
        );
        Ok(())
    }

    fn add_text(&mut self, file: &str, path: &Path, warnings: &mut Vec<Warning>) -> Result<()> {
        let extension = Path::new(file).extension().unwrap_or_default().to_ascii_lowercase();
        let database =
            ["db", "duckdb", "sqlite", "sqlite3"].iter().any(|known| extension == *known);
        if database {
            return Err(Error::new(format!("{file} is not a DuckDB or SQLite database"))
                .hint("it may be empty, encrypted or damaged"));
        }
        let mut text = read_text(path, self.request.encoding.as_deref(), warnings)?;
        if path != Path::new(file) {
            text = Source::new(file, text.text.as_str());
        }
        if extension == "sql" {
            return self.add_views(&text);
        }
        let tabular = ["txt", "dat", "data", "tab", "psv"].iter().any(|known| extension == *known);
        if tabular && !text.text.contains(['{', '=']) {
            return Err(Error::new(format!(
                "{file} is not a structure, nor a known kind of table"
            ))
            .hint(format!("if it is delimited text, name its table: NAME={file}")));
        }
        self.texts.push(text);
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
            self.add_file(
                DataFile { name, path, format: format.unwrap_or(Format::Csv) },
                stem,
                rank,
            );
        }
        if tables == 0 {
            return Err(Error::new(format!("the folder {} holds no tables", folder.display()))
                .hint("its .csv, .tsv, .parquet, .json and .jsonl files are read; name any other file itself"));
        }
        Ok(())
    }
}

/// The kind of database that a file is, by its first bytes.
pub(crate) fn database_in(path: &Path) -> Option<Engine> {
    let head = first_bytes(path).ok()?;
    if head.starts_with(b"SQLite format 3\0") {
        return Some(Engine::Sqlite);
    }
    (head.get(8..12) == Some(b"DUCK") && head.contains(&0)).then_some(Engine::DuckDb)
}

fn format_by_content(path: &Path) -> Format {
    match first_bytes(path).unwrap_or_default().trim_ascii_start() {
        head @ [b'P', b'A', b'R', b'1', ..] if head.contains(&0) => Format::Parquet,
        [b'{', b'"', ..] | [b'[', b'{' | b'[' | b'\n' | b'\r', ..] => Format::Json,
        _ => Format::Csv,
    }
}

/// A regular file with the same bytes: the file itself, or a copy of what a pipe gives.
fn rereadable(file: &str, workspace: &Workspace) -> Result<PathBuf> {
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
