//! `IN`, `ANY` and `ALL` with a subquery.
//!
//! `x IN (SELECT y FROM t)` is true if some row compares true, and false if every row compares
//! false. A row where `x` or `y` is NULL compares unknown, so one such row keeps it from being
//! false:
//!
//! ```text
//! is true:   ?y: t(y) & x = y
//! is false:  ~(?y: t(y) & x = y)  &  ~(?y: t(y) & ~has_x)  &  ~(?y: t(y) & ~has_y)
//! ```
//!
//! `x < ALL (...)` is `NOT (x >= ANY (...))`, in three values too.

use super::compare::compare;
use crate::diagnostic::{Result, Span};
use crate::logic::{Comparison, Formula};
use crate::syntax::sql::bags::build::{and, not, or};
use crate::syntax::sql::bags::{RowBag, SqlValue};
use crate::syntax::sql::state::{Faults, GivenTables, SqlSymbols};

/// `values how ANY (rows)`, with one column for each value.
pub(crate) struct AnyRow<'a> {
    pub values: &'a [SqlValue],
    pub how: Comparison,
    pub rows: &'a RowBag,
}

impl AnyRow<'_> {
    /// It has this truth value.
    pub fn is(
        &self,
        truth: bool,
        place: &Span,
        data: &mut GivenTables,
        symbols: &mut SqlSymbols,
        faults: &mut Faults,
    ) -> Result<Option<Formula>> {
        let Self { values, how, rows } = *self;
        debug_assert_eq!(values.len(), rows.columns.len(), "each value has a column");
        let (mut holds, mut nulls) = (Vec::new(), Vec::new());
        for (value, column) in values.iter().zip(&rows.columns) {
            let (mark, pair) = (faults.mark(), [value, &column.value]);
            let formula = compare(how, pair, place, data, symbols, faults)?;
            let failure = faults.take_failure(mark);
            let Some(formula) = formula else { return Ok(None) };
            faults.fail(rows.any(failure), || Formula::Truth(true));
            holds.push(formula);
            nulls.push(pair.map(|value| not(value.present.clone())));
        }
        Ok(match (&nulls[..], truth) {
            ([_, _, ..], _) if how != Comparison::Equal => None,
            (_, true) => Some(rows.any(and(holds))),
            // Apart, each of the three has its own guard.
            ([null], false) => {
                Some(and(holds.into_iter().chain(null.clone()).map(|open| not(rows.any(open)))))
            }
            (_, false) => {
                let open = holds.into_iter().zip(nulls).map(|(holds, [a, b])| or([holds, a, b]));
                Some(not(rows.any(and(open))))
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::assertion;

    #[test]
    fn a_null_in_the_subquery_keeps_not_in_from_being_true() {
        let sql = "EXISTS (SELECT * FROM pick WHERE n NOT IN (SELECT price FROM item i, pick p))";
        assert_eq!(
            assertion(sql),
            ["?pick_n: pick(pick_n) & ~(?i_price, has_i_price, p_n: item(i_price, \
                 has_i_price) & pick(p_n) & has_i_price & pick_n = i_price) & ~(?i_price, \
                 has_i_price, p_n: item(i_price, has_i_price) & pick(p_n) & ~(has_i_price))"]
        );
    }
}
