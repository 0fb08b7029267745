//! Narrows the range of each number by what the facts say of the others, until none changes.
//!
//! From `2x + 5y =< 43` and `x, y >= 0` follow `x =< 21` and `y =< 8`. A clause with one literal left
//! makes it true, and a comparison that is true or false narrows its number.
//!
//! Each step removes only values that no solution has. So it may stop anywhere, and it must: under
//! `x < y & y < x` the ends would creep towards each other one by one. Once its fuel is spent, it
//! takes only the steps that give a number an end which it lacked. There are two for each number.

use std::collections::VecDeque;

use super::definitions::{GuardedSum, NumberComparison, NumberDefinition, Numbers, is_exhaustive};
use super::facts::{GroundFact, GroundFacts};
use super::interval::Interval;
use super::linear::{LinearSum, NumberId};
use crate::control::Control;
use crate::model::contents::{Literal, TRUE};

/// The facts cannot all hold.
pub(super) struct Contradiction;

pub(super) type Deduction = Result<(), Contradiction>;

/// How to take back one step.
pub(super) enum Undo {
    Range(NumberId, Interval),
    Truth(i64),
}

pub(super) struct RangeSearch<'a> {
    pub numbers: &'a Numbers,
    pub facts: &'a GroundFacts,
    pub ranges: Vec<Interval>,
    pub trail: Vec<Undo>,
    /// It falls by the size of each fact that is looked at.
    pub fuel: i64,
    control: &'a Control,
    /// By the node: 1 for true, -1 for false.
    truths: Vec<i8>,
    queue: VecDeque<GroundFact>,
    /// By the kind of fact, and then by its position.
    queued: [Vec<bool>; 3],
}

impl<'a> RangeSearch<'a> {
    /// Every fact waits to be looked at.
    pub fn new(
        numbers: &'a Numbers,
        facts: &'a GroundFacts,
        ranges: Vec<Interval>,
        last_node: i64,
        control: &'a Control,
    ) -> Self {
        let sizes = [facts.clauses.len(), numbers.comparisons.len(), numbers.definitions.len()];
        let all = (0..sizes[0]).map(GroundFact::Clause);
        let all = all.chain((0..sizes[1]).map(GroundFact::Comparison));
        let queue = all.chain((0..sizes[2]).map(GroundFact::Definition)).collect();
        let mut truths = vec![0; last_node as usize + 1];
        truths[TRUE as usize] = 1;
        let (fuel, queued) = (20_000 + 30 * facts.size as i64, sizes.map(|size| vec![true; size]));
        Self { numbers, facts, ranges, trail: Vec::new(), fuel, control, truths, queue, queued }
    }

    /// A run that must stop gets the ranges so far.
    pub fn settle(&mut self) -> Deduction {
        let mut steps = 0_u32;
        while let Some(fact) = self.queue.pop_front() {
            *self.is_queued(fact) = false;
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(1 << 12) && self.control.check().is_err() {
                break;
            }
            match fact {
                GroundFact::Clause(at) => self.clause(&self.facts.clauses[at])?,
                GroundFact::Comparison(at) => self.comparison(self.numbers.comparisons[at])?,
                GroundFact::Definition(at) => self.definition(NumberId(at))?,
            }
        }
        Ok(())
    }

    /// Takes back all the steps after the first `steps`, and forgets what was left to look at.
    pub fn rewind(&mut self, steps: usize) {
        while let Some(fact) = self.queue.pop_front() {
            *self.is_queued(fact) = false;
        }
        for undo in self.trail.drain(steps..).rev() {
            match undo {
                Undo::Range(number, range) => self.ranges[number.0] = range,
                Undo::Truth(node) => self.truths[node as usize] = 0,
            }
        }
    }

    pub fn truth(&self, literal: Literal) -> Option<bool> {
        let truth = self.truths[literal.unsigned_abs() as usize];
        (truth != 0).then_some((truth > 0) == (literal > 0))
    }

    pub fn assert(&mut self, literal: Literal) -> Deduction {
        if let Some(truth) = self.truth(literal) {
            return if truth { Ok(()) } else { Err(Contradiction) };
        }
        self.truths[literal.unsigned_abs() as usize] = literal.signum() as i8;
        self.trail.push(Undo::Truth(literal.abs()));
        self.wake(self.facts.of_node.get(&literal.abs()).map_or(&[], Vec::as_slice));
        Ok(())
    }

    pub fn narrow(&mut self, number: NumberId, within: Interval) -> Deduction {
        let (old, new) = (self.ranges[number.0], self.ranges[number.0].meet(within));
        if new.is_empty() {
            return Err(Contradiction);
        }
        let gains_an_end = new.has_low() != old.has_low() || new.has_high() != old.has_high();
        if new != old && (gains_an_end || self.fuel > 0) {
            self.ranges[number.0] = new;
            self.trail.push(Undo::Range(number, old));
            self.wake(&self.facts.of_number[number.0]);
        }
        Ok(())
    }

    fn is_queued(&mut self, fact: GroundFact) -> &mut bool {
        match fact {
            GroundFact::Clause(at) => &mut self.queued[0][at],
            GroundFact::Comparison(at) => &mut self.queued[1][at],
            GroundFact::Definition(at) => &mut self.queued[2][at],
        }
    }

    fn wake(&mut self, facts: &[GroundFact]) {
        self.fuel -= facts.len() as i64;
        for &fact in facts {
            if !std::mem::replace(self.is_queued(fact), true) {
                self.queue.push_back(fact);
            }
        }
    }

    fn clause(&mut self, literals: &[Literal]) -> Deduction {
        let mut open = literals.iter().filter(|&&literal| self.truth(literal) != Some(false));
        match (open.next(), open.next()) {
            (None, _) => Err(Contradiction),
            (Some(&last), None) => self.assert(last),
            _ => Ok(()),
        }
    }

    fn comparison(
        &mut self,
        NumberComparison { node, number, within }: NumberComparison,
    ) -> Deduction {
        let range = self.ranges[number.0];
        match self.truth(node) {
            _ if range.is_within(within) => self.assert(node),
            _ if range.meet(within).is_empty() => self.assert(-node),
            Some(true) => self.narrow(number, within),
            Some(false) if within.low <= range.low => {
                self.narrow(number, Interval::at_least(within.high + 1))
            }
            Some(false) if range.high <= within.high => {
                self.narrow(number, Interval::at_most(within.low - 1))
            }
            _ => Ok(()),
        }
    }

    fn range_of(&self, sum: &LinearSum) -> Interval {
        let terms = sum.terms.iter().map(|&(number, factor)| self.ranges[number.0].scaled(factor));
        terms.fold(Interval::point(sum.constant), Interval::plus)
    }

    /// Each term must make up what the others cannot.
    fn confine(&mut self, sum: &LinearSum, within: Interval) -> Deduction {
        self.fuel -= sum.terms.len() as i64;
        if self.range_of(sum).is_within(within) {
            return Ok(());
        }
        let mut after = vec![Interval::point(sum.constant)];
        for &(number, factor) in sum.terms.iter().rev() {
            after.push(after[after.len() - 1].plus(self.ranges[number.0].scaled(factor)));
        }
        if after.pop().is_some_and(|whole| whole.meet(within).is_empty()) {
            return Err(Contradiction);
        }
        let mut before = Interval::point(0);
        for (&(number, factor), &after) in sum.terms.iter().zip(after.iter().rev()) {
            let left = within.plus(before.plus(after).negated());
            self.narrow(number, left.cofactors(Interval::point(factor)))?;
            before = before.plus(self.ranges[number.0].scaled(factor));
        }
        Ok(())
    }

    fn equate(&mut self, number: NumberId, sum: &LinearSum) -> Deduction {
        self.narrow(number, self.range_of(sum))?;
        self.confine(sum, self.ranges[number.0])
    }

    fn definition(&mut self, number: NumberId) -> Deduction {
        match &self.numbers.definitions[number.0] {
            NumberDefinition::Variable => Ok(()),
            NumberDefinition::Sum(sum) => self.equate(number, sum),
            NumberDefinition::Cases(rows) => self.cases(number, rows),
            NumberDefinition::Max(rows) => self.max(number, rows),
            NumberDefinition::Product([a, b]) => {
                self.narrow(number, self.range_of(a).times(self.range_of(b)))?;
                if a == b {
                    self.narrow(number, Interval::at_least(0))?;
                    let square = self.ranges[number.0];
                    let root =
                        if square.has_high() { square.high.max(0).isqrt() } else { i128::MAX };
                    self.confine(a, Interval::new(-root, root))?;
                }
                self.confine(a, self.ranges[number.0].cofactors(self.range_of(b)))?;
                self.confine(b, self.ranges[number.0].cofactors(self.range_of(a)))
            }
            NumberDefinition::Quotient([a, b]) => {
                let divisor = self.range_of(b);
                self.narrow(number, self.range_of(a).quotients(divisor))?;
                let remainder = Interval::ALL.remainders(divisor);
                let dividend = self.ranges[number.0].times(divisor).plus(remainder);
                if divisor.has(0) { Ok(()) } else { self.confine(a, dividend) }
            }
            NumberDefinition::Remainder([a, b]) => {
                self.narrow(number, self.range_of(a).remainders(self.range_of(b)))
            }
        }
    }

    fn cases(&mut self, number: NumberId, rows: &[GuardedSum]) -> Deduction {
        self.fuel -= rows.len() as i64;
        if let Some((_, sum)) = rows.iter().find(|row| self.truth(row.0) == Some(true)) {
            return self.equate(number, sum);
        }
        let (own, mut left) = (self.ranges[number.0], Vec::new());
        let may_be_none = own.has(0) && !is_exhaustive(rows);
        let mut hull = if may_be_none { Interval::point(0) } else { Interval::EMPTY };
        for (literal, sum) in rows {
            let range = self.range_of(sum).meet(own);
            if range.is_empty() {
                self.assert(-literal)?;
            } else if self.truth(*literal) != Some(false) {
                hull = hull.hull(range);
                left.push(*literal);
            }
        }
        self.narrow(number, hull)?;
        if may_be_none { Ok(()) } else { self.clause(&left) }
    }

    fn max(&mut self, number: NumberId, rows: &[GuardedSum]) -> Deduction {
        self.fuel -= rows.len() as i64;
        let (mut hull, mut floor) = (Interval::EMPTY, None);
        for (literal, sum) in rows.iter().filter(|row| self.truth(row.0) != Some(false)) {
            hull = hull.hull(self.range_of(sum));
            if self.truth(*literal) == Some(true) {
                floor = floor.max(Some(self.range_of(sum).low));
            }
        }
        if matches!(rows, [(TRUE, one), (TRUE, other)] if *one == other.negated()) {
            floor = floor.max(Some(0));
        }
        let range =
            floor.map_or(hull.hull(Interval::point(0)), |low| Interval::new(low, hull.high));
        self.narrow(number, range)?;
        let ceiling = Interval::at_most(self.ranges[number.0].high);
        for (literal, sum) in rows {
            if self.truth(*literal) == Some(true) {
                self.confine(sum, ceiling)?;
            }
        }
        Ok(())
    }
}
