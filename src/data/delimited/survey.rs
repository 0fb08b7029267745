//! One pass over the bytes of a text file, in constant memory, before DuckDB loads it.
//!
//! It proves what DuckDB would otherwise guess or have to work out: that no row is ragged, which
//! columns hold nothing but canonical integers, their bounds, and whether the rows are sorted.

use std::path::PathBuf;

use csv::{QuoteStyle, WriterBuilder};

use super::layout::TextLayout;
use super::records::{TextRecords, leading_integer};
use crate::data::connector::{is_total, may_be_total};
use crate::data::files::scratch_file;
use crate::data::places::Site;
use crate::data::reading::{is_guarded, unguarded};
use crate::diagnostic::{Error, Result};
use crate::engine::Workspace;

pub(super) struct Survey {
    pub rows: u64,
    /// The least and the greatest of each column that holds only integers.
    pub bounds: Vec<Option<(i64, i64)>>,
    pub has_gaps: bool,
    /// Some row has a total's label.
    pub has_labels: bool,
    /// The rows are integers that rise strictly, when cut to this many columns.
    pub unique_prefix: Option<usize>,
    pub tidy: bool,
    pub crlf: bool,
    pub has_breaks: bool,
    pub longest: usize,
    previous: Vec<i64>,
}

impl Survey {
    pub fn of(layout: &TextLayout, verbatim: bool, workspace: &Workspace) -> Result<Self> {
        let width = layout.width;
        let mut records = layout.records_after(layout.preamble())?;
        let mut survey = Self {
            rows: 0,
            bounds: vec![Some((i64::MAX, i64::MIN)); width],
            has_gaps: false,
            has_labels: false,
            unique_prefix: Some(1),
            tidy: layout.titles == 0,
            crlf: false,
            has_breaks: false,
            longest: 0,
            previous: vec![0; width],
        };
        if layout.header.is_some() {
            check_width(layout, &records)?;
            survey.tidy &= records.width() == width;
        }
        let mut row = vec![0; width];
        loop {
            if records.take_integers(&mut row) {
                survey.add_integers(&row);
            } else if records.advance()? {
                check_width(layout, &records)?;
                survey.add_cells(&records, &mut row, verbatim);
            } else {
                break;
            }
            survey.rows += 1;
            if survey.rows.is_multiple_of(1 << 16) {
                workspace.control().check()?;
            }
        }
        survey.tidy &= records.is_tidy();
        survey.crlf = records.is_crlf();
        survey.has_breaks = records.has_breaks;
        survey.longest = records.longest + 24 * width;
        Ok(survey)
    }

    #[inline]
    fn add_integers(&mut self, row: &[i64]) {
        if let Some(prefix) = self.unique_prefix.filter(|_| self.rows > 0) {
            let differs = row.iter().zip(&self.previous).position(|(now, before)| now != before);
            let rising = differs.filter(|&column| row[column] > self.previous[column]);
            self.unique_prefix = rising.map(|column| prefix.max(column + 1));
        }
        for ((bounds, previous), &value) in self.bounds.iter_mut().zip(&mut self.previous).zip(row)
        {
            *previous = value;
            widen(bounds, value);
        }
    }

    fn add_cells(&mut self, records: &TextRecords, row: &mut [i64], verbatim: bool) {
        self.tidy &= records.width() == row.len();
        let mut integers = 0;
        for (column, slot) in row.iter_mut().enumerate() {
            let cell = records.raw(column);
            if let Some((value, [])) = leading_integer(cell) {
                *slot = value;
                integers += 1;
                widen(&mut self.bounds[column], value);
            } else if cell.is_empty() {
                self.has_gaps = true;
            } else {
                self.bounds[column] = None;
                if column == integers && may_be_total(cell) {
                    self.has_labels |= is_total(&records.text(column));
                }
                self.tidy &= verbatim || !is_guarded(cell);
            }
        }
        if integers == row.len() {
            self.add_integers(row);
        } else {
            self.unique_prefix = None;
        }
    }
}

#[inline]
fn widen(bounds: &mut Option<(i64, i64)>, value: i64) {
    if let Some((min, max)) = bounds {
        (*min, *max) = (value.min(*min), value.max(*max));
    }
}

fn check_width(layout: &TextLayout, records: &TextRecords) -> Result<()> {
    let (found, width) = (records.width(), layout.width);
    if found >= width && (width..found).all(|column| records.raw(column).is_empty()) {
        return Ok(());
    }
    let row = Site::line(&layout.name, records.line);
    let cells = if found == 1 { "cell" } else { "cells" };
    let error = row.error(format!("this row has {found} {cells}, and the others have {width}"));
    let separator = char::from(layout.separator).escape_default();
    Err(error.hint(if found > width {
        format!("a value that holds `{separator}` needs double quotes around it")
    } else {
        format!("cells are separated by `{separator}` here, and an empty cell needs one too")
    }))
}

/// Writes the data rows again as strict CSV, with the same separator and every cell in quotes.
pub(super) fn tidy_copy(
    layout: &TextLayout,
    verbatim: bool,
    workspace: &Workspace,
) -> Result<PathBuf> {
    let (file, path) = scratch_file(workspace)?;
    let failed = |error: csv::Error| Error::of_temporary_file(error.into());
    let mut output = WriterBuilder::new()
        .delimiter(layout.separator)
        .quote_style(QuoteStyle::Always)
        .from_writer(file);
    let mut records = layout.records_after(layout.preamble())?;
    while records.advance()? {
        workspace.control().check()?;
        for cell in (0..layout.width).map(|column| records.text(column)) {
            output.write_field(if verbatim { &cell } else { unguarded(&cell) }).map_err(failed)?;
        }
        output.write_record(None::<&[u8]>).map_err(failed)?;
    }
    output.flush().map_err(Error::of_temporary_file)?;
    Ok(path)
}
