//! Connectives and quantifiers. They keep the shape that was written, so that later stages can show
//! it, except for these abbreviations:
//!
//! | written | read as |
//! |---|---|
//! | `a < b =< c` | `a < b & b =< c` |
//! | `t in {a, b}` | `t = a` or `t = b` |
//! | `p <= q` | `q => p` |
//! | a Boolean term `b` | `b = true` |

use super::aggregate::distinct;
use super::atom::{check_atom, compare, enumerated, where_defined};
use super::binder::{bind, unbind};
use super::checking::Checking;
use super::definition::check_definition;
use super::term::check_term;
use crate::diagnostic::{Error, Result};
use crate::logic::{Comparison, Formula, Sort, Term, TermKind, Value};
use crate::syntax::check::connectives::{all, any, for_all};
use crate::syntax::check::forms::is_formula;
use crate::syntax::check::names::DeclaredNames;
use crate::syntax::tree::{Arrow, Binder, Construct, Expression, Name, WrittenAggregate};

pub(super) const ELSE_REACHES: &str =
    "`else` reaches as far right as it can: put the whole `if` in brackets";

pub(super) fn check_formula(expr: &Expression, cx: &mut Checking) -> Result<Formula> {
    cx.tally.count_part(&expr.span)?;
    match &expr.kind {
        Construct::Literal(Value::Bool(truth)) => Ok(Formula::Truth(*truth)),
        Construct::Not(inner) => boxed(inner, cx).map(Formula::Not),
        Construct::And(parts) => formulas(parts, cx).map(Formula::And),
        Construct::Or(parts) => formulas(parts, cx).map(Formula::Or),
        Construct::Arrow(arrow, a, b) => check_arrow(*arrow, a, b, cx),
        Construct::Chain(first, rest) => chain(first, rest, cx),
        Construct::In(term, list) => one_of(term, list, cx),
        Construct::Enumerated(application) => enumerated(application, cx),
        Construct::If(condition, a, b) => conditional(condition, a, b, cx),
        Construct::IfDefined(a, b) => where_defined(a, b, cx),
        Construct::ForAll(binders, body) => universal(binders, body, cx),
        Construct::Exists(binders, body) => existential(binders, body, cx),
        Construct::Aggregate(WrittenAggregate::Distinct, sets) => distinct(sets, &expr.span, cx),
        Construct::Definition(mode, rules) => check_definition(*mode, rules, &expr.span, cx),
        Construct::Apply(name, given) if is_formula(expr, cx.names, &cx.scope) => {
            check_atom(name, given, cx)
        }
        Construct::Name(text) if is_formula(expr, cx.names, &cx.scope) => {
            check_atom(&Name { text: text.clone(), span: expr.span.clone() }, &[], cx)
        }
        _ => truth_of_term(expr, cx),
    }
}

fn formulas(parts: &[Expression], cx: &mut Checking) -> Result<Vec<Formula>> {
    let mut formulas = Vec::with_capacity(parts.len());
    for part in parts {
        formulas.push(check_formula(part, cx)?);
    }
    Ok(formulas)
}

pub(super) fn boxed(expr: &Expression, cx: &mut Checking) -> Result<Box<Formula>> {
    check_formula(expr, cx).map(Box::new)
}

fn check_arrow(arrow: Arrow, a: &Expression, b: &Expression, cx: &mut Checking) -> Result<Formula> {
    let (a, b) = (boxed(a, cx)?, boxed(b, cx)?);
    Ok(match arrow {
        Arrow::Implies => Formula::Implies(a, b),
        Arrow::ImpliedBy => Formula::Implies(b, a),
        Arrow::Iff => Formula::Iff(a, b),
    })
}

fn chain(
    first: &Expression,
    rest: &[(Comparison, Expression)],
    cx: &mut Checking,
) -> Result<Formula> {
    let mut parts = Vec::with_capacity(rest.len());
    let mut left = first;
    for (comparison, right) in rest {
        parts.push(compare(*comparison, left, right, cx)?);
        left = right;
    }
    Ok(all(parts))
}

fn one_of(term: &Expression, list: &[Expression], cx: &mut Checking) -> Result<Formula> {
    if list.is_empty() {
        check_term(term, None, cx)?;
    }
    let cases = list.iter().map(|listed| compare(Comparison::Equal, term, listed, cx));
    cases.collect::<Result<_>>().map(any)
}

fn conditional(
    condition: &Expression,
    a: &Expression,
    b: &Expression,
    cx: &mut Checking,
) -> Result<Formula> {
    Ok(Formula::If(boxed(condition, cx)?, boxed(a, cx)?, boxed(b, cx)?))
}

fn universal(binders: &[Binder], body: &Expression, cx: &mut Checking) -> Result<Formula> {
    let bound = bind(binders, cx)?;
    let body = check_formula(body, cx)?;
    unbind(bound.variables.len(), true, cx);
    Ok(for_all(bound.variables, bound.guards, body))
}

fn existential(binders: &[Binder], body: &Expression, cx: &mut Checking) -> Result<Formula> {
    if matches!(body.kind, Construct::Arrow(Arrow::Implies, ..)) && !body.bracketed {
        let text = "`?x: a => b` holds as soon as `a` is false for one x".to_owned();
        cx.warn(text, &body.span, "did you mean `&`? If not, put this in brackets");
    }
    let mut bound = bind(binders, cx)?;
    bound.guards.push(check_formula(body, cx)?);
    unbind(bound.variables.len(), true, cx);
    Ok(Formula::Exists(bound.variables, Box::new(all(bound.guards))))
}

fn truth_of_term(expr: &Expression, cx: &mut Checking) -> Result<Formula> {
    let term = check_term(expr, None, cx)?;
    if term.sort != Sort::Bool {
        return Err(no_formula(&term, cx.names));
    }
    let kind = TermKind::Literal(Value::Bool(true));
    let truth = Term { kind, sort: Sort::Bool, span: expr.span.clone() };
    Ok(Formula::Compare(Comparison::Equal, term, truth))
}

fn no_formula(term: &Term, names: &DeclaredNames) -> Error {
    let span = &term.span;
    let error = Error::specification("a formula is needed here, but this is a term")
        .at(span, format!("it is of type `{}`", names.sort_name(term.sort)));
    let before = span.source.text[..span.range.start].trim_end();
    let after = span.source.text[span.range.end..].trim_start();
    if before.ends_with("<=") || after.starts_with("<=") && !after.starts_with("<=>") {
        error.hint("`<=` is reverse implication. At-most is written `=<`")
    } else if before.ends_with(['~', '¬']) {
        error.hint("`~` binds tighter than a comparison: write `~(a = b)`, or `a ~= b`")
    } else if before.ends_with("else") || before.ends_with("then") {
        error.hint(ELSE_REACHES)
    } else {
        error
    }
}
