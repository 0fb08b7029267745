//! One number as literals: `offset + unit * count`, where the count is from 0 to some most.
//!
//! ```text
//! 100, 150 or 200     100 + 50 * count     in order:   count >= 1, count >= 2
//! 0 to 1,000,000      0 + 1 * count        in binary:  20 bits
//! ```
//!
//! Every literal is exact, and each value has one assignment to them.

use std::rc::Rc;

use itertools::Itertools;

use crate::model::{Interval, gcd};
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::solve::sat::cnf::sum::{Sum, SumPart, Unary, WeightedLit};

#[derive(Clone, Debug)]
pub(super) struct SpeltNumber {
    pub offset: i128,
    /// It is positive.
    pub unit: i128,
    pub most: i128,
    pub count: CountLiterals,
}

#[derive(Clone, Debug)]
pub(super) enum CountLiterals {
    /// Its least value is 0.
    Order(Rc<Unary>),
    /// The lowest bit first.
    Binary(Rc<[Lit]>),
}

impl SpeltNumber {
    pub fn constant(value: i128) -> Self {
        Self::ordered(vec![WeightedLit { literal: TOP, weight: value }])
    }

    /// From each value with the literal that says that it is reached, rising.
    pub fn ordered(mut steps: Vec<WeightedLit>) -> Self {
        let offset = steps[0].weight;
        let unit = steps.iter().fold(0, |unit, step| gcd(unit, step.weight - offset)).max(1);
        steps.iter_mut().for_each(|step| step.weight = (step.weight - offset) / unit);
        let most = steps[steps.len() - 1].weight;
        Self { offset, unit, most, count: CountLiterals::Order(Rc::new(Unary::with_steps(steps))) }
    }

    pub fn binary(bits: Vec<Lit>, most: i128) -> Self {
        Self { offset: 0, unit: 1, most, count: CountLiterals::Binary(bits.into()) }
    }

    /// A new variable with these values, which rise. A solver first tries the one nearest to zero.
    pub fn among(clauses: &mut Clauses, values: impl Iterator<Item = i128>) -> Self {
        let mut steps: Vec<WeightedLit> = Vec::new();
        for weight in values {
            let literal = steps.last().map_or(TOP, |below| {
                let literal = if weight > 0 { -clauses.fresh() } else { clauses.fresh() };
                clauses.add([-literal, below.literal]);
                literal
            });
            steps.push(WeightedLit { literal, weight });
        }
        Self::ordered(steps)
    }

    /// The weight of the one literal that holds, or zero. One does if they are `exhaustive`.
    pub fn of_weights(clauses: &mut Clauses, cases: &[(Lit, i128)], exhaustive: bool) -> Self {
        let mut sum = Sum::default();
        let base = cases.iter().map(|case| case.1).min().filter(|_| exhaustive).unwrap_or(0);
        sum.add_exclusive(clauses, cases.iter().map(|&(literal, weight)| (literal, weight - base)));
        let count = Unary::of(clauses, SumPart::exclusive(&sum.terms));
        let step =
            |step: &WeightedLit| WeightedLit { weight: step.weight + sum.constant + base, ..*step };
        Self::ordered(count.steps().iter().map(step).collect())
    }

    pub fn range(&self) -> Interval {
        Interval::new(0, self.most).scaled(self.unit).plus(Interval::point(self.offset))
    }

    pub fn as_ordered(&self) -> Option<&Unary> {
        match &self.count {
            CountLiterals::Order(count) => Some(count),
            CountLiterals::Binary(_) => None,
        }
    }

    /// The count alone.
    pub fn bare(&self) -> Self {
        Self { offset: 0, unit: 1, ..self.clone() }
    }

    /// Itself times a factor other than zero. A negative one counts from the other end.
    pub fn scaled(&self, factor: i128) -> Self {
        let (offset, unit) = (self.offset * factor, self.unit * factor.abs());
        if factor > 0 {
            return Self { offset, unit, ..self.clone() };
        }
        let (most, count) = match &self.count {
            CountLiterals::Order(count) => {
                let above = count.steps().iter().skip(1).map(|step| step.literal).chain([BOTTOM]);
                let flipped = |(step, above): (&WeightedLit, Lit)| WeightedLit {
                    literal: -above,
                    weight: self.most - step.weight,
                };
                let mut steps = count.steps().iter().zip(above).map(flipped).collect_vec();
                steps.reverse();
                (self.most, CountLiterals::Order(Rc::new(Unary::with_steps(steps))))
            }
            CountLiterals::Binary(bits) => (
                (1 << bits.len()) - 1,
                CountLiterals::Binary(bits.iter().map(|bit| -bit).collect()),
            ),
        };
        Self { offset: offset - unit * most, unit, most, count }
    }

    /// The number is its offset plus the weights of those of these that hold.
    pub fn terms(&self) -> Vec<WeightedLit> {
        let scaled = |term: WeightedLit| WeightedLit { weight: term.weight * self.unit, ..term };
        match &self.count {
            CountLiterals::Order(count) => count.increments().map(scaled).collect(),
            CountLiterals::Binary(bits) => (bits.iter().enumerate())
                .map(|(place, &literal)| scaled(WeightedLit { literal, weight: 1 << place }))
                .collect(),
        }
    }

    /// Adds itself to a sum.
    pub fn add_to(&self, sum: &mut Sum) {
        sum.constant += self.offset;
        match self.count {
            CountLiterals::Order(_) => sum.add_ladder(self.terms().into_iter()),
            CountLiterals::Binary(_) => {
                self.terms().into_iter().for_each(|bit| sum.add_ladder([bit].into_iter()))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_negative_multiple_counts_down_from_the_greatest_value() {
        let step = |(literal, weight)| WeightedLit { literal, weight };
        let number = SpeltNumber::ordered([(TOP, 100), (2, 150), (3, 250)].map(step).into());
        assert_eq!((number.offset, number.unit, number.most), (100, 50, 3));
        let negated = number.scaled(-2);
        assert_eq!(
            (negated.offset, negated.terms()),
            (-500, [(-3, 200), (-2, 100)].map(step).into())
        );
    }
}
