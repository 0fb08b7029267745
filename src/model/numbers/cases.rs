//! Finds the ranges that follow only case by case.
//!
//! ```text
//! p => x = 3.   ~p => x = 7.        Either way, x is between 3 and 7.
//! ```
//!
//! The cases are a literal and its negation, or the literals of a clause. Each is assumed in turn.
//! Every solution falls under one, so a number lies in the hull of the ranges that they give it.

use std::collections::{HashMap, HashSet, VecDeque};

use itertools::Itertools;

use super::definitions::NumberDefinition;
use super::facts::GroundFact;
use super::interval::Interval;
use super::linear::NumberId;
use super::propagate::{Contradiction, Deduction, RangeSearch, Undo};
use crate::model::contents::Literal;

/// A clause with more literals than this is not taken case by case.
const MOST_CASES: usize = 256;

/// Tries cases until every variable has both ends, nothing more follows, or the fuel is spent.
pub(super) fn split(search: &mut RangeSearch) -> Deduction {
    search.fuel = 200_000 + 30 * search.facts.size as i64;
    loop {
        let before = missing_ends(search);
        for cases in near_the_unbounded(search) {
            if search.fuel <= 0 {
                return Ok(());
            }
            try_each(search, &cases)?;
        }
        if missing_ends(search) == before {
            return Ok(());
        }
    }
}

fn missing_ends(search: &RangeSearch) -> usize {
    let ranges = search.numbers.variables().map(|variable| search.ranges[variable.0]);
    ranges.map(|range| usize::from(!range.has_low()) + usize::from(!range.has_high())).sum()
}

/// The sets of cases that have to do with a variable that lacks an end, the nearest first.
fn near_the_unbounded(search: &mut RangeSearch) -> Vec<Vec<Literal>> {
    let RangeSearch { numbers, facts, .. } = *search;
    let unbounded = numbers.variables().filter(|variable| !search.ranges[variable.0].is_finite());
    let mut open: VecDeque<_> = unbounded.flat_map(|it| &facts.of_number[it.0]).copied().collect();
    let (mut seen, mut nodes, mut found) = (HashSet::new(), HashSet::new(), Vec::new());
    while let Some(fact) = open.pop_front() {
        search.fuel -= 1;
        if !seen.insert(fact) {
            continue;
        }
        let literals = match fact {
            GroundFact::Clause(at) => {
                let clause = &facts.clauses[at];
                if clause.len() > MOST_CASES
                    || clause.iter().any(|&it| search.truth(it) == Some(true))
                {
                    continue;
                }
                found.push(clause.clone());
                clause.clone()
            }
            GroundFact::Comparison(at) => vec![numbers.comparisons[at].node],
            GroundFact::Definition(at) => {
                open.extend(&facts.of_number[at]);
                match &numbers.definitions[at] {
                    NumberDefinition::Cases(rows) => rows.iter().map(|row| row.0).collect(),
                    _ => Vec::new(),
                }
            }
        };
        for node in literals.into_iter().map(i64::abs).filter(|&it| search.truth(it).is_none()) {
            if nodes.insert(node) {
                found.push(vec![node, -node]);
                open.extend(facts.of_node.get(&node).into_iter().flatten());
            }
        }
    }
    found
}

fn try_each(search: &mut RangeSearch, cases: &[Literal]) -> Deduction {
    if cases.iter().any(|&case| search.truth(case) == Some(true)) {
        return Ok(());
    }
    let mut hulls: Option<HashMap<NumberId, Interval>> = None;
    for &case in cases {
        let steps = search.trail.len();
        let is_possible = search.assert(case).and_then(|()| search.settle()).is_ok();
        let narrowed = search.trail[steps..].iter().filter_map(|undo| match *undo {
            Undo::Range(number, _) => Some((number, search.ranges[number.0])),
            Undo::Truth(_) => None,
        });
        let mut narrowed: HashMap<_, _> = narrowed.collect();
        search.rewind(steps);
        if !is_possible {
            search.assert(-case).and_then(|()| search.settle())?;
            continue;
        }
        if let Some(earlier) = &hulls {
            narrowed.retain(|number, range| {
                earlier.get(number).map(|it| *range = range.hull(*it)).is_some()
            });
        }
        if hulls.insert(narrowed).is_empty() {
            return Ok(());
        }
    }
    for (number, range) in hulls.ok_or(Contradiction)?.into_iter().sorted_by_key(|it| it.0) {
        search.narrow(number, range)?;
    }
    search.settle()
}
