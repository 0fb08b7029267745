//! Writes a solution back as tables, through the transaction of whichever kind `--out` names.

use std::path::Path;

use itertools::Itertools;

use super::connector::{Connector, Existing, Opener, Outlet, OutputTable, TargetKind, Transaction};
use super::delimited::CSV;
use super::registry::{database_by_mark, database_by_url, target_by_extension};
use super::secret::without_secret;
use crate::catalogue::ColumnSchema;
use crate::control::Control;
use crate::diagnostic::{Error, Result, counted};
use crate::logic::{SymbolId, Vocabulary};
use crate::table::Table;

const KINDS: &str = "--out takes a folder, a .xlsx, .duckdb or .sqlite file, or a postgres:// URL";

/// Where a solution goes.
pub(crate) struct Target {
    kind: &'static TargetKind,
    outlet: Outlet,
    replace: bool,
}

impl Target {
    /// Tells what kind of target it is, and that it can be opened for writing.
    pub fn open(argument: &str, replace: bool, verbatim: bool, control: &Control) -> Result<Self> {
        let connector = connector_for(argument)?;
        tracing::debug!(kind = connector.name, "recognised the target");
        let kind = connector.writer.as_ref().ok_or_else(|| {
            Error::usage(format!("cannot write to {}", connector.name)).hint(KINDS)
        })?;
        let outlet = Outlet { argument: argument.to_owned(), verbatim, control: control.clone() };
        let target = Self { kind, outlet, replace };
        target.begin()?;
        Ok(target)
    }

    /// Fails if the symbols' tables could not be written, so that no search is wasted.
    pub fn check(&self, symbols: &[SymbolId], vocabulary: &Vocabulary) -> Result<()> {
        let folds_case = self.kind.folds_case;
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
        if !self.replace || !self.kind.needs_rehearsal {
            return Ok(());
        }
        let (empty, mut transaction) = (empty()?, self.begin()?);
        for table in empty {
            let replacing = self.replaces(&mut *transaction, table.heading.symbol, vocabulary)?;
            let output = OutputTable::new(&table, vocabulary, provenance, &self.outlet.control);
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
            let output = OutputTable::new(table, vocabulary, provenance, &self.outlet.control);
            transaction.write(&output, replacing)?;
            written.push(format!("{} ({})", table.name(), counted(output.len() as u64, "row")));
        }
        let written = if written.is_empty() { "no tables".to_owned() } else { written.join(", ") };
        let report = format!("wrote {written} to {}", transaction.name());
        self.outlet.control.check()?;
        self.outlet.control.regardless(|| transaction.commit())?;
        Ok(report)
    }

    fn begin(&self) -> Result<Box<dyn Transaction>> {
        (self.kind.begin)(&self.outlet)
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

/// An existing database is told by its first bytes, and any other file by its extension.
fn connector_for(argument: &str) -> Result<&'static Connector> {
    if let Some(kind) = database_by_url(argument) {
        return Ok(kind.connector);
    }
    if let Some(start) = without_secret(argument) {
        return Err(Error::usage(format!("cannot write to {start}...")).hint(KINDS));
    }
    let path = Path::new(argument);
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let extension = extension.to_str().unwrap_or_default();
    match (path.metadata(), target_by_extension(extension)) {
        (Ok(found), _) if found.is_dir() => Ok(&CSV),
        (Ok(found), named) if !found.is_file() || found.len() > 0 => {
            let named = named.filter(|named| !matches!(named.opener, Opener::Database(..)));
            let marked = || database_by_mark(path).map(|kind| kind.connector);
            found.is_file().then(|| marked().or(named)).flatten().ok_or_else(|| {
                Error::usage(format!("{argument} exists, and is neither a folder nor a database"))
                    .hint(KINDS)
            })
        }
        (_, Some(named)) => Ok(named),
        (Err(_), None)
            if !["csv", "tsv", "json", "parquet"].contains(&extension)
                && !["", "-"].contains(&argument) =>
        {
            Ok(&CSV)
        }
        _ => Err(Error::usage(format!("cannot write tables to `{argument}`"))
            .hint(KINDS)
            .hint("--format csv or json prints the solution instead")),
    }
}
