//! A written value, `MIN` and `MAX` take their type from the place where they stand.
//!
//! | written | where `Int` is expected | where a type of names is expected |
//! |---|---|---|
//! | `7` | the number | its element `7` |
//! | `007` | the number 7 | its element `'007'` |
//!
//! A name in a place that expects no type belongs to the one type that lists it. A name is refused
//! only if the texts list all the elements of its type, since otherwise a table may still bring it.

use super::names::DeclaredNames;
use super::scope::VariableScope;
use super::sorts::advise;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Sort, Term, TermKind, TypeId, Value};
use crate::syntax::clock;
use crate::syntax::errors::unknown;
use crate::syntax::literal::{self, built_in_sort};

/// The `scope` serves only to suggest a variable for a misspelt name.
pub(super) fn constant(
    value: Value,
    expected: Option<Sort>,
    span: &Span,
    names: &DeclaredNames,
    scope: &VariableScope,
) -> Result<Term> {
    let value = match (expected.map(|sort| names.root(sort)), value) {
        (_, truth @ Value::Bool(_)) => truth,
        (Some(Sort::Type(root)), _) if literal::has_leading_zero(span.text()) => {
            return element(root, Value::Text(span.text().into()), span, names, scope);
        }
        (Some(Sort::Type(root)), value) => return element(root, value, span, names, scope),
        (Some(Sort::Clock(_)), Value::Text(text)) if clock::value(&text).is_some() => {
            clock::value(&text).unwrap_or(Value::Text(text))
        }
        (_, Value::Text(name)) => {
            return element(
                holder(&name, span, names, scope)?,
                Value::Text(name),
                span,
                names,
                scope,
            );
        }
        (_, value) => value,
    };
    let sort = built_in_sort(&value).unwrap_or(Sort::Int);
    Ok(Term { kind: TermKind::Literal(value), sort, span: span.clone() })
}

/// The one type that lists a name.
fn holder(name: &str, span: &Span, names: &DeclaredNames, scope: &VariableScope) -> Result<TypeId> {
    match names.elements.holders(name).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        [] => {
            let known = scope.names().chain(names.elements.names(None));
            Err(unknown("variable or element", name, span, known))
        }
        [one, other, ..] => {
            let (one, other) = (&names.vocabulary[one].name, &names.vocabulary[other].name);
            Err(Error::specification(format!(
                "`{name}` is an element of both `{one}` and `{other}`"
            ))
            .at(span, "nothing here says which is meant"))
        }
    }
}

fn element(
    root: TypeId,
    value: Value,
    span: &Span,
    names: &DeclaredNames,
    scope: &VariableScope,
) -> Result<Term> {
    if names.elements.holds(root, &value) != Some(false) {
        let kind = TermKind::Element(root, value);
        return Ok(Term { kind, sort: Sort::Type(root), span: span.clone() });
    }
    let of = &names.vocabulary[root].name;
    let Value::Text(name) = &value else {
        let error = Error::specification(format!("`{value}` is no element of `{of}`")).at(span, "");
        return Err(advise(
            error,
            Sort::Type(root),
            built_in_sort(&value).unwrap_or(Sort::Int),
            names,
        ));
    };
    if let Some(other) = names.elements.holders(name).next() {
        return Err(Error::specification(format!("a term of type `{of}` is needed here"))
            .at(span, format!("this is of type `{}`", names.vocabulary[other].name)));
    }
    let known = scope.names().chain(names.elements.names(Some(root)));
    Err(unknown(&format!("variable or element of `{of}`"), name, span, known))
}

pub(super) fn extreme(which: &str, expected: Option<Sort>, span: &Span) -> Result<Term> {
    let Some(sort @ Sort::Type(id)) = expected else {
        return Err(Error::specification(format!(
            "cannot tell of which finite type `{which}` is meant"
        ))
        .at(span, format!("name the type, as in `{which}[T]`")));
    };
    let kind = if which == "MIN" { TermKind::First(id) } else { TermKind::Last(id) };
    Ok(Term { kind, sort, span: span.clone() })
}
