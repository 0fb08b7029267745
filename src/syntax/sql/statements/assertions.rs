//! Assertions, objectives, and the query of `answer`.
//!
//! An assertion is broken only where its condition is false, so its sentence is "it is not false".
//!
//! ```text
//! CHECK (NOT EXISTS (SELECT * FROM pick WHERE n > 2))      ~?n: pick(n) & n > 2
//! ```
//!
//! Each is translated first, and only then checked by DuckDB, since the translation has the better
//! message for a wrong name.

use std::rc::Rc;

use sqlparser::ast::{BinaryOperator, Expr, Ident, Query};

use super::schema::SqlSchema;
use crate::catalogue::Kind;
use crate::diagnostic::{Error, Result};
use crate::logic::Formula;
use crate::syntax::sql::bags::build::{integer, not};
use crate::syntax::sql::bags::operators::coalesce;
use crate::syntax::sql::bags::{RowNeed, SqlScope, SqlValue};
use crate::syntax::sql::steps::convert::require_listed;
use crate::syntax::sql::steps::group::holder;
use crate::syntax::sql::text::shapes::operands;
use crate::syntax::sql::walk::{self, Translation};

/// Each conjunct is a sentence, so that a broken one shows the rows of its own subquery.
pub(super) fn assert(
    name: &Ident,
    test: &Expr,
    schema: &SqlSchema,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<()> {
    for conjunct in operands(test, &BinaryOperator::And) {
        let mark = cx.faults.mark();
        let fails = match conjunct {
            Expr::Exists { subquery, negated: true } => {
                // The columns of a given result are kept, for a report to show.
                let is_given = cx.data.given_query(subquery, scope)?.is_some();
                let need = if is_given { RowNeed::Set } else { RowNeed::Existence };
                walk::query(subquery, need, scope, cx)?.any(Formula::Truth(true))
            }
            other => walk::condition(other, false, scope, cx)?,
        };
        schema.check_expression(conjunct, scope, &mut cx.data)?;
        cx.stated.add_sentence(
            not(fails),
            cx.faults.take(mark),
            &scope.place,
            Some(&name.value),
        )?;
    }
    Ok(())
}

/// An objective that is NULL counts as 0.
pub(super) fn objective(
    expr: &Expr,
    maximize: bool,
    schema: &SqlSchema,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<()> {
    let mark = cx.faults.mark();
    let value = walk::value(expr, scope, cx)?;
    schema.check_expression(expr, scope, &mut cx.data)?;
    let zero = SqlValue::new(integer(0), Formula::Truth(true), Kind::Integer);
    let value = coalesce(value, zero).ok_or_else(|| {
        Error::specification("an objective must be an exact number").at(&scope.place, "")
    })?;
    cx.stated.add_objective(value.term, maximize, cx.faults.take(mark), &scope.place)
}

/// The rows that a query may have, each with the condition under which it does.
pub(super) fn answer(
    query: &Query,
    schema: &SqlSchema,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<()> {
    let mark = cx.faults.mark();
    let mut rows = walk::query(query, RowNeed::Set, scope, cx)?;
    schema.check_query(query, scope, &mut cx.data)?;
    let mut variables = Vec::new();
    for column in rows.columns.clone() {
        require_listed(&column, "a query to answer", &scope.place, &cx.symbols)?;
        let holder =
            holder(&column.name, &[&column.value], &scope.place, &mut cx.data, &mut cx.symbols)?;
        rows.restrict(holder.holds(&column.value));
        variables.extend(holder.variables().cloned());
    }
    let formula = rows.any(not(cx.faults.take_failure(mark)));
    cx.stated.set_query(variables, formula, &scope.place)
}
