//! Ties literals to comparisons of one sum of spelt numbers.
//!
//! | the sum | `sum >= bound` is |
//! |---|---|
//! | one number, in order | one of its own literals |
//! | numbers in order, within the budget | a clause for each value of one of its `addends` |
//! | any other | the bits of the terms that are added against the bits of those that are subtracted |
//!
//! With many bounds, the sum is first made one number, which they share.

use std::rc::Rc;

use itertools::Itertools;

use super::addends::{in_order, reached_together};
use super::circuits::{constant_bits, paired, parity};
use super::spelling::{CountLiterals, SpeltNumber};
use super::sums::{CountMultiples, Lattice, SpeltNumbers};
use crate::diagnostic::Result;
use crate::model::{Interval, LinearSum};
use crate::passes::Cutoff;
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::solve::sat::cnf::nodes::Demand;
use crate::solve::sat::cnf::sum::{Unary, need_of_bounds};

/// With more comparisons than this, a sum is made one number.
const FEW: Cutoff<usize> = Cutoff { name: "few comparisons", usual: 4, low: 1 };

/// `head` says that the sum is within an interval.
#[derive(Clone, Copy)]
pub(super) struct SumTest {
    pub within: Interval,
    pub head: Lit,
    pub need: Demand,
}

/// Literals that allow the true value of a number to be below, or above, the one that is spelt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Slack {
    pub down: Lit,
    pub up: Lit,
}

/// A sum that is ready to be compared: `offset + unit * count`.
struct Comparand {
    offset: i128,
    unit: i128,
    count: ComparedCount,
}

enum ComparedCount {
    Order(Rc<Unary>),
    /// The sum of two or three counters.
    Addends(Vec<Unary>),
    Binary(Rc<[Lit]>),
    /// The first sum less the second.
    Difference([CountMultiples; 2]),
}

impl SumTest {
    /// Where the guard holds, the sum is within the interval.
    pub fn required(guard: Lit, within: Interval) -> Self {
        Self { within, head: guard, need: Demand::POSITIVE }
    }
}

impl Slack {
    pub const NONE: Self = Self { down: BOTTOM, up: BOTTOM };
}

/// Where `guard` holds, the sum is within the interval.
pub(super) fn require(
    clauses: &mut Clauses,
    spelt: &mut SpeltNumbers,
    guard: Lit,
    sum: &LinearSum,
    within: Interval,
) -> Result<()> {
    encode(clauses, spelt, sum, &[SumTest::required(guard, within)], Slack::NONE).map(drop)
}

/// An exact literal that says that the sum is within the interval.
pub(super) fn literal(
    clauses: &mut Clauses,
    spelt: &mut SpeltNumbers,
    sum: &LinearSum,
    within: Interval,
) -> Result<Lit> {
    let range = spelt.lattice(sum)?.range;
    if range.is_within(within) || range.meet(within).is_empty() {
        return Ok(if range.is_within(within) { TOP } else { BOTTOM });
    }
    let test = SumTest { within, head: clauses.fresh(), need: Demand::BOTH };
    encode(clauses, spelt, sum, &[test], Slack::NONE).map(|_| test.head)
}

/// Says whether the sum was compared in binary.
pub(super) fn encode(
    clauses: &mut Clauses,
    spelt: &mut SpeltNumbers,
    sum: &LinearSum,
    tests: &[SumTest],
    slack: Slack,
) -> Result<bool> {
    let lattice = spelt.lattice(sum)?;
    // A test that is false and only has to imply its comparison says nothing, and so on.
    let tests = tests.iter().map(|&test| {
        let need = Demand::new(
            test.need.positive() && test.head != BOTTOM,
            test.need.negative() && test.head != TOP,
        );
        SumTest { need, ..test }
    });
    let tests = tests.filter(|test| test.need != Demand::NONE).collect_vec();
    let range = lattice.range;
    let is_open = |bound: &i128| range.low < *bound && *bound <= range.high;
    let ends = |test: &SumTest| [test.within.low, test.within.high.saturating_add(1)];
    let bounds = tests.iter().flat_map(ends).filter(is_open).minmax().into_option();
    let comparand = match bounds {
        Some((least, most)) => prepare(clauses, spelt, sum, lattice, &tests, [least, most])?,
        None => Comparand::from(SpeltNumber::constant(range.low)),
    };
    for test @ &SumTest { within, head, need } in &tests {
        if let Some(value) = within.as_point().filter(|&it| slack == Slack::NONE && range.has(it))
            && let Some(sides) = comparand.sides_if_equal(clauses, spelt, value)
        {
            equal(clauses, sides, head, need);
            continue;
        }
        let mut at_least = |bound: i128, need: Demand| match is_open(&bound) {
            true => comparand.at_least(clauses, spelt, bound, need),
            false if bound <= range.low => TOP,
            false => BOTTOM,
        };
        let [from, to] = ends(test);
        let (reaches, passes) = (at_least(from, need), at_least(to, need.signed(-1)));
        if need.positive() {
            clauses.add([-head, reaches, slack.up]);
            clauses.add([-head, -passes, slack.down]);
        }
        if need.negative() {
            let down = if within.has_low() { slack.down } else { BOTTOM };
            let up = if within.has_high() { slack.up } else { BOTTOM };
            clauses.add([head, -reaches, passes, down, up]);
        }
    }
    Ok(matches!(comparand.count, ComparedCount::Binary(_) | ComparedCount::Difference(_)))
}

/// `bounds` are the least and the greatest that the sum will be asked to reach.
fn prepare(
    clauses: &mut Clauses,
    spelt: &mut SpeltNumbers,
    sum: &LinearSum,
    Lattice { stride, .. }: Lattice,
    tests: &[SumTest],
    bounds: [i128; 2],
) -> Result<Comparand> {
    let moving = sum.terms.iter().filter(|term| spelt.get(term.0).most > 0).collect_vec();
    let is_one_ladder = matches!(moving[..], [only] if spelt.get(only.0).as_ordered().is_some());
    if is_one_ladder || tests.len() > clauses.passes().cutoff(FEW) {
        return spelt.single(clauses, sum).map(Comparand::from);
    }
    if let Some(ladders) = spelt.ladders(sum).filter(|ladders| ladders.parts().nth(1).is_some()) {
        let (offset, unit) = (ladders.constant, ladders.scale);
        let [least, most] =
            bounds.map(|bound| ceiling(bound - offset, unit).clamp(1, ladders.most()));
        let need = need_of_bounds(
            tests.iter().map(|it| (it.need, it.within.has_low(), it.within.has_high())),
        );
        if let Some(addends) =
            in_order(clauses, &ladders, least..=most, need, spelt.budget, tests.len() <= 2)
        {
            return Ok(Comparand { offset, unit, count: ComparedCount::Addends(addends) });
        }
    }
    let offset =
        sum.terms.iter().map(|&(number, factor)| spelt.get(number).offset * factor).sum::<i128>();
    let sides = [1, -1].map(|sign| {
        let own = moving.iter().filter(|term| term.1.signum() == sign);
        own.map(|&&(number, factor)| (number, spelt.get(number).unit * factor.abs() / stride))
            .collect()
    });
    Ok(Comparand {
        offset: offset + sum.constant,
        unit: stride,
        count: ComparedCount::Difference(sides),
    })
}

fn ceiling(dividend: i128, divisor: i128) -> i128 {
    -(-dividend).div_euclid(divisor)
}

/// `head` says that two numbers have the same bits.
fn equal(clauses: &mut Clauses, [one, other]: [Rc<[Lit]>; 2], head: Lit, need: Demand) {
    for (a, b) in paired(&one, &other).filter(|_| need.positive()) {
        clauses.add([-head, a, -b]);
        clauses.add([-head, -a, b]);
    }
    if need.negative() {
        let differences =
            paired(&one, &other).map(|(a, b)| parity(clauses, [a, b, BOTTOM])).collect_vec();
        clauses.add(differences.into_iter().chain([head]));
    }
}

impl From<SpeltNumber> for Comparand {
    fn from(SpeltNumber { offset, unit, count, .. }: SpeltNumber) -> Self {
        let count = match count {
            CountLiterals::Order(count) => ComparedCount::Order(count),
            CountLiterals::Binary(bits) => ComparedCount::Binary(bits),
        };
        Self { offset, unit, count }
    }
}

impl Comparand {
    fn at_least(
        &self,
        clauses: &mut Clauses,
        spelt: &mut SpeltNumbers,
        bound: i128,
        need: Demand,
    ) -> Lit {
        let wanted = ceiling(bound - self.offset, self.unit);
        match &self.count {
            ComparedCount::Order(count) => count.at_least(wanted),
            ComparedCount::Addends(addends) => reached_together(clauses, addends, wanted, need),
            _ => {
                // Where `a >= b + k` must fail, it is `a > b + (k - 1)`. Its negation then shares
                // its adder with the comparisons that say `b + (k - 1) >= a`.
                let strictly = wanted > 0 && !need.positive();
                let [one, other] = self.sides(clauses, spelt, wanted - i128::from(strictly));
                spelt.circuits.at_least(clauses, [&one, &other], strictly, need)
            }
        }
    }

    fn sides_if_equal(
        &self,
        clauses: &mut Clauses,
        spelt: &mut SpeltNumbers,
        value: i128,
    ) -> Option<[Rc<[Lit]>; 2]> {
        let is_binary =
            matches!(self.count, ComparedCount::Binary(_) | ComparedCount::Difference(_));
        let shifted = value - self.offset;
        (is_binary && shifted % self.unit == 0)
            .then(|| self.sides(clauses, spelt, shifted / self.unit))
    }

    /// Two numbers whose difference is the count less a constant.
    fn sides(
        &self,
        clauses: &mut Clauses,
        spelt: &mut SpeltNumbers,
        constant: i128,
    ) -> [Rc<[Lit]>; 2] {
        match &self.count {
            ComparedCount::Difference([added, subtracted]) => [
                spelt.bits(clauses, added.clone(), (-constant).max(0)),
                spelt.bits(clauses, subtracted.clone(), constant.max(0)),
            ],
            ComparedCount::Binary(bits) => [Rc::clone(bits), constant_bits(constant).into()],
            _ => unreachable!("a count in the order encoding has no bits"),
        }
    }
}
