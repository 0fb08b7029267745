//! Terms. Sorts flow upwards from variables and symbols, and the sort that a place expects flows
//! down to what has none of its own: a name, a number, `MIN` or `MAX`.
//!
//! ```text
//! c() + 1 < MAX      becomes      c() + 1 < MAX[T]      where c: () -> T
//! ```
//!
//! A formula that stands as a term becomes `if formula then true else false`.

use super::aggregate::check_aggregate;
use super::atom::{application, check_arity};
use super::checking::Checking;
use super::formula::boxed;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Formula, Operator, Sort, Term, TermKind, Value};
use crate::syntax::check::arithmetic::{balanced, binary};
use crate::syntax::check::constants::{constant, extreme};
use crate::syntax::check::forms::{Openness, is_formula, openness};
use crate::syntax::check::sorts::{amount_sort, common_sort, conform, context, fitted};
use crate::syntax::limits;
use crate::syntax::tree::{self, Construct, Expression, Name};

/// `expected` only settles what the term itself leaves open.
pub(super) fn check_term(
    expr: &Expression,
    expected: Option<Sort>,
    cx: &mut Checking,
) -> Result<Term> {
    let span = &expr.span;
    cx.tally.count_part(span)?;
    match &expr.kind {
        _ if is_formula(expr, cx.names, &cx.scope) => truth_value(expr, cx),
        Construct::Name(name) => check_name(name, expected, span, cx),
        Construct::Literal(value) => constant(value.clone(), expected, span, cx.names, &cx.scope),
        Construct::Extreme(which, of) => extreme(&which.text, Some(cx.names.sort(of)?), span),
        Construct::Apply(name, given) => function(name, given, span, cx),
        Construct::Negate(inner) => unary(TermKind::Negate, inner, span, cx),
        Construct::Abs(inner) => unary(TermKind::Abs, inner, span, cx),
        Construct::Arithmetic(first, rest) => check_arithmetic(first, rest, expected, span, cx),
        Construct::If(condition, a, b) => choice(Some(condition), a, b, expected, span, cx),
        Construct::IfDefined(a, b) => choice(None, a, b, expected, span, cx),
        Construct::Aggregate(collector, sets) => {
            check_aggregate(*collector, sets, expected, span, cx)
        }
        _ => truth_value(expr, cx),
    }
}

/// A term that can stand where `sort` is declared.
pub(super) fn term_of(expr: &Expression, sort: Sort, cx: &mut Checking) -> Result<Term> {
    let term = check_term(expr, Some(sort), cx)?;
    conform(term, sort, cx.names)
}

/// Two terms of comparable sorts. The one that knows its own sort is checked first.
pub(super) fn pair(
    a: &Expression,
    b: &Expression,
    expected: Option<Sort>,
    cx: &mut Checking,
) -> Result<(Term, Term)> {
    let swap = openness(a, cx.names, &cx.scope) > openness(b, cx.names, &cx.scope);
    let (first, second) = if swap { (b, a) } else { (a, b) };
    let first = check_term(first, expected, cx)?;
    let second = check_term(second, Some(context(&first)), cx)?;
    let second = fitted(second, first.sort, cx.names);
    let first = fitted(first, second.sort, cx.names);
    let (a, b) = if swap { (second, first) } else { (first, second) };
    common_sort(&a, &b, cx.names)?;
    Ok((a, b))
}

fn truth_value(expr: &Expression, cx: &mut Checking) -> Result<Term> {
    let term = |kind| Term { kind, sort: Sort::Bool, span: expr.span.clone() };
    let truth = |truth| Box::new(term(TermKind::Literal(Value::Bool(truth))));
    Ok(term(TermKind::If(boxed(expr, cx)?, truth(true), truth(false))))
}

fn function(name: &Name, given: &[Expression], span: &Span, cx: &mut Checking) -> Result<Term> {
    if !cx.names.symbols.contains_key(&name.text) && name.text == "abs" {
        check_arity(name, 1, given)?;
        return unary(TermKind::Abs, &given[0], span, cx);
    }
    let (id, arguments) = application(name, given, cx)?;
    let sort = cx.names.vocabulary[id].result.unwrap_or(Sort::Bool);
    Ok(Term { kind: TermKind::Apply(id, arguments), sort, span: span.clone() })
}

/// With no condition, `a` is chosen where it has a value.
fn choice(
    condition: Option<&Expression>,
    a: &Expression,
    b: &Expression,
    expected: Option<Sort>,
    span: &Span,
    cx: &mut Checking,
) -> Result<Term> {
    let condition = match condition {
        Some(condition) => boxed(condition, cx)?,
        None => Box::new(Formula::HasValue(check_term(a, expected, cx)?)),
    };
    let (a, b) = pair(a, b, expected, cx)?;
    let sort = common_sort(&a, &b, cx.names)?;
    Ok(Term { kind: TermKind::If(condition, Box::new(a), Box::new(b)), sort, span: span.clone() })
}

fn check_name(name: &str, expected: Option<Sort>, span: &Span, cx: &mut Checking) -> Result<Term> {
    if let Some(variable) = cx.scope.find(name, span)? {
        return Ok(Term { span: span.clone(), ..variable.term() });
    }
    if cx.names.is_bare_symbol(name) {
        return function(&Name { text: name.into(), span: span.clone() }, &[], span, cx);
    }
    if cx.names.elements.holders(name).next().is_none() {
        let may_be_element =
            matches!(expected.map(|sort| cx.names.root(sort)), Some(Sort::Type(_)));
        let nullary =
            cx.names.symbols.get(name).map(|&id| cx.names.vocabulary[id].arguments.is_empty());
        if let Some(nullary) = nullary.filter(|&nullary| nullary || !may_be_element) {
            let inside = if nullary { "" } else { "..." };
            return Err(Error::specification(format!(
                "`{name}` is a symbol, and needs its brackets"
            ))
            .at(span, format!("write `{name}({inside})`"))
            .hint(format!("an element of that name is written '{name}'")));
        }
        if matches!(name, "MIN" | "MAX") {
            return extreme(name, expected, span);
        }
    }
    constant(Value::Text(name.into()), expected, span, cx.names, &cx.scope)
}

fn unary(
    kind: fn(Box<Term>) -> TermKind,
    inner: &Expression,
    span: &Span,
    cx: &mut Checking,
) -> Result<Term> {
    let inner = check_term(inner, None, cx)?;
    let sort = amount_sort(&inner, cx.names)?;
    Ok(Term { kind: kind(Box::new(inner)), sort, span: span.clone() })
}

fn check_arithmetic(
    first: &Expression,
    rest: &[(Operator, Expression)],
    expected: Option<Sort>,
    span: &Span,
    cx: &mut Checking,
) -> Result<Term> {
    let operands = std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
    let operators = std::iter::once(Operator::Add).chain(rest.iter().map(|pair| pair.0));
    let mut terms = check_operands(operands.collect(), expected, cx)?;
    let whole = if tree::is_sum(rest) && rest.len() > limits::LONG_SUM {
        balanced(operators.zip(terms).collect(), cx.names)
    } else {
        let first = terms.remove(0);
        operators
            .skip(1)
            .zip(terms)
            .try_fold(first, |a, (operator, b)| binary(operator, a, b, cx.names))
    };
    whole.map(|whole| Term { span: span.clone(), ..whole })
}

/// `MIN` and `MAX` are checked last, in the type of another operand or else of the place.
fn check_operands(
    operands: Vec<&Expression>,
    expected: Option<Sort>,
    cx: &mut Checking,
) -> Result<Vec<Term>> {
    let mut closed = Vec::with_capacity(operands.len());
    for operand in &operands {
        let open = openness(operand, cx.names, &cx.scope) == Openness::Open;
        closed.push(if open { None } else { Some(check_term(operand, None, cx)?) });
    }
    let beside = closed.iter().flatten().map(context).find(|sort| matches!(sort, Sort::Type(_)));
    (closed.into_iter().zip(operands))
        .map(|(term, operand)| {
            term.map_or_else(|| check_term(operand, beside.or(expected), cx), Ok)
        })
        .collect()
}
