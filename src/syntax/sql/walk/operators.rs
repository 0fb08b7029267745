//! The operators and functions that the logic has too. Only these work on a `SUM` or a `COUNT`,
//! whose values no table lists. `bags::operators` has their meaning.
//!
//! SQL works out a branch of `CASE` or an argument of `COALESCE` only if no earlier one is taken.
//! So in `CASE WHEN b <> 0 THEN a % b END`, the failure of `a % b` counts only where `b <> 0`.

use std::rc::Rc;

use sqlparser::ast::{CaseWhen, DataType, Expr, Function, UnaryOperator};

use super::condition::{compare_exprs, condition};
use super::translation::Translation;
use super::value::value;
use crate::catalogue::Kind;
use crate::diagnostic::{Error, Result};
use crate::logic::{Aggregate, Comparison, Formula, TermKind};
use crate::syntax::limits;
use crate::syntax::sql::bags::build::{and, not, or};
use crate::syntax::sql::bags::operators::{as_number, binary, coalesce, either, extreme, unary};
use crate::syntax::sql::bags::{SqlScope, SqlValue};
use crate::syntax::sql::state::{GivenTables, SqlSymbols};
use crate::syntax::sql::steps::compare::compare;
use crate::syntax::sql::steps::convert::one_of;
use crate::syntax::sql::steps::divide::divided;
use crate::syntax::sql::text::shapes::{arguments, function_name};

/// It gives `None` for what only DuckDB can work out.
pub(super) fn operator(
    expr: &Expr,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Option<SqlValue>> {
    match expr {
        Expr::UnaryOp { op: UnaryOperator::Minus, expr } => {
            Ok(unary(TermKind::Negate, value(expr, scope, cx)?))
        }
        Expr::BinaryOp { left, op, right } => {
            let (a, b) = (value(left, scope, cx)?, value(right, scope, cx)?);
            if let Some(value) = binary(op, a.clone(), b.clone()) {
                return Ok(Some(value));
            }
            let Translation { data, symbols, faults, .. } = cx;
            divided(op, [a, b], &scope.span(expr), data, symbols, faults)
        }
        Expr::Cast { expr, data_type, .. } => {
            let whole =
                matches!(data_type, DataType::Int(_) | DataType::Integer(_) | DataType::BigInt(_));
            Ok(Some(as_number(value(expr, scope, cx)?))
                .filter(|value| whole && value.kind == Kind::Integer))
        }
        Expr::Case { operand, conditions, else_result, .. } => {
            case(operand.as_deref(), conditions, else_result.as_deref(), scope, cx)
        }
        Expr::Function(function) => call(function, scope, cx),
        _ => Ok(None),
    }
}

/// It is built from the last branch to the first.
fn case(
    operand: Option<&Expr>,
    cases: &[CaseWhen],
    otherwise: Option<&Expr>,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Option<SqlValue>> {
    if !cx.budget.has_room_for(cases.len()) {
        return Err(Error::too_large("this CASE has too many branches")
            .at(&scope.span(&cases[0].condition), "put them in a table"));
    }
    let (otherwise, mut failure) =
        cx.attempt(|cx| otherwise.map_or(Ok(SqlValue::null()), |e| value(e, scope, cx)))?;
    let (mut whole, mut branches) = (Some(otherwise.clone()), vec![otherwise]);
    for CaseWhen { condition: test, result } in cases.iter().rev() {
        let (taken, undecided) = cx.attempt(|cx| match operand {
            Some(operand) => compare_exprs(Comparison::Equal, operand, test, true, scope, cx),
            None => condition(test, true, scope, cx).map(Some),
        })?;
        let (result, own) = cx.attempt(|cx| value(result, scope, cx))?;
        let Some(taken) = taken else { return Ok(None) };
        let later = and([failure, not(taken.clone())]);
        failure = or([undecided, and([own, taken.clone()]), later]);
        whole = whole.and_then(|rest| either(taken, result.clone(), rest));
        branches.push(result);
    }
    cx.faults.fail(failure, || Formula::Truth(true));
    among_branches(whole, &branches, &mut cx.data, &mut cx.symbols)
}

fn call(
    function: &Function,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Option<SqlValue>> {
    let Some(given) = arguments(function).filter(|_| function.over.is_none()) else {
        return Ok(None);
    };
    let name = function_name(function);
    let coalesces = ["coalesce", "ifnull"].contains(&name.as_str());
    let mut values: Vec<SqlValue> = Vec::new();
    for argument in given {
        let (value, failure) = cx.attempt(|cx| value(argument, scope, cx))?;
        let earlier = values.iter().filter(|_| coalesces);
        cx.faults.fail(failure, || and(earlier.map(|value| not(value.present.clone()))));
        values.push(value);
    }
    let (Translation { data, symbols, faults, .. }, place) = (cx, &scope.place);
    let value = match (name.as_str(), &values[..]) {
        ("abs", [value]) => unary(TermKind::Abs, value.clone()),
        ("least", _) => extreme(Aggregate::Min, &values, place),
        ("greatest", _) => extreme(Aggregate::Max, &values, place),
        (_, [rest @ .., last]) if coalesces && rest.len() < limits::LONG_SUM => {
            rest.iter().rev().try_fold(last.clone(), |rest, value| coalesce(value.clone(), rest))
        }
        ("nullif", [a, b]) => compare(Comparison::Equal, [a, b], place, data, symbols, faults)?
            .map(|equal| {
                SqlValue::new(a.term.clone(), and([a.present.clone(), not(equal)]), a.kind.clone())
            }),
        _ => None,
    };
    among_branches(value, if name == "nullif" { &values[..1] } else { &values }, data, symbols)
}

/// The logic has no arithmetic of its own on times and the like, so their values stay listed.
fn among_branches(
    chosen: Option<SqlValue>,
    branches: &[SqlValue],
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
) -> Result<Option<SqlValue>> {
    match chosen {
        Some(chosen) if matches!(chosen.kind, Kind::Other(_)) => {
            one_of(chosen, &branches.iter().collect::<Vec<_>>(), data, symbols).map(Some)
        }
        other => Ok(other),
    }
}
