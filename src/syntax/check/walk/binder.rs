//! The variables of a quantifier, a set or a rule. Each ranges over a type, and whatever else its
//! binder asks becomes a guard: a premise under `!`, and a conjunct anywhere else.
//!
//! | binder | variables | guard |
//! |---|---|---|
//! | `x in T` | `x` of `T` | none |
//! | `(x, y) in edge` | `x` and `y`, of the argument types of `edge` | `edge(x, y)` |
//! | `y < x` | `y`, of its inferred type | `y < x` |

use super::atom::compare;
use super::checking::Checking;
use crate::diagnostic::{Error, Result, nearest};
use crate::logic::{Formula, Sort, Variable};
use crate::syntax::check::infer::FreeName;
use crate::syntax::check::names::{arguments, is_short};
use crate::syntax::tree::{Binder, Construct, Expression, Name};

/// What some binders bring: their variables, and what their predicates and bounds ask of them.
pub(super) struct BoundVariables {
    pub variables: Vec<Variable>,
    pub guards: Vec<Formula>,
}

/// Brings the variables into scope, until [`unbind`].
pub(super) fn bind(binders: &[Binder], cx: &mut Checking) -> Result<BoundVariables> {
    let ranges = cx.names.ranges(binders);
    let mut bound = BoundVariables { variables: Vec::new(), guards: Vec::new() };
    for &(binder, domain) in &ranges {
        let predicate = domain.filter(|domain| cx.names.symbols.contains_key(&domain.text));
        let first = bound.variables.len();
        for (name, sort) in binder.names.iter().zip(binder_sorts(binder, domain, cx)?) {
            if let Some(twin) = bound.variables.iter().find(|other| *other.name == name.text) {
                return Err(Error::specification(format!("`{}` is bound twice", name.text))
                    .at(&name.span, "give this one another name")
                    .at(&twin.span, ""));
            }
            bound.variables.push(cx.scope.push(name, sort, predicate.is_some())?);
        }
        if let Some(predicate) = predicate {
            let arguments = bound.variables[first..].iter().map(Variable::term).collect();
            bound.guards.push(Formula::Atom(cx.symbol(predicate)?, arguments));
        }
    }
    for (binder, _) in ranges {
        if let Some((comparison, limit)) = &binder.bound {
            let Name { text, span } = binder.names[0].clone();
            let variable = Expression::new(Construct::Name(text), span)?;
            bound.guards.push(compare(*comparison, &variable, limit, cx)?);
        }
    }
    Ok(bound)
}

fn binder_sorts(binder: &Binder, domain: Option<&Name>, cx: &Checking) -> Result<Vec<Sort>> {
    let Some(domain) = domain else {
        return Ok(vec![cx.inferred.sort_of(&binder.names[0], cx.names)?]);
    };
    let sorts = cx.names.domain_sorts(domain)?;
    if sorts.len() != binder.names.len() {
        let (needed, given) = (arguments(sorts.len()), binder.names.len());
        return Err(Error::specification(format!(
            "`{}` takes {needed}, but is given {given}",
            domain.text
        ))
        .at(&domain.span, "")
        .hint("variables that range over a predicate together are a tuple: `(x, y) in edge`"));
    }
    Ok(sorts)
}

/// Brings into scope the variables that have no quantifier.
pub(super) fn bind_free(free: &[FreeName], cx: &mut Checking) -> Result<Vec<Variable>> {
    let mut variables = Vec::new();
    for FreeName { name, .. } in free {
        let sort = cx.inferred.sort_of(name, cx.names).map_err(|error| {
            let symbols = cx.names.symbols.keys().map(String::as_str);
            match nearest(&name.text, cx.names.elements.names(None).chain(symbols)) {
                Some(near) if !is_short(&name.text) => {
                    error.hint(format!("did you mean `{near}`?"))
                }
                _ => error,
            }
        })?;
        variables.push(cx.scope.push(name, sort, true)?);
    }
    Ok(variables)
}

/// Ends the scope of the last `count` variables.
pub(super) fn unbind(count: usize, should_be_used: bool, cx: &mut Checking) {
    for unused in cx.scope.pop(count) {
        if should_be_used && !unused.name.starts_with('_') {
            let text = format!("the variable `{}` is never used", unused.name);
            cx.warn(text, &unused.span, "remove it, or start its name with `_`");
        }
    }
}
