//! Numbers as digits, each in the order encoding: a modulo totalizer. Its size follows the
//! logarithm of the sum, so it serves where a unary counter would be too large.
//!
//! Addition goes digit by digit, with a carry, as on paper. In base 4, `7a + 5b` has the low digit
//! `3a + b` modulo 4, and the high digit `a + b` and the carry. It is at least 6, which is written
//! 12, if the high digit passes 1, or reaches 1 while the low one reaches 2.
//!
//! A digit falls when its carry rises, so one polarity would not do. All literals here are exact:
//! the inputs determine them, and their clauses remove no solution.

use std::collections::HashMap;

use super::normal::{SumPart, WeightedLit, heaviest};
use super::unary::Unary;
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::solve::sat::cnf::nodes::Demand;

#[derive(Debug)]
pub(crate) struct Digits {
    radix: i128,
    most: i128,
    /// The lowest first, and just enough of them for `most`.
    digits: Vec<Unary>,
    /// By a number of low digits and a bound: "those digits reach the bound".
    comparisons: HashMap<(usize, i128), Lit>,
}

impl Digits {
    pub(super) fn of(clauses: &mut Clauses, part: SumPart, radix: i128) -> Self {
        let most = heaviest(part);
        let ladder = part.is_ladder.then(|| Unary::of(clauses, part).values(clauses));
        let terms = ladder.as_deref().unwrap_or(part.terms);
        let digits = places(radix, most).map(|place| {
            let digit =
                |term: &WeightedLit| WeightedLit { weight: term.weight / place % radix, ..*term };
            Unary::of(clauses, SumPart::exclusive(&terms.iter().map(digit).collect::<Vec<_>>()))
        });
        Self { radix, most, digits: digits.collect(), comparisons: HashMap::new() }
    }

    pub(super) fn plus(&self, other: &Self, clauses: &mut Clauses) -> Self {
        let (radix, most) = (self.radix, self.most + other.most);
        let (mut digits, mut carry) = (Vec::new(), Unary::bit(BOTTOM));
        for (position, place) in places(radix, most).enumerate() {
            let addends = [self, other].into_iter().filter_map(|side| side.digits.get(position));
            let mut sum = carry;
            for addend in addends.filter(|addend| addend.at_least(1) != BOTTOM) {
                sum = match sum.at_least(1) {
                    BOTTOM => addend.clone(),
                    _ => sum.plus(addend, clauses, 0..=most / place, Demand::BOTH),
                };
            }
            let digit;
            (digit, carry) = sum.split(clauses, radix);
            digits.push(digit);
        }
        Self { radix, most, digits, comparisons: HashMap::new() }
    }

    /// Bounds that end in the same digits share the gates for those.
    pub(super) fn at_least(&mut self, clauses: &mut Clauses, bound: i128) -> Lit {
        if bound <= 0 || bound > self.most {
            return if bound <= 0 { TOP } else { BOTTOM };
        }
        let mut lower = TOP;
        for (position, place) in places(self.radix, self.most).enumerate() {
            let (digit, wanted) = (&self.digits[position], bound / place % self.radix);
            let (reaches, passes) = (digit.at_least(wanted), digit.at_least(wanted + 1));
            let key = (position, wanted * place + bound % place);
            lower = match lower {
                TOP => reaches,
                BOTTOM => passes,
                _ if reaches == passes => passes,
                _ => *self.comparisons.entry(key).or_insert_with(|| {
                    let head = clauses.fresh();
                    clauses.add([-passes, head]);
                    clauses.add([-reaches, -lower, head]);
                    clauses.add([-head, reaches]);
                    clauses.add([-head, passes, lower]);
                    head
                }),
            };
        }
        lower
    }
}

/// The powers of the radix up to `most`.
pub(super) fn places(radix: i128, most: i128) -> impl Iterator<Item = i128> {
    let powers = std::iter::successors(Some(1_i128), move |place| place.checked_mul(radix));
    powers.take_while(move |&place| place <= most)
}
