//! `UNION`, `INTERSECT` and `EXCEPT`.
//!
//! ```text
//! SELECT x FROM a UNION SELECT y FROM b       v:  (?x: a(x) & v = x) | (?y: b(y) & v = y)
//! SELECT x FROM a EXCEPT SELECT y FROM b      x:  a(x) & ~?y: b(y) & x = y
//! ```
//!
//! A union has a new variable for each column, so each of its values is one row. For `UNION ALL`
//! that row weighs as much as all its copies on both sides. In all three, two NULLs are equal.
//!
//! No variable may range over numbers that are not listed. A union with such a column has variables
//! that say which row of which side is meant, and the column is the value in that one row.

use super::compare::same;
use super::group::{distinct, holder, may_have_members};
use crate::catalogue::Kind;
use crate::diagnostic::{Result, Span};
use crate::logic::{Aggregate, Formula, Sort, Value, Variable};
use crate::syntax::sql::bags::build::{self, and, equal, literal, or, signed};
use crate::syntax::sql::bags::{BagColumn, RowBag, RowNeed, SqlValue};
use crate::syntax::sql::state::{Faults, GivenTables, SqlSymbols};

/// The rows of both sides. With `all`, they are a bag, and else a set.
pub(crate) fn union(
    mut sides: [RowBag; 2],
    (all, need): (bool, RowNeed),
    place: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
) -> Result<RowBag> {
    let (mut rows, counted) = (RowBag::unit(), all && need == RowNeed::Bag);
    let is_unlisted =
        |at: usize| sides.iter().any(|side| symbols.unlisted.decide(&side.columns[at].value));
    let unlisted: Vec<bool> = (0..sides[0].columns.len()).map(is_unlisted).collect();
    let by_rows = unlisted.contains(&true);
    if by_rows {
        rows.variables = tell_rows_apart(&mut sides, place, symbols);
    }
    let sources = sides.clone();
    for (at, unlisted) in unlisted.into_iter().enumerate() {
        let [a, b] = sides.each_ref().map(|side| &side.columns[at]);
        let mut column =
            BagColumn::new(&a.name, holder(&a.name, &[&a.value, &b.value], place, data, symbols)?);
        if unlisted {
            column.value = value_in_row(&sources, at, column.value, place);
        } else {
            for side in &mut sides {
                side.restrict(column.value.holds(&side.columns[at].value));
            }
            rows.variables.extend(column.value.variables().cloned());
        }
        rows.columns.push(column);
    }
    rows.condition = or(sides.iter().map(|side| side.any(Formula::Truth(true))));
    if by_rows {
        // A variable that is equated with an unlisted number would leave its copy with no guard.
        let possible = sources.iter().map(|side| may_have_members(side, &[], symbols));
        rows.restrict(possible.collect::<Option<Vec<_>>>().map_or(Formula::Truth(true), or));
    }
    if counted && !(by_rows && sides.iter().all(|side| side.weight.is_none())) {
        // The weight of one row does not depend on whether the searched tables have it.
        let own = |side: &RowBag| match by_rows {
            true => RowBag {
                variables: symbols.listed(&side.variables),
                condition: symbols.given_part(&side.condition),
                ..side.clone()
            },
            false => side.clone(),
        };
        let sets = sides.iter().map(|side| own(side).counted(Formula::Truth(true)));
        rows.weight = Some(build::aggregate(Aggregate::Sum, sets.collect(), &Kind::Integer, place));
    }
    let respelt = rows.columns.iter().any(|column| column.value.kind.may_be_respelt());
    let repeats = respelt || by_rows && need == RowNeed::Bag;
    if repeats && !all { distinct(rows, place, data, symbols) } else { Ok(rows) }
}

/// New variables that name one row: its side, and a copy of each listed variable of either side.
/// The copies for the other side hold a filler. Each side is cut down to the row that is named.
fn tell_rows_apart(sides: &mut [RowBag; 2], place: &Span, symbols: &SqlSymbols) -> Vec<Variable> {
    let side = Variable::fresh("side", Sort::Bool, place);
    let mut variables = vec![side.clone()];
    for at in 0..2 {
        sides[at].restrict(equal(side.term(), literal(Value::Bool(at == 1))));
        for own in symbols.listed(&sides[at].variables) {
            let kind = match symbols.vocabulary.root(own.sort) {
                Sort::Bool => Kind::Bool,
                Sort::Real => Kind::Decimal,
                Sort::Date => Kind::Date,
                Sort::Type(_) => Kind::Text,
                Sort::Int | Sort::Clock(_) => Kind::Integer,
            };
            let copy = Variable::fresh(&own.name, build::widest(&kind), place);
            sides[at].restrict(equal(copy.term(), own.term()));
            sides[1 - at].restrict(equal(copy.term(), build::filler(&kind)));
            variables.push(copy);
        }
    }
    variables
}

/// The value of a column in the one row that the sides have together, with the kind of `like`.
fn value_in_row(sides: &[RowBag; 2], at: usize, like: SqlValue, place: &Span) -> SqlValue {
    let values = sides.each_ref().map(|side| (side, &side.columns[at].value));
    let present = match like.nullable() {
        true => or(values.map(|(side, value)| side.any(value.present.clone()))),
        false => Formula::Truth(true),
    };
    let sets =
        values.map(|(side, value)| side.set(value.present.clone(), value.term_as(&like.kind)));
    let how = if like.kind.is_number() { Aggregate::Sum } else { Aggregate::Max };
    SqlValue::new(build::aggregate(how, sets.into(), &like.kind, place), present, like.kind)
}

/// The left rows that the right side has too if `shared` is set, and else those that it lacks.
/// There are none if two of the columns cannot be compared.
pub(crate) fn matched(
    [mut left, right]: [RowBag; 2],
    shared: bool,
    place: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
    faults: &mut Faults,
) -> Result<Option<RowBag>> {
    let mark = faults.mark();
    let columns = left.columns.iter().zip(&right.columns);
    let each = columns.map(|(a, b)| same([&a.value, &b.value], place, data, symbols, faults));
    let Some(equal) = each.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
    let mut pairs = left.clone();
    pairs.join(right.clone());
    faults.close(mark, &pairs);
    left.restrict(signed(right.any(and(equal)), shared));
    Ok(Some(left))
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::assertion;

    #[test]
    fn a_union_is_a_disjunction_and_a_difference_a_negation() {
        let with = |operator| {
            assertion(&format!("EXISTS (SELECT n FROM pick {operator} SELECT n + 1 FROM pick)"))
        };
        assert_eq!(
            with("UNION"),
            ["?n: (?pick_n: pick(pick_n) & n = pick_n) | (?pick_n: pick(pick_n) & n = pick_n + 1)"]
        );
        assert_eq!(
            with("EXCEPT"),
            ["?pick_n: pick(pick_n) & ~(?pick_n_2: pick(pick_n_2) & pick_n = pick_n_2 + 1)"]
        );
    }
}
