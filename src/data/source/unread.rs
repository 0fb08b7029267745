//! What can be said of the sources only once it is known which tables and columns are used.

use itertools::Itertools;

use super::layout::{Finding, Footer, Row};
use super::{Context, Entry, Home, Mentioned, Rank, Sources};
use crate::data::matching::same_but_case;
use crate::data::tables::while_reading;
use crate::diagnostic::{Error, Result};
use crate::sql::files::shapes;

impl Sources {
    /// The columns that the bindings name.
    pub(in crate::data) fn mentioned(&self) -> Mentioned {
        let mut mentioned = self.mentioned.clone();
        self.request.binds.iter().for_each(|(_, query)| mentioned.add_sql(query));
        mentioned
    }

    /// Settles what was left open of the tables that queries read: a cell that could not be read is
    /// an error if its column is used, and a header is beyond doubt if a query names some of it.
    pub(in crate::data) fn check_queried(&self, used: &Mentioned, cx: &mut Context) -> Result<()> {
        for staged in self.files_read_whole() {
            for (column, flaw) in &staged.notes.flaws {
                if used.has(&staged.columns[*column].name) {
                    return Err(flaw.clone());
                }
                cx.warn(flaw.clone().hint("no query names its column, where it is read as NULL"));
            }
            let is_named = staged.columns.iter().any(|column| used.has(&column.name));
            staged
                .notes
                .doubt
                .iter()
                .filter(|_| !is_named)
                .for_each(|doubt| cx.warn(doubt.clone()));
        }
        Ok(())
    }

    /// Like any file on the command line, a workbook there must give something.
    pub(in crate::data) fn check_workbooks(
        &self,
        is_taken: &dyn Fn(&Entry) -> bool,
        names: &[&str],
    ) -> Result<()> {
        let is_meant = |entry: &Entry| {
            is_taken(entry) || names.iter().any(|name| same_but_case(name, &entry.name))
        };
        for (file, provider) in &self.workbooks {
            let sheets = self.entries_of(*provider).filter(|entry| entry.rank == Rank::Sheet);
            let sheets = sheets.map(|entry| &entry.name).join(", ");
            if !sheets.is_empty() && self.is_idle(*provider, &is_meant) {
                return Err(Error::data(format!("{file} gives nothing: its tables are {sheets}"))
                    .hint(format!(
                        "the names are {}; rename a sheet, or write NAME={file}",
                        names.join(", ")
                    )));
            }
        }
        Ok(())
    }

    fn entries_of(&self, source: usize) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| entry.source == Some(source))
    }

    /// Whether none of a source's tables is read.
    pub(super) fn is_idle(&self, source: usize, is_taken: &dyn Fn(&Entry) -> bool) -> bool {
        !self.entries_of(source).any(|entry| entry.read_by_binding || is_taken(entry))
    }

    /// The names of a table's columns, if it is cheap to tell them.
    pub(super) fn glance(&self, entry: &Entry, cx: &mut Context) -> Vec<String> {
        match (entry.wide.as_ref().or(entry.whole.get()), entry.home) {
            (Some(staged), _) => staged.columns.iter().map(|column| column.name.clone()).collect(),
            (None, Home::Provider { provider, table }) => {
                self.providers[provider].glance(table, cx)
            }
            (None, Home::Binding(_)) => Vec::new(),
        }
    }
}

/// A table that a program wrote has no layout to tell its totals by, so they are only reported.
pub(in crate::data) fn warn_of_totals(from: &str, origin: &str, cx: &mut Context) -> Result<()> {
    let rows = cx.workspace().texts(&shapes::texts_with_total(from));
    let mut footer = Footer::default();
    for (cells, line) in rows.map_err(|error| while_reading(origin, error))?.into_iter().zip(1..) {
        footer.push(Row { cells, line, after_blank: false });
    }
    let found = footer.finish().into_iter().filter(|finding| finding.kind.is_some());
    let found = found.map(|finding| Finding { kind: None, ..finding }).collect_vec();
    let warnings = Finding::warnings(&found, |row| format!("{origin}, row {row}"));
    warnings.into_iter().for_each(|warning| cx.warn(warning));
    Ok(())
}
