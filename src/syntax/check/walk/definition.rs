//! Definitions. Each rule is checked by itself, and sees no variable from outside it.
//!
//! A name in a rule that has no quantifier and means nothing else is a variable of that rule:
//!
//! ```text
//! { P(y) <- R(y, red). }      becomes      { !y in T: P(y) <- R(y, red). }
//! ```
//!
//! Whether such a name is an element may be known only once it has a type. If that type lists it,
//! the variable stays, and the body says that it equals the element. If only a table could tell,
//! the name is noted, and the specification is read again should a table hold it.

use super::atom::application;
use super::binder::{bind, bind_free, unbind};
use super::checking::Checking;
use super::formula::check_formula;
use super::term::term_of;
use crate::diagnostic::{Error, Result, Span, nearest};
use crate::logic::{
    Comparison, Definition, Formula, Mode, Rule, Sort, SymbolId, Term, TermKind, TypeId, Value,
    Variable,
};
use crate::syntax::check::connectives::all;
use crate::syntax::check::infer::{FreeName, infer_rule};
use crate::syntax::check::names::is_short;
use crate::syntax::lexer::Notation;
use crate::syntax::tree;

pub(super) fn check_definition(
    mode: Mode,
    rules: &[tree::WrittenRule],
    span: &Span,
    cx: &mut Checking,
) -> Result<Formula> {
    if cx.scope.outside_rule.is_some() {
        return Err(Error::specification("a definition inside a rule is not supported")
            .at(span, "move it out, into a sentence of its own"));
    }
    cx.scope.outside_rule = Some(cx.scope.len());
    let outer = std::mem::take(&mut cx.inferred);
    let rules = rules.iter().map(|rule| check_rule(rule, cx)).collect::<Result<_>>()?;
    cx.inferred = outer;
    cx.scope.outside_rule = None;
    Ok(Formula::Definition(Definition { mode, rules, span: span.clone() }))
}

fn check_rule(rule: &tree::WrittenRule, cx: &mut Checking) -> Result<Rule> {
    cx.tally.count_part(&rule.span)?;
    let (inferred, free) = infer_rule(rule, cx.names, &cx.scope)?;
    cx.inferred = inferred;
    let unquantified = bind_free(&free, cx)?;
    let mut bound = bind(&rule.binders, cx)?;
    let (head, columns) = check_head(rule, cx)?;
    if let Some(body) = &rule.body {
        bound.guards.push(check_formula(body, cx)?);
    }
    unbind(bound.variables.len() + unquantified.len(), true, cx);
    for (free, variable) in free.iter().zip(&unquantified) {
        bound.guards.extend(settle(free, variable, rule, cx)?);
    }
    bound.variables.extend(unquantified);
    let (variables, body) = (bound.variables, all(bound.guards));
    Ok(Rule { variables, head, columns, body })
}

fn check_head(rule: &tree::WrittenRule, cx: &mut Checking) -> Result<(SymbolId, Vec<Term>)> {
    let name = &rule.head;
    if cx.names.find_sort(&name.text).is_some() {
        return Err(Error::specification(format!(
            "`{}` is a type, and cannot be defined",
            name.text
        ))
        .at(&name.span, "define a predicate instead"));
    }
    let (id, mut columns) = application(name, &rule.arguments, cx)?;
    match (cx.names.vocabulary[id].result, &rule.value) {
        (Some(sort), Some(value)) => columns.push(term_of(value, sort, cx)?),
        (None, None) => {}
        (Some(_), None) => {
            return Err(Error::specification(format!(
                "a rule for the function `{}` needs a value",
                name.text
            ))
            .at(&name.span, format!("write `{}(...) = value <- body.`", name.text)));
        }
        (None, Some(value)) => {
            return Err(Error::specification(format!(
                "`{}` is a predicate, and takes no value",
                name.text
            ))
            .at(&value.span, "write the condition after `<-`"));
        }
    }
    Ok((id, columns))
}

/// What makes a name with no quantifier stand for an element, if it does.
fn settle(
    free: &FreeName,
    variable: &Variable,
    rule: &tree::WrittenRule,
    cx: &mut Checking,
) -> Result<Option<Formula>> {
    let (Sort::Type(root), Notation::Fodot) = (cx.names.root(variable.sort), cx.names.notation)
    else {
        return Ok(None);
    };
    let (name, span) = (&free.name.text, &free.name.span);
    let value = Value::Text(name.clone());
    let held = cx.names.elements.holds(root, &value);
    if held != Some(true) {
        warn_if_misspelt(free, root, cx);
        cx.tally.unquantified.extend(held.is_none().then_some((root, value)));
        return Ok(None);
    }
    let either = format!("quantify it for a variable, or write '{name}' for the element");
    if rule.binders.is_empty() && free.uses > 1 {
        cx.warn(format!("`{name}` is read as a variable, and not as the element"), span, &either);
        return Ok(None);
    }
    if rule.binders.is_empty() && rule.body.is_some() {
        return Err(Error::specification(format!("`{name}` could be a variable or an element"))
            .at(span, either));
    }
    let element =
        Term { kind: TermKind::Element(root, value), sort: Sort::Type(root), span: span.clone() };
    Ok(Some(Formula::Compare(Comparison::Equal, variable.term(), element)))
}

fn warn_if_misspelt(free: &FreeName, root: TypeId, cx: &mut Checking) {
    let name = &free.name.text;
    if free.uses == 1 && !is_short(name) && !cx.names.variable_sorts.contains_key(name) {
        let label = match nearest(name, cx.names.elements.names(Some(root))) {
            Some(near) => format!("did you mean the element `{near}`?"),
            None => {
                format!("if that is meant, write `_{name}`. An element is written '{name}'")
            }
        };
        cx.warn(
            format!("`{name}` is read as a variable, and used only once"),
            &free.name.span,
            &label,
        );
    }
}
