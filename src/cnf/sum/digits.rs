//! Numbers as digits, each in the order encoding: a modulo totalizer. Its size follows the
//! logarithm of the sum, so it serves where a unary counter would be too large. All literals here
//! are exact.

use std::collections::HashMap;

use super::{Part, Term, Unary, heaviest};
use crate::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::cnf::nodes::Need;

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
    pub(super) fn of(clauses: &mut Clauses, part: Part, radix: i128) -> Self {
        let most = heaviest(part);
        let digits = places(radix, most).map(|place| {
            let digit = |term: &Term| Term { weight: term.weight / place % radix, ..*term };
            Unary::of(clauses, &part.iter().map(digit).collect::<Vec<_>>())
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
                    _ => sum.plus(addend, clauses, 0..=most / place, Need::BOTH),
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
