//! Finds the table in what people lay out by hand, a text file or a sheet: the titles above it, its
//! header, and the totals and notes below it.
//!
//! No row is dropped on a guess alone: what is left out is reported, and so is a header in doubt.

mod footer;
mod header;

pub(super) use self::footer::{Finding, Footer, is_total, may_be_total};
pub(super) use self::header::is_headed;
use self::header::{Verdict, is_all_headings, names_rows};
use super::{Context, Wanted};
use crate::data::spelling::looks_like_data;
use crate::diagnostic::{Error, Result};

/// How many rows settle the layout.
pub(super) const SAMPLE: usize = 200;

/// A row that has some text.
#[derive(Clone)]
pub(super) struct Row {
    pub cells: Vec<String>,
    /// Its number in its file or sheet, from 1.
    pub line: usize,
    pub after_blank: bool,
}

/// All the rows, of which a sample is at hand.
pub(super) trait Grid {
    /// How a message names a row.
    fn place(&self, line: usize) -> String;

    /// Whether a cell below a line passes a test, which also gets the cell's column.
    fn any_below(&self, line: usize, test: &dyn Fn(usize, &[u8]) -> bool) -> Result<bool>;
}

/// Judges the first rows of a table.
pub(super) struct Top<'a> {
    pub grid: &'a dyn Grid,
    pub wanted: &'a Wanted<'a>,
    /// Whether the user says that there is a header.
    pub header: Option<bool>,
}

/// The rows above a table.
#[derive(Default)]
pub(super) struct Titles {
    pub count: usize,
    /// What follows them is plainly the start of a table.
    pub certain: bool,
}

/// What was made of a table's first row.
pub(super) struct FirstRow {
    pub is_header: bool,
    /// A warning that is due unless a query names one of the columns.
    pub doubt: Option<Error>,
}

impl Row {
    /// The cells that are not empty, each after its column.
    pub fn values(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.cells.iter().map(String::as_str).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    /// How many cells it has, without the empty ones at its end.
    pub fn filled(&self) -> usize {
        self.values().last().map_or(1, |(column, _)| column + 1)
    }

    /// Its values, for a message.
    pub fn shown(&self) -> String {
        let values: Vec<&str> = self.values().map(|(_, cell)| cell).collect();
        let more = if values.len() > 8 { ", ..." } else { "" };
        format!("{}{more}", values[..values.len().min(8)].join(", "))
    }
}

impl<'a> Top<'a> {
    pub fn new(grid: &'a dyn Grid, wanted: &'a Wanted, cx: &Context) -> Self {
        Self { grid, wanted, header: wanted.headed.then_some(true).or(cx.request.header) }
    }

    /// Rows above the table that lack its shape are titles, if a gap or a header follows them.
    pub fn titles(&self, rows: &[Row]) -> Result<Titles> {
        if self.header == Some(false) {
            return Ok(Titles::default());
        }
        let odd = self.odd_titles(rows)?;
        let sparse = self.sparse_titles(rows)?;
        Ok(if sparse.count > odd.count { sparse } else { odd })
    }

    /// Titles that have one cell, or another number of cells than the table.
    fn odd_titles(&self, rows: &[Row]) -> Result<Titles> {
        let usual = usual_width(rows);
        let lone = |row: &Row| row.filled() == 1 || usual > 2 && row.values().count() == 1;
        let odd = |row: &&Row| row.cells.len() < usual || lone(row) || row.filled() > usual;
        let wide = rows.iter().any(|row| row.cells.len() == usual && !lone(row));
        let count = if usual > 1 && wide {
            rows.iter().take_while(odd).count()
        } else {
            let starts = |row: &Row| row.after_blank || usual == 1 && names_rows(&row.cells[0]);
            rows.iter().take(5).skip(1).position(starts).map_or(0, |above| above + 1)
        };
        if count == 0 || count == rows.len() {
            return Ok(Titles::default());
        }
        let mut is_data = false;
        for (column, cell) in rows[0].values() {
            is_data |= looks_like_data(cell) || self.wanted.fits(column, cell)? == Some(true);
        }
        let (gap, verdict) = (rows[count].after_blank, self.judge(&rows[count..])?);
        let is_title = match verdict {
            _ if self.wanted.headed && usual > 1 => true,
            _ if is_data && (count > 1 || lone(&rows[0])) => false,
            Verdict::Header => true,
            Verdict::Data | Verdict::LikelyData => usual > 1 && gap,
            _ => usual > 1 && (gap || rows[..count].iter().all(lone)),
        };
        let is_plain =
            self.wanted.headed || verdict == Verdict::Header || gap && !verdict.is_data();
        let certain = is_plain && (usual > 1 || count == 1);
        Ok(Titles { count: if is_title { count } else { 0 }, certain })
    }

    /// Titles of several cells, such as `Week:,12,,`, above a header that fills every column.
    fn sparse_titles(&self, rows: &[Row]) -> Result<Titles> {
        let most = rows.iter().map(|row| row.values().count()).max().unwrap_or(0);
        let is_full = |row: &Row| row.values().count() == most;
        let is_plain = |row: &Row| is_full(row) && is_all_headings(row, self.wanted);
        // A title may be as wide as a narrow table.
        let plain = rows.iter().take(6).position(is_plain).filter(|&at| rows[at].after_blank);
        let full = plain.filter(|_| most > 1).or_else(|| rows.iter().take(10).position(is_full));
        let Some(count) = full.filter(|&count| count > 0 && count + 1 < rows.len()) else {
            return Ok(Titles::default());
        };
        // A header often has an empty corner, and a title seldom reaches so far.
        let is_corner = |row: &Row| row.cells[0].is_empty() && row.values().count() + 1 == most;
        let is_title = !rows[..count].iter().any(is_corner)
            && is_headed(&rows[count], self.wanted)
            && self.judge(&rows[count..])? == Verdict::Header;
        let certain = rows[count].after_blank && !rows[..count].iter().any(is_full);
        Ok(Titles { count: if is_title { count } else { 0 }, certain })
    }

    /// Whether `rows[0]` is plainly a header.
    pub fn is_header(&self, rows: &[Row]) -> Result<bool> {
        Ok(self.judge(rows)? == Verdict::Header)
    }

    pub fn skipped_title(&self, title: &Row) -> Error {
        let text = title.values().next().map_or("", |(_, cell)| cell);
        Error::data(format!("{}: `{text}` is skipped as a title", self.grid.place(title.line)))
    }

    /// Tells whether `rows[0]` is a header, and warns if that is in doubt.
    pub fn first_row(&self, rows: &[Row], cx: &mut Context) -> Result<FirstRow> {
        if let Some(is_header) = self.header {
            return Ok(FirstRow { is_header, doubt: None });
        }
        let verdict = self.judge(rows)?;
        let mut doubt = verdict.doubt().map(|doubt| {
            let (place, row) = (self.grid.place(rows[0].line), rows[0].shown());
            Error::data(format!("{place}: `{row}` is taken as {doubt}"))
                .hint("--header or --no-header settles it")
        });
        if verdict != Verdict::Alike || self.wanted.width.is_some() {
            doubt.take().into_iter().for_each(|doubt| cx.warn(doubt));
        }
        Ok(FirstRow { is_header: !verdict.is_data(), doubt })
    }
}

pub(super) fn usual_width(rows: &[Row]) -> usize {
    let counts = itertools::Itertools::counts(rows.iter().map(|row| row.cells.len()));
    counts.into_iter().max_by_key(|&(width, count)| (count, width)).map_or(1, |(width, _)| width)
}
