//! Aggregates. The logic has only sums, minima and maxima, and the others are written in those
//! terms:
//!
//! | written | read as |
//! |---|---|
//! | `#{x: P(x)}` | the sum of a 1 for each `x` with `P(x)` |
//! | `distinct` of `f(x)` over `x` | `!x, y: x ~= y => ~(f(x) = f(y))` |
//!
//! `distinct` says "not equal" and not "different", so that a term with no value clashes with none.

use super::binder::{bind, unbind};
use super::checking::Checking;
use super::formula::check_formula;
use super::term::check_term;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Aggregate, Comparison, Formula, Set, Sort, Term, TermKind, Value, Variable};
use crate::syntax::check::connectives::{all, any, for_all};
use crate::syntax::check::forms::set_openness;
use crate::syntax::check::sorts::{amount_sort, context, element_sort, fitted};
use crate::syntax::tree::{self, WrittenAggregate};

pub(super) fn check_aggregate(
    collector: WrittenAggregate,
    written: &[tree::WrittenSet],
    expected: Option<Sort>,
    span: &Span,
    cx: &mut Checking,
) -> Result<Term> {
    let extreme = matches!(collector, WrittenAggregate::Min | WrittenAggregate::Max);
    let mut sets = check_sets(written, expected.filter(|_| extreme), extreme, span, cx)?;
    let mut sort = Sort::Int;
    if extreme {
        sort = element_sort(&sets, cx.names)?.or(expected).ok_or_else(|| {
            Error::specification("there is nothing here to take the least or greatest of")
                .at(span, "")
        })?;
    } else if collector == WrittenAggregate::Count {
        sets =
            (sets.into_iter().zip(written)).map(|(set, from)| counted(set, from, span)).collect();
    } else {
        sets.iter().try_for_each(|set| amount_sort(&set.term, cx.names).map(drop))?;
        sort = element_sort(&sets, cx.names)?.map_or(sort, |sort| cx.names.root(sort));
    }
    let aggregate = match collector {
        WrittenAggregate::Min => Aggregate::Min,
        WrittenAggregate::Max => Aggregate::Max,
        _ => Aggregate::Sum,
    };
    Ok(Term { kind: TermKind::Aggregate(aggregate, sets), sort, span: span.clone() })
}

/// With `alike`, the terms that know their own sort are checked first, and give it to the rest.
fn check_sets(
    written: &[tree::WrittenSet],
    mut expected: Option<Sort>,
    alike: bool,
    span: &Span,
    cx: &mut Checking,
) -> Result<Vec<Set>> {
    let mut order: Vec<_> = written.iter().enumerate().collect();
    order.sort_by_cached_key(|(_, set)| alike.then(|| set_openness(set, cx.names, &cx.scope)));
    let mut sets = Vec::with_capacity(written.len());
    for (position, set) in order {
        let set = check_set(set, expected, span, cx)?;
        if alike && sets.is_empty() {
            expected = Some(context(&set.term));
        }
        sets.push((position, set));
    }
    sets.sort_by_key(|&(position, _)| position);
    let mut sorts = sets.iter().map(|(_, set)| cx.names.root(set.term.sort));
    let clock = sorts.rfind(|sort| matches!(sort, Sort::Clock(_)));
    let fit = |(_, set): (usize, Set)| match clock {
        Some(sort) => Set { term: fitted(set.term, sort, cx.names), ..set },
        None => set,
    };
    Ok(sets.into_iter().map(fit).collect())
}

fn check_set(
    set: &tree::WrittenSet,
    expected: Option<Sort>,
    span: &Span,
    cx: &mut Checking,
) -> Result<Set> {
    cx.tally.count_part(span)?;
    let mut bound = bind(&set.binders, cx)?;
    let term =
        set.term.as_ref().map_or_else(|| Ok(one(span)), |term| check_term(term, expected, cx))?;
    if let Some(condition) = &set.condition {
        bound.guards.push(check_formula(condition, cx)?);
    }
    unbind(bound.variables.len(), set.condition.is_some(), cx);
    Ok(Set { variables: bound.variables, condition: all(bound.guards), term })
}

pub(super) fn distinct(
    written: &[tree::WrittenSet],
    span: &Span,
    cx: &mut Checking,
) -> Result<Formula> {
    let sets = check_sets(written, None, true, span, cx)?;
    let sort = element_sort(&sets, cx.names)?;
    let mut parts = Vec::new();
    for (position, first) in written.iter().enumerate() {
        for (distance, second) in written[position..].iter().enumerate() {
            if distance > 0 || !first.binders.is_empty() {
                let (a, b) =
                    (check_set(first, sort, span, cx)?, check_set(second, sort, span, cx)?);
                parts.push(differ(a, b, distance == 0));
            }
        }
    }
    Ok(all(parts))
}

fn one(span: &Span) -> Term {
    Term { kind: TermKind::Literal(Value::Int(1)), sort: Sort::Int, span: span.clone() }
}

/// A term that is counted needs only to have a value.
fn counted(mut set: Set, written: &tree::WrittenSet, span: &Span) -> Set {
    if written.term.is_some() {
        let valued = Formula::HasValue(std::mem::replace(&mut set.term, one(span)));
        set.condition = match set.condition {
            Formula::Truth(true) => valued,
            condition => Formula::And(vec![condition, valued]),
        };
    }
    set
}

/// No element of `a` equals one of `b`. If they are copies of one set, an element may equal itself.
fn differ(a: Set, b: Set, copies: bool) -> Formula {
    let mut guards = vec![a.condition, b.condition];
    guards.retain(|guard| *guard != Formula::Truth(true));
    if copies {
        let apart = |(x, y): (&Variable, &Variable)| {
            Formula::Compare(Comparison::NotEqual, x.term(), y.term())
        };
        guards.push(any(a.variables.iter().zip(&b.variables).map(apart).collect()));
    }
    let equal = Formula::Compare(Comparison::Equal, a.term, b.term);
    for_all([a.variables, b.variables].concat(), guards, !equal)
}

#[cfg(test)]
mod tests {
    use crate::syntax::tests::printed;

    #[test]
    fn distinct_compares_each_pair_of_different_choices() {
        assert_eq!(
            printed("distinct{{ f(y) | y in T }}"),
            "!y, y_2 in T: y ~= y_2 => ~(f(y) = f(y_2))"
        );
    }
}
