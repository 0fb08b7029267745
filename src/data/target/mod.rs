//! Writes a solution back as tables. Each kind of target has one step that makes all of them
//! appear, so a run that fails or is killed leaves the target either as it was or complete.

mod duckdb;
mod folder;
mod new_file;
mod output;
mod postgres;
mod sqlite;
mod workbook;

use std::path::{Path, PathBuf};

use itertools::Itertools;

use self::output::Output;
use crate::catalogue::{ColumnSchema, Vendor};
use crate::control::Control;
use crate::data::{self, database_in, without_secret};
use crate::diagnostic::{Error, Result, counted};
use crate::logic::{SymbolId, Vocabulary};
use crate::table::Table;

/// Where a solution goes.
pub(crate) struct Target {
    place: Place,
    replace: bool,
    /// Leave CSV text as it is, even where a spreadsheet would run it.
    verbatim: bool,
    control: Control,
}

enum Place {
    Folder(PathBuf),
    File(Vendor, PathBuf),
    Workbook(PathBuf),
    Url(String),
}

/// A target in mid-change. Dropping it undoes everything.
trait Transaction {
    /// How a message names the target.
    fn name(&self) -> String;

    /// Fails if the target cannot take these tables together.
    fn admit(&self, _tables: &[&str]) -> Result<()> {
        Ok(())
    }

    /// What has this name, as the target compares names.
    fn existing(&mut self, name: &str) -> Result<Option<Existing>>;

    fn write(&mut self, output: &Output, replacing: bool) -> Result<()>;

    fn commit(self: Box<Self>) -> Result<()>;
}

struct Existing {
    name: String,
    is_table: bool,
}

impl Target {
    /// Tells what kind of target it is, and that it can be opened for writing.
    pub fn open(argument: &str, replace: bool, verbatim: bool, control: &Control) -> Result<Self> {
        let target = Self { place: place(argument)?, replace, verbatim, control: control.clone() };
        target.begin()?;
        Ok(target)
    }

    /// Fails if the symbols' tables could not be written, so that no search is wasted.
    pub fn check(&self, symbols: &[SymbolId], vocabulary: &Vocabulary) -> Result<()> {
        let folds_case = !matches!(self.place, Place::Url(_));
        let names = symbols.iter().map(|&id| &vocabulary[id].name);
        if let Some(name) =
            names.duplicates_by(|name| name.to_lowercase()).next().filter(|_| folds_case)
        {
            return Err(Error::usage(format!(
                "cannot write `{name}`: another symbol differs from it only in letter case"
            ))
            .hint("rename one of them, or choose one with --find"));
        }
        let mut transaction = self.begin()?;
        transaction.admit(&symbols.iter().map(|&id| &*vocabulary[id].name).collect_vec())?;
        symbols
            .iter()
            .try_for_each(|&id| self.replaces(&mut *transaction, id, vocabulary).map(drop))
    }

    /// Writes a database's tables with no rows, and undoes that. Only so does it tell of all that
    /// stands in the way, such as a view on a column that would go.
    pub fn rehearse(
        &self,
        empty: impl FnOnce() -> Result<Vec<Table>>,
        vocabulary: &Vocabulary,
        provenance: &[Option<ColumnSchema>],
    ) -> Result<()> {
        if !self.replace || !matches!(self.place, Place::File(..) | Place::Url(_)) {
            return Ok(());
        }
        let (empty, mut transaction) = (empty()?, self.begin()?);
        for table in empty {
            let replacing = self.replaces(&mut *transaction, table.heading.symbol, vocabulary)?;
            let output = Output::new(&table, vocabulary, provenance, &self.control);
            transaction.write(&output, replacing)?;
        }
        Ok(())
    }

    /// Writes the tables, and says what it wrote. `provenance` is each type's source column.
    pub fn write(
        &self,
        tables: &[Table],
        vocabulary: &Vocabulary,
        provenance: &[Option<ColumnSchema>],
    ) -> Result<String> {
        let mut transaction = self.begin()?;
        transaction.admit(&tables.iter().map(|table| table.name()).collect_vec())?;
        let mut written = Vec::new();
        for table in tables {
            let replacing = self.replaces(&mut *transaction, table.heading.symbol, vocabulary)?;
            let output = Output::new(table, vocabulary, provenance, &self.control);
            transaction.write(&output, replacing)?;
            written.push(format!("{} ({})", table.name(), counted(output.len() as u64, "row")));
        }
        let written = if written.is_empty() { "no tables".to_owned() } else { written.join(", ") };
        let report = format!("wrote {written} to {}", transaction.name());
        self.control.check()?;
        self.control.regardless(|| transaction.commit())?;
        Ok(report)
    }

    fn begin(&self) -> Result<Box<dyn Transaction>> {
        Ok(match &self.place {
            Place::Folder(path) => {
                Box::new(folder::Folder::begin(path, self.verbatim, &self.control)?)
            }
            Place::File(Vendor::Sqlite, path) => {
                Box::new(sqlite::SqliteFile::begin(path, &self.control)?)
            }
            Place::File(_, path) => Box::new(duckdb::DuckDbFile::begin(path, &self.control)?),
            Place::Workbook(path) => Box::new(workbook::WorkbookFile::begin(path, &self.control)?),
            Place::Url(url) => Box::new(postgres::Database::begin(url, &self.control)?),
        })
    }

    /// Whether a symbol's table is there already. If so, it must be one that may be replaced.
    fn replaces(
        &self,
        transaction: &mut dyn Transaction,
        id: SymbolId,
        vocabulary: &Vocabulary,
    ) -> Result<bool> {
        let own = &vocabulary[id].name;
        let Some(Existing { name, is_table }) = transaction.existing(own)? else {
            return Ok(false);
        };
        let mut names = vocabulary
            .types
            .iter()
            .map(|t| &t.name)
            .chain(vocabulary.symbols.iter().map(|s| &s.name));
        let taken = |what: &str| {
            Error::usage(format!("{} already has {what} `{name}`", transaction.name()))
        };
        if name != *own && names.contains(&name) {
            return Err(taken("the table").hint(format!(
                "letter case is ignored there, so `{own}` would replace it: rename `{own}`, or write elsewhere"
            )));
        }
        match (is_table, self.replace) {
            (true, true) => Ok(true),
            (true, false) => Err(taken("the table").hint("--replace replaces it")),
            (false, _) => Err(taken("something else named").hint("only a table is ever replaced")),
        }
    }
}

/// An existing file is told by its first bytes, and a new one by its extension.
fn place(argument: &str) -> Result<Place> {
    const KINDS: &str =
        "--out takes a folder, a .xlsx, .duckdb or .sqlite file, or a postgres:// URL";
    if data::postgres::is_url(argument) {
        return Ok(Place::Url(argument.to_owned()));
    }
    if let Some(start) = without_secret(argument) {
        return Err(Error::usage(format!("cannot write to {start}...")).hint(KINDS));
    }
    let path = Path::new(argument);
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let file = |engine| Ok(Place::File(engine, path.to_owned()));
    match (path.metadata(), extension.to_str().unwrap_or_default()) {
        (Ok(found), _) if found.is_dir() => Ok(Place::Folder(path.to_owned())),
        (Ok(found), _) if !found.is_file() || found.len() > 0 => {
            match found.is_file().then(|| database_in(path)).flatten() {
                Some(engine) => file(engine),
                None if extension == "xlsx" && found.is_file() => {
                    Ok(Place::Workbook(path.to_owned()))
                }
                None => Err(Error::usage(format!(
                    "{argument} exists, and is neither a folder nor a database"
                ))
                .hint(KINDS)),
            }
        }
        (_, "xlsx") => Ok(Place::Workbook(path.to_owned())),
        (_, "duckdb" | "ddb") => file(Vendor::DuckDb),
        (_, "sqlite" | "sqlite3" | "db" | "db3") => file(Vendor::Sqlite),
        (Err(_), other)
            if !["csv", "tsv", "json", "parquet"].contains(&other)
                && !["", "-"].contains(&argument) =>
        {
            Ok(Place::Folder(path.to_owned()))
        }
        _ => Err(Error::usage(format!("cannot write tables to `{argument}`"))
            .hint(KINDS)
            .hint("--format csv or json prints the solution instead")),
    }
}

fn unwritable(path: &Path, error: &std::io::Error) -> Error {
    Error::usage(format!("cannot write to {}: {error}", path.display()))
}
