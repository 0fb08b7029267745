//! Reads a CSV or TSV file. DuckDB's own detection can drop rows and round values silently, so the
//! layout is settled here, and DuckDB loads the file with nothing left to guess.

use std::path::PathBuf;
use std::rc::Rc;

use super::layout::TextLayout;
use super::survey::{Survey, tidy_copy};
use crate::catalogue::{ColumnSchema, TableSchema};
use crate::data::connector::{Provider, WantedTable};
use crate::data::context::Context;
use crate::data::decode::{as_utf8, rough_start};
use crate::data::places::about;
use crate::data::staged::{Facts, Places, Staged};
use crate::diagnostic::{ErrorCode, Result};
use crate::sql::files::{Delimited, NullCells};

/// A file of up to this size is searched for totals and notes at any sign of untidiness. A larger
/// one must have a total's label.
const SMALL: u64 = 1 << 18;

pub(super) struct TextFile {
    /// As the user wrote it.
    pub name: String,
    pub path: PathBuf,
    /// Its extension says that tabs separate its cells.
    pub tabs: bool,
}

impl Provider for TextFile {
    fn schema(&self, _: usize, _: &mut Context) -> Result<Option<TableSchema>> {
        Ok(None)
    }

    fn fetch(&self, _: usize, _: &str, wanted: &WantedTable, cx: &mut Context) -> Result<Staged> {
        stage(self, wanted, cx)
    }

    /// The fullest of the first rows, split roughly.
    fn glance(&self, _: usize, _: &mut Context) -> Result<Vec<String>> {
        let text = rough_start(&self.path);
        let name = |cell: &str| cell.trim().trim_matches('"').to_owned();
        let cells = |line: &str| line.split([',', ';', '\t', '|']).map(name).collect::<Vec<_>>();
        let filled = |row: &Vec<String>| row.iter().filter(|cell| !cell.is_empty()).count();
        let rows = text.split(['\r', '\n']).take(10).map(cells);
        Ok(rows.min_by_key(|row| std::cmp::Reverse(filled(row))).unwrap_or_default())
    }
}

fn stage(file: &TextFile, wanted: &WantedTable, cx: &mut Context) -> Result<Staged> {
    let path = as_utf8(&file.name, &file.path, cx.encoding()?, cx.workspace(), cx.warnings)?;
    let mut layout = TextLayout::detect(&file.name, &path, file.tabs, wanted, cx)?;
    let mut survey = Survey::of(&layout, cx.request.verbatim, cx.workspace());
    let is_small = path.metadata().is_ok_and(|file| file.len() <= SMALL);
    let may_have_footer = match &survey {
        Ok(survey) => survey.has_labels || is_small && (survey.has_gaps || !survey.tidy),
        // A row that does not fit may be a note. If it is none, it is reported below.
        Err(error) => is_small && error.code() == ErrorCode::Data,
    };
    if may_have_footer && layout.skip_footer(cx)? {
        survey = Survey::of(&layout, cx.request.verbatim, cx.workspace());
    }
    let survey = survey?;
    tracing::debug!(
        file = file.name,
        separator = ?char::from(layout.separator),
        titles = layout.titles,
        header = layout.header.is_some(),
        footers = layout.skipped.len(),
        copied = !survey.tidy,
        "settled the layout"
    );
    let mut staged = load(&layout, &survey, cx)?;
    if !survey.has_gaps && survey.rows > 0 {
        staged.facts = Some(Facts { rows: survey.rows, bounds: survey.bounds });
        staged.unique_prefix = survey.unique_prefix;
    }
    staged.header = layout.header.as_ref().map(|names| (layout.first_line, names.clone()));
    staged.notes.doubt = layout.doubt.take();
    staged.separator = Some(layout.separator);
    staged.places = Places::Lines(Rc::new(move |position| {
        let records = layout.records_after(layout.preamble() + position as usize + 1).ok()?;
        Some(records.line)
    }));
    Ok(staged)
}

fn load(layout: &TextLayout, survey: &Survey, cx: &mut Context) -> Result<Staged> {
    // A column with no values at all says nothing of its type.
    let is_integer = |bounds: &Option<(i64, i64)>| bounds.is_some_and(|(min, max)| min <= max);
    let types: Vec<&str> =
        survey.bounds.iter().map(|b| if is_integer(b) { "BIGINT" } else { "VARCHAR" }).collect();
    let columns = types.iter().enumerate().map(|(i, native)| {
        let named = layout.header.as_ref().and_then(|names| names.get(i));
        let name = named.filter(|name| !name.is_empty()).cloned();
        ColumnSchema::new(name.unwrap_or_else(|| format!("column{i}")), *native)
    });
    let columns: Vec<ColumnSchema> = columns.collect();
    if survey.rows == 0 {
        return Staged::empty(&layout.name, columns, cx.tables);
    }
    if let ([Some((low, high))], Some(1)) = (&survey.bounds[..], survey.unique_prefix)
        && high.abs_diff(*low) == survey.rows - 1
    {
        return Ok(Staged::range(&layout.name, columns, *low, *high));
    }
    let copy = (!survey.tidy).then(|| tidy_copy(layout, cx.request.verbatim, cx.workspace()));
    let copy = copy.transpose()?;
    let file = Delimited {
        path: copy.as_ref().unwrap_or(&layout.path),
        separator: layout.separator,
        crlf: survey.tidy && survey.crlf,
        header: survey.tidy && layout.header.is_some(),
        types: &types,
        longest: survey.longest * 2,
        has_breaks: survey.has_breaks,
        nulls: if survey.tidy { NullCells::MarkedOrEmpty } else { NullCells::QuotedEmpty },
    };
    let staged = Staged::of_query(&layout.name, columns, &file.query(), cx.tables)?;
    if staged.length != survey.rows {
        return Err(about(
            &layout.name,
            format!("{} changed while it was being read", layout.name),
        ));
    }
    Ok(staged)
}
