//! Compares a sum of ladders with a bound, through two or three counters that add up to it.
//!
//! `a + b >= 7` is, for each value `v` of `a`: if `a` is at most `v`, then `b` is at least `7 - v`.
//! That is one clause for each value, so the last and largest addition is never made.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::blocks::BlockedSum;
use crate::passes::Cutoff;
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit};
use crate::solve::sat::cnf::nodes::Demand;
use crate::solve::sat::cnf::sum::{Sum, Tree, Unary};

/// Counters with more clauses than the first are made in blocks, if that takes at most so many
/// percent of the clauses.
const IN_BLOCKS: Cutoff<(i128, i128)> =
    Cutoff { name: "in blocks", usual: (20_000, 25), low: (0, 100_000) };

/// A few counters that add up to some ladders, if they fit the budget. Three ladders are left as
/// they are for `few_tests`: a counter for two of them takes as many clauses, and is never idle.
pub(super) fn in_order(
    clauses: &mut Clauses,
    ladders: &Sum,
    bounds: RangeInclusive<i128>,
    need: Demand,
    budget: i128,
    few_tests: bool,
) -> Option<Vec<Unary>> {
    let tree = Tree::new(ladders.parts(), bounds.clone());
    let (cut, size) = tree.best_cut();
    let (small, percent) = clauses.passes().cutoff(IN_BLOCKS);
    let lengths = ladders.parts().map(|part| part.terms.len() as i128 + 1).sorted().collect_vec();
    if few_tests && matches!(lengths[..], [a, b, _] if a * b <= budget.min(small)) {
        return Some(ladders.parts().map(|part| Unary::of(clauses, part)).collect());
    }
    if size > budget.min(small) {
        let blocked = BlockedSum::new(clauses, ladders, *bounds.end());
        if blocked.size() <= budget.min(size.saturating_mul(percent) / 100) {
            return Some(blocked.addends(clauses, need).into());
        }
    }
    (size <= budget).then(|| tree.addends(clauses, cut, need).into())
}

/// A literal that says that some counters add up to at least a bound.
pub(super) fn reached_together(
    clauses: &mut Clauses,
    addends: &[Unary],
    bound: i128,
    need: Demand,
) -> Lit {
    let head = clauses.fresh();
    let addends = addends.iter().sorted_by_key(|addend| addend.steps().len()).collect_vec();
    for (sign, _) in [(1, need.positive()), (-1, need.negative())].into_iter().filter(|it| it.1) {
        state_reached(clauses, &mut vec![-sign * head], &addends, bound, sign);
    }
    head
}

/// Unless one of `excuses` holds, the counters reach the bound. With the sign -1, they do not.
fn state_reached(
    clauses: &mut Clauses,
    excuses: &mut Vec<Lit>,
    addends: &[&Unary],
    bound: i128,
    sign: Lit,
) {
    let (first, rest) = (addends[0], &addends[1..]);
    if rest.is_empty() {
        return clauses.add(excuses.iter().copied().chain([sign * first.at_least(bound)]));
    }
    for (at, step) in first.steps().iter().enumerate() {
        // Of the values that ask the same of the last counter, one says it for all.
        let neighbour = at.checked_add_signed(sign as isize).and_then(|at| first.steps().get(at));
        if let ([last], Some(other)) = (rest, neighbour)
            && last.at_least(bound - other.weight) == last.at_least(bound - step.weight)
        {
            continue;
        }
        excuses.push(if sign > 0 {
            neighbour.map_or(BOTTOM, |it| it.literal)
        } else {
            -step.literal
        });
        state_reached(clauses, excuses, rest, bound - step.weight, sign);
        excuses.pop();
    }
}
