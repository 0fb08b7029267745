//! Staged rows to a relation of codes. Integers that are known to lie in their types are the
//! relation already, and are not copied.

use itertools::Itertools;

use super::unique;
use crate::catalogue::{Column, Encoding, Relation};
use crate::data::domain::ColumnDomain;
use crate::data::places::about;
use crate::data::staged::{Staged, located};
use crate::data::tables::Tables;
use crate::data::typing;
use crate::diagnostic::{Error, Result};
use crate::logic::Decimal;
use crate::sql::encode::{CodeTarget, count_distinct};
use crate::sql::relations;

/// With a `function`'s name, the last column is its value.
pub(in crate::data) fn encode_rows(
    staged: &Staged,
    domains: &[ColumnDomain],
    function: Option<&str>,
    tables: Tables,
) -> Result<Relation> {
    debug_assert_eq!(staged.rows.cells.len(), domains.len(), "each column has a domain");
    let key = domains.len() - usize::from(function.is_some());
    let targets: Vec<CodeTarget> = domains.iter().map(ColumnDomain::target).collect();
    let columns = integers_inside(staged, domains);
    let sorted = columns.is_some() && staged.unique_prefix.is_some_and(|prefix| prefix <= key);
    let all = match (columns, &staged.table) {
        (Some(columns), _) if sorted && is_range(&columns, staged.count()) => {
            return tables.of_runs(Encoding::Integer, &[(columns[0].min, columns[0].max)]);
        }
        (Some(columns), Some(table)) => {
            Relation { table: table.clone(), rows: staged.count(), columns }
        }
        _ => match coded(staged, domains, &targets, tables)? {
            (all, None) => all,
            (_, Some(column)) => {
                let Some(cell) = typing::as_elements(staged, column, &domains[column], tables)?
                else {
                    return Err(outside(staged, column, &domains[column], &targets, tables)?);
                };
                let mut respelt = Staged { table: None, unique_prefix: None, ..staged.clone() };
                respelt.rows.cells[column] = cell;
                return encode_rows(&respelt, domains, function, tables);
            }
        },
    };
    if sorted || unique::is_proved(&all, key, tables)? {
        tables.keep(&all.table);
        return Ok(all);
    }
    let (table, query) =
        (tables.fresh("given"), relations::union([relations::all_of(&all.table)].into_iter()));
    let rows = tables.workspace.fill(&table, &query)?;
    match function {
        Some(name) if tables.number(&count_distinct(&table, key))?.cast_unsigned() < rows => {
            Err(conflict(name, staged, &targets, tables)?)
        }
        _ => Ok(Relation { table, rows, ..all }),
    }
}

/// The most digits after the point in a column of numbers.
pub(in crate::data) fn scale_of_column(
    staged: &Staged,
    column: usize,
    tables: Tables,
) -> Result<u32> {
    if let Some(scale) = staged.rows.cells[column].known_scale() {
        return Ok(scale.min(Decimal::MAX_SCALE));
    }
    let scale = tables.number(&staged.rows.greatest_scale(column))?;
    Ok(u32::try_from(scale).unwrap_or(u32::MAX).min(Decimal::MAX_SCALE))
}

/// The columns, if they are integers whose bounds show that they lie in their domains.
fn integers_inside(staged: &Staged, domains: &[ColumnDomain]) -> Option<Vec<Column>> {
    let column = |(i, domain): (usize, &ColumnDomain)| {
        let (min, max) = staged.bounds(i).filter(|&bounds| domain.covers(bounds))?;
        Some(Column { encoding: Encoding::Integer, min, max })
    };
    domains.iter().enumerate().map(column).collect()
}

fn is_range(columns: &[Column], distinct_rows: u64) -> bool {
    matches!(columns, [only] if Some(only.max.abs_diff(only.min)) == distinct_rows.checked_sub(1))
}

/// The codes of every row, repeated ones too, in a temporary table. Then the first column with a
/// value that has none.
fn coded(
    staged: &Staged,
    domains: &[ColumnDomain],
    targets: &[CodeTarget],
    tables: Tables,
) -> Result<(Relation, Option<usize>)> {
    let encodings = domains.iter().map(|domain| domain.encoding.clone()).collect();
    tables.try_query(encodings, &staged.rows.codes(targets))
}

fn outside(
    staged: &Staged,
    column: usize,
    domain: &ColumnDomain,
    targets: &[CodeTarget],
    tables: Tables,
) -> Result<Error> {
    let found = located(tables, &staged.rows.first_outside(targets, column))?;
    let (position, value) = found.unwrap_or_default();
    Ok(domain.advise(staged.fault(position, column, &domain.problem(&value)), &value, tables))
}

fn conflict(name: &str, staged: &Staged, targets: &[CodeTarget], tables: Tables) -> Result<Error> {
    let row = tables.workspace.texts(&staged.rows.first_conflict(targets))?.concat();
    let [position, earlier, first, arguments @ .., second] = &row[..] else {
        return Ok(about(&staged.origin, format!("{} gives `{name}` two values", staged.origin)));
    };
    let [position, earlier] = [position, earlier].map(|text| text.parse().unwrap_or(0));
    let call = format!("{name}({})", arguments.iter().join(", "));
    let problem = format!("`{call}` has two values, `{first}` and `{second}`");
    Ok(staged
        .fault(position, arguments.len(), &problem)
        .hint(format!("the first is at {}", staged.place(earlier)))
        .hint("keep one of the rows, or declare a predicate"))
}
