//! What an expression is by its form, before it is checked. This decides how to check it.
//!
//! In `red = colour(x)`, only the right side says which type `red` is of. It is less *open* than
//! the left side, so it is checked first, and its type is then expected of the other.

use super::names::DeclaredNames;
use super::scope::VariableScope;
use crate::logic::Value;
use crate::syntax::tree::{self, Construct, Expression, WrittenAggregate};

/// How much of its sort a term leaves to its place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Openness {
    Closed,
    /// A name that one type lists.
    Listed,
    /// A number or a date, which may also be an element.
    Literal,
    Open,
}

/// Whether it is a formula by its form. A truth value or a Boolean variable is a term.
pub(super) fn is_formula(expr: &Expression, names: &DeclaredNames, scope: &VariableScope) -> bool {
    let predicate = |name| names.symbols.get(name).map(|&id| names.vocabulary[id].result.is_none());
    match &expr.kind {
        Construct::Name(name) => {
            !scope.has(name) && names.is_bare_symbol(name) && predicate(name) == Some(true)
        }
        Construct::Apply(name, _) => {
            predicate(&name.text).unwrap_or_else(|| names.is_built_in_predicate(&name.text))
        }
        Construct::If(_, a, b) | Construct::IfDefined(a, b) => {
            is_formula(a, names, scope) || is_formula(b, names, scope)
        }
        Construct::Aggregate(collector, _) => *collector == WrittenAggregate::Distinct,
        Construct::Literal(_) | Construct::Extreme(..) => false,
        Construct::Negate(_) | Construct::Abs(_) | Construct::Arithmetic(..) => false,
        _ => true,
    }
}

pub(super) fn openness(
    expr: &Expression,
    names: &DeclaredNames,
    scope: &VariableScope,
) -> Openness {
    use Openness::{Closed, Listed, Literal, Open};
    match &expr.kind {
        Construct::Name(name) if scope.has(name) || names.is_bare_symbol(name) => Closed,
        Construct::Name(name) | Construct::Literal(Value::Text(name)) => {
            if names.elements.holders(name).count() == 1 { Listed } else { Open }
        }
        Construct::Literal(_) => Literal,
        Construct::If(_, a, b) | Construct::IfDefined(a, b) => {
            openness(a, names, scope).min(openness(b, names, scope))
        }
        Construct::Arithmetic(..) => {
            let all: Vec<_> =
                expr.kind.children().iter().map(|e| openness(e, names, scope)).collect();
            if all.contains(&Open) && !all.contains(&Closed) { Open } else { Closed }
        }
        Construct::Aggregate(WrittenAggregate::Min | WrittenAggregate::Max, sets) => {
            sets.iter().map(|set| set_openness(set, names, scope)).min().unwrap_or(Open)
        }
        _ => Closed,
    }
}

pub(super) fn set_openness(
    set: &tree::WrittenSet,
    names: &DeclaredNames,
    scope: &VariableScope,
) -> Openness {
    let plain = set.term.as_ref().filter(|_| set.binders.is_empty());
    plain.map_or(Openness::Closed, |term| openness(term, names, scope))
}
