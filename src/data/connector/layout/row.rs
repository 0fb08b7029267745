//! Rows of text, as a text file and a sheet both have them.

use crate::data::places::Site;
use crate::diagnostic::Result;

/// How many rows settle the layout.
pub(in crate::data) const SAMPLE: usize = 200;

/// A row that has some text.
#[derive(Clone)]
pub(in crate::data) struct Row {
    pub cells: Vec<String>,
    /// Its number in its file or sheet, from 1.
    pub line: usize,
    pub after_blank: bool,
}

/// All the rows, of which a sample is at hand.
pub(in crate::data) trait AllRows {
    /// How a message names a row.
    fn place(&self, line: usize) -> Site;

    /// Whether a cell below a line passes a test, which also gets the cell's column.
    fn any_below(&self, line: usize, test: &dyn Fn(usize, &[u8]) -> bool) -> Result<bool>;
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

pub(in crate::data) fn usual_width(rows: &[Row]) -> usize {
    let counts = itertools::Itertools::counts(rows.iter().map(|row| row.cells.len()));
    counts.into_iter().max_by_key(|&(width, count)| (count, width)).map_or(1, |(width, _)| width)
}
