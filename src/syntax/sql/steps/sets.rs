//! `UNION`, `INTERSECT` and `EXCEPT`.
//!
//! ```text
//! SELECT x FROM a UNION SELECT y FROM b       v:  (?x: a(x) & v = x) | (?y: b(y) & v = y)
//! SELECT x FROM a EXCEPT SELECT y FROM b      x:  a(x) & ~?y: b(y) & x = y
//! ```
//!
//! A union has a new variable for each column, so each of its values is one row. For `UNION ALL`
//! that row weighs as much as all its copies on both sides. In all three, two NULLs are equal.

use super::compare::same;
use super::group::holder;
use crate::catalogue::Kind;
use crate::diagnostic::{Result, Span};
use crate::logic::{Aggregate, Formula};
use crate::syntax::sql::bags::build::{self, and, or, signed};
use crate::syntax::sql::bags::{BagColumn, RowBag};
use crate::syntax::sql::state::{Faults, GivenTables, SqlSymbols};

/// Each value once. If it is `counted`, a value weighs as much as its rows on both sides.
pub(crate) fn union(
    mut sides: [RowBag; 2],
    counted: bool,
    place: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
) -> Result<RowBag> {
    let mut rows = RowBag::unit();
    for at in 0..sides[0].columns.len() {
        let [a, b] = sides.each_ref().map(|side| &side.columns[at]);
        let column =
            BagColumn::new(&a.name, holder(&a.name, &[&a.value, &b.value], place, data, symbols)?);
        for side in &mut sides {
            side.restrict(column.value.holds(&side.columns[at].value));
        }
        rows.variables.extend(column.value.variables().cloned());
        rows.columns.push(column);
    }
    rows.condition = or(sides.iter().map(|side| side.any(Formula::Truth(true))));
    let sets = sides.iter().map(|side| side.counted(Formula::Truth(true)));
    rows.weight =
        counted.then(|| build::aggregate(Aggregate::Sum, sets.collect(), &Kind::Integer, place));
    Ok(rows)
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
