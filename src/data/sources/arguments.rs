//! Tells what each DATA argument is. A database is known by its URL or its first bytes, a table by
//! its extension or by `NAME=`, and any other file is text for a front end.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::binding::{Binding, parse_views};
use super::entry::{Home, Rank, TableEntry};
use super::inventory::Inventory;
use super::mentioned::Mentioned;
use crate::data::arrow::ArrowSource;
use crate::data::context::{Context, is_fault_of_source};
use crate::data::decode::read_text;
use crate::data::files::{has_extension, rereadable, unreadable};
use crate::data::parquet::Parts;
use crate::data::places::about;
use crate::data::registry::{
    DatabaseKind, FileKind, database_by_mark, database_by_url, plain_text, table_by_mark, table_of,
};
use crate::data::words::{same_but_case, same_words, words};
use crate::data::workbook::{WORKBOOK, WORKBOOKS, Workbook, is_workbook, only_sheet};
use crate::diagnostic::{Result, Source};

/// What spreadsheets name a new sheet, before its number.
const NEW_SHEETS: [&str; 10] = [
    "sheet", "tabelle", "feuil", "feuille", "hoja", "foglio", "blad", "planilha", "arkusz", "лист",
];

/// What the arguments have offered so far.
pub(super) struct Offerings<'a> {
    pub inventory: Inventory,
    pub bindings: Vec<Binding>,
    /// The structures, theories and MXG instances.
    pub texts: Vec<Arc<Source>>,
    /// The columns that the files of views name.
    pub mentioned: Mentioned,
    cx: Context<'a>,
}

impl<'a> Offerings<'a> {
    /// Opens all that the request names, in its order.
    pub fn gather(cx: Context<'a>) -> Result<Self> {
        let (request, inventory, mentioned) =
            (cx.request, Inventory::default(), Mentioned::default());
        let mut all = Self { inventory, bindings: Vec::new(), texts: Vec::new(), mentioned, cx };
        request.data.iter().unique().try_for_each(|argument| all.add_argument(argument))?;
        for table in &request.tables {
            let source = ArrowSource::new(table)?;
            let origin = source.origin.clone();
            tracing::debug!(source = origin, kind = "Arrow", "recognised a source");
            all.inventory.add_table(Rc::new(source), &origin, &table.name, Rank::Attached);
        }
        for (name, query) in &request.binds {
            let name = name.trim();
            all.mentioned.add_sql(query);
            all.add_binding(
                name,
                format!("--bind {name}"),
                Rank::Bound,
                Binding::new(query, Vec::new()),
            );
        }
        Ok(all)
    }

    fn add_argument(&mut self, argument: &str) -> Result<()> {
        if let Some(kind) = database_by_url(argument) {
            return self.add_database(kind, argument, Path::new(""));
        }
        let named = argument.split_once('=').filter(|(name, _)| {
            !name.is_empty() && !name.contains('/') && !Path::new(argument).exists()
        });
        if let Some((name, file)) = named.filter(|_| !argument.contains("password=")) {
            return self.add_named(name, file);
        }
        let (name, kind) = table_of(Path::new(argument));
        if Path::new(argument).is_dir() {
            if !is_parts(Path::new(argument)) {
                return self.add_folder(Path::new(argument));
            }
            self.add_parts(argument, &name, Rank::Named);
            return Ok(());
        }
        let path = rereadable(argument, self.cx.workspace())?;
        match (database_by_mark(&path), kind) {
            (Some(database), _) => self.add_database(database, argument, &path),
            _ if is_workbook(argument, &path)? => self.add_workbook(argument, &path, Rank::Sheet),
            (None, None) => self.add_text(argument, &path),
            (None, Some(kind)) => {
                self.add_file(kind, argument, &path, &name, Rank::Named);
                Ok(())
            }
        }
    }

    fn add_named(&mut self, name: &str, file: &str) -> Result<()> {
        if Path::new(file).is_dir() {
            self.add_parts(file, name, Rank::Named);
            return Ok(());
        }
        let path = rereadable(file, self.cx.workspace())?;
        if database_by_mark(&path).is_some() {
            return Err(about(
                file,
                format!("{file} is a database, so it cannot be the table `{name}`"),
            )
            .hint(format!("name it by itself, and add --bind '{name}=SELECT ...'")));
        }
        if is_workbook(file, &path)? {
            return self.add_sheet(name, self.open_workbook(file, &path)?, file);
        }
        let kind = table_of(Path::new(file)).1.unwrap_or_else(|| table_by_mark(&path));
        self.add_file(kind, file, &path, name, Rank::Named);
        Ok(())
    }

    fn add_database(&mut self, kind: DatabaseKind, argument: &str, path: &Path) -> Result<()> {
        let listing = (kind.open)(argument, path, self.cx.tables)?;
        // The argument may hold a password, and the listing's name does not.
        let (source, kind, tables) = (&listing.name, kind.connector.name, listing.tables.len());
        tracing::debug!(source, kind, tables, "recognised a source");
        self.inventory.add_database(listing);
        Ok(())
    }

    fn add_file(&mut self, kind: FileKind, file: &str, path: &Path, name: &str, rank: Rank) {
        if rank != Rank::Unreadable {
            tracing::debug!(
                source = file,
                kind = kind.connector.name,
                table = name,
                "recognised a source"
            );
        }
        self.inventory.add_table((kind.open)(file, path), file, name, rank);
    }

    fn add_parts(&mut self, folder: &str, name: &str, rank: Rank) {
        tracing::debug!(
            source = folder,
            kind = "parts of Parquet",
            table = name,
            "recognised a source"
        );
        let parts = Parts { name: folder.to_owned(), path: folder.into() };
        self.inventory.add_table(Rc::new(parts), folder, name, rank);
    }

    fn add_binding(&mut self, name: &str, origin: String, rank: Rank, binding: Binding) {
        let home = Home::Binding(self.bindings.len());
        self.inventory.entries.push(TableEntry::new(name.to_owned(), origin, rank, home));
        self.bindings.push(binding);
    }

    fn open_workbook(&self, file: &str, path: &Path) -> Result<Workbook> {
        let workbook = Workbook::open(file, path, self.cx.workspace().control())?;
        tracing::debug!(source = file, kind = WORKBOOK.name, "recognised a source");
        Ok(workbook)
    }

    /// Adds every sheet. An only sheet that was never named also goes by the name of its file.
    fn add_workbook(&mut self, file: &str, path: &Path, rank: Rank) -> Result<()> {
        let workbook = self.open_workbook(file, path)?;
        let mut sheets = workbook.tables().into_iter().map(|(name, _)| name).zip(0..).collect_vec();
        let (stem, _) = table_of(Path::new(file));
        if !sheets.iter().any(|(name, _)| same_but_case(name, &stem)) {
            let is_new = |name: &str| {
                let name = name.trim_end_matches(|c: char| c.is_ascii_digit());
                NEW_SHEETS.contains(&words(name).concat().as_str())
            };
            let only = sheets.iter().any(|(name, _)| is_new(name)).then(|| only_sheet(&workbook));
            let only = only.flatten().filter(|&only| is_new(&sheets[only].0));
            sheets.extend(only.map(|only| (stem, only)));
        }
        self.inventory.workbooks.push((file.to_owned(), self.inventory.providers.len()));
        self.inventory.add_sheets(workbook, sheets, rank);
        Ok(())
    }

    /// Adds a workbook's sheet of this name, or else its only one.
    fn add_sheet(&mut self, name: &str, workbook: Workbook, file: &str) -> Result<()> {
        let sheets = workbook.tables().into_iter().map(|(sheet, _)| sheet).collect_vec();
        let namesake = sheets.iter().position(|sheet| same_words(sheet, name));
        let Some(sheet) = namesake.or_else(|| only_sheet(&workbook)) else {
            return Err(about(file, format!("{file} has no one sheet to be the table `{name}`"))
                .hint(format!("its sheets are {}", sheets.join(", ")))
                .hint(format!(
                    "name it by itself, and add --bind '{name}=SELECT * FROM \"SHEET\"'"
                )));
        };
        self.inventory.add_sheets(workbook, vec![(name.to_owned(), sheet)], Rank::Named);
        Ok(())
    }

    fn add_text(&mut self, file: &str, path: &Path) -> Result<()> {
        let extension = Path::new(file).extension().unwrap_or_default().to_ascii_lowercase();
        let database =
            ["db", "duckdb", "sqlite", "sqlite3"].iter().any(|known| extension == *known);
        if database {
            return Err(about(file, format!("{file} is not a DuckDB or SQLite database"))
                .hint("it may be empty, encrypted or damaged"));
        }
        if has_extension(Path::new(file), &WORKBOOKS) {
            return Err(about(file, format!("{file} is not a workbook")).hint(format!(
                "it may be empty or damaged; if it is delimited text, name its table: NAME={file}"
            )));
        }
        let mut text = read_text(path, self.cx.request.encoding.as_deref(), self.cx.warnings)?;
        if path != Path::new(file) {
            text = Source::new(file, text.text.as_str());
        }
        if extension == "sql" {
            self.mentioned.add_sql(&text.text);
            tracing::debug!(source = file, kind = "views", "recognised a source");
            for view in parse_views(&text)? {
                let origin = format!("the view `{}` at {}", view.name, view.query);
                self.add_binding(
                    &view.name,
                    origin,
                    Rank::View,
                    Binding::new(view.query.text(), view.columns),
                );
            }
            return Ok(());
        }
        let tabular = ["txt", "dat", "data", "tab", "psv"].iter().any(|known| extension == *known);
        if tabular && !text.text.contains(['{', '=']) {
            return Err(about(
                file,
                format!("{file} is not a structure, nor a known kind of table"),
            )
            .hint(format!("if it is delimited text, name its table: NAME={file}")));
        }
        tracing::debug!(source = file, kind = "a structure or a theory", "recognised a source");
        self.texts.push(text);
        Ok(())
    }

    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        let entries =
            std::fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = entries.map_err(|error| unreadable(folder, &error))?;
        paths.sort();
        let before = self.inventory.entries.len();
        for path in paths {
            let ((stem, kind), name) = (table_of(&path), path.display().to_string());
            if stem.starts_with(['.', '~']) {
                continue;
            }
            if path.is_dir() {
                if is_parts(&path) {
                    self.add_parts(&name, &stem, Rank::InFolder);
                } else {
                    self.inventory.subfolders.push(path);
                }
            } else if has_extension(&path, &WORKBOOKS) {
                // It may have nothing to do with the problem, so its faults do not end the run.
                match self.add_workbook(&name, &path, Rank::SheetInFolder) {
                    Err(error) if is_fault_of_source(&error) => {
                        tracing::debug!(source = name, "passed over, since it does not open");
                        self.cx.warnings.push(error.into_warning());
                        self.add_file(plain_text(), &name, &path, &stem, Rank::Unreadable);
                    }
                    outcome => outcome?,
                }
            } else {
                let rank = if kind.is_some() { Rank::InFolder } else { Rank::Unreadable };
                self.add_file(kind.unwrap_or_else(plain_text), &name, &path, &stem, rank);
            }
        }
        if self.inventory.entries[before..].iter().all(|entry| entry.rank == Rank::Unreadable) {
            let folder = folder.display().to_string();
            return Err(about(&folder, format!("the folder {folder} holds no tables"))
                .hint("its .csv, .tsv, .xlsx, .parquet, .json and .jsonl files are read; name any other file itself"));
        }
        Ok(())
    }
}

fn is_parts(folder: &Path) -> bool {
    Parts::is_table(folder, |file| table_of(file).1.is_some())
}
