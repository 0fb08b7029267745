//! A counter for a sum, which any number of bounds can share. It is a balanced tree of additions:
//! in unary where that fits a budget, since unary propagates best, and else in digits.
//!
//! A subtree counts only in a window. For "at least 9 of 10", a half that has 3 or fewer can no
//! longer reach the bound, so its values 0 to 3 are one value. Likewise all values above the
//! greatest bound are one. No bound tells merged values apart, so each gets the same answer.
//!
//! `pindakaas` has a totalizer too, which encodes one asserted bound in 64 bits. This one also gives
//! literals for bounds that are chosen later, as optimisation needs, and its windows make it
//! smaller. These are the clauses of one upper bound, with the new variables in brackets:
//!
//! | sum | at most | here | `pindakaas` 0.6.1 |
//! |---|--:|--:|--:|
//! | 100 weights of 1 | 10 | 1,407 (427) | 1,694 (406) |
//! | | 50 | 3,073 (573) | 3,655 (574) |
//! | | 90 | 1,233 (413) | 3,734 (588) |
//! | the weights 1 to 30 | 232 | 7,841 (640) | 8,187 (736) |
//! | | 420 | 1,367 (284) | 8,532 (813) |

use std::ops::RangeInclusive;

use super::digits::{Digits, places};
use super::normal::{Sum, SumPart, WeightedLit, heaviest};
use super::unary::Unary;
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit};
use crate::solve::sat::cnf::nodes::Demand;

/// The largest that fits the budget is taken.
const RADICES: [i128; 3] = [16, 8, 4];

#[derive(Debug)]
pub(crate) enum Total {
    Unary(Unary),
    Digits(Digits),
}

/// The shape of a counter, before any clause is made.
pub(in crate::solve::sat::cnf) struct Tree<'a> {
    parts: Vec<SumPart<'a>>,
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
        Tree::new(sum.parts(), bounds).build(clauses, Demand::NEGATIVE, budget)
    }

    /// The same for the number of true literals.
    pub fn counting(clauses: &mut Clauses, literals: &[Lit], up_to: i128) -> Self {
        let terms: Vec<_> =
            literals.iter().map(|&literal| WeightedLit { literal, weight: 1 }).collect();
        Tree::new(terms.chunks(1).map(SumPart::exclusive), 1..=up_to).build(
            clauses,
            Demand::NEGATIVE,
            i128::MAX,
        )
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
    pub fn new(parts: impl Iterator<Item = SumPart<'a>>, bounds: RangeInclusive<i128>) -> Self {
        let mut parts: Vec<_> = parts.collect();
        // Equal weights together make few distinct sums. A large part ends up near the root.
        parts.sort_by_key(|part| (part.terms.len(), heaviest(*part)));
        let most = parts.iter().copied().map(heaviest).sum();
        Self { parts, most, bounds }
    }

    /// The clauses of a unary counter in one polarity, at most.
    pub fn unary_clauses(&self) -> i128 {
        self.unary_size(&self.parts)
    }

    /// Where to cut two or more parts in two, and the clauses of a unary counter for each side. A few
    /// bounds cost less on those two than the last addition does.
    pub fn best_cut(&self) -> (usize, i128) {
        let [balanced, last] = [halves(&self.parts).0.len(), self.parts.len() - 1].map(|cut| {
            let (left, right) = self.parts.split_at(cut);
            (cut, self.unary_size(left).saturating_add(self.unary_size(right)))
        });
        if last.1 < balanced.1 { last } else { balanced }
    }

    /// The two counters, which add up to the sum.
    pub fn addends(&self, clauses: &mut Clauses, cut: usize, need: Demand) -> [Unary; 2] {
        <[_; 2]>::from(self.parts.split_at(cut)).map(|side| self.unary(clauses, side, need).0)
    }

    fn unary_size(&self, parts: &[SumPart]) -> i128 {
        Self::size(parts, |one, other, most| {
            let (floor, ceiling) = self.window(most).into_inner();
            let (pairs, width) = (one.saturating_mul(other), ceiling.min(most) - floor + 1);
            (pairs.min(width), pairs.min(width.saturating_mul(one.min(other))))
        })
    }

    fn digit_clauses(&self, radix: i128) -> i128 {
        Self::size(&self.parts, |one, other, most| {
            let (one, other) = (one.min(radix), other.min(radix));
            let each = 2 * one * other + 7 * (one + other);
            (one * other, each * places(radix, most).count() as i128)
        })
    }

    pub fn build(&self, clauses: &mut Clauses, need: Demand, budget: i128) -> Total {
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

    fn unary(&self, clauses: &mut Clauses, parts: &[SumPart], need: Demand) -> (Unary, i128) {
        match parts {
            _ if clauses.failed() => (Unary::bit(BOTTOM), 0),
            [part] => (Unary::of(clauses, *part), heaviest(*part)),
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
    fn size(parts: &[SumPart], step: impl Fn(i128, i128, i128) -> (i128, i128) + Copy) -> i128 {
        fn of(parts: &[SumPart], step: impl Fn(i128, i128, i128) -> (i128, i128) + Copy) -> Size {
            if let [part] = parts {
                let most = heaviest(*part);
                return Size { most, values: most.min(part.terms.len() as i128) + 1, clauses: 0 };
            }
            let (left, right) = halves(parts);
            let (left, right) = (of(left, step), of(right, step));
            let most = left.most + right.most;
            let (values, clauses) = step(left.values, right.values, most);
            let clauses = clauses.saturating_add(left.clauses).saturating_add(right.clauses);
            Size { most, values, clauses }
        }
        of(parts, step).clauses
    }
}

fn digits(clauses: &mut Clauses, parts: &[SumPart], radix: i128) -> Digits {
    match parts {
        _ if clauses.failed() => Digits::of(clauses, SumPart::exclusive(&[]), radix),
        [part] => Digits::of(clauses, *part, radix),
        _ => {
            let (left, right) = halves(parts);
            digits(clauses, left, radix).plus(&digits(clauses, right, radix), clauses)
        }
    }
}

/// Two runs with about as many terms each. Neither is empty.
fn halves<'p, 'a>(parts: &'p [SumPart<'a>]) -> (&'p [SumPart<'a>], &'p [SumPart<'a>]) {
    let half = parts.iter().map(|part| part.terms.len()).sum::<usize>() / 2;
    let mut terms = 0;
    let fitting = parts.iter().take_while(|part| {
        terms += part.terms.len();
        terms <= half
    });
    parts.split_at(fitting.count().clamp(1, parts.len() - 1))
}

#[cfg(test)]
mod tests {
    use pindakaas::constraint::linear::{Comparator, LinExp, Linear, LinearEncoder};
    use pindakaas::encoder::totalizer::TotalizerEncoder;
    use pindakaas::{ClauseDatabase, Cnf, Encoder};

    use super::*;
    use crate::solve::sat::cnf::nodes::record;

    /// The clauses and the new variables of an upper bound: here, and by `pindakaas`.
    fn sizes(weights: &[i64], most: i64) -> [(usize, usize); 2] {
        let term = |(literal, &weight): (Lit, &i64)| WeightedLit { literal, weight: weight.into() };
        let terms: Vec<_> = (2..).zip(weights).map(term).collect();
        let (last_atom, bound, mut last) = (weights.len() as i64 + 1, i128::from(most) + 1, 0);
        let own = record(last_atom, last_atom, |nodes| {
            let (clauses, tree) = (
                &mut nodes.clauses,
                Tree::new(terms.chunks(1).map(SumPart::exclusive), bound..=bound),
            );
            let passes = tree.build(clauses, Demand::NEGATIVE, i128::MAX).at_least(clauses, bound);
            clauses.add([-passes]);
            last = clauses.variables();
        });

        let mut cnf = Cnf::default();
        let inputs = cnf.new_var_range(weights.len()).map(Into::into);
        let terms: Vec<_> = inputs.zip(weights.iter().copied()).collect();
        let bound = Linear::new(LinExp::from_terms(&terms), Comparator::LessEq, most);
        LinearEncoder::<TotalizerEncoder>::default().encode(&mut cnf, &bound).unwrap();
        let theirs = (cnf.iter().count(), cnf.num_vars() - weights.len());
        [(own.len(), last as usize - weights.len() - 1), theirs]
    }

    #[test]
    fn the_sizes_are_those_that_the_header_states() {
        let rising: Vec<_> = (1..=30).collect();
        assert_eq!(sizes(&[1; 100], 10), [(1407, 427), (1694, 406)]);
        assert_eq!(sizes(&[1; 100], 50), [(3073, 573), (3655, 574)]);
        assert_eq!(sizes(&[1; 100], 90), [(1233, 413), (3734, 588)]);
        assert_eq!(sizes(&rising, 232), [(7841, 640), (8187, 736)]);
        assert_eq!(sizes(&rising, 420), [(1367, 284), (8532, 813)]);
    }
}
