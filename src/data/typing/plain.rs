//! The elements of an FO(·) type that is not part of a built-in sort, when they are held as text.
//!
//! They come back as they were written. If they all spell values, they are ordered by those, so
//! `9:00` comes before `10:30`, and two spellings of one value are one element.

use itertools::Itertools;

use super::agreement::{Spellings, is_evident};
use super::column::{ColumnVerdict, ProfiledColumn, two_currencies};
use super::names;
use super::profile::Fit;
use super::purpose::TypePurpose;
use crate::catalogue::{ColumnSchema, Encoding, Equates};
use crate::data::domain::ColumnDomain;
use crate::data::reading::{Family, Reading, calendar};
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result};
use crate::logic::Clock;
use crate::sql::cells::CellSql;
use crate::sql::encode::{StagedRows, enum_labels};

pub(in crate::data) enum Arrangement {
    /// By code point.
    Unchanged,
    /// These are the elements, in order.
    Listed(Vec<String>),
    /// The same columns, with one spelling for each value.
    Respelt(Vec<Staged>),
}

/// Whether columns that are written as plain numbers may not be in the order of those: the labels
/// of an enum, or `1.250` in a file with semicolons.
pub(in crate::data) fn has_own_order(columns: &[Staged], tables: Tables) -> Result<bool> {
    for staged in columns {
        let is_decimal = |column: ProfiledColumn| {
            Ok::<_, Error>(
                matches!(column.verdict(Family::Number, false)?, ColumnVerdict::Read(fit) if fit.reading.is_plain()),
            )
        };
        let has_points = staged.source(0).0.separator == Some(b';')
            && staged.any(tables, &staged.rows.cells[0].matches(r"\."))?;
        if is_enum(&staged.columns[0].native)
            || has_points && !is_decimal(ProfiledColumn::of(staged, 0, &[Family::Number], tables)?)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Columns of long decimals without their floating-point noise, if they have some.
pub(in crate::data) fn without_noise(
    columns: &[Staged],
    tables: Tables,
) -> Result<Option<Vec<Staged>>> {
    let (mut cleaned, mut is_noisy) = (columns.to_vec(), false);
    for staged in cleaned.iter_mut().filter(|staged| !staged.rows.cells[0].is_integer()) {
        let column = ProfiledColumn::of(staged, 0, &[Family::Number], tables)?;
        let ColumnVerdict::Read(fit) = column.verdict(Family::Number, false)? else {
            return Ok(None);
        };
        let (own, clean) = (&staged.rows.cells[0], column.read(&fit)?);
        // A zero at either end may make it a code.
        if column.profile.writing.code.is_some() || staged.any(tables, &own.matches(r"\.\d*0$"))? {
            return Ok(None);
        }
        is_noisy |= staged.any(tables, &own.differs_from(&clean))?;
        staged.rows.cells[0] = clean.through("VARCHAR");
    }
    Ok(is_noisy.then_some(cleaned))
}

fn is_enum(native: &str) -> bool {
    native.starts_with("ENUM(") && native.ends_with(')')
}

/// Arranges the different texts of some columns, which `all` holds.
pub(in crate::data) fn arrange(
    purpose: TypePurpose,
    columns: &[Staged],
    all: &Staged,
    tables: Tables,
    warnings: &mut Vec<Error>,
) -> Result<Arrangement> {
    if let Some(listed) = names::by_collation(purpose, columns, all, tables)? {
        return Ok(Arrangement::Listed(listed));
    }
    if let Some(listed) = by_enum(purpose, columns, all, tables, warnings)? {
        return Ok(Arrangement::Listed(listed));
    }
    let sorts_itself =
        |native: &str| matches!(native, "DATE" | "TIME") || native.starts_with("TIMESTAMP");
    let natives = columns.iter().map(|staged| staged.columns[0].native.as_str());
    if natives.clone().all_equal() && natives.clone().all(sorts_itself) {
        return Ok(Arrangement::Unchanged);
    }
    let whole = ProfiledColumn::all(all, &[0], tables)?.swap_remove(0);
    if whole.profile.resembles().is_some() && is_evident(&[&whole], &[]) {
        return Ok(Arrangement::Unchanged);
    }
    let mut arrangement = Arrangement::Unchanged;
    if let Some(settled) = by_value_alone(purpose, &whole)? {
        arrangement = settled;
    } else if let Some(guess) = whole.profile.resembles() {
        let columns = columns.iter().map(|staged| ProfiledColumn::all(staged, &[0], tables));
        let columns: Vec<ProfiledColumn> = columns.flatten_ok().try_collect()?;
        let mut doubts = Vec::new();
        arrangement = by_value(purpose, &columns, guess, &mut doubts, warnings)?;
        let remedy = format!(
            "`type {} <: {}` reads each cell so, or refuses it",
            purpose.name,
            guess.sort_name()
        );
        let has_remedy =
            !whole.profile.first.as_ref().is_some_and(|first| calendar::is_name(&first.text));
        let doubts = doubts.into_iter().filter(|_| purpose.is_ordered && guess != Family::Truth);
        warnings.extend(doubts.map(|doubt| if has_remedy { doubt.hint(&remedy) } else { doubt }));
    }
    if matches!(arrangement, Arrangement::Unchanged) && all.length <= names::MOST_NAMES {
        let columns = columns.iter().map(|staged| (staged, 0)).collect_vec();
        warnings.extend(names::two_spellings(&all.rows.column(), &columns, tables)?);
    }
    Ok(arrangement)
}

/// The arrangement, if the different texts settle it, so that no column need be read again.
/// They do when they have one reading between them, under which no two are one value.
fn by_value_alone(purpose: TypePurpose, whole: &ProfiledColumn) -> Result<Option<Arrangement>> {
    let profile = &whole.profile;
    let Some(family) = profile.families().next().filter(|_| profile.missing.is_none()) else {
        return Ok(None);
    };
    if family == Family::Number {
        let is_settled = profile.writing.is_even() || profile.writing.code.is_some();
        return Ok((is_settled && !purpose.is_ordered).then_some(Arrangement::Unchanged));
    }
    let fits = profile.fits(family).collect_vec();
    if fits.iter().skip(1).any(|fit| fit.doubt.is_some()) {
        return Ok(None);
    }
    let found = Spellings::of(&[(whole, fits[0].reading)], &[])?;
    let listed = || match family {
        Family::Truth => Arrangement::Unchanged,
        _ => Arrangement::Listed(found.texts()),
    };
    Ok(found.twins().next().is_none().then(listed))
}

/// `doubts` are the reasons why the order may not be that of the values.
fn by_value(
    purpose: TypePurpose,
    columns: &[ProfiledColumn],
    guess: Family,
    doubts: &mut Vec<Error>,
    warnings: &mut Vec<Error>,
) -> Result<Arrangement> {
    let outcome = format!(", so `{}` is ordered as text", purpose.name);
    let family = common_family(columns).unwrap_or(guess);
    // Each column under its one reading, or under each of two.
    let mut readings = [Vec::new(), Vec::new()];
    let mut unclear = None;
    for column in columns {
        let mark =
            column.profile.missing.as_ref().map(|(spot, _)| ColumnVerdict::Stray(spot.clone()));
        let fits = match mark.map_or_else(|| column.verdict(family, false), Ok)? {
            ColumnVerdict::Read(fit) => {
                doubts.extend(column.doubt(&fit));
                [fit.clone(), fit]
            }
            ColumnVerdict::Unclear(spot, both) => {
                unclear.get_or_insert_with(|| column.unclear(&spot, family, &outcome));
                both
            }
            ColumnVerdict::Stray(spot) => {
                doubts.push(column.stray(&spot, family, family.noun(), &outcome));
                return Ok(Arrangement::Unchanged);
            }
        };
        readings.iter_mut().zip(fits).for_each(|(all, fit)| all.push(fit));
    }
    let code =
        columns.iter().find_map(|column| Some((column, column.profile.writing.code.as_ref()?)));
    if let Some((column, code)) = code.filter(|_| family == Family::Number) {
        if purpose.is_ordered && spellings(columns, &readings[0])?.disorder().is_some() {
            doubts.push(column.fault(code, &format!("is written as a code is{outcome}")));
        }
        return Ok(Arrangement::Unchanged);
    }
    if let Some(doubt) = two_currencies(columns.iter().zip(&readings[0])) {
        doubts.push(doubt);
        return Ok(Arrangement::Unchanged);
    }
    let found = spellings(columns, &readings[0])?;
    if let Some(doubt) = unclear
        && (found.twins().next().is_some()
            || spellings(columns, &readings[1])?.texts() != found.texts())
    {
        doubts.push(doubt);
        return Ok(Arrangement::Unchanged);
    }
    // Codes that only look like numbers stay in the order of their text, unless a rule orders them.
    let listed = || match family == Family::Number && !purpose.is_ordered || family == Family::Truth
    {
        true => Arrangement::Unchanged,
        false => Arrangement::Listed(found.texts()),
    };
    let Some((one, other)) = found.twins().next() else {
        return if found.has_homonyms() { respelt(columns, &readings[0]) } else { Ok(listed()) };
    };
    let place = &columns[other.column.unwrap_or(0)];
    if found.counts_on() {
        doubts.push(place.fault(&other.spot, &format!("is numbered as a section is{outcome}")));
        return Ok(Arrangement::Unchanged);
    }
    // A time has one reading, so each can keep a spelling of its own.
    if matches!(family, Family::Clock(Clock::Time | Clock::Duration)) {
        return Ok(Arrangement::Listed(found.one_text_each()));
    }
    if !found.may_be_codes() {
        return respelt(columns, &readings[0]);
    }
    if family == Family::Number && (purpose.is_ordered || purpose.is_measure) {
        let problem = format!("and `{}` are two elements of `{}`", one.spot.text, purpose.name);
        let remedy = format!("if they are one number, declare `type {} <: Real`", purpose.name);
        warnings.push(place.fault(&other.spot, &problem).hint(remedy));
    }
    Ok(listed())
}

fn common_family(columns: &[ProfiledColumn]) -> Option<Family> {
    Reading::families().find(|&family| columns.iter().all(|column| column.profile.reads(family)))
}

fn spellings(columns: &[ProfiledColumn], fits: &[Fit]) -> Result<Spellings> {
    Spellings::of(&columns.iter().zip(fits.iter().map(|fit| fit.reading)).collect_vec(), &[])
}

fn respelt(columns: &[ProfiledColumn], fits: &[Fit]) -> Result<Arrangement> {
    let respelt = columns.iter().zip(fits).map(|(column, fit)| {
        let mut staged = column.staged.clone();
        // From here on the spelling is the cell, and the column has no locale of its own.
        staged.rows.cells[0] = column.read(fit)?.through("VARCHAR");
        (staged.separator, staged.sources) = (None, Vec::new());
        Ok(staged)
    });
    respelt.collect::<Result<_>>().map(Arrangement::Respelt)
}

/// The texts in the order of an enum's labels, if a column is of an enum.
fn by_enum(
    purpose: TypePurpose,
    columns: &[Staged],
    all: &Staged,
    tables: Tables,
    warnings: &mut Vec<Error>,
) -> Result<Option<Vec<String>>> {
    let enums = columns
        .iter()
        .map(|staged| staged.columns[0].native.as_str())
        .filter(|native| is_enum(native));
    let enums = enums.unique().collect_vec();
    let Some(first) = enums.first() else { return Ok(None) };
    let labels = tables.workspace.texts(&enum_labels(first))?.concat();
    let ranks: std::collections::HashMap<String, usize> = labels.into_iter().zip(0..).collect();
    let mut texts = tables.workspace.texts(&all.rows.column())?.concat();
    texts.sort_by_key(|text| ranks.get(text).copied().unwrap_or(usize::MAX));
    let problem = match texts.iter().find(|text| !ranks.contains_key(*text)) {
        Some(stray) => Some(format!("`{stray}`, which is not a label of its enum, comes last")),
        None => (enums.len() > 1)
            .then(|| "its columns are of several enums, and the first decides".to_owned()),
    };
    let problem = problem.filter(|_| purpose.is_ordered);
    warnings.extend(
        problem.map(|problem| Error::data(format!("`{}` is ordered, and {problem}", purpose.name))),
    );
    Ok(Some(texts))
}

/// The cells of a column as a type spells its elements, if the two may differ in spelling alone.
pub(in crate::data) fn as_elements(
    staged: &Staged,
    at: usize,
    domain: &ColumnDomain,
    tables: Tables,
) -> Result<Option<CellSql>> {
    let cell = &staged.rows.cells[at];
    let Some(elements) = domain.elements.as_ref().filter(|_| !cell.is_settled()) else {
        return Ok(None);
    };
    let schema = vec![ColumnSchema::new("value", "VARCHAR")];
    let known = Staged::of_rows("a type", schema, StagedRows::of_elements(elements), elements.rows);
    let own = staged.columns[at].collation.as_ref().map(|collation| collation.equates);
    if let Some(equates) = domain.equates.or(own).filter(|&equates| equates != Equates::Nothing) {
        let key = known.rows.cells[0].folded(equates);
        return Ok(Some(known.rows.look_up(cell, &key, &cell.folded(equates))));
    }
    let mut columns = ProfiledColumn::all(&known, &[0], tables)?;
    if columns[0].profile.families().next().is_none() {
        return Ok(None);
    }
    columns.extend(ProfiledColumn::all(staged, &[at], tables)?);
    let Some(family) = common_family(&columns) else { return Ok(None) };
    let verdicts: Vec<ColumnVerdict> =
        columns.iter().map(|column| column.verdict(family, false)).try_collect()?;
    let [ColumnVerdict::Read(theirs), ColumnVerdict::Read(own)] = &verdicts[..] else {
        return Ok(None);
    };
    let found = spellings(&columns, &[theirs.clone(), own.clone()])?;
    let has_codes =
        family == Family::Number && columns.iter().any(|c| c.profile.writing.code.is_some());
    let is_exact = !matches!(domain.encoding, Encoding::Text { .. });
    let listed = found.0.iter().filter(|spelling| spelling.column == Some(0));
    if has_codes
        || found.counts_on()
        || !is_exact && found.may_be_codes()
        || !listed.map(|one| one.datum).all_unique()
    {
        return Ok(None);
    }
    Ok(Some(known.rows.look_up(cell, &columns[0].read(theirs)?, &columns[1].read(own)?)))
}
