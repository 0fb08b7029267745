//! Reads a column of an FO(·) symbol by its declared sort.

use super::column::ProfiledColumn;
use crate::data::context::Context;
use crate::data::reading::{Family, MISSING_WORDS, Reading, is_missing};
use crate::data::staged::Staged;
use crate::diagnostic::Result;
use crate::logic::{Clock, Decimal, Sort};

const SKIPPED: &str = ", and its row is skipped";

/// Converts the cells of a column, if its sort is part of the built-in sort `root`.
pub(in crate::data) fn by_sort(
    staged: &mut Staged,
    at: usize,
    root: Sort,
    cx: &mut Context,
) -> Result<()> {
    let Some(mut family) = Family::of_sort(root) else { return Ok(()) };
    if family == Family::Number && staged.rows.cells[at].is_integer() {
        return Ok(());
    }
    let is_stamp = root == Sort::Clock(Clock::Timestamp);
    let families = [family, if is_stamp { Family::Instant } else { family }];
    let column = ProfiledColumn::of(staged, at, &families, cx.tables)?;
    if column.profile.reads(Family::Instant) {
        family = Family::Instant;
    }
    let fit = column.fit(family, root == Sort::Int)?;
    let (origin, name, reading) = (&staged.origin, &staged.columns[at].name, fit.reading);
    tracing::debug!(
        origin,
        column = name,
        sort = family.sort_name(),
        ?reading,
        "typed by the sort of its symbol"
    );
    let is_iso = family == Family::Date && column.is_cast_exactly(&fit);
    let cell = if is_iso { staged.rows.cells[at].as_iso_date() } else { column.read(&fit)? };
    if root == Sort::Int {
        if fit.scale > 0
            && let Some(spot) = column.first(&cell.matches(r"\.|e-"))?
        {
            return Err(column.fault(&spot, "is not an integer").hint("`Real` holds decimals"));
        }
        if fit.whole_digits > Decimal::MAX_SCALE
            && let Some(spot) = column.first(&cell.has_no_cast("BIGINT"))?
        {
            let remedy = "a type that is not declared `<: Int` holds it as text";
            return Err(column.fault(&spot, "does not fit in 64 bits").hint(remedy));
        }
    }
    let has_marks = column.profile.missing.is_some();
    column
        .missing(SKIPPED)
        .into_iter()
        .chain(column.doubt(&fit))
        .for_each(|warning| cx.warn(warning));
    staged.rows.cells[at] = cell.with_scale(fit.scale);
    staged.table = None;
    if has_marks { staged.skip_emptied(cx.tables) } else { Ok(()) }
}

/// Skips the rows with a mark such as `NA` in a column of numbers or dates that fills a plain
/// type. `is_element` says whether the problem knows the mark as a value of that type.
pub(in crate::data) fn skip_missing_words(
    staged: &mut Staged,
    at: usize,
    is_element: impl Fn(&str) -> Result<bool>,
    cx: &mut Context,
) -> Result<()> {
    let cell = staged.rows.cells[at].clone();
    let is_mark = cell.is_among(&MISSING_WORDS);
    if staged.columns[at].native != "VARCHAR" || !staged.is_untyped(at) {
        return Ok(());
    }
    // One name among the first cells spares the search of a long column.
    let is_name = |cell: &String| {
        !is_missing(cell) && Reading::usual().all(|reading| reading.read(cell).is_none())
    };
    let head = cx.tables.workspace.texts(&staged.rows.head(at, 8))?;
    if head.iter().flatten().any(is_name) || !staged.any(cx.tables, &is_mark)? {
        return Ok(());
    }
    let column = ProfiledColumn::all(staged, &[at], cx.tables)?.swap_remove(0);
    let is_typed = column.profile.families().next().is_some_and(|family| family != Family::Truth);
    let Some(mark) = column.first(&is_mark)?.filter(|_| is_typed && column.profile.values > 0)
    else {
        return Ok(());
    };
    if is_element(&mark.text)? {
        return Ok(());
    }
    let warning = column.fault(&mark, &format!("is read as a missing value{SKIPPED}"));
    cx.warn(warning.hint("if it is a value, list it in its type"));
    staged.rows.cells[at] = cell.unless(&is_mark);
    staged.skip_emptied(cx.tables)
}
