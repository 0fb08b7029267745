//! Numbers in the order encoding, and their addition: the step of a generalised totalizer.
//!
//! If x is at least i and y at least j, their sum is at least i + j. That is one clause for each
//! pair of values. For `a + b`:
//!
//! ```text
//! ~a | at least 1      ~b | at least 1      ~a | ~b | at least 2
//! ```
//!
//! The pair of the true values sets the literal of the true sum, so denying a literal bounds the
//! sum from above. The mirror image, "if x is at most i and y at most j", bounds it from below.
//! Both hold when each literal has its meaning, so they remove no solution.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::normal::{SumPart, WeightedLit, any};
use crate::passes::Cutoff;
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::solve::sat::cnf::nodes::Demand;

/// Repeats are first removed from a list of sums when it is this long.
const FIRST_ROOM: Cutoff<usize> = Cutoff { name: "repeated sums", usual: 1 << 10, low: 2 };

/// A number with one literal for each value that it can take: "it is at least this".
#[derive(Clone, Debug)]
pub(crate) struct Unary {
    /// With rising weights. The first literal is [`TOP`].
    steps: Vec<WeightedLit>,
}

impl Unary {
    /// The weight of the true term of a part, or 0. Its literals are exact.
    pub fn of(clauses: &mut Clauses, part: SumPart) -> Self {
        if part.is_ladder {
            let mut steps = vec![WeightedLit { literal: TOP, weight: 0 }];
            for term in part.terms {
                steps.push(WeightedLit {
                    weight: steps[steps.len() - 1].weight + term.weight,
                    ..*term
                });
            }
            return Self { steps };
        }
        let mut terms = part.terms.to_vec();
        terms.sort_by_key(|term| -term.weight);
        let (mut steps, mut above) = (Vec::with_capacity(terms.len() + 1), BOTTOM);
        for equal in terms.chunk_by(|one, other| one.weight == other.weight) {
            equal.iter().for_each(|term| clauses.add([-term.literal, -above]));
            if equal[0].weight > 0 {
                above = any(clauses, equal.iter().map(|term| term.literal).chain([above]));
                steps.push(WeightedLit { literal: above, weight: equal[0].weight });
            }
        }
        steps.push(WeightedLit { literal: TOP, weight: 0 });
        steps.reverse();
        Self { steps }
    }

    /// The number with these steps, whose weights rise. Each literal is exact, and the first is [`TOP`].
    pub fn with_steps(steps: Vec<WeightedLit>) -> Self {
        Self { steps }
    }

    /// Each value, with the literal that says that it is reached.
    pub fn steps(&self) -> &[WeightedLit] {
        &self.steps
    }

    /// Each value, with a literal that says that it is taken.
    pub(super) fn values(&self, clauses: &mut Clauses) -> Vec<WeightedLit> {
        let each = |(at, step): (usize, &WeightedLit)| {
            let differs = any(clauses, [-step.literal, self.literal(at + 1)].into_iter());
            WeightedLit { literal: -differs, ..*step }
        };
        self.steps.iter().enumerate().skip(1).map(each).collect()
    }

    /// One if the literal holds, else zero.
    pub fn bit(literal: Lit) -> Self {
        let one = (literal != BOTTOM).then_some(WeightedLit { literal, weight: 1 });
        Self { steps: [WeightedLit { literal: TOP, weight: 0 }].into_iter().chain(one).collect() }
    }

    /// Terms that add up to the number: each literal, with what it adds to the one before.
    pub fn increments(&self) -> impl Iterator<Item = WeightedLit> {
        let pairs = self.steps.iter().tuple_windows();
        pairs.map(|(below, step)| WeightedLit { weight: step.weight - below.weight, ..*step })
    }

    pub fn at_least(&self, bound: i128) -> Lit {
        self.literal(self.steps.partition_point(|step| step.weight < bound))
    }

    fn literal(&self, position: usize) -> Lit {
        self.steps.get(position).map_or(BOTTOM, |step| step.literal)
    }

    fn most(&self) -> i128 {
        self.steps[self.steps.len() - 1].weight
    }

    fn has_gaps(&self) -> bool {
        self.most() - self.steps[0].weight >= self.steps.len() as i128
    }

    /// Fresh literals for some values. `ordered` adds that each implies the one below.
    fn over(clauses: &mut Clauses, mut values: Vec<i128>, ordered: bool) -> Self {
        values.sort_unstable();
        values.dedup();
        let mut steps = vec![WeightedLit { literal: TOP, weight: values[0] }];
        for &weight in &values[1..] {
            let literal = clauses.fresh();
            if ordered {
                clauses.add([-literal, steps[steps.len() - 1].literal]);
            }
            steps.push(WeightedLit { literal, weight });
        }
        Self { steps }
    }

    /// The sum, clamped to a window. `need` is that of its literals.
    pub(super) fn plus(
        &self,
        other: &Self,
        clauses: &mut Clauses,
        window: RangeInclusive<i128>,
        need: Demand,
    ) -> Self {
        let (floor, ceiling) = window.into_inner();
        let value = |(i, j): (usize, usize)| {
            (self.steps[i].weight + other.steps[j].weight).clamp(floor, ceiling)
        };
        // Of the pairs that are clamped to one end, the nearest implies the rest.
        let pairs = self.steps.iter().enumerate().flat_map(|(i, step)| {
            let first = other.steps.partition_point(|next| step.weight + next.weight <= floor);
            let last = other.steps.partition_point(|next| step.weight + next.weight < ceiling);
            (first.saturating_sub(1)..=last.min(other.steps.len() - 1)).map(move |j| (i, j))
        });
        // Without gaps, the other clauses already order the literals.
        let ordered = self.has_gaps() || other.has_gaps();
        let values = distinct(pairs.clone().map(value), clauses.passes().cutoff(FIRST_ROOM));
        let sum = Self::over(clauses, values, ordered);
        let (mut reached_ceiling, bottom) = (usize::MAX, sum.steps[0].weight);
        for (i, j) in pairs {
            let at = sum.steps.partition_point(|step| step.weight < value((i, j)));
            let implied =
                value((i, j)) == ceiling && std::mem::replace(&mut reached_ceiling, j) == j;
            if need.negative() && !implied {
                clauses.add([-self.literal(i), -other.literal(j), sum.literal(at)]);
            }
            let implied = i + 1 < self.steps.len() && value((i + 1, j)) == bottom;
            if need.positive() && !implied {
                clauses.add([self.literal(i + 1), other.literal(j + 1), -sum.literal(at + 1)]);
            }
        }
        sum
    }

    /// The remainder and the carry of an exact number that is less than twice `radix`.
    pub(super) fn split(self, clauses: &mut Clauses, radix: i128) -> (Self, Self) {
        debug_assert!(self.most() < 2 * radix, "a carry is more than one");
        let carry = self.at_least(radix);
        if carry == BOTTOM {
            return (self, Self::bit(BOTTOM));
        }
        let residues = self.steps.iter().map(|step| step.weight % radix).collect();
        let digit = Self::over(clauses, residues, true);
        for &WeightedLit { literal, weight } in &digit.steps[1..] {
            let (low, high) = (self.at_least(weight), self.at_least(weight + radix));
            clauses.add([-high, literal]);
            clauses.add([-low, carry, literal]);
            clauses.add([-literal, low]);
            clauses.add([-literal, -carry, high]);
        }
        (digit, Self::bit(carry))
    }
}

/// The values with most repeats removed, in memory that follows the number of distinct ones.
fn distinct(values: impl Iterator<Item = i128>, mut room: usize) -> Vec<i128> {
    let mut kept = Vec::new();
    for value in values {
        kept.push(value);
        if kept.len() == room {
            kept.sort_unstable();
            kept.dedup();
            room = room.max(2 * kept.len());
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::sat::cnf::nodes::record;

    /// The clauses of the sum of the atoms 2 and 3, whose literals are 4 and 5.
    fn added(window: RangeInclusive<i128>, need: Demand) -> Vec<Vec<Lit>> {
        record(3, 3, |nodes| {
            _ = Unary::bit(2).plus(&Unary::bit(3), &mut nodes.clauses, window, need)
        })
    }

    #[test]
    fn each_polarity_has_its_own_clauses() {
        assert_eq!(added(0..=2, Demand::NEGATIVE), [vec![-3, 4], vec![-2, 4], vec![-2, -3, 5]]);
        assert_eq!(added(0..=2, Demand::POSITIVE), [vec![2, 3, -4], vec![2, -5], vec![3, -5]]);
    }

    #[test]
    fn sums_beyond_the_window_get_no_literal() {
        assert_eq!(added(0..=1, Demand::NEGATIVE), [[-3, 4], [-2, 4]]);
    }
}
