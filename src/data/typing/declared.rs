//! A column of `CREATE TABLE` gets its type exactly, or the cell that cannot have it is named.
//! DuckDB's own cast would round `7.4` to 7, and read `25/01/27` year first.

use super::column::ProfiledColumn;
use super::convert;
use super::profile::Fit;
use super::typer::{Conversion, denoised};
use crate::data::reading::{Family, Reading};
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::{Error, ErrorCode, Result};
use crate::logic::Clock;
use crate::sql::bags::is_fractional;
use crate::sql::cells::CellSql;

const INFINITE: &str = "(?i)^[-+]?inf(inity)?$";
const IN_MONTHS: &str = r"(?i)^[-+]?\d+ *(mon|y|decade|quarter)";

/// How a column becomes the DuckDB type `kind`, unless a cast does that exactly.
pub(super) fn as_declared(
    staged: &Staged,
    at: usize,
    kind: &str,
    tables: Tables,
    warnings: &mut Vec<Error>,
) -> Result<Option<Conversion>> {
    let (native, cell) = (staged.columns[at].native.as_str(), &staged.rows.cells[at]);
    if native == kind || kind == "VARCHAR" {
        return if kind == "DOUBLE" { denoised(staged, at, tables) } else { Ok(None) };
    }
    if native != "VARCHAR" && is_exact(staged, &cell.is_changed_by(kind, native), tables)? {
        return Ok(None);
    }
    let Some(family) = Family::of_type(kind) else {
        let column = ProfiledColumn::of(staged, at, &[], tables)?;
        let stray = column.first(&cell.as_written().has_no_cast(kind))?;
        return stray.map_or(Ok(None), |spot| {
            Err(column.fault(&spot, &format!("is not a value of {kind}")))
        });
    };
    // What only DuckDB reads is left to it.
    let special = match family {
        Family::Clock(Clock::Duration) => Some(IN_MONTHS),
        Family::Number => matches!(kind, "DOUBLE" | "FLOAT").then_some(INFINITE),
        _ => family.goes_with(Family::Date).then_some(INFINITE),
    };
    let naive = Family::Clock(Clock::Timestamp);
    let mut column = ProfiledColumn::of(staged, at, &[family, naive], tables)?;
    let special = special.filter(|_| column.profile.families().next().is_none());
    let mut rest = staged.clone();
    let special = match special {
        None => CellSql::null(),
        Some(pattern) => {
            let (ordinary, special) = cell.split(pattern, kind);
            rest.rows.cells[at] = ordinary;
            column = ProfiledColumn::of(&rest, at, &[family, naive], tables)?;
            special
        }
    };
    let is_naive = family == Family::Instant && !column.profile.reads(family);
    let whole = family == Family::Number && !is_fractional(kind);
    let fit = column.fit(if is_naive { naive } else { family }, whole)?;
    warnings.extend(column.missing("").into_iter().chain(column.doubt(&fit)));
    let native = exact_type(&column, &fit, kind)?.to_owned();
    if native == kind && std::ptr::eq(column.staged, staged) && column.is_cast_exactly(&fit) {
        return Ok(None);
    }
    Ok(Some(Conversion {
        sql: column.read(&fit)?.or(&special).cast(&native),
        native,
        is_costly: true,
    }))
}

/// Whether no row meets the condition. It casts to a type that the user chose, and between some
/// types there is no cast at all, which DuckDB reports in any of three ways.
fn is_exact(staged: &Staged, is_changed: &str, tables: Tables) -> Result<bool> {
    use ErrorCode::{Evaluation, Overflow, Query};
    match staged.any(tables, is_changed) {
        Err(error) if matches!(error.code(), Evaluation | Overflow | Query) => {
            tracing::debug!(
                origin = staged.origin,
                reason = error.message(),
                "no cast gives the declared type, so the cells are read as text"
            );
            Ok(false)
        }
        changed => Ok(!changed?),
    }
}

/// The declared type, if it holds every value. A `FLOAT` has seven digits, and gives way to `DOUBLE`.
fn exact_type<'k>(column: &ProfiledColumn, fit: &Fit, kind: &'k str) -> Result<&'k str> {
    let family = fit.reading.family();
    let is_exact = matches!(kind, "BOOLEAN" | "DATE" | "TIME" | "INTERVAL" | "TIMESTAMP");
    if is_exact || kind.ends_with("TIME ZONE") || kind == "DOUBLE" && fit.scale > 0 {
        return Ok(kind);
    }
    if digits_in(kind).is_some_and(|(whole, scale)| fit.whole_digits <= whole && fit.scale <= scale)
    {
        return Ok(kind);
    }
    let plain =
        Reading::ALL.into_iter().find(|other| other.family() == family).unwrap_or(fit.reading);
    let value: CellSql = column.read(fit)?;
    let held = convert::read(&value.through(kind), plain, column.tables)?;
    let Some(spot) = column.first(&value.differs_from(&held))? else { return Ok(kind) };
    if kind == "FLOAT" {
        return exact_type(column, fit, "DOUBLE");
    }
    let has_decimals = fit.reading.datum(&spot.text).is_some_and(|datum| datum.scale() > 0);
    let problem = match has_decimals && family == Family::Number && !is_fractional(kind) {
        true => "is not an integer".to_owned(),
        false => format!("does not fit {kind}"),
    };
    let remedy =
        format!("{} holds every value of the column; nothing is rounded", column.type_of(fit));
    Err(column.fault(&spot, &problem).hint(remedy))
}

/// How many digits a signed type is sure to hold, before the point and after it.
fn digits_in(kind: &str) -> Option<(u32, u32)> {
    match kind {
        "INTEGER" => Some((9, 0)),
        "BIGINT" => Some((18, 0)),
        _ => {
            let (width, scale) =
                kind.strip_prefix("DECIMAL(")?.strip_suffix(')')?.split_once(',')?;
            let (width, scale): (u32, u32) = (width.parse().ok()?, scale.trim().parse().ok()?);
            Some((width.checked_sub(scale)?, scale))
        }
    }
}
