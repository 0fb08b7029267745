//! Staged rows to a relation of codes. Integers that are known to lie in their types are the
//! relation already, and are not copied.

use itertools::Itertools;

use super::domain::Domain;
use super::staged::{Staged, located};
use super::tables::Tables;
use crate::catalogue::{Column, Encoding, Relation};
use crate::diagnostic::{Error, Result};
use crate::logic::Decimal;
use crate::sql::encode::{Target, count_distinct};

/// With a `function`'s name, the last column is its value.
pub(super) fn relation(
    staged: &Staged,
    domains: &[Domain],
    function: Option<&str>,
    tables: Tables,
) -> Result<Relation> {
    let key = domains.len() - usize::from(function.is_some());
    if let Some(relation) = as_it_is(staged, domains, key, tables)? {
        return Ok(relation);
    }
    let targets: Vec<Target> = domains.iter().map(Domain::target).collect();
    let encodings = domains.iter().map(|domain| domain.encoding.clone()).collect();
    let (relation, outside) = tables.try_query(encodings, &staged.rows.codes(&targets))?;
    if let Some(column) = outside {
        let found = located(tables, &staged.rows.first_outside(&targets, column))?;
        let (position, value) = found.unwrap_or_default();
        let error = staged.fault(position, column, &domains[column].problem(&value));
        return Err(domains[column].advise(error, &value, tables));
    }
    match function {
        Some(name) if !is_key(&relation, key, tables)? => {
            Err(conflict(name, staged, &targets, tables)?)
        }
        _ => Ok(relation),
    }
}

/// The most digits after the point in a column of numbers.
pub(super) fn scale(staged: &Staged, column: usize, tables: Tables) -> Result<u32> {
    if staged.rows.cells[column].is_integer() {
        return Ok(0);
    }
    let scale = tables.number(&staged.rows.greatest_scale(column))?;
    Ok(u32::try_from(scale).unwrap_or(u32::MAX).min(Decimal::MAX_SCALE))
}

/// Whether no two rows agree on their first `key` columns.
pub(super) fn is_key(relation: &Relation, key: usize, tables: Tables) -> Result<bool> {
    let query = count_distinct(&relation.table, &relation.columns[..key]);
    Ok(relation.rows <= 1 || tables.number(&query)? as u64 == relation.rows)
}

fn as_it_is(
    staged: &Staged,
    domains: &[Domain],
    key: usize,
    tables: Tables,
) -> Result<Option<Relation>> {
    let column = |(i, domain): (usize, &Domain)| {
        let (min, max) = staged.bounds(i).filter(|&bounds| domain.covers(bounds))?;
        Some(Column { encoding: Encoding::Integer, min, max })
    };
    let Some(columns) = domains.iter().enumerate().map(column).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    let unique = staged.unique_prefix.is_some_and(|prefix| prefix <= key);
    if let ([only], true) = (&columns[..], unique)
        && Some(only.max.abs_diff(only.min)) == staged.count().checked_sub(1)
    {
        return tables.of_runs(Encoding::Integer, &[(only.min, only.max)]).map(Some);
    }
    let wide = staged.columns.iter().all(|column| column.native == "BIGINT");
    let Some(table) = staged.table.clone().filter(|_| wide) else { return Ok(None) };
    let relation = Relation { table, rows: staged.count(), columns };
    if !unique && !is_key(&relation, key, tables)? {
        return Ok(None);
    }
    tables.keep(&relation.table);
    Ok(Some(relation))
}

fn conflict(name: &str, staged: &Staged, targets: &[Target], tables: Tables) -> Result<Error> {
    let row = tables.workspace.texts(&staged.rows.first_conflict(targets))?.concat();
    let [position, earlier, first, arguments @ .., second] = &row[..] else {
        return Ok(Error::new(format!("{} gives `{name}` two values", staged.origin)));
    };
    let [position, earlier] = [position, earlier].map(|text| text.parse().unwrap_or(0));
    let call = format!("{name}({})", arguments.iter().join(", "));
    let problem = format!("`{call}` has two values, `{first}` and `{second}`");
    Ok(staged
        .fault(position, arguments.len(), &problem)
        .hint(format!("the first is at {}", staged.place(earlier)))
        .hint("keep one of the rows, or declare a predicate"))
}
