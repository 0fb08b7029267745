//! Finds the ranges that follow only from several linear constraints together.
//!
//! ```text
//! x + y =< 10.   x - y =< 2.        Their sum is 2x =< 12, so x is at most 6.
//! ```
//!
//! For each number that lacks an end, all other such numbers are eliminated in turn, as Fourier and
//! Motzkin did. A positive combination of inequalities holds in every solution, and so does one
//! that is divided by its common factor and rounded. Any may be dropped, which keeps the work small.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};

use super::definitions::NumberDefinition;
use super::interval::Interval;
use super::linear::{LinearSum, NumberId, gcd};
use super::propagate::{Contradiction, Deduction, RangeSearch};

/// With more numbers that lack an end, nothing is tried.
const MOST_UNKNOWNS: usize = 24;

/// No more inequalities than this are kept at a time.
const MOST_INEQUALITIES: usize = 200;

/// For some terms with no common factor, the constant with which they add up to at most zero.
#[derive(Clone, Default)]
struct Inequalities(BTreeMap<Vec<(NumberId, i128)>, i128>);

pub(super) fn project(search: &mut RangeSearch) -> Deduction {
    let numbers = search.numbers;
    let is_sum =
        |number: &NumberId| matches!(numbers.definitions[number.0], NumberDefinition::Sum(_));
    let unknown = numbers.ids().filter(|it| !is_sum(it) && !search.ranges[it.0].is_finite());
    let unknown = unknown.collect_vec();
    if unknown.is_empty() || unknown.len() > MOST_UNKNOWNS {
        return Ok(());
    }
    let mut known = Inequalities::default();
    for number in numbers.ids().filter(|it| is_sum(it) || unknown.contains(it)) {
        let Ok(mut sum) = numbers.flattened(&LinearSum::of(number)) else { continue };
        let bounded = sum.terms.extract_if(.., |term| !unknown.contains(&term.0));
        let bounded = bounded.map(|(other, factor)| search.ranges[other.0].scaled(-factor));
        let within = bounded.fold(search.ranges[number.0], Interval::plus);
        for (sign, within) in [(1, within), (-1, within.negated())] {
            let parts = [(&sum, sign), (&LinearSum::constant(within.high), -1)];
            within.has_high().then(|| known.add(LinearSum::total(parts).ok())).transpose()?;
        }
    }
    for &number in &unknown {
        let mut left = known.clone();
        while let Some(other) = left.cheapest_but(number) {
            left = left.without(other)?;
        }
        for (terms, constant) in left.0 {
            let range = if terms[0].1 > 0 {
                Interval::at_most(-constant)
            } else {
                Interval::at_least(constant)
            };
            search.narrow(number, range)?;
        }
    }
    search.settle()
}

impl Inequalities {
    /// Notes that a sum is at most zero, unless it was too large to work out.
    fn add(&mut self, sum: Option<LinearSum>) -> Deduction {
        let Some(LinearSum { constant, mut terms }) = sum else { return Ok(()) };
        if terms.is_empty() {
            return if constant > 0 { Err(Contradiction) } else { Ok(()) };
        }
        let factor = terms.iter().fold(0, |common, term| gcd(common, term.1.abs()));
        terms.iter_mut().for_each(|term| term.1 /= factor);
        let constant = -(-constant).div_euclid(factor);
        if self.0.len() < MOST_INEQUALITIES || terms.len() == 1 {
            self.0.entry(terms).and_modify(|old| *old = constant.max(*old)).or_insert(constant);
        }
        Ok(())
    }

    /// The number, other than one, that the fewest inequalities have.
    fn cheapest_but(&self, kept: NumberId) -> Option<NumberId> {
        let uses = self.0.keys().flatten().map(|term| term.0).filter(|&it| it != kept).counts();
        uses.into_iter().min_by_key(|&(number, count)| (count, number)).map(|(number, _)| number)
    }

    /// What follows for the other numbers. If an equation has this one, it is enough to use that.
    fn without(&self, number: NumberId) -> Result<Self, Contradiction> {
        let (mut rest, mut above, mut below) = (Self::default(), Vec::new(), Vec::new());
        for (terms, &constant) in &self.0 {
            let sum = LinearSum { constant, terms: terms.clone() };
            match terms.iter().find(|term| term.0 == number) {
                Some(&(_, factor @ 1..)) => above.push((sum, factor)),
                Some(&(_, factor)) => below.push((sum, -factor)),
                None => rest.add(Some(sum))?,
            }
        }
        let is_equation =
            |sum: &&LinearSum| self.0.get(&sum.negated().terms) == Some(&-sum.constant);
        let equation = above.iter().map(|it| &it.0).find(is_equation).map(|it| (it, it.negated()));
        for ((one, rises), (other, falls)) in iproduct!(&above, &below) {
            if equation.as_ref().is_none_or(|(upper, lower)| *upper == one || lower == other) {
                rest.add(LinearSum::total([(one, *falls), (other, *rises)]).ok())?;
            }
        }
        Ok(rest)
    }
}
