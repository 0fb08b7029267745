//! Names that are spelt in two ways. They are one name only where a database's collation says so.
//! Otherwise they are two, which is seldom meant, and a warning says so.

use itertools::Itertools;

use super::purpose::TypePurpose;
use super::typer::{Conversion, Typer};
use super::usage::Class;
use crate::catalogue::{Collation, Equates};
use crate::data::places::about;
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result};
use crate::sql::names;

/// How many names of a column are searched for a second spelling, which costs more than loading.
pub(super) const MOST_NAMES: u64 = 100_000;

type StagedColumn<'a> = (&'a Staged, usize);

/// A warning about the first two of a query's texts that are probably one name.
pub(super) fn two_spellings(
    texts: &str,
    columns: &[StagedColumn],
    tables: Tables,
) -> Result<Option<Error>> {
    for pair in tables.workspace.texts(&names::near_twins(texts))? {
        let find = |text: &String| {
            let rows = columns
                .iter()
                .map(|&(staged, at)| staged.first(tables, at, &staged.rows.cells[at].equals(text)));
            rows.map_ok(|found| found.map(|(position, _)| position)).collect::<Result<Vec<_>>>()
        };
        let rows: Vec<Vec<Option<u64>>> = pair.iter().map(find).try_collect()?;
        // A list of codes may well have both `007` and `7`.
        let is_number = pair[0].bytes().all(|byte| byte.is_ascii_digit());
        if is_number && rows[0].iter().zip(&rows[1]).any(|(one, other)| one.and(*other).is_some()) {
            continue;
        }
        let [one, other] = [0, 1].map(|which| {
            let mut found = columns.iter().zip(&rows[which]);
            found.find_map(|(&(staged, at), row)| Some(staged.cell_place((*row)?, at)))
        });
        let text = format!("`{}` and `{}` are taken for two different values", pair[0], pair[1]);
        let mut warning = Error::data(text);
        if let Some(site) = one.as_ref().or(other.as_ref()) {
            warning = site.mark(warning);
        }
        for (name, site) in pair.iter().zip([one, other]) {
            let site = site.map_or("a rule".to_owned(), |site| site.to_string());
            warning = warning.hint(format!("`{name}` is in {site}"));
        }
        return Ok(Some(warning.hint("if they are one, spell it in one way")));
    }
    Ok(None)
}

fn collation_of<'a>(columns: &[StagedColumn<'a>]) -> Option<(StagedColumn<'a>, &'a Collation)> {
    let collated = columns
        .iter()
        .filter_map(|&(staged, at)| Some(((staged, at), staged.columns[at].collation.as_ref()?)));
    collated.min_by_key(|(_, collation)| {
        (collation.equates != Equates::Unknown, collation.equates == Equates::Nothing)
    })
}

fn refusal(((staged, at), collation): (StagedColumn, &Collation), what: &str) -> Error {
    let (origin, column, name) = (&staged.origin, &staged.columns[at].name, &collation.name);
    about(
        origin,
        format!("{origin}: `{column}` has the collation {name}, and cannot be {what} by it here"),
    )
    .hint("let a binding compare it in its database, or select it with a binary collation")
}

/// A type's elements in the order of its columns' collation, with one spelling for each.
pub(super) fn by_collation(
    purpose: TypePurpose,
    columns: &[Staged],
    all: &Staged,
    tables: Tables,
) -> Result<Option<Vec<String>>> {
    let columns = columns.iter().map(|staged| (staged, 0)).collect_vec();
    let Some(found) = collation_of(&columns) else { return Ok(None) };
    match found.1.equates {
        Equates::Unknown => Err(refusal(found, "compared")),
        Equates::Nothing if purpose.is_ordered => Err(refusal(found, "ordered")),
        Equates::Nothing => Ok(None),
        equates => Ok(Some(
            tables.workspace.texts(&names::one_of_each(&all.rows.column(), equates))?.concat(),
        )),
    }
}

/// Looks at the texts that a query compares with each other.
pub(super) fn check_class(typer: &mut Typer, class: &Class, are_names: bool) -> Result<()> {
    let is_text = |id: &&_| {
        !typer.conversions.contains_key(id) && typer.staged(**id).columns[id.1].native == "VARCHAR"
    };
    let ids = class.columns.iter().filter(is_text).copied().collect_vec();
    let columns = ids.iter().map(|&id| (typer.staged(id), id.1)).collect_vec();
    if columns.is_empty() || !(class.equated || class.ordered) {
        return Ok(());
    }
    let texts = |most: Option<u64>| {
        let stored = columns.iter().map(|(staged, at)| (&staged.rows, *at));
        names::distinct(stored, &class.literals, most)
    };
    let found =
        collation_of(&columns).filter(|(_, own)| own.equates != Equates::Nothing || class.ordered);
    let Some(found) = found else {
        if are_names {
            let doubt = two_spellings(&texts(Some(MOST_NAMES)), &columns, typer.tables)?;
            typer.warnings.extend(doubt);
        }
        return Ok(());
    };
    let equates = found.1.equates;
    let is_known = !matches!(equates, Equates::Unknown | Equates::Nothing);
    let is_listed = class.results.is_empty() && class.as_text.is_none();
    let differs = names::collation_matters(&texts(None), equates, class.ordered);
    if is_known && is_listed && typer.tables.number(&differs)? == 0 {
        return Ok(());
    }
    if !matches!(equates, Equates::AsciiCase | Equates::Case)
        || ids.iter().any(|id| typer.fixed.contains(id))
    {
        return Err(refusal(found, if class.ordered { "ordered" } else { "compared" }));
    }
    for (id, (staged, at)) in ids.into_iter().zip(columns) {
        if staged.columns[at].collation.is_some() {
            let (sql, native) = (staged.rows.cells[at].without_case(), "VARCHAR".to_owned());
            typer.conversions.insert(id, Conversion { sql, native, is_costly: false });
        }
    }
    Ok(())
}
