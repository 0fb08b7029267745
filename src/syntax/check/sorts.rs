//! Whether a term that has been checked fits its place, and the advice where it does not.
//!
//! Two sorts fit if they have one root, or are both numbers. So a term of a wider type may stand
//! where a narrower one is declared: whether its value lies in that type is known only with the
//! data.

use super::names::DeclaredNames;
use crate::diagnostic::{Error, Result};
use crate::logic::{Clock, Set, Sort, Term, TermKind, TypeId};
use crate::syntax::clock;
use crate::syntax::lexer::Notation;

pub(super) const AS_NUMBER: &str =
    "a duration is written as in `#1h30m`, and `d / #1m` is its number of whole minutes";

/// A literal as a value of a clock's sort, if it can be read so. Any other term is itself.
pub(super) fn fitted(term: Term, sort: Sort, names: &DeclaredNames) -> Term {
    let (TermKind::Literal(value), sort @ Sort::Clock(own)) = (&term.kind, names.root(sort)) else {
        return term;
    };
    match clock::read_as(own, value) {
        Some(value) => Term { kind: TermKind::Literal(value), sort, ..term },
        None => term,
    }
}

/// The term, if it can stand where `sort` is declared.
pub(super) fn conform(term: Term, sort: Sort, names: &DeclaredNames) -> Result<Term> {
    let term = fitted(term, sort, names);
    if names.vocabulary.comparable(term.sort, sort) {
        return Ok(term);
    }
    let (needed, found) = (names.sort_name(sort), names.sort_name(term.sort));
    let error = Error::specification(format!("a term of type `{needed}` is needed here"))
        .at(&term.span, format!("this is of type `{found}`"));
    Err(advise(error, sort, term.sort, names))
}

pub(super) fn common_sort(a: &Term, b: &Term, names: &DeclaredNames) -> Result<Sort> {
    names.join(a.sort, b.sort).ok_or_else(|| {
        let (one, other) = (names.sort_name(a.sort), names.sort_name(b.sort));
        let error =
            Error::specification(format!("the types `{one}` and `{other}` cannot be compared"))
                .at(&a.span, format!("this is of type `{one}`"))
                .at(&b.span, format!("this is of type `{other}`"));
        advise(error, a.sort, b.sort, names)
    })
}

/// The sort that holds the terms of all the sets.
pub(super) fn element_sort(sets: &[Set], names: &DeclaredNames) -> Result<Option<Sort>> {
    let Some(first) = sets.first() else { return Ok(None) };
    let mut sort = first.term.sort;
    for set in sets {
        let both = common_sort(&first.term, &set.term, names)?;
        sort = names.join(sort, both).unwrap_or(both);
    }
    Ok(Some(sort))
}

/// The sort of what can be negated and added up: `Int`, `Real` or `Duration`.
pub(super) fn amount_sort(term: &Term, names: &DeclaredNames) -> Result<Sort> {
    match names.root(term.sort) {
        duration @ Sort::Clock(Clock::Duration) => Ok(duration),
        _ => number_sort(term, names),
    }
}

/// `Int` or `Real`.
pub(super) fn number_sort(term: &Term, names: &DeclaredNames) -> Result<Sort> {
    let root = names.root(term.sort);
    if matches!(root, Sort::Int | Sort::Real) {
        return Ok(root);
    }
    let error = Error::specification("a number is needed here")
        .at(&term.span, format!("this is of type `{}`", names.sort_name(term.sort)));
    Err(match root {
        Sort::Type(id) => advise_numbers(error, id, names),
        Sort::Date => error.hint(
            "a date takes whole days added or taken away, and a date less a date is a number",
        ),
        Sort::Clock(Clock::Duration) => error.hint(AS_NUMBER),
        Sort::Clock(_) => error.hint("take another from it to get a duration, as in `t - #09:00`"),
        _ => error.hint("a formula is counted by `(if formula then 1 else 0)`"),
    })
}

/// The sort that a term suggests for its neighbour: in `x + 1 < MAX`, that of `x`.
pub(super) fn context(term: &Term) -> Sort {
    let TermKind::Arithmetic(_, a, b) = &term.kind else { return term.sort };
    let mut suggested = [a, b].into_iter().map(|operand| context(operand));
    suggested.find(|sort| matches!(sort, Sort::Type(_))).unwrap_or(term.sort)
}

/// Adds the remedy for two sorts that do not fit, if there is a likely one.
pub(super) fn advise(error: Error, one: Sort, other: Sort, names: &DeclaredNames) -> Error {
    match (names.root(one), names.root(other)) {
        (Sort::Type(id), Sort::Int | Sort::Real) | (Sort::Int | Sort::Real, Sort::Type(id)) => {
            advise_numbers(error, id, names)
        }
        (Sort::Type(_), Sort::Date) | (Sort::Date, Sort::Type(_)) => {
            error.hint("a type of dates is declared as in `type Day <: Date`")
        }
        (Sort::Int, Sort::Date) | (Sort::Date, Sort::Int) => {
            error.hint("a date is written #2020-02-28")
        }
        (Sort::Clock(clock), other) | (other, Sort::Clock(clock)) => match (clock, other) {
            (_, Sort::Type(id)) => error.hint(format!(
                "if its elements are such values, declare it `type {} <: {}`",
                names.vocabulary[id].name,
                clock.name()
            )),
            (Clock::Duration, Sort::Int | Sort::Real) => error.hint(AS_NUMBER),
            (Clock::Time, Sort::Int | Sort::Real) => error.hint("a time is written #09:30"),
            (_, Sort::Date) => error.hint("a date plus a time is a timestamp: `d + #00:00`"),
            _ => error,
        },
        _ => error,
    }
}

fn advise_numbers(error: Error, root: TypeId, names: &DeclaredNames) -> Error {
    let name = &names.vocabulary[root].name;
    error.hint(match names.notation {
        Notation::Fodot => {
            format!("if its elements are numbers, declare it `type {name} <: Int`")
        }
        Notation::Mxg => "the types of MXG have order and `SUCC`, but no arithmetic".to_owned(),
    })
}
