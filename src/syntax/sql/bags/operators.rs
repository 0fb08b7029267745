//! The operators that the logic has too, on values that may be NULL.
//!
//! Each gives the term and the condition "not NULL" of its result, from those of its operands:
//!
//! | SQL | term | not NULL where |
//! |---|---|---|
//! | `a + b` | `a + b` | both are |
//! | `COALESCE(a, b)` | `a` where that is not NULL, else `b` | either is |
//! | `LEAST(a, b)` | the least of those that are not NULL | either is |
//!
//! Each gives `None` for operands on which the logic's meaning is not DuckDB's. The caller then
//! has DuckDB work the expression out.

use sqlparser::ast::{self, BinaryOperator, Expr, UnaryOperator};

use super::build::{self, and, arithmetic, choose, integer, not, or};
use super::rows::RowBag;
use super::value::SqlValue;
use crate::catalogue::Kind;
use crate::diagnostic::Span;
use crate::logic::{Aggregate, Comparison, Formula, Operator, Term, TermKind, Value};
use crate::syntax::literal::number;

/// The value of a written constant.
pub(crate) fn constant(expr: &Expr) -> Option<SqlValue> {
    let (written, negative) = match expr {
        Expr::UnaryOp { op: UnaryOperator::Minus, expr } => (&**expr, true),
        other => (other, false),
    };
    let Expr::Value(written) = written else { return None };
    let value = match (&written.value, negative) {
        (ast::Value::Null, _) => return Some(SqlValue::null()),
        (ast::Value::Number(digits, _), _) => number(digits, negative)?,
        (ast::Value::Boolean(truth), false) => Value::Bool(*truth),
        (ast::Value::SingleQuotedString(text), false) => Value::Text(text.clone()),
        _ => return None,
    };
    let kind = match value {
        Value::Bool(_) => Kind::Bool,
        Value::Int(_) => Kind::Integer,
        Value::Decimal(_) => Kind::Decimal,
        Value::Date(_) => Kind::Date,
        _ => Kind::Text,
    };
    Some(SqlValue::new(build::literal(value), Formula::Truth(true), kind))
}

/// `LEAST` or `GREATEST`.
pub(crate) fn extreme(how: Aggregate, values: &[SqlValue], place: &Span) -> Option<SqlValue> {
    let kind =
        values.iter().try_fold(Kind::Null, |kind, value| build::common(&kind, &value.kind))?;
    let sets = values.iter().map(|v| RowBag::unit().set(v.present.clone(), v.term_as(&kind)));
    let present = or(values.iter().map(|value| value.present.clone()));
    Some(SqlValue::new(build::aggregate(how, sets.collect(), &kind, place), present, kind))
}

/// A truth value as 1 or 0. Any other value is itself.
pub(crate) fn as_number(value: SqlValue) -> SqlValue {
    if value.kind != Kind::Bool {
        return value;
    }
    let holds = build::equal(value.term, build::literal(Value::Bool(true)));
    SqlValue::new(
        choose(holds, integer(1), integer(0), &Kind::Integer),
        value.present,
        Kind::Integer,
    )
}

/// The term of a sum of no rows is 0 already, so `COALESCE(SUM(x), 0)` stays a plain sum.
pub(crate) fn coalesce(value: SqlValue, rest: SqlValue) -> Option<SqlValue> {
    if value.sum && rest.term.kind == TermKind::Literal(Value::Int(0)) && !rest.nullable() {
        return Some(SqlValue::new(value.term, Formula::Truth(true), value.kind));
    }
    let present = or([value.present.clone(), rest.present.clone()]);
    either(value.present.clone(), value, rest).map(|value| SqlValue { present, ..value })
}

/// `a` where the condition holds, and `b` elsewhere.
pub(crate) fn either(condition: Formula, a: SqlValue, b: SqlValue) -> Option<SqlValue> {
    let kind = build::common(&a.kind, &b.kind)?;
    let term = match (&a.kind, &b.kind) {
        (_, Kind::Null) => a.term.clone(),
        (Kind::Null, _) => b.term.clone(),
        _ => choose(condition.clone(), a.term.clone(), b.term.clone(), &kind),
    };
    let present = match a.nullable() || b.nullable() {
        true => or([and([condition.clone(), a.present]), and([not(condition), b.present])]),
        false => Formula::Truth(true),
    };
    Some(SqlValue::new(term, present, kind))
}

/// `-` or `ABS`.
pub(crate) fn unary(make: fn(Box<Term>) -> TermKind, value: SqlValue) -> Option<SqlValue> {
    let SqlValue { term, present, kind, sum, .. } = value;
    let term =
        Term { sort: build::widest(&kind), span: term.span.clone(), kind: make(Box::new(term)) };
    (kind.is_number() || kind == Kind::Null)
        .then(|| SqlValue { sum, ..SqlValue::new(term, present, kind) })
}

pub(crate) fn binary(operator: &BinaryOperator, a: SqlValue, b: SqlValue) -> Option<SqlValue> {
    let operator = match operator {
        BinaryOperator::Plus => Operator::Add,
        BinaryOperator::Minus => Operator::Subtract,
        BinaryOperator::Multiply => Operator::Multiply,
        BinaryOperator::DuckIntegerDivide => Operator::Divide,
        BinaryOperator::Modulo => Operator::Remainder,
        _ => return None,
    };
    let divides = matches!(operator, Operator::Divide | Operator::Remainder);
    let kind = match (operator, &a.kind, &b.kind) {
        (_, Kind::Null, _) | (_, _, Kind::Null) => return Some(SqlValue::null()),
        (_, Kind::Integer, Kind::Integer) => Kind::Integer,
        (Operator::Add | Operator::Subtract, Kind::Date, Kind::Integer)
        | (Operator::Add, Kind::Integer, Kind::Date) => Kind::Date,
        (Operator::Subtract, Kind::Date, Kind::Date) => Kind::Integer,
        _ if a.kind.is_number() && b.kind.is_number() && !divides => Kind::Decimal,
        _ => return None,
    };
    // SQL fails on a zero divisor, which a positive literal is not.
    if divides && !matches!(b.term.kind, TermKind::Literal(Value::Int(1..))) {
        return None;
    }
    let is_constant =
        |value: &SqlValue| matches!(value.term.kind, TermKind::Literal(_)) && !value.nullable();
    let sum = match operator {
        Operator::Add | Operator::Subtract => a.sum && b.sum && a.present == b.present,
        _ => a.sum && (b.sum || is_constant(&b)) || b.sum && is_constant(&a),
    };
    let term = if divides {
        truncating(operator, a.term, b.term)
    } else {
        arithmetic(operator, a.term, b.term, &kind)
    };
    Some(SqlValue { sum, ..SqlValue::new(term, and([a.present, b.present]), kind) })
}

/// The quotient or the remainder by a positive `b`. SQL rounds towards zero.
pub(crate) fn truncating(operator: Operator, a: Term, b: Term) -> Term {
    let kind = &Kind::Integer;
    let minus = |term| arithmetic(Operator::Subtract, integer(0), term, kind);
    let negative = build::compare(Comparison::Less, a.clone(), integer(0));
    let below = minus(arithmetic(operator, minus(a.clone()), b.clone(), kind));
    choose(negative, below, arithmetic(operator, a, b, kind), kind)
}

#[cfg(test)]
mod tests {
    use sqlparser::ast::BinaryOperator::{DuckIntegerDivide, Plus};

    use super::{SqlValue, binary, coalesce, constant};
    use crate::syntax::sql::testing::{column, expression, shown_value};

    fn written(text: &str) -> SqlValue {
        constant(&expression(text)).unwrap()
    }

    #[test]
    fn null_passes_through_arithmetic_and_stops_at_coalesce() {
        let sum = binary(&Plus, column("a", true), column("b", false)).unwrap();
        assert_eq!(shown_value(&sum), "a + b where has_a");
        assert_eq!(
            shown_value(&coalesce(sum, written("0")).unwrap()),
            "if has_a then a + b else 0 where true"
        );
    }

    #[test]
    fn division_rounds_towards_zero_and_needs_a_positive_constant() {
        let divided = |by| binary(&DuckIntegerDivide, column("a", false), by);
        assert_eq!(
            shown_value(&divided(written("2")).unwrap()),
            "if a < 0 then 0 - (0 - a) / 2 else a / 2 where true"
        );
        assert!(divided(written("0")).is_none() && divided(column("b", false)).is_none());
    }
}
