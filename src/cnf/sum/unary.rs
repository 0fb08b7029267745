//! Numbers in the order encoding, and their addition: the step of a generalised totalizer.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::{Part, Term, any};
use crate::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::cnf::nodes::Need;

/// A number with one literal for each value that it can take: "it is at least this".
#[derive(Clone, Debug)]
pub(crate) struct Unary {
    /// With rising weights. The first literal is [`TOP`].
    steps: Vec<Term>,
}

impl Unary {
    /// The weight of the true term of a part, or 0. Its literals are exact.
    pub fn of(clauses: &mut Clauses, part: Part) -> Self {
        let mut terms = part.to_vec();
        terms.sort_by_key(|term| -term.weight);
        let (mut steps, mut above) = (Vec::with_capacity(terms.len() + 1), BOTTOM);
        for equal in terms.chunk_by(|one, other| one.weight == other.weight) {
            equal.iter().for_each(|term| clauses.add([-term.literal, -above]));
            if equal[0].weight > 0 {
                above = any(clauses, equal.iter().map(|term| term.literal).chain([above]));
                steps.push(Term { literal: above, weight: equal[0].weight });
            }
        }
        steps.push(Term { literal: TOP, weight: 0 });
        steps.reverse();
        Self { steps }
    }

    /// One if the literal holds, else zero.
    pub(super) fn bit(literal: Lit) -> Self {
        let one = (literal != BOTTOM).then_some(Term { literal, weight: 1 });
        Self { steps: [Term { literal: TOP, weight: 0 }].into_iter().chain(one).collect() }
    }

    /// Terms that add up to the number: each literal, with what it adds to the one before.
    pub fn increments(&self) -> impl Iterator<Item = Term> {
        let pairs = self.steps.iter().tuple_windows();
        pairs.map(|(below, step)| Term { weight: step.weight - below.weight, ..*step })
    }

    pub(super) fn at_least(&self, bound: i128) -> Lit {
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
        let mut steps = vec![Term { literal: TOP, weight: values[0] }];
        for &weight in &values[1..] {
            let literal = clauses.fresh();
            if ordered {
                clauses.add([-literal, steps[steps.len() - 1].literal]);
            }
            steps.push(Term { literal, weight });
        }
        Self { steps }
    }

    /// The sum, clamped to a window. `need` is that of its literals.
    pub(super) fn plus(
        &self,
        other: &Self,
        clauses: &mut Clauses,
        window: RangeInclusive<i128>,
        need: Need,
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
        let sum = Self::over(clauses, distinct(pairs.clone().map(value)), ordered);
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
        let carry = self.at_least(radix);
        if carry == BOTTOM {
            return (self, Self::bit(BOTTOM));
        }
        let residues = self.steps.iter().map(|step| step.weight % radix).collect();
        let digit = Self::over(clauses, residues, true);
        for &Term { literal, weight } in &digit.steps[1..] {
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
fn distinct(values: impl Iterator<Item = i128>) -> Vec<i128> {
    let mut kept = Vec::new();
    let mut room = 1 << 10;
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
