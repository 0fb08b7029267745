//! From the cells of a sheet to the table among them.

use std::collections::HashSet;
use std::rc::Rc;

use duckdb::appender_params_from_iter;
use itertools::Itertools;

use super::cell::CellKind;
use super::sheet::{Cells, Sheet, cell_in, cell_site};
use crate::catalogue::ColumnSchema;
use crate::data::connector::{AllRows, Footer, FooterRow, Row, SAMPLE, Top, WantedTable};
use crate::data::context::Context;
use crate::data::places::Site;
use crate::data::staged::{Notes, Places, Staged};
use crate::diagnostic::Result;
use crate::sql::files;

const RECALCULATE: &str = "open the workbook in a spreadsheet program, and save it";

/// A sheet from which all that is not the table is taken, step by step.
struct SheetTable<'a> {
    sheet: Sheet,
    origin: &'a str,
    /// The sheet's columns that are the table's.
    columns: Vec<u32>,
}

pub(super) fn stage(
    sheet: Sheet,
    origin: &str,
    wanted: &WantedTable,
    cx: &mut Context,
) -> Result<Staged> {
    if let Some(place) = sheet.placeholder {
        let text = "every formula here has the value 0, and may never have been worked out";
        cx.warn(cell_site(origin, place).error(text).hint(RECALCULATE));
    }
    let mut table = SheetTable { sheet, origin, columns: Vec::new() };
    table.drop_titles(wanted, cx)?;
    table.columns = table.used_columns(1);
    let groups = table.drop_groups(wanted)?;
    let sample = table.sample();
    if sample.is_empty() {
        let column = |i| ColumnSchema::new(format!("column{i}"), "VARCHAR");
        let columns = (0..wanted.width.unwrap_or(1)).map(column).collect();
        let notes = Notes { is_sheet: true, ..Notes::default() };
        return Ok(Staged { notes, ..Staged::empty(origin, columns, cx.tables)? });
    }
    let top = Top::new(&table, wanted, cx);
    let top = Top { header: top.header.or(groups.as_ref().map(|_| true)), ..top };
    let first = top.first_row(&sample, cx)?;
    let header = first.is_header.then(|| table.take_header(&sample[0], groups, cx));
    table.drop_footer(cx);
    tracing::debug!(
        origin,
        first_row = sample[0].line,
        header = first.is_header,
        "settled the layout"
    );
    let mut staged = table.load(header.as_deref(), cx)?;
    staged.header = header.map(|names| (sample[0].line, names));
    staged.notes.doubt = first.doubt;
    Ok(staged)
}

impl SheetTable<'_> {
    /// The columns with a value in some row that has at least this many.
    fn used_columns(&self, least: usize) -> Vec<u32> {
        let rows = self.sheet.rows.values().filter(|cells| cells.len() >= least);
        let used: HashSet<u32> = rows.flatten().map(|(column, _)| *column).collect();
        used.into_iter().sorted().collect()
    }

    /// The rows as text. A lone cell outside the table's columns counts as in the first.
    fn rows(&self) -> impl Iterator<Item = Row> {
        self.sheet.rows.iter().map(|(&row, cells)| {
            let text = |&column| cell_in(cells, column).map_or(String::new(), |c| c.text.clone());
            let mut texts =
                self.columns.iter().map(text).pad_using(1, |_| String::new()).collect_vec();
            if texts.iter().all(String::is_empty) {
                texts[0].clone_from(&cells[0].1.text);
            }
            let after_blank = row > 0 && !self.sheet.rows.contains_key(&(row - 1));
            Row { cells: texts, line: row as usize + 1, after_blank }
        })
    }

    fn sample(&self) -> Vec<Row> {
        self.rows().take(SAMPLE).collect()
    }

    fn remove(&mut self, row: &Row) {
        self.sheet.rows.remove(&((row.line - 1) as u32));
    }

    /// Whether a row has a cell that is merged with the one at its right.
    fn spans_columns(&self, row: &Row) -> bool {
        let mut areas = self.sheet.merged.iter();
        areas.any(|area| area.start.0 as usize + 1 == row.line && area.end.1 > area.start.1)
    }

    /// A title is ordinary in a sheet, so it is reported only if it could be something else.
    fn drop_titles(&mut self, wanted: &WantedTable, cx: &mut Context) -> Result<()> {
        self.columns = self.used_columns(2);
        let sample = self.sample();
        let top = Top::new(self, wanted, cx);
        let titles = top.titles(&sample)?;
        let mut above = &sample[..titles.count];
        if let [higher @ .., last] = above
            && last.values().count() > 1
            && self.spans_columns(last)
            && !sample[titles.count].after_blank
        {
            above = higher;
        }
        let is_plain = |row: &&Row| titles.certain || self.spans_columns(row);
        if let Some(title) = above.iter().find(|row| !is_plain(row)) {
            cx.warn(top.skipped_title(title));
        }
        above.iter().for_each(|title| self.remove(title));
        Ok(())
    }

    /// Fills in the merged cells, and takes the upper rows of a header of several rows: those whose
    /// cells each head several columns, or reach down into the next row.
    fn drop_groups(&mut self, wanted: &WantedTable) -> Result<Option<Vec<String>>> {
        let spanning = self.rows().take(3).map(|row| self.spans_columns(&row)).collect_vec();
        self.sheet.unmerge(&self.columns, self.origin)?;
        let mut groups: Option<Vec<String>> = None;
        for _ in spanning.into_iter().take_while(|&spans| spans) {
            let sample = self.sample();
            let [upper, lower, _, ..] = &sample[..] else { break };
            let top = Top { grid: self, wanted, header: None };
            let is_split = |(left, right): (usize, usize)| {
                upper.cells[left] == upper.cells[right] && lower.cells[left] != lower.cells[right]
            };
            let splits = (0..self.columns.len()).tuple_windows().any(is_split);
            let reaches = upper.values().any(|(column, cell)| lower.cells[column] == cell);
            let has_gaps = upper.values().count() < lower.values().count();
            if !splits || !(reaches || has_gaps || wanted.headed || top.is_header(&sample[1..])?) {
                break;
            }
            let above = groups.unwrap_or_else(|| vec![String::new(); upper.cells.len()]);
            groups = Some(above.iter().zip(&upper.cells).map(|(a, b)| joined(a, b)).collect());
            self.remove(upper);
        }
        Ok(groups)
    }

    /// The names of the columns. Where the header repeats a name, each has its group's before it.
    fn take_header(
        &mut self,
        header: &Row,
        groups: Option<Vec<String>>,
        cx: &mut Context,
    ) -> Vec<String> {
        self.remove(header);
        let repeated: HashSet<&String> = header.cells.iter().duplicates().collect();
        let name = |(column, own): (usize, &String)| match &groups {
            Some(groups) if own.is_empty() || repeated.contains(own) => {
                joined(&groups[column], own)
            }
            _ => own.clone(),
        };
        let mut names = header.cells.iter().enumerate().map(name).collect_vec();
        // What has no header, and stands apart at the right, is a remark beside the table.
        let is_apart = |&at: &usize| self.columns[at] > self.columns[at - 1] + 1;
        let named = names.iter().rposition(|name| !name.is_empty()).map_or(1, |last| last + 1);
        if let Some(width) = (named..names.len()).find(is_apart) {
            let edge = self.columns[width];
            let beside = |(&row, cells): (&u32, &Cells)| {
                let (column, cell) = cells.iter().find(|(column, _)| *column >= edge)?;
                let problem = format!("`{}` is skipped as a note beside the table", cell.text);
                Some(cell_site(self.origin, (row, *column)).error(problem))
            };
            if let Some(first) = self.sheet.rows.iter().find_map(beside) {
                cx.warn(first);
            }
            self.sheet.rows.retain(|_, cells| cells[0].0 < edge);
            self.columns.truncate(width);
            names.truncate(width);
        }
        names
    }

    fn drop_footer(&mut self, cx: &mut Context) {
        let mut footer = Footer::default();
        self.rows().for_each(|row| footer.push(row));
        let found = footer.finish();
        FooterRow::warnings(&found, |line| self.place(line)).into_iter().for_each(|w| cx.warn(w));
        found.iter().filter(|one| one.kind.is_some()).for_each(|one| self.remove(&one.row));
    }

    /// A column has the type that all its values have, or else it is text.
    fn load(self, header: Option<&[String]>, cx: &mut Context) -> Result<Staged> {
        let Self { sheet, origin, columns } = self;
        let mut notes = Notes { is_sheet: true, ..Notes::default() };
        let mut schema = Vec::new();
        for (at, &column) in columns.iter().enumerate() {
            let cells =
                sheet.rows.iter().filter_map(|(&r, cells)| Some((r, cell_in(cells, column)?)));
            let kinds = cells.clone().map(|(_, cell)| cell.kind).filter(|kind| kind.is_value());
            let name = header.map(|names| names[at].clone()).filter(|name| !name.is_empty());
            let native = kinds.reduce(CellKind::with).unwrap_or(CellKind::Text).native();
            schema.push(ColumnSchema::new(name.unwrap_or_else(|| format!("column{at}")), native));
            let flaw = cells.into_iter().find_map(|(row, cell)| {
                let (problem, remedy) = match cell.kind {
                    CellKind::Error => {
                        ("is an error, and not a value", "mend its formula, or empty the cell")
                    }
                    CellKind::Formula => ("is a formula with no saved value", RECALCULATE),
                    _ => return None,
                };
                let site = cell_site(origin, (row, column));
                Some(site.error(format!("`{}` {problem}", cell.text)).hint(remedy))
            });
            notes.flaws.extend(flaw.map(|flaw| (at, flaw)));
        }
        let texts = schema.iter().map(|column| ColumnSchema::new(&column.name, "VARCHAR"));
        let texts = Staged::empty(origin, texts.collect(), cx.tables)?;
        let table = texts.table.expect("an empty table was just made");
        cx.tables.append(&table, |to| {
            to.append_rows(sheet.rows.values().map(|cells| {
                let value = |&column| cell_in(cells, column).filter(|cell| cell.kind.is_value());
                appender_params_from_iter(columns.iter().map(value).map(|c| c.map(|c| &c.text)))
            }))
        })?;
        let query = files::converted(&table, &schema);
        let staged = Staged::of_query(origin, schema, &query, cx.tables)?;
        let (origin, rows) = (origin.to_owned(), sheet.rows.into_keys().collect_vec());
        let header = header.map(<[String]>::to_vec).unwrap_or_default();
        let place = move |position: u64, column: Option<usize>| {
            let row = rows.get(position as usize).copied().unwrap_or(0);
            let Some(column) = column else { return Site::row(&origin, u64::from(row) + 1) };
            let name = header.get(column).filter(|name| !name.is_empty());
            name.into_iter()
                .fold(cell_site(&origin, (row, columns[column])), |cell, name| cell.headed(name))
        };
        Ok(Staged { places: Places::Cells(Rc::new(place)), notes, ..staged })
    }
}

impl AllRows for SheetTable<'_> {
    fn place(&self, line: usize) -> Site {
        Site::row(self.origin, line as u64)
    }

    fn any_below(&self, line: usize, test: &dyn Fn(usize, &[u8]) -> bool) -> Result<bool> {
        let mut cells = self.sheet.rows.range(line as u32..).flat_map(|(_, cells)| cells);
        Ok(cells.any(|(column, cell)| {
            test(self.columns.binary_search(column).unwrap_or(0), cell.text.as_bytes())
        }))
    }
}

fn joined(upper: &str, lower: &str) -> String {
    [upper, lower].into_iter().filter(|name| !name.is_empty()).dedup().join(" ")
}
