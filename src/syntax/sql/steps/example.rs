//! Groups by a number whose values are not listed.
//!
//! No variable may range over such values. So a group is named by an *example*: one of its own
//! rows, in a copy of the variables. Its members are the rows that have the same keys.
//!
//! ```text
//! SELECT qty, COUNT(*) FROM make GROUP BY qty
//!
//! variables i, q;  condition make(i, q);  columns q, #{id, qty: make(id, qty) & qty = q}
//! ```
//!
//! A group then occurs once for each of its members. Where that matters, the example must be the
//! first member, in the order of the listed variables. Those determine the unlisted ones, so
//! exactly one member is first. The cost is that of all pairs of rows, whatever their values are.

use crate::logic::{Comparison, Formula, Variable};
use crate::syntax::sql::bags::build::{and, compare, equal, not, or};
use crate::syntax::sql::bags::renew::Renaming;
use crate::syntax::sql::bags::{RowBag, RowNeed, SqlValue};
use crate::syntax::sql::state::SqlSymbols;

/// Keeps the rows that agree on the keys with an example, and puts its values for the keys.
/// Gives the variables of the example, and the condition on them.
pub(super) fn agree_with_example<'k>(
    rows: &mut RowBag,
    keys: impl Iterator<Item = &'k mut SqlValue>,
    need: RowNeed,
    symbols: &mut SqlSymbols,
) -> (Vec<Variable>, Formula) {
    let mut copy = |own: &Variable| {
        let new = Variable::fresh(&own.name, own.sort, &own.span);
        if symbols.unlisted.has(own) {
            symbols.unlisted.add(&new);
        }
        new
    };
    let variables: Vec<Variable> = rows.variables.iter().map(&mut copy).collect();
    let mut renaming = Renaming::new(&rows.variables, &variables);
    let is_row = renaming.formula(rows.condition.clone());
    for key in keys {
        let (term, present) =
            (renaming.term(key.term.clone()), renaming.formula(key.present.clone()));
        let own = std::mem::replace(key, SqlValue { term, present, ..key.clone() });
        let nulls = and([not(own.present.clone()), not(key.present.clone())]);
        let values = and([own.present, key.present.clone(), equal(own.term, key.term.clone())]);
        rows.restrict(or([values, nulls]));
    }
    let earlier = match need {
        RowNeed::Bag => precedes(&symbols.listed(&rows.variables), &symbols.listed(&variables)),
        _ => Formula::Truth(false),
    };
    (variables, and([is_row, not(rows.any(earlier))]))
}

/// The first variable on which two rows differ is less in the left one.
fn precedes(left: &[Variable], right: &[Variable]) -> Formula {
    left.iter().zip(right).rev().fold(Formula::Truth(false), |later, (a, b)| {
        or([compare(Comparison::Less, a.term(), b.term()), and([equal(a.term(), b.term()), later])])
    })
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::sentences;

    #[test]
    fn a_value_is_counted_at_its_first_row() {
        let all = sentences(
            "CREATE TABLE t (k INTEGER PRIMARY KEY REFERENCES item (id), n INTEGER);
            CREATE ASSERTION a CHECK ((SELECT COUNT(DISTINCT n) FROM t) = 2)",
        );
        assert_eq!(
            all[2],
            "~(#{t_k, t_n: t(t_k, t_n) & ~(?t_k_2, t_n_2: t(t_k_2, t_n_2) & t_n_2 = t_n & \
             t_k_2 < t_k)} ~= 2)"
        );
    }
}
