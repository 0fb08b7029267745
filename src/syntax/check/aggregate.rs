//! Aggregates. A count is a sum of ones, and `distinct` says that no two elements are equal.

use super::term::{Openness, context};
use super::{Checker, all, any, for_all};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Aggregate, Comparison, Formula, Set, Sort, Term, TermKind, Value, Variable};
use crate::syntax::tree::{self, Collector};

impl Checker<'_> {
    pub(super) fn aggregate(
        &mut self,
        collector: Collector,
        written: &[tree::Set],
        expected: Option<Sort>,
        span: &Span,
    ) -> Result<Term> {
        let extreme = matches!(collector, Collector::Min | Collector::Max);
        let mut sets = self.sets(written, expected.filter(|_| extreme), extreme, span)?;
        let mut sort = Sort::Int;
        if extreme {
            sort = self.element_sort(&sets)?.or(expected).ok_or_else(|| {
                Error::specification("there is nothing here to take the least or greatest of")
                    .at(span, "")
            })?;
        } else if collector == Collector::Count {
            sets = (sets.into_iter().zip(written))
                .map(|(set, from)| counted(set, from, span))
                .collect();
        } else {
            sets.iter().try_for_each(|set| self.amount_sort(&set.term).map(drop))?;
            sort = self.element_sort(&sets)?.map_or(sort, |sort| self.root(sort));
        }
        let aggregate = match collector {
            Collector::Min => Aggregate::Min,
            Collector::Max => Aggregate::Max,
            _ => Aggregate::Sum,
        };
        Ok(Term { kind: TermKind::Aggregate(aggregate, sets), sort, span: span.clone() })
    }

    pub(super) fn set_openness(&self, set: &tree::Set) -> Openness {
        let plain = set.term.as_ref().filter(|_| set.binders.is_empty());
        plain.map_or(Openness::Closed, |term| self.openness(term))
    }

    /// With `alike`, the terms that know their own sort are checked first, and give it to the rest.
    fn sets(
        &mut self,
        written: &[tree::Set],
        mut expected: Option<Sort>,
        alike: bool,
        span: &Span,
    ) -> Result<Vec<Set>> {
        let mut order: Vec<_> = written.iter().enumerate().collect();
        order.sort_by_cached_key(|(_, set)| alike.then(|| self.set_openness(set)));
        let mut sets = Vec::with_capacity(written.len());
        for (position, set) in order {
            let set = self.set(set, expected, span)?;
            if alike && sets.is_empty() {
                expected = Some(context(&set.term));
            }
            sets.push((position, set));
        }
        sets.sort_by_key(|&(position, _)| position);
        let mut sorts = sets.iter().map(|(_, set)| self.root(set.term.sort));
        let clock = sorts.rfind(|sort| matches!(sort, Sort::Clock(_)));
        let fitted = |(_, set): (usize, Set)| match clock {
            Some(sort) => Set { term: self.fitted(set.term, sort), ..set },
            None => set,
        };
        Ok(sets.into_iter().map(fitted).collect())
    }

    fn set(&mut self, set: &tree::Set, expected: Option<Sort>, span: &Span) -> Result<Set> {
        self.count_part(span)?;
        let mut bound = self.bind(&set.binders)?;
        let term =
            set.term.as_ref().map_or_else(|| Ok(one(span)), |term| self.term(term, expected))?;
        if let Some(condition) = &set.condition {
            bound.guards.push(self.formula(condition)?);
        }
        self.unbind(bound.variables.len(), set.condition.is_some());
        Ok(Set { variables: bound.variables, condition: all(bound.guards), term })
    }

    /// The sort that holds the terms of all the sets.
    fn element_sort(&self, sets: &[Set]) -> Result<Option<Sort>> {
        let Some(first) = sets.first() else { return Ok(None) };
        let mut sort = first.term.sort;
        for set in sets {
            let both = self.common_sort(&first.term, &set.term)?;
            sort = self.join(sort, both).unwrap_or(both);
        }
        Ok(Some(sort))
    }

    pub(super) fn distinct(&mut self, written: &[tree::Set], span: &Span) -> Result<Formula> {
        let sets = self.sets(written, None, true, span)?;
        let sort = self.element_sort(&sets)?;
        let mut parts = Vec::new();
        for (position, first) in written.iter().enumerate() {
            for (distance, second) in written[position..].iter().enumerate() {
                if distance > 0 || !first.binders.is_empty() {
                    let (a, b) = (self.set(first, sort, span)?, self.set(second, sort, span)?);
                    parts.push(differ(a, b, distance == 0));
                }
            }
        }
        Ok(all(parts))
    }
}

fn one(span: &Span) -> Term {
    Term { kind: TermKind::Literal(Value::Int(1)), sort: Sort::Int, span: span.clone() }
}

/// A term that is counted needs only to have a value.
fn counted(mut set: Set, written: &tree::Set, span: &Span) -> Set {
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
