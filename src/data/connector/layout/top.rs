//! The titles above a table, and what is made of its first row.

use super::header::{HeaderVerdict, is_all_headings, is_headed, judge_first, names_rows};
use super::row::{AllRows, Row, usual_width};
use crate::data::connector::provider::WantedTable;
use crate::data::context::Context;
use crate::data::reading::looks_like_data;
use crate::diagnostic::{Error, Result};

/// Judges the first rows of a table.
pub(in crate::data) struct Top<'a> {
    pub grid: &'a dyn AllRows,
    pub wanted: &'a WantedTable<'a>,
    /// Whether the user says that there is a header.
    pub header: Option<bool>,
}

/// The rows above a table.
#[derive(Default)]
pub(in crate::data) struct Titles {
    pub count: usize,
    /// What follows them is plainly the start of a table.
    pub certain: bool,
}

/// What was made of a table's first row.
pub(in crate::data) struct FirstRow {
    pub is_header: bool,
    /// A warning that is due unless a query names one of the columns.
    pub doubt: Option<Error>,
}

impl<'a> Top<'a> {
    pub fn new(grid: &'a dyn AllRows, wanted: &'a WantedTable, cx: &Context) -> Self {
        Self { grid, wanted, header: wanted.headed.then_some(true).or(cx.request.header) }
    }

    /// Rows above the table that lack its shape are titles, if a gap or a header follows them.
    pub fn titles(&self, rows: &[Row]) -> Result<Titles> {
        if self.header == Some(false) {
            return Ok(Titles::default());
        }
        if let Some(count) = self.remarks(rows)? {
            return Ok(Titles { count, certain: false });
        }
        let odd = self.odd_titles(rows)?;
        let sparse = self.sparse_titles(rows)?;
        Ok(if sparse.count > odd.count { sparse } else { odd })
    }

    /// Lines such as `# Source: payroll` above a single column, whose shape cannot set them apart.
    /// One of them alone may be the header.
    fn remarks(&self, rows: &[Row]) -> Result<Option<usize>> {
        let is_marked =
            |row: &Row| ["# ", "// ", "```"].iter().any(|mark| row.cells[0].starts_with(mark));
        let is_remark = |row: &&Row| is_marked(row) || row.cells[0].contains(": ");
        let count = rows.iter().take_while(is_remark).count();
        if usual_width(rows) > 1 || count == 0 || count == rows.len() {
            return Ok(None);
        }
        let are_comments = count > 1 && rows[..count].iter().all(is_marked);
        let is_headed =
            is_all_headings(&rows[count], self.wanted) && self.is_header(&rows[count..])?;
        Ok((are_comments || is_headed).then_some(count))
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
            HeaderVerdict::Header => true,
            HeaderVerdict::Data | HeaderVerdict::LikelyData => usual > 1 && gap,
            _ => usual > 1 && (gap || rows[..count].iter().all(lone)),
        };
        let is_plain =
            self.wanted.headed || verdict == HeaderVerdict::Header || gap && !verdict.is_data();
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
            && self.judge(&rows[count..])? == HeaderVerdict::Header;
        let certain = rows[count].after_blank && !rows[..count].iter().any(is_full);
        Ok(Titles { count: if is_title { count } else { 0 }, certain })
    }

    fn judge(&self, rows: &[Row]) -> Result<HeaderVerdict> {
        judge_first(rows, self.grid, self.wanted)
    }

    /// Whether `rows[0]` is plainly a header.
    pub fn is_header(&self, rows: &[Row]) -> Result<bool> {
        Ok(self.judge(rows)? == HeaderVerdict::Header)
    }

    pub fn skipped_title(&self, title: &Row) -> Error {
        let text = title.values().next().map_or("", |(_, cell)| cell);
        self.grid.place(title.line).error(format!("`{text}` is skipped as a title"))
    }

    /// Tells whether `rows[0]` is a header, and warns if that is in doubt.
    pub fn first_row(&self, rows: &[Row], cx: &mut Context) -> Result<FirstRow> {
        if let Some(is_header) = self.header {
            return Ok(FirstRow { is_header, doubt: None });
        }
        let verdict = self.judge(rows)?;
        tracing::debug!(row = %self.grid.place(rows[0].line), ?verdict, "judged the first row");
        let mut doubt = verdict.doubt().map(|doubt| {
            let (place, row) = (self.grid.place(rows[0].line), rows[0].shown());
            place
                .error(format!("`{row}` is taken as {doubt}"))
                .hint("--header or --no-header settles it")
        });
        if verdict != HeaderVerdict::Alike || self.wanted.width.is_some() {
            doubt.take().into_iter().for_each(|doubt| cx.warn(doubt));
        }
        Ok(FirstRow { is_header: !verdict.is_data(), doubt })
    }
}
