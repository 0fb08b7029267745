//! CSV and TSV files. DuckDB's own detection can drop rows and round values silently, so the
//! layout is settled here, and DuckDB loads the file with nothing left to guess.

mod layout;
mod records;
mod survey;

use std::rc::Rc;

use self::layout::Layout;
use self::survey::{Survey, tidy_copy};
use super::{Context, DataFile, Wanted};
use crate::catalogue::ColumnSchema;
use crate::data::decode::as_utf8;
use crate::data::staged::{Facts, Places, Staged};
use crate::diagnostic::{Error, Result};
use crate::sql::files::Delimited;

/// A file of up to this size is searched for totals and notes at any sign of untidiness. A larger
/// one must have a total's label.
const SMALL: u64 = 1 << 18;

pub(super) fn fetch(
    file: &DataFile,
    tabs: bool,
    wanted: &Wanted,
    cx: &mut Context,
) -> Result<Staged> {
    let path = as_utf8(&file.name, &file.path, cx.encoding()?, cx.workspace(), cx.warnings)?;
    let mut layout = Layout::detect(&file.name, &path, tabs, wanted, cx)?;
    let mut survey = Survey::of(&layout, cx.request.verbatim, cx.workspace());
    let is_small = path.metadata().is_ok_and(|file| file.len() <= SMALL);
    let may_have_footer = survey.as_ref().map_or(is_small, |survey| {
        survey.has_labels || is_small && (survey.has_gaps || !survey.tidy)
    });
    if may_have_footer && layout.skip_footer(cx)? {
        survey = Survey::of(&layout, cx.request.verbatim, cx.workspace());
    }
    let survey = survey?;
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

fn load(layout: &Layout, survey: &Survey, cx: &mut Context) -> Result<Staged> {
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
        return cx.tables.stage_empty(&layout.name, columns);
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
        empty_is_null: true,
    };
    let staged = cx.tables.stage(&layout.name, columns, &file.query())?;
    if staged.length != survey.rows {
        return Err(Error::data(format!("{} changed while it was being read", layout.name)));
    }
    Ok(staged)
}
