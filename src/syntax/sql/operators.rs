//! The operators and functions that the logic has too. Only these work on an aggregate.

use std::rc::Rc;

use sqlparser::ast::{
    BinaryOperator, CaseWhen, DataType, Expr, Function, FunctionArg, FunctionArgExpr,
    FunctionArguments, UnaryOperator,
};

use super::Translator;
use super::build::{self, and, arithmetic, choose, integer, not, or};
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
                Ok(binary(op, a, b))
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
                self.case(operand.as_deref(), conditions, else_result.as_deref(), scope)
            }
            Expr::Function(function) => self.function(function, scope),
            _ => Ok(None),
        }
    }

    fn case(
        &mut self,
        operand: Option<&Expr>,
        cases: &[CaseWhen],
        otherwise: Option<&Expr>,
        scope: &Rc<Scope>,
    ) -> Result<Option<Scalar>> {
        if self.depth + cases.len() > crate::syntax::limits::DEPTH {
            return Err(Error::specification("this CASE has too many branches")
                .at(&scope.span(&cases[0].condition), "put them in a table"));
        }
        let (otherwise, mut failure) =
            self.attempt(|this| otherwise.map_or(Ok(Scalar::null()), |e| this.scalar(e, scope)))?;
        let (mut value, mut branches) = (Some(otherwise.clone()), vec![otherwise]);
        for CaseWhen { condition, result } in cases.iter().rev() {
            let (condition, undecided) = self.attempt(|this| match operand {
                Some(operand) => {
                    this.compare_exprs(Comparison::Equal, operand, condition, true, scope)
                }
                None => this.condition(condition, true, scope).map(Some),
            })?;
            let (result, own) = self.attempt(|this| this.scalar(result, scope))?;
            let Some(condition) = condition else { return Ok(None) };
            let later = and([failure, not(condition.clone())]);
            failure = or([undecided, and([own, condition.clone()]), later]);
            value = value.and_then(|rest| either(condition, result.clone(), rest));
            branches.push(result);
        }
        self.fail(failure, || Formula::Truth(true));
        self.among_branches(value, &branches)
    }

    /// The logic has no arithmetic of its own on times and the like, so their values stay listed.
    fn among_branches(
        &mut self,
        value: Option<Scalar>,
        branches: &[Scalar],
    ) -> Result<Option<Scalar>> {
        match value {
            Some(value) if matches!(value.kind, Kind::Other(_)) => {
                self.one_of(value, &branches.iter().collect::<Vec<_>>()).map(Some)
            }
            other => Ok(other),
        }
    }

    fn function(&mut self, function: &Function, scope: &Rc<Scope>) -> Result<Option<Scalar>> {
        let Some(given) = arguments(function).filter(|_| function.over.is_none()) else {
            return Ok(None);
        };
        let name = function.name.to_string().to_lowercase();
        let coalesces = ["coalesce", "ifnull"].contains(&name.as_str());
        let mut values: Vec<Scalar> = Vec::new();
        for argument in given {
            let (value, failure) = self.attempt(|this| this.scalar(argument, scope))?;
            let earlier = values.iter().filter(|_| coalesces);
            self.fail(failure, || and(earlier.map(|value| not(value.present.clone()))));
            values.push(value);
        }
        let extreme = |how| {
            let kind = values
                .iter()
                .try_fold(Kind::Null, |kind, value| build::common(&kind, &value.kind))?;
            let sets = values
                .iter()
                .map(|v| Rows::unit().set(v.present.clone(), v.term_as(&kind)))
                .collect();
            let present = or(values.iter().map(|value| value.present.clone()));
            Some(Scalar::new(build::aggregate(how, sets, &kind, &scope.place), present, kind))
        };
        let value = match (name.as_str(), &values[..]) {
            ("abs", [value]) => unary(TermKind::Abs, value.clone()),
            ("least", _) => extreme(Aggregate::Min),
            ("greatest", _) => extreme(Aggregate::Max),
            (_, [rest @ .., last]) if coalesces && rest.len() < crate::syntax::limits::LONG_SUM => {
                rest.iter()
                    .rev()
                    .try_fold(last.clone(), |rest, value| coalesce(value.clone(), rest))
            }
            ("nullif", [a, b]) => self.compare(Comparison::Equal, a, b, scope)?.map(|equal| {
                Scalar::new(a.term.clone(), and([a.present.clone(), not(equal)]), a.kind.clone())
            }),
            _ => None,
        };
        self.among_branches(value, if name == "nullif" { &values[..1] } else { &values })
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
