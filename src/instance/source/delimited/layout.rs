//! Settles a text file's separator, title and header from its first rows.
//!
//! No row is dropped on a guess alone: a title is reported, and so is a header that is in doubt.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::records::Records;
use crate::diagnostic::{Error, Result};
use crate::instance::source::{Context, Wanted};
use crate::instance::spelling::looks_like_data;

const SAMPLE: usize = 200;

#[derive(Clone)]
pub(super) struct Layout {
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
}

struct Row {
    cells: Vec<String>,
    line: usize,
    after_blank: bool,
}

/// What a first row seems to be.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Data,
    Header,
    /// Nothing says that it is data, so it is a header.
    Unknown,
    /// Some of its values read as data and some do not.
    Mixed,
}

impl Layout {
    pub fn detect(
        name: &str,
        path: &Path,
        tabs: bool,
        wanted: &Wanted,
        cx: &mut Context,
    ) -> Result<Self> {
        let (separator, declared) = separator(name, path, tabs, wanted.width)?;
        let rows = sample(name, path, separator);
        let mut layout = Self {
            name: name.to_owned(),
            path: path.to_owned(),
            separator,
            titles: declared,
            header: None,
            first_line: 1,
            width: wanted.width.unwrap_or(1),
        };
        let titles = layout.count_titles(&rows[declared..], wanted, cx)?;
        if titles > 0 {
            let (line, title) = (rows[declared].line, &rows[declared].cells[0]);
            cx.warn(Error::new(format!("{name}:{line}: `{title}` is skipped as a title")));
        }
        layout.titles += titles;
        let rows = &rows[layout.titles..];
        let Some(first) = rows.first() else { return Ok(layout) };
        layout.first_line = first.line;
        layout.width = width(rows, wanted.width);
        let verdict = match cx.request.header {
            Some(header) => [Verdict::Data, Verdict::Header][usize::from(header)],
            None => layout.judge(layout.titles, rows, wanted)?,
        };
        if verdict == Verdict::Mixed {
            let row = first.cells.join(", ");
            let doubt = format!(
                "{name}:{}: `{row}` is taken as a header, though some of it reads as data",
                first.line
            );
            cx.warn(Error::new(doubt).hint("--header or --no-header settles it"));
        }
        if verdict != Verdict::Data {
            layout.header = Some(first.cells.iter().take(layout.width).cloned().collect());
        }
        Ok(layout)
    }

    /// A reader that has passed `rows` rows.
    pub fn records_after(&self, rows: usize) -> Result<Records<'_>> {
        let mut records = Records::open(&self.name, &self.path, self.separator)?;
        for _ in 0..rows {
            records.advance()?;
        }
        Ok(records)
    }

    /// How many rows come before the data.
    pub fn preamble(&self) -> usize {
        self.titles + usize::from(self.header.is_some())
    }

    /// Rows above the table that lack its shape are titles, if a gap or a header follows them.
    fn count_titles(&self, rows: &[Row], wanted: &Wanted, cx: &Context) -> Result<usize> {
        let usual = usual_width(rows);
        let lone = |row: &Row| filled(row) == 1;
        let odd = |row: &&Row| row.cells.len() < usual || lone(row) || filled(row) > usual;
        let wide = rows.iter().any(|row| row.cells.len() == usual && !lone(row));
        let count = if usual > 1 && wide {
            rows.iter().take_while(odd).count()
        } else {
            rows.iter().take(5).skip(1).position(|row| row.after_blank).map_or(0, |gap| gap + 1)
        };
        if count == 0 || count == rows.len() || cx.request.header == Some(false) {
            return Ok(0);
        }
        let mut is_data = false;
        for (column, cell) in rows[0].cells.iter().enumerate().filter(|(_, c)| !c.is_empty()) {
            is_data |= looks_like_data(cell) || wanted.fits(column, cell)? == Some(true);
        }
        let gap = rows[count].after_blank;
        let is_title = match self.judge(self.titles + count, &rows[count..], wanted)? {
            _ if is_data && (count > 1 || lone(&rows[0])) => false,
            Verdict::Header => true,
            Verdict::Unknown | Verdict::Mixed => {
                usual > 1 && (gap || rows[..count].iter().all(lone))
            }
            Verdict::Data => usual > 1 && gap,
        };
        Ok(if is_title { count } else { 0 })
    }

    /// Judges `rows[0]`, which has `before` rows above it.
    fn judge(&self, before: usize, rows: &[Row], wanted: &Wanted) -> Result<Verdict> {
        let (mut fit, mut misfit, mut open) = (false, false, Vec::new());
        for (column, cell) in rows[0].cells.iter().enumerate().filter(|(_, c)| !c.is_empty()) {
            let below = rows[1..].iter().filter_map(|row| row.cells.get(column));
            let mut below = below.filter(|cell| !cell.is_empty()).peekable();
            let typed = below.peek().is_some() && below.all(|cell| looks_like_data(cell));
            let by_shape = (typed || looks_like_data(cell)).then(|| looks_like_data(cell));
            match wanted.fits(column, cell)?.or(by_shape) {
                Some(true) => fit = true,
                Some(false) => misfit = true,
                None => open.push(cell.as_str()),
            }
        }
        Ok(match (fit, misfit) {
            (true, true) => Verdict::Mixed,
            (true, false) => Verdict::Data,
            (false, true) => Verdict::Header,
            (false, false) if self.any_recurs(before, &open)? => Verdict::Data,
            (false, false) => Verdict::Unknown,
        })
    }

    fn any_recurs(&self, before: usize, values: &[&str]) -> Result<bool> {
        let mut records = self.records_after(before + 1)?;
        while !values.is_empty() && records.advance()? {
            let is_value = |cell: &[u8]| values.iter().any(|value| value.as_bytes() == cell);
            if (0..records.width()).any(|column| is_value(records.raw(column))) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The separator, and 1 if a first line such as `sep=;` declares it.
fn separator(name: &str, path: &Path, tabs: bool, expected: Option<usize>) -> Result<(u8, usize)> {
    let mut lines = Records::open(name, path, b'\n')?;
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
        possible.then_some(((agreeing, Some(usual) == expected), separator))
    });
    Ok((candidates.max_by_key(|(merit, _)| *merit).map_or(b',', |(_, separator)| separator), 0))
}

/// The first rows, as far as they can be read. What stops them is reported by the full pass.
fn sample(name: &str, path: &Path, separator: u8) -> Vec<Row> {
    let Ok(mut records) = Records::open(name, path, separator) else { return Vec::new() };
    let next = || {
        records.advance().ok()?.then(|| Row {
            cells: (0..records.width()).map(|column| records.text(column).into_owned()).collect(),
            line: records.line,
            after_blank: records.after_blank,
        })
    };
    std::iter::from_fn(next).take(SAMPLE).collect()
}

fn usual_width(rows: &[Row]) -> usize {
    let counts = rows.iter().map(|row| row.cells.len()).counts();
    counts.into_iter().max_by_key(|&(width, count)| (count, width)).map_or(1, |(width, _)| width)
}

/// How many cells a row has, without the empty ones at its end.
fn filled(row: &Row) -> usize {
    row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(1, |last| last + 1)
}

/// The first row sets the width. Columns that are empty throughout, at the right, do not count.
fn width(rows: &[Row], expected: Option<usize>) -> usize {
    let written = rows[0].cells.len();
    let used = rows.iter().map(filled).max().unwrap_or(1).min(written);
    match expected {
        Some(expected) if (used..=written).contains(&expected) => expected,
        Some(expected) if usual_width(rows) == expected && rows.len() > 2 => expected,
        None if rows.len() == SAMPLE => {
            rows.iter().map(|row| row.cells.len()).min().unwrap_or(1).max(used)
        }
        _ => used,
    }
}
