//! Conditions. SQL's have three values and the logic's two, so a condition is never translated by
//! itself. It is translated as "it is true" or as "it is false", and unknown is where neither
//! holds.
//!
//! | SQL | is true | is false |
//! |---|---|---|
//! | `NOT a` | `a` is false | `a` is true |
//! | `a AND b` | both are true | either is false |
//! | `a OR b` | either is true | both are false |
//! | `a IS NOT TRUE` | not (`a` is true) | `a` is true |
//!
//! These are SQL's truth tables, read for one result at a time. `WHERE` keeps a row where its
//! condition is true, and `CHECK` is broken where its condition is false, so each needs just one.

use std::rc::Rc;

use sqlparser::ast::{BinaryOperator, Expr, InTarget, Query, UnaryOperator};

use super::query::query;
use super::tabulate::own_or_looked_up;
use super::translation::Translation;
use super::value::{tuple, value};
use crate::catalogue::Kind;
use crate::diagnostic::{Error, Result};
use crate::logic::{Comparison, Formula, Part, Value};
use crate::syntax::sql::bags::build::{self, junction, not, signed};
use crate::syntax::sql::bags::{RowNeed, SqlScope, SqlValue};
use crate::syntax::sql::steps::compare::{compare, same};
use crate::syntax::sql::steps::quantified::AnyRow;
use crate::syntax::sql::text::shapes::{self, comparison, is_condition, is_equality, operands};

/// The condition has this truth value.
pub(crate) fn condition(
    expr: &Expr,
    truth: bool,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Formula> {
    let formula = cx.nested(&scope.place, |cx| match expr {
        Expr::Nested(inner) => condition(inner, truth, scope, cx),
        Expr::UnaryOp { op: UnaryOperator::Not, expr } => condition(expr, !truth, scope, cx),
        _ if !is_condition(expr) || scope.computed_key(expr).is_some() => {
            truth_of_value(expr, truth, scope, cx)
        }
        _ => own_or_looked_up(
            expr,
            scope,
            cx,
            |cx| own_condition(expr, truth, scope, cx),
            |lookup, data, symbols| lookup.truth(truth, data, symbols),
        ),
    })?;
    cx.budget.spend(Part::Formula(&formula), &scope.place)?;
    Ok(formula)
}

fn truth_of_value(
    expr: &Expr,
    truth: bool,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Formula> {
    let SqlValue { term, present, kind, .. } = value(expr, scope, cx)?;
    let holds = match kind {
        Kind::Bool => build::equal(term, build::literal(Value::Bool(truth))),
        Kind::Integer | Kind::Decimal | Kind::Null => {
            signed(build::equal(term, build::integer(0)), !truth)
        }
        _ => {
            return Err(Error::specification("a condition is needed here")
                .at(&scope.span(expr), "this is no truth value"));
        }
    };
    Ok(build::and([present, holds]))
}

/// [`condition`], by its parts alone. It gives `None` for what only DuckDB can work out.
pub(super) fn own_condition(
    expr: &Expr,
    truth: bool,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Option<Formula>> {
    let mut is = |inner: &Expr, value: bool, expected: bool| {
        condition(inner, value, scope, cx).map(|formula| Some(signed(formula, truth == expected)))
    };
    match expr {
        Expr::UnaryOp { expr, .. } => is(expr, !truth, truth),
        Expr::IsTrue(inner) => is(inner, true, true),
        Expr::IsNotTrue(inner) => is(inner, true, false),
        Expr::IsFalse(inner) => is(inner, false, true),
        Expr::IsNotFalse(inner) => is(inner, false, false),
        Expr::IsNull(inner) | Expr::IsUnknown(inner) => {
            Ok(Some(signed(value(inner, scope, cx)?.present, !truth)))
        }
        Expr::IsNotNull(inner) | Expr::IsNotUnknown(inner) => {
            Ok(Some(signed(value(inner, scope, cx)?.present, truth)))
        }
        Expr::IsDistinctFrom(a, b) | Expr::IsNotDistinctFrom(a, b) => {
            let (a, b) = (value(a, scope, cx)?, value(b, scope, cx)?);
            let alike = truth == matches!(expr, Expr::IsNotDistinctFrom(..));
            Ok(same([&a, &b], &scope.place, &mut cx.data, &mut cx.symbols, &mut cx.faults)?
                .map(|formula| signed(formula, alike)))
        }
        Expr::BinaryOp { left, op, right } => match comparison(op) {
            Some(how) => compare_exprs(how, left, right, truth, scope, cx),
            None => connective(expr, op, truth, scope, cx).map(Some),
        },
        Expr::Between { expr, negated, low, high } => {
            let truth = truth != *negated;
            let low = compare_exprs(Comparison::AtLeast, expr, low, truth, scope, cx)?;
            let high = compare_exprs(Comparison::AtMost, expr, high, truth, scope, cx)?;
            Ok(low.zip(high).map(|(low, high)| junction(truth, [low, high])))
        }
        Expr::In { expr, target, negated, .. } => among(expr, target, truth != *negated, scope, cx),
        Expr::AnyOp { left, compare_op, right, .. } | Expr::AllOp { left, compare_op, right } => {
            let (Some(how), Some(query)) = (comparison(compare_op), shapes::subquery(right)) else {
                return Ok(None);
            };
            match expr {
                Expr::AnyOp { .. } => compares_to_any(left, how, query, truth, scope, cx),
                _ => compares_to_any(left, how.negated(), query, !truth, scope, cx),
            }
        }
        Expr::Exists { subquery, negated } => {
            let rows = query(subquery, RowNeed::Existence, scope, cx)?;
            Ok(Some(signed(rows.any(Formula::Truth(true)), truth != *negated)))
        }
        _ => Ok(None),
    }
}

/// `AND` or `OR`. An operand's failure counts unless another operand settles the matter.
fn connective(
    expr: &Expr,
    operator: &BinaryOperator,
    truth: bool,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Formula> {
    let (operands, is_and) = (operands(expr, operator), *operator == BinaryOperator::And);
    let each = operands.iter().map(|e| cx.attempt(|cx| condition(e, truth, scope, cx)));
    let (parts, failures): (Vec<_>, Vec<_>) = each.collect::<Result<_>>()?;
    let failure = build::or(failures.clone());
    if failure != Formula::Truth(false) {
        let (mark, mut open) = (cx.faults.mark(), Vec::new());
        for ((operand, part), failure) in operands.iter().zip(&parts).zip(failures) {
            let undecided = match (is_and, truth) {
                (true, true) => part.clone(),
                (false, false) => not(condition(operand, true, scope, cx)?),
                _ => not(part.clone()),
            };
            open.push(build::or([undecided, failure]));
        }
        cx.faults.rewind(mark);
        cx.faults.fail(failure, || build::and(open));
    }
    Ok(junction(truth == is_and, parts))
}

/// `IN`. A list is a disjunction of equalities.
fn among(
    expr: &Expr,
    target: &InTarget,
    truth: bool,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Option<Formula>> {
    match target {
        InTarget::Subquery(query) => {
            compares_to_any(expr, Comparison::Equal, query, truth, scope, cx)
        }
        InTarget::List(list) => {
            let each = list
                .iter()
                .map(|item| compare_exprs(Comparison::Equal, expr, item, truth, scope, cx));
            Ok(each.collect::<Result<Option<Vec<_>>>>()?.map(|parts| junction(!truth, parts)))
        }
        _ => Ok(None),
    }
}

fn compares_to_any(
    left: &Expr,
    how: Comparison,
    subquery: &Query,
    truth: bool,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Option<Formula>> {
    let values = tuple(left, scope, cx)?;
    let rows = query(subquery, RowNeed::Set, scope, cx)?;
    if values.len() != rows.columns.len() {
        let text = format!(
            "this subquery has {} columns, and is compared with {}",
            rows.columns.len(),
            values.len()
        );
        return Err(Error::specification(text).at(&scope.span(subquery), ""));
    }
    let any = AnyRow { values: &values, how, rows: &rows };
    any.is(truth, &scope.place, &mut cx.data, &mut cx.symbols, &mut cx.faults)
}

/// A comparison has this truth value. Tuples are compared only for equality, and without NULL.
pub(super) fn compare_exprs(
    how: Comparison,
    a: &Expr,
    b: &Expr,
    truth: bool,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Option<Formula>> {
    let how = if truth { how } else { how.negated() };
    let (a, b) = (tuple(a, scope, cx)?, tuple(b, scope, cx)?);
    let plain = is_equality(how) && !a.iter().chain(&b).any(SqlValue::nullable);
    if a.len() != b.len() || a.len() > 1 && !plain {
        return Ok(None);
    }
    let Translation { data, symbols, faults, .. } = cx;
    let each =
        a.iter().zip(&b).map(|(a, b)| compare(how, [a, b], &scope.place, data, symbols, faults));
    Ok(each
        .collect::<Result<Option<Vec<_>>>>()?
        .map(|parts| build::junction(how == Comparison::Equal, parts)))
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::assertion;

    fn kept(test: &str) -> Vec<String> {
        assertion(&format!("EXISTS (SELECT * FROM pick, item WHERE {test})"))
    }

    #[test]
    fn not_keeps_null_out_and_is_not_true_lets_it_in() {
        assert_eq!(kept("NOT (price < n)"), kept("price >= n"));
        assert_eq!(kept("NOT (price < n OR id = n)"), kept("price >= n AND id <> n"));
        assert_eq!(
            kept("(price < n) IS NOT TRUE"),
            ["?pick_n, item_price, has_item_price: pick(pick_n) & item(item_price, \
                 has_item_price) & ~(has_item_price & item_price < pick_n)"]
        );
    }
}
