//! Tells what each DATA argument is. A database is known by its first bytes, a table by its
//! extension or by `NAME=`, and any other file is text for a front end.

use std::fs::File;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::file::{DataFile, Format, table_of};
use super::parts::Parts;
use super::words::{same_words, words};
use super::{Rank, Sources, Workbook, duckdb, postgres, sqlite};
use crate::catalogue::Vendor;
use crate::data::decode::{copy_all, first_bytes, read_text, scratch_file, unreadable};
use crate::data::matching::same_but_case;
use crate::diagnostic::{Error, ErrorKind, Result, Source, Warning};
use crate::engine::Workspace;

const WORKBOOKS: [&str; 2] = ["xlsx", "xlsm"];
/// What spreadsheets name a new sheet, before its number.
const NEW_SHEETS: [&str; 10] = [
    "sheet", "tabelle", "feuil", "feuille", "hoja", "foglio", "blad", "planilha", "arkusz", "лист",
];
/// Their readers do not give a cell's format, which tells a code or a time from a number.
pub(super) const OTHER_WORKBOOKS: [&str; 4] = ["xls", "xlsb", "ods", "numbers"];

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
        let (name, format) = table_of(Path::new(argument));
        if Path::new(argument).is_dir() {
            if !Parts::is_table(Path::new(argument)) {
                return self.add_folder(Path::new(argument), workspace, warnings);
            }
            self.add_parts(argument, &name, Rank::Named);
            return Ok(());
        }
        let path = rereadable(argument, workspace)?;
        match (database_in(&path), format) {
            (Some(Vendor::Sqlite), _) => sqlite::add(self, argument, &path),
            (Some(_), _) => duckdb::add(self, argument, &path, workspace),
            _ if is_workbook(argument, &path)? => {
                self.add_workbook(argument, &path, Rank::Sheet, workspace)
            }
            (None, None) => self.add_text(argument, &path, warnings),
            (None, Some(format)) => {
                let file = DataFile { name: argument.to_owned(), path, format };
                self.add_file(file, argument, &name, Rank::Named);
                Ok(())
            }
        }
    }

    fn add_named(&mut self, name: &str, file: &str, workspace: &Workspace) -> Result<()> {
        if Path::new(file).is_dir() {
            self.add_parts(file, name, Rank::Named);
            return Ok(());
        }
        let path = rereadable(file, workspace)?;
        if database_in(&path).is_some() {
            return Err(Error::data(format!(
                "{file} is a database, so it cannot be the table `{name}`"
            ))
            .hint(format!("name it by itself, and add --bind '{name}=SELECT ...'")));
        }
        if is_workbook(file, &path)? {
            return self.add_sheet(name, Workbook::open(file, &path, workspace.control())?, file);
        }
        let format = table_of(Path::new(file)).1.unwrap_or_else(|| format_by_content(&path));
        self.add_file(DataFile { name: file.to_owned(), path, format }, file, name, Rank::Named);
        Ok(())
    }

    fn add_parts(&mut self, folder: &str, name: &str, rank: Rank) {
        self.add_file(Parts { name: folder.to_owned(), path: folder.into() }, folder, name, rank);
    }

    /// Adds every sheet. An only sheet that was never named also goes by the name of its file.
    fn add_workbook(
        &mut self,
        file: &str,
        path: &Path,
        rank: Rank,
        workspace: &Workspace,
    ) -> Result<()> {
        let workbook = Workbook::open(file, path, workspace.control())?;
        let mut sheets = workbook.tables().into_iter().map(|(name, _)| name).zip(0..).collect_vec();
        let (stem, _) = table_of(Path::new(file));
        if !sheets.iter().any(|(name, _)| same_but_case(name, &stem)) {
            let is_new = |name: &str| {
                let name = name.trim_end_matches(|c: char| c.is_ascii_digit());
                NEW_SHEETS.contains(&words(name).concat().as_str())
            };
            let only = sheets.iter().any(|(name, _)| is_new(name)).then(|| workbook.only_sheet());
            let only = only.flatten().filter(|&only| is_new(&sheets[only].0));
            sheets.extend(only.map(|only| (stem, only)));
        }
        self.workbooks.push((file.to_owned(), self.providers.len()));
        self.add_sheets(workbook, sheets, rank);
        Ok(())
    }

    /// Adds a workbook's sheet of this name, or else its only one.
    fn add_sheet(&mut self, name: &str, workbook: Workbook, file: &str) -> Result<()> {
        let sheets = workbook.tables().into_iter().map(|(sheet, _)| sheet).collect_vec();
        let namesake = sheets.iter().position(|sheet| same_words(sheet, name));
        let Some(sheet) = namesake.or_else(|| workbook.only_sheet()) else {
            return Err(Error::data(format!("{file} has no one sheet to be the table `{name}`"))
                .hint(format!("its sheets are {}", sheets.join(", ")))
                .hint(format!(
                    "name it by itself, and add --bind '{name}=SELECT * FROM \"SHEET\"'"
                )));
        };
        self.add_sheets(workbook, vec![(name.to_owned(), sheet)], Rank::Named);
        Ok(())
    }

    fn add_text(&mut self, file: &str, path: &Path, warnings: &mut Vec<Warning>) -> Result<()> {
        let extension = Path::new(file).extension().unwrap_or_default().to_ascii_lowercase();
        let database =
            ["db", "duckdb", "sqlite", "sqlite3"].iter().any(|known| extension == *known);
        if database {
            return Err(Error::data(format!("{file} is not a DuckDB or SQLite database"))
                .hint("it may be empty, encrypted or damaged"));
        }
        if has_extension(Path::new(file), &WORKBOOKS) {
            return Err(Error::data(format!("{file} is not a workbook")).hint(format!(
                "it may be empty or damaged; if it is delimited text, name its table: NAME={file}"
            )));
        }
        let mut text = read_text(path, self.request.encoding.as_deref(), warnings)?;
        if path != Path::new(file) {
            text = Source::new(file, text.text.as_str());
        }
        if extension == "sql" {
            self.mentioned.add_sql(&text.text);
            return self.add_views(&text);
        }
        let tabular = ["txt", "dat", "data", "tab", "psv"].iter().any(|known| extension == *known);
        if tabular && !text.text.contains(['{', '=']) {
            return Err(Error::data(format!(
                "{file} is not a structure, nor a known kind of table"
            ))
            .hint(format!("if it is delimited text, name its table: NAME={file}")));
        }
        self.texts.push(text);
        Ok(())
    }

    fn add_folder(
        &mut self,
        folder: &Path,
        workspace: &Workspace,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let entries =
            std::fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = entries.map_err(|error| unreadable(folder, &error))?;
        paths.sort();
        let before = self.entries.len();
        for path in paths {
            let ((stem, format), name) = (table_of(&path), path.display().to_string());
            if stem.starts_with(['.', '~']) {
                continue;
            }
            if path.is_dir() {
                if Parts::is_table(&path) {
                    self.add_parts(&name, &stem, Rank::InFolder);
                } else {
                    self.subfolders.push(path);
                }
            } else if has_extension(&path, &WORKBOOKS) {
                // It may have nothing to do with the problem, so its faults do not end the run.
                match self.add_workbook(&name, &path, Rank::SheetInFolder, workspace) {
                    Err(error) if error.kind() == ErrorKind::Failure => {
                        warnings.push(error.into_warning());
                        let file = DataFile { name: name.clone(), path, format: Format::Csv };
                        self.add_file(file, &name, &stem, Rank::Unreadable);
                    }
                    outcome => outcome?,
                }
            } else {
                let rank = if format.is_some() { Rank::InFolder } else { Rank::Unreadable };
                let format = format.unwrap_or(Format::Csv);
                self.add_file(DataFile { name: name.clone(), path, format }, &name, &stem, rank);
            }
        }
        if self.entries[before..].iter().all(|entry| entry.rank == Rank::Unreadable) {
            return Err(Error::data(format!("the folder {} holds no tables", folder.display()))
                .hint("its .csv, .tsv, .xlsx, .parquet, .json and .jsonl files are read; name any other file itself"));
        }
        Ok(())
    }
}

pub(super) fn has_extension(path: &Path, among: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    among.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// A workbook is known by its extension, or by the names of its first parts. Text that is only
/// named like one is still text.
fn is_workbook(file: &str, path: &Path) -> Result<bool> {
    let head = first_bytes(path).unwrap_or_default();
    let is_packed = head.starts_with(b"PK") || head.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]);
    if is_packed && has_extension(Path::new(file), &OTHER_WORKBOOKS) {
        return Err(Error::data(format!("{file} is a kind of workbook that is not read"))
            .hint("save it as .xlsx"));
    }
    let has = |part: &str| memchr::memmem::find(&head, part.as_bytes()).is_some();
    let has_parts = ["[Content_Types].xml", "xl/", "docProps/", "_rels/"].into_iter().any(has);
    Ok(is_packed && (has_parts || has_extension(Path::new(file), &WORKBOOKS)))
}

/// The kind of database that a file is, by its first bytes.
pub(crate) fn database_in(path: &Path) -> Option<Vendor> {
    let head = first_bytes(path).ok()?;
    if head.starts_with(b"SQLite format 3\0") {
        return Some(Vendor::Sqlite);
    }
    (head.get(8..12) == Some(b"DUCK") && head.contains(&0)).then_some(Vendor::DuckDb)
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
