//! What can be said of the sources only once it is known which tables and columns are used.

use itertools::Itertools;

use super::entry::{Rank, TableEntry};
use super::inventory::Inventory;
use super::mentioned::Mentioned;
use crate::data::connector::{Footer, FooterRow, Row};
use crate::data::context::Context;
use crate::data::places::{Site, about};
use crate::data::tables::while_reading;
use crate::data::words::same_but_case;
use crate::diagnostic::Result;
use crate::sql::files::shapes;

/// Settles what was left open of the tables that queries read: a cell that could not be read is
/// an error if its column is used, and a header is beyond doubt if a query names some of it.
pub(in crate::data) fn check_queried(
    inventory: &Inventory,
    used: &Mentioned,
    cx: &mut Context,
) -> Result<()> {
    for staged in inventory.files_read_whole() {
        for (column, flaw) in &staged.notes.flaws {
            if used.has(&staged.columns[*column].name) {
                return Err(flaw.clone());
            }
            cx.warn(flaw.clone().hint("no query names its column, where it is read as NULL"));
        }
        let is_named = staged.columns.iter().any(|column| used.has(&column.name));
        staged.notes.doubt.iter().filter(|_| !is_named).for_each(|doubt| cx.warn(doubt.clone()));
    }
    Ok(())
}

/// Like any file on the command line, a workbook there must give something.
pub(in crate::data) fn check_workbooks(
    inventory: &Inventory,
    is_taken: &dyn Fn(&TableEntry) -> bool,
    names: &[&str],
) -> Result<()> {
    let is_meant = |entry: &TableEntry| {
        is_taken(entry) || names.iter().any(|name| same_but_case(name, &entry.name))
    };
    for (file, provider) in &inventory.workbooks {
        let sheets = inventory.entries_of(*provider).filter(|entry| entry.rank == Rank::Sheet);
        let sheets = sheets.map(|entry| &entry.name).join(", ");
        if !sheets.is_empty() && inventory.is_idle(*provider, &is_meant) {
            return Err(about(file, format!("{file} gives nothing: its tables are {sheets}"))
                .hint(format!(
                    "the names are {}; rename a sheet, or write NAME={file}",
                    names.join(", ")
                )));
        }
    }
    Ok(())
}

/// A table that a program wrote has no layout to tell its totals by, so they are only reported.
pub(in crate::data) fn warn_of_totals(from: &str, origin: &str, cx: &mut Context) -> Result<()> {
    let rows = cx.workspace().texts(&shapes::texts_with_total(from));
    let mut footer = Footer::default();
    for (cells, line) in rows.map_err(|error| while_reading(origin, error))?.into_iter().zip(1..) {
        footer.push(Row { cells, line, after_blank: false });
    }
    let found = footer.finish().into_iter().filter(|finding| finding.kind.is_some());
    let found = found.map(|finding| FooterRow { kind: None, ..finding }).collect_vec();
    let warnings = FooterRow::warnings(&found, |row| Site::row(origin, row as u64));
    warnings.into_iter().for_each(|warning| cx.warn(warning));
    Ok(())
}
