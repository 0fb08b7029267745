//! Expressions as values: a term, and the condition under which it is not NULL.
//!
//! A condition as a value is "it is true", and is not NULL where it is true or false. A subquery as
//! a value is the greatest of its column:
//!
//! ```text
//! (SELECT n FROM pick)      max{n | pick(n)},  not NULL where ?n: pick(n)
//! ```
//!
//! Several rows would be an error in SQL, so that is a fault, which no solution has. With one row
//! the greatest value is the value.

use std::rc::Rc;

use sqlparser::ast::{Expr, Ident, Query};

use super::aggregate::aggregate;
use super::condition::own_condition;
use super::names::column;
use super::operators::operator;
use super::query::query;
use super::tabulate::own_or_looked_up;
use super::translation::Translation;
use crate::catalogue::Kind;
use crate::diagnostic::{Error, Result};
use crate::logic::{Aggregate, Formula, Part};
use crate::syntax::sql::bags::operators::constant;
use crate::syntax::sql::bags::{RowNeed, SqlScope, SqlValue, build};
use crate::syntax::sql::state::fallback::{caught, is_refused};
use crate::syntax::sql::steps::convert::one_of;
use crate::syntax::sql::text::shapes::{is_aggregate, is_condition};

pub(crate) fn value(expr: &Expr, scope: &Rc<SqlScope>, cx: &mut Translation) -> Result<SqlValue> {
    if let Some(known) = scope.computed_key(expr).cloned().or_else(|| constant(expr)) {
        return Ok(known);
    }
    let found = cx.nested(&scope.place, |cx| match expr {
        Expr::Nested(inner) => value(inner, scope, cx),
        Expr::Identifier(name) => named(expr, std::slice::from_ref(name), scope, cx),
        Expr::CompoundIdentifier(name) => named(expr, name, scope, cx),
        Expr::Function(function) if is_aggregate(function) => aggregate(function, scope, cx),
        _ => own_or_looked_up_value(expr, scope, cx, |cx| own_value(expr, scope, cx)),
    })?;
    cx.budget.spend(Part::Term(&found.term), &scope.place)?;
    cx.budget.spend(Part::Formula(&found.present), &scope.place)?;
    Ok(found)
}

/// The values of `(a, b)`, or of any other expression by itself.
pub(super) fn tuple(
    expr: &Expr,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Vec<SqlValue>> {
    let parts = if let Expr::Tuple(parts) = expr { &parts[..] } else { std::slice::from_ref(expr) };
    parts.iter().map(|part| value(part, scope, cx)).collect()
}

fn own_or_looked_up_value(
    expr: &Expr,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
    own: impl FnOnce(&mut Translation) -> Result<Option<SqlValue>>,
) -> Result<SqlValue> {
    own_or_looked_up(expr, scope, cx, own, |lookup, data, symbols| {
        Some(lookup.value(data, symbols))
    })
}

/// A column, or else a name that DuckDB knows by itself, such as `current_date`.
fn named(
    expr: &Expr,
    name: &[Ident],
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<SqlValue> {
    caught(column(name, scope, cx), is_refused)?
        .or_else(|error| own_or_looked_up_value(expr, scope, cx, |_| Err(error)))
}

fn own_value(expr: &Expr, scope: &Rc<SqlScope>, cx: &mut Translation) -> Result<Option<SqlValue>> {
    if is_condition(expr) {
        let (holds, fails) =
            (own_condition(expr, true, scope, cx)?, own_condition(expr, false, scope, cx)?);
        return Ok(holds.zip(fails).map(|(holds, fails)| {
            SqlValue::new(build::truth_value(holds.clone()), build::or([holds, fails]), Kind::Bool)
        }));
    }
    match expr {
        Expr::Subquery(query) => scalar_query(query, scope, cx).map(Some),
        _ => operator(expr, scope, cx),
    }
}

fn scalar_query(subquery: &Query, scope: &Rc<SqlScope>, cx: &mut Translation) -> Result<SqlValue> {
    let rows = query(subquery, RowNeed::Bag, scope, cx)?;
    let [column] = &rows.columns[..] else {
        return Err(Error::specification("a subquery that stands for a value has one column")
            .at(&scope.span(subquery), ""));
    };
    let value = column.value.clone();
    let present = rows.any(value.present.clone());
    let term = if rows.variables.is_empty() && rows.weight.is_none() {
        if matches!(rows.condition, Formula::Truth(true)) {
            return Ok(value);
        }
        value.term.clone()
    } else {
        cx.faults.add([rows.has_several(Formula::Truth(true), &scope.place)]);
        let sets = vec![rows.set(value.present.clone(), value.term.clone())];
        build::aggregate(Aggregate::Max, sets, &value.kind, &scope.place)
    };
    one_of(
        SqlValue::new(term, present, value.kind.clone()),
        &[&value],
        &mut cx.data,
        &mut cx.symbols,
    )
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::assertion;

    #[test]
    fn a_subquery_as_a_value_may_not_have_several_rows() {
        assert_eq!(
            assertion("(SELECT n FROM pick) = 2"),
            [
                "~((?pick_n: pick(pick_n)) & max{ pick_n | pick_n: pick(pick_n) } ~= 2)",
                "~(#{pick_n: pick(pick_n)} > 1)"
            ]
        );
    }
}
