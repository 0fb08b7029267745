//! The operators and functions that the logic has too. Only these work on an aggregate.

use std::rc::Rc;

use sqlparser::ast::{
    BinaryOperator, CaseWhen, DataType, Expr, Function, FunctionArg, FunctionArgExpr,
    FunctionArguments, UnaryOperator,
};

use super::Translator;
use super::build::{self, and, arithmetic, choose, integer, not, or};
use super::compare::is_ordered;
use super::scope::{Rows, Scalar, Scope};
use crate::catalogue::Kind;
use crate::diagnostic::{Error, Result};
use crate::logic::{Aggregate, Comparison, Formula, Operator, Term, TermKind, Value};

impl Translator<'_> {
    pub(super) fn operator(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Result<Option<Scalar>> {
        match expr {
            Expr::UnaryOp { op: UnaryOperator::Minus, expr } => {
                Ok(unary(TermKind::Negate, self.scalar(expr, scope)?))
            }
            Expr::BinaryOp { left, op, right } => {
                let (a, b) = (self.scalar(left, scope)?, self.scalar(right, scope)?);
                match binary(op, a, b) {
                    None if *op == BinaryOperator::Divide => {
                        Err(super::unsupported("`/`", &scope.span(expr))
                            .hint("multiply the other side instead: `a < 2 * b` for `a / 2 < b`"))
                    }
                    result => Ok(result),
                }
            }
            Expr::Cast { expr, data_type, .. } => {
                let whole = matches!(
                    data_type,
                    DataType::Int(_) | DataType::Integer(_) | DataType::BigInt(_)
                );
                Ok(Some(as_number(self.scalar(expr, scope)?))
                    .filter(|value| whole && value.kind == Kind::Integer))
            }
            Expr::Case { operand, conditions, else_result, .. } => {
                let otherwise =
                    else_result.as_ref().map_or(Ok(Scalar::null()), |e| self.scalar(e, scope))?;
                self.case(operand.as_deref(), conditions, otherwise, scope)
            }
            Expr::Function(function) => self.function(function, scope),
            _ => Ok(None),
        }
    }

    fn case(
        &mut self,
        operand: Option<&Expr>,
        cases: &[CaseWhen],
        otherwise: Scalar,
        scope: &Rc<Scope>,
    ) -> Result<Option<Scalar>> {
        if self.depth + cases.len() > crate::syntax::limits::DEPTH {
            return Err(Error::new("this CASE has too many branches")
                .at(&scope.span(&cases[0].condition), "put them in a table"));
        }
        let mut value = Some(otherwise);
        for CaseWhen { condition, result } in cases.iter().rev() {
            let condition = match operand {
                Some(operand) => {
                    self.compare_exprs(Comparison::Equal, operand, condition, true, scope)?
                }
                None => Some(self.condition(condition, true, scope)?),
            };
            let result = self.scalar(result, scope)?;
            value =
                condition.zip(value).and_then(|(condition, rest)| either(condition, result, rest));
        }
        Ok(value)
    }

    fn function(&mut self, function: &Function, scope: &Rc<Scope>) -> Result<Option<Scalar>> {
        let Some(given) = arguments(function).filter(|_| function.over.is_none()) else {
            return Ok(None);
        };
        let values = given
            .iter()
            .map(|argument| self.scalar(argument, scope))
            .collect::<Result<Vec<_>>>()?;
        let extreme = |how| {
            let kind = values
                .iter()
                .try_fold(Kind::Null, |kind, value| build::common(&kind, &value.kind))?;
            let sets = values
                .iter()
                .map(|v| Rows::unit().set(v.present.clone(), v.term_as(&kind)))
                .collect();
            let present = or(values.iter().map(|value| value.present.clone()));
            is_ordered(&kind).then(|| {
                Scalar::new(build::aggregate(how, sets, &kind, &scope.place), present, kind)
            })
        };
        Ok(match (function.name.to_string().to_lowercase().as_str(), &values[..]) {
            ("abs", [value]) => unary(TermKind::Abs, value.clone()),
            ("least", _) => extreme(Aggregate::Min),
            ("greatest", _) => extreme(Aggregate::Max),
            ("coalesce" | "ifnull", [rest @ .., last])
                if rest.len() < crate::syntax::limits::LONG_SUM =>
            {
                rest.iter()
                    .rev()
                    .try_fold(last.clone(), |rest, value| coalesce(value.clone(), rest))
            }
            ("nullif", [a, b]) => self.compare(Comparison::Equal, a, b, scope)?.map(|equal| {
                Scalar::new(a.term.clone(), and([a.present.clone(), not(equal)]), a.kind.clone())
            }),
            _ => None,
        })
    }
}

/// The arguments of a call, if they are plain expressions.
pub(super) fn arguments(function: &Function) -> Option<Vec<&Expr>> {
    let FunctionArguments::List(list) = &function.args else { return None };
    let plain = list.args.iter().map(|argument| match argument {
        FunctionArg::Unnamed(FunctionArgExpr::Expr(expr)) => Some(expr),
        _ => None,
    });
    plain.collect()
}

/// A truth value as 1 or 0. Any other value is itself.
pub(super) fn as_number(value: Scalar) -> Scalar {
    if value.kind != Kind::Bool {
        return value;
    }
    let holds = build::equal(value.term, build::literal(Value::Bool(true)));
    Scalar::new(choose(holds, integer(1), integer(0), &Kind::Integer), value.present, Kind::Integer)
}

pub(super) fn coalesce(value: Scalar, rest: Scalar) -> Option<Scalar> {
    if value.sum && rest.term.kind == TermKind::Literal(Value::Int(0)) && !rest.nullable() {
        return Some(Scalar::new(value.term, Formula::Truth(true), value.kind));
    }
    let present = or([value.present.clone(), rest.present.clone()]);
    either(value.present.clone(), value, rest).map(|value| Scalar { present, ..value })
}

fn either(condition: Formula, a: Scalar, b: Scalar) -> Option<Scalar> {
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
    Some(Scalar::new(term, present, kind))
}

fn unary(make: fn(Box<Term>) -> TermKind, value: Scalar) -> Option<Scalar> {
    let Scalar { term, present, kind, .. } = value;
    let term =
        Term { sort: build::widest(&kind), span: term.span.clone(), kind: make(Box::new(term)) };
    (kind.is_number() || kind == Kind::Null).then(|| Scalar::new(term, present, kind))
}

fn binary(operator: &BinaryOperator, a: Scalar, b: Scalar) -> Option<Scalar> {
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
        (_, Kind::Null, _) | (_, _, Kind::Null) => return Some(Scalar::null()),
        (_, Kind::Integer, Kind::Integer) => Kind::Integer,
        (Operator::Add | Operator::Subtract, Kind::Date, Kind::Integer)
        | (Operator::Add, Kind::Integer, Kind::Date) => Kind::Date,
        (Operator::Subtract, Kind::Date, Kind::Date) => Kind::Integer,
        _ if a.kind.is_number() && b.kind.is_number() && !divides => Kind::Decimal,
        _ => return None,
    };
    let term = if divides {
        truncating(operator, a.term, b.term)?
    } else {
        arithmetic(operator, a.term, b.term, &kind)
    };
    Some(Scalar::new(term, and([a.present, b.present]), kind))
}

/// SQL rounds towards zero, and fails on a zero divisor. So the divisor must be a positive literal.
fn truncating(operator: Operator, a: Term, b: Term) -> Option<Term> {
    let kind = &Kind::Integer;
    let minus = |term| arithmetic(Operator::Subtract, integer(0), term, kind);
    let negative = build::compare(Comparison::Less, a.clone(), integer(0));
    let below = minus(arithmetic(operator, minus(a.clone()), b.clone(), kind));
    matches!(b.kind, TermKind::Literal(Value::Int(1..)))
        .then(|| choose(negative, below, arithmetic(operator, a, b, kind), kind))
}
