//! Settles a text file's separator, and where its table is, from its first rows.

use std::path::{Path, PathBuf};

use super::records::TextRecords;
use crate::data::connector::{
    AllRows, Footer, FooterRow, Row, SAMPLE, Top, WantedTable, is_headed, usual_width,
};
use crate::data::context::Context;
use crate::data::places::Site;
use crate::data::reading::{looks_like_data, unguarded};
use crate::diagnostic::{Error, Result};

#[derive(Clone)]
pub(super) struct TextLayout {
    pub name: String,
    /// The text, in UTF-8.
    pub path: PathBuf,
    pub separator: u8,
    /// How many rows come before the table.
    pub titles: usize,
    pub header: Option<Vec<String>>,
    /// The line of the table's first row.
    pub first_line: usize,
    pub width: usize,
    /// The lines of the totals and notes, in order.
    pub skipped: Vec<usize>,
    pub doubt: Option<Error>,
}

impl TextLayout {
    pub fn detect(
        name: &str,
        path: &Path,
        tabs: bool,
        wanted: &WantedTable,
        cx: &mut Context,
    ) -> Result<Self> {
        let (separator, declared) = separator(name, path, tabs, wanted)?;
        let rows = sample(name, path, separator);
        let mut layout = Self {
            name: name.to_owned(),
            path: path.to_owned(),
            separator,
            titles: declared,
            header: None,
            first_line: 1,
            width: wanted.width.unwrap_or(1),
            skipped: Vec::new(),
            doubt: None,
        };
        let grid = layout.clone();
        let top = Top::new(&grid, wanted, cx);
        let titles = top.titles(&rows[declared..])?.count;
        if titles > 0 {
            cx.warn(top.skipped_title(&rows[declared]));
        }
        layout.titles += titles;
        let rows = &rows[layout.titles..];
        let Some(first) = rows.first() else { return Ok(layout) };
        layout.first_line = first.line;
        layout.width = width(rows, wanted.width);
        let taken = top.first_row(rows, cx)?;
        let name =
            |cell: &String| if cx.request.verbatim { cell } else { unguarded(cell) }.to_owned();
        let names = first.cells.iter().take(layout.width).map(name);
        layout.header = taken.is_header.then(|| names.collect());
        layout.doubt = taken.doubt;
        Ok(layout)
    }

    /// Looks through all the rows for totals and notes, and says whether it skips any.
    pub fn skip_footer(&mut self, cx: &mut Context) -> Result<bool> {
        let (mut records, mut footer) = (self.records_after(self.preamble())?, Footer::default());
        while records.advance()? {
            cx.workspace().control().check()?;
            let mut row = row_of(&records);
            row.cells.resize(row.cells.len().max(self.width), String::new());
            footer.push(row);
        }
        let found = footer.finish();
        FooterRow::warnings(&found, |line| self.place(line)).into_iter().for_each(|w| cx.warn(w));
        self.skipped = found.iter().filter(|f| f.kind.is_some()).map(|f| f.row.line).collect();
        Ok(!self.skipped.is_empty())
    }

    /// A reader that has passed `rows` rows.
    pub fn records_after(&self, rows: usize) -> Result<TextRecords<'_>> {
        let mut records = TextRecords::open(&self.name, &self.path, self.separator)?;
        records.skipped = &self.skipped;
        for _ in 0..rows {
            records.advance()?;
        }
        Ok(records)
    }

    /// How many rows come before the data.
    pub fn preamble(&self) -> usize {
        self.titles + usize::from(self.header.is_some())
    }
}

impl AllRows for TextLayout {
    fn place(&self, line: usize) -> Site {
        Site::line(&self.name, line)
    }

    fn any_below(&self, line: usize, test: &dyn Fn(usize, &[u8]) -> bool) -> Result<bool> {
        let mut records = self.records_after(0)?;
        while records.advance()? {
            if records.line > line && (0..records.width()).any(|at| test(at, records.raw(at))) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The separator, and 1 if a first line such as `sep=;` declares it.
fn separator(name: &str, path: &Path, tabs: bool, wanted: &WantedTable) -> Result<(u8, usize)> {
    let expected = wanted.width;
    let mut lines = TextRecords::open(name, path, b'\n')?;
    if lines.advance().unwrap_or(false)
        && let [b's', b'e', b'p', b'=', separator @ (b',' | b';' | b'|')] = lines.raw(0)
    {
        return Ok((*separator, 1));
    }
    if tabs {
        return Ok((b'\t', 0));
    }
    // Among equals the last wins: a comma is the likeliest to be part of a value.
    let candidates = [b'|', b',', b';', b'\t'].into_iter().filter_map(|separator| {
        let rows = sample(name, path, separator);
        let usual = usual_width(&rows);
        let agreeing = rows.iter().filter(|row| row.cells.len() == usual).count();
        let possible = usual > 1 && (separator != b'|' || expected != Some(1));
        let possible = possible && (separator == b',' || !is_one_column(&rows, wanted));
        possible.then_some(((agreeing, Some(usual) == expected), separator))
    });
    Ok((candidates.max_by_key(|(merit, _)| *merit).map_or(b',', |(_, separator)| separator), 0))
}

/// Whether rows that a separator splits are values of one column, some of which hold it. The first
/// row does not hold it then, and what follows is no table under a title.
fn is_one_column(rows: &[Row], wanted: &WantedTable) -> bool {
    let Some(start @ 1..) = rows.iter().position(|row| row.cells.len() > 1) else { return false };
    let table = &rows[start..];
    let has_data = |row: &Row| row.values().any(|(_, cell)| looks_like_data(cell));
    let is_table = table[0].after_blank
        || is_headed(&table[0], wanted)
        || !has_data(&table[0]) && table[1..].iter().any(has_data)
        || rows[..start].iter().all(|title| title.cells[0].contains(' '))
            && table.iter().all(|row| row.cells.len() > 1);
    wanted.width.map_or(!is_table && !wanted.headed, |width| width == 1 && !table[0].after_blank)
}

/// The first rows, as far as they can be read. What stops them is reported by the full pass.
fn sample(name: &str, path: &Path, separator: u8) -> Vec<Row> {
    let Ok(mut records) = TextRecords::open(name, path, separator) else { return Vec::new() };
    std::iter::from_fn(|| records.advance().ok()?.then(|| row_of(&records))).take(SAMPLE).collect()
}

fn row_of(records: &TextRecords) -> Row {
    Row {
        cells: (0..records.width()).map(|column| records.text(column).into_owned()).collect(),
        line: records.line,
        after_blank: records.after_blank,
    }
}

/// The first row sets the width. Columns that are empty throughout, at the right, do not count.
fn width(rows: &[Row], expected: Option<usize>) -> usize {
    let written = rows[0].cells.len();
    let used = rows.iter().map(Row::filled).max().unwrap_or(1).min(written);
    match expected {
        Some(expected) if (used..=written).contains(&expected) => expected,
        Some(expected) if usual_width(rows) == expected && rows.len() > 2 => expected,
        None if rows.len() == SAMPLE => {
            rows.iter().map(|row| row.cells.len()).min().unwrap_or(1).max(used)
        }
        _ => used,
    }
}
