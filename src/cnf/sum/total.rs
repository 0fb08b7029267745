//! A counter for a sum, which any number of bounds can share. It is a balanced tree of additions:
//! in unary where that fits a budget, since unary propagates best, and else in digits.

use std::ops::RangeInclusive;

use super::digits::{Digits, places};
use super::{Part, Sum, Term, Unary, heaviest};
use crate::cnf::clauses::{BOTTOM, Clauses, Lit};
use crate::cnf::nodes::Need;

/// The largest that fits the budget is taken.
const RADICES: [i128; 3] = [16, 8, 4];

#[derive(Debug)]
pub(crate) enum Total {
    Unary(Unary),
    Digits(Digits),
}

/// The shape of a counter, before any clause is made.
pub(super) struct Tree<'a> {
    parts: Vec<Part<'a>>,
    most: i128,
    /// The bounds that will be asked for.
    bounds: RangeInclusive<i128>,
}

/// An upper bound on what a subtree takes.
#[derive(Clone, Copy)]
struct Size {
    most: i128,
    values: i128,
    clauses: i128,
}

impl Total {
    /// A counter that only limits the parts of a sum from above, by bounds in a range.
    pub fn limiting(
        clauses: &mut Clauses,
        sum: &Sum,
        bounds: RangeInclusive<i128>,
        budget: i128,
    ) -> Self {
        Tree::new(sum.parts(), bounds).build(clauses, Need::NEGATIVE, budget)
    }

    /// The same for the number of true literals.
    pub fn counting(clauses: &mut Clauses, literals: &[Lit], up_to: i128) -> Self {
        let terms: Vec<_> = literals.iter().map(|&literal| Term { literal, weight: 1 }).collect();
        Tree::new(terms.chunks(1), 1..=up_to).build(clauses, Need::NEGATIVE, i128::MAX)
    }

    /// "The parts add up to at least `bound`", which is one of those that were announced.
    pub fn at_least(&mut self, clauses: &mut Clauses, bound: i128) -> Lit {
        match self {
            Total::Unary(number) => number.at_least(bound),
            Total::Digits(number) => number.at_least(clauses, bound),
        }
    }
}

impl<'a> Tree<'a> {
    /// The bounds lie between 1 and the most that the parts can add up to.
    pub fn new(parts: impl Iterator<Item = Part<'a>>, bounds: RangeInclusive<i128>) -> Self {
        let mut parts: Vec<_> = parts.collect();
        // Equal weights together make few distinct sums. A large part ends up near the root.
        parts.sort_by_key(|part| (part.len(), heaviest(part)));
        let most = parts.iter().map(|part| heaviest(part)).sum();
        Self { parts, most, bounds }
    }

    /// The clauses of a unary counter in one polarity, at most.
    pub fn unary_clauses(&self) -> i128 {
        self.size(|one, other, most| {
            let (floor, ceiling) = self.window(most).into_inner();
            let (pairs, width) = (one.saturating_mul(other), ceiling.min(most) - floor + 1);
            (pairs.min(width), pairs.min(width.saturating_mul(one.min(other))))
        })
    }

    fn digit_clauses(&self, radix: i128) -> i128 {
        self.size(|one, other, most| {
            let (one, other) = (one.min(radix), other.min(radix));
            let each = 2 * one * other + 7 * (one + other);
            (one * other, each * places(radix, most).count() as i128)
        })
    }

    pub fn build(&self, clauses: &mut Clauses, need: Need, budget: i128) -> Total {
        if self.parts.is_empty() {
            return Total::Unary(Unary::bit(BOTTOM));
        }
        if self.unary_clauses() <= budget {
            return Total::Unary(self.unary(clauses, &self.parts, need).0);
        }
        let fitting = RADICES.into_iter().find(|&radix| self.digit_clauses(radix) <= budget);
        Total::Digits(digits(clauses, &self.parts, fitting.unwrap_or(2)))
    }

    /// Outside this window, the value of a subtree that reaches `most` decides every bound alike.
    fn window(&self, most: i128) -> RangeInclusive<i128> {
        (self.bounds.start() - 1 - (self.most - most)).max(0)..=*self.bounds.end()
    }

    fn unary(&self, clauses: &mut Clauses, parts: &[Part], need: Need) -> (Unary, i128) {
        match parts {
            _ if clauses.failed() => (Unary::bit(BOTTOM), 0),
            [part] => (Unary::of(clauses, part), heaviest(part)),
            _ => {
                let (left, right) = halves(parts);
                let (left, right) =
                    (self.unary(clauses, left, need), self.unary(clauses, right, need));
                let most = left.1 + right.1;
                (left.0.plus(&right.0, clauses, self.window(most), need), most)
            }
        }
    }

    /// `step` takes the number of values of two addends and their greatest sum, and gives the
    /// values and the clauses of the addition.
    fn size(&self, step: impl Fn(i128, i128, i128) -> (i128, i128) + Copy) -> i128 {
        fn of(parts: &[Part], step: impl Fn(i128, i128, i128) -> (i128, i128) + Copy) -> Size {
            if let [part] = parts {
                let most = heaviest(part);
                return Size { most, values: most.min(part.len() as i128) + 1, clauses: 0 };
            }
            let (left, right) = halves(parts);
            let (left, right) = (of(left, step), of(right, step));
            let most = left.most + right.most;
            let (values, clauses) = step(left.values, right.values, most);
            let clauses = clauses.saturating_add(left.clauses).saturating_add(right.clauses);
            Size { most, values, clauses }
        }
        of(&self.parts, step).clauses
    }
}

fn digits(clauses: &mut Clauses, parts: &[Part], radix: i128) -> Digits {
    match parts {
        _ if clauses.failed() => Digits::of(clauses, &[], radix),
        [part] => Digits::of(clauses, part, radix),
        _ => {
            let (left, right) = halves(parts);
            digits(clauses, left, radix).plus(&digits(clauses, right, radix), clauses)
        }
    }
}

/// Two runs with about as many terms each. Neither is empty.
fn halves<'p, 'a>(parts: &'p [Part<'a>]) -> (&'p [Part<'a>], &'p [Part<'a>]) {
    let half = parts.iter().map(|part| part.len()).sum::<usize>() / 2;
    let mut terms = 0;
    let fitting = parts.iter().take_while(|part| {
        terms += part.len();
        terms <= half
    });
    parts.split_at(fitting.count().clamp(1, parts.len() - 1))
}
