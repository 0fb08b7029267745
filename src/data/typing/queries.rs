//! Types the columns that some queries use.

use std::collections::HashMap;

use itertools::Itertools;

use super::column::ProfiledColumn;
use super::inferred::Inference;
use super::typer::{Conversion, Typer, denoised};
use super::usage::{Class, ColumnId, Uses};
use super::{declared, names};
use crate::catalogue::Vendor;
use crate::data::reading::Family;
use crate::data::staged::Staged;
use crate::diagnostic::Result;
use crate::logic::Clock;
use crate::sql::cells::CellSql;

/// Gives a column the type that `CREATE TABLE` declares, or fails at a cell that lacks it.
pub(in crate::data) fn declare_column(typer: &mut Typer, id: ColumnId, kind: &str) -> Result<()> {
    typer.fixed.push(id);
    let Staged { origin, columns, .. } = typer.staged(id);
    tracing::debug!(origin, column = columns[id.1].name, kind, "typed as CREATE TABLE declares");
    let converted =
        declared::as_declared(typer.staged(id), id.1, kind, typer.tables, &mut typer.warnings);
    typer.conversions.extend(converted?.map(|conversion| (id, conversion)));
    Ok(())
}

/// Types the other columns by what is done with them.
pub(in crate::data) fn infer_columns(typer: &mut Typer, uses: &Uses) -> Result<()> {
    let mut columns = HashMap::new();
    let wanted = uses.classes.iter().flat_map(|class| {
        class.columns.iter().copied().filter(|&id| is_worth_a_look(typer, id, class))
    });
    for (table, positions) in wanted.into_group_map() {
        let profiled = ProfiledColumn::all(&typer.staged[&table], &positions, typer.tables)?;
        columns.extend(profiled.into_iter().map(|column| ((table, column.at), column)));
    }
    let is_time = |id| columns.get(id).is_some_and(|c| c.profile.reads(Family::Clock(Clock::Time)));
    typer.adds_times = !uses.has_times
        && uses.classes.iter().any(|class| class.added && class.columns.iter().any(is_time));
    for class in &uses.classes {
        let members = class.columns.iter().filter_map(|id| Some((*id, columns.get(id)?)));
        let (members, empty): (Vec<_>, Vec<_>) =
            members.partition(|(_, column)| column.profile.values > 0);
        let are_names = members.iter().any(|(_, column)| column.profile.are_names());
        Inference::settle(typer, class, members)?;
        empty.into_iter().for_each(|(id, column)| type_empty(typer, id, column, class));
        if !typer.is_remote {
            class.columns.iter().try_for_each(|&id| clean(typer, id, class))?;
            names::check_class(typer, class, are_names)?;
            class.columns.iter().for_each(|&id| restore_blanks(typer, id, class));
        }
    }
    Ok(())
}

/// A text file's numbers and dates are typed even if they are only copied.
fn is_worth_a_look(typer: &Typer, id: ColumnId, class: &Class) -> bool {
    let staged = typer.staged(id);
    let native = &staged.columns[id.1].native;
    let is_used = class.equated || class.ordered || class.computed || class.null_tested;
    let is_used = is_used || !class.casts.is_empty() || !class.arguments.is_empty();
    native == "VARCHAR" && (is_used || !class.families.is_empty() || staged.separator.is_some())
        || class.text_ordered && Family::of_type(native) == Some(Family::Number)
}

/// A column with no values takes the type of whatever it meets.
fn type_empty(typer: &mut Typer, id: ColumnId, column: &ProfiledColumn, class: &Class) {
    let native = |id: &ColumnId| {
        typer.conversions.get(id).map_or(&typer.staged(*id).columns[id.1].native, |own| &own.native)
    };
    let met =
        class.columns.iter().map(native).find(|native| Family::of_type(native).is_some()).cloned();
    let met = met.or(class.families.first().map(|family| family.sql_type().to_owned()));
    let met = met.or(class.computed.then(|| Family::Number.sql_type().to_owned()));
    let is_text = class.declared_text.is_some()
        || class.as_text.is_some()
        || !class.literals.is_empty() && column.profile.missing.is_some();
    if let Some(native) =
        met.filter(|_| column.staged.is_untyped(id.1) && !is_text && !typer.is_remote)
    {
        typer.warnings.extend(column.missing(""));
        typer.conversions.insert(
            id,
            Conversion { sql: CellSql::null().cast(&native), native, is_costly: false },
        );
    }
}

/// SQLite's blanks among numbers are NULL, unless a query looks for them and needs no number.
fn restore_blanks(typer: &mut Typer, id: ColumnId, class: &Class) {
    let staged = typer.staged(id);
    let column = &staged.columns[id.1];
    let is_sqlite = matches!(column.declared, Some((Vendor::Sqlite, _)));
    let is_number = Family::of_type(&column.native) == Some(Family::Number);
    let is_valued = class.ordered || class.computed || !class.families.is_empty();
    if is_sqlite && is_number && !is_valued && class.literals.iter().any(String::is_empty) {
        let (sql, native) = (staged.rows.cells[id.1].or_blank(), "VARCHAR".to_owned());
        typer.conversions.insert(id, Conversion { sql, native, is_costly: false });
    }
}

/// Takes the evident noise off floating-point numbers that are compared or added.
fn clean(typer: &mut Typer, id: ColumnId, class: &Class) -> Result<()> {
    let staged = typer.staged(id);
    let is_used = class.equated || class.ordered || class.computed;
    if is_used && staged.columns[id.1].native == "DOUBLE" && !typer.fixed.contains(&id) {
        let cleaned = denoised(staged, id.1, typer.tables)?;
        typer.conversions.extend(cleaned.map(|conversion| (id, conversion)));
    }
    Ok(())
}
