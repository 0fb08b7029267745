//! In a relaxed scope, a variable that is outside its box is spelt as the nearest value inside, and
//! a literal says on which side it is. Every other number is worked out from what is spelt. Its
//! [`Slack`] says whether its true value may be lower or higher, and a comparison is free to hold or
//! to fail as far as that could matter.
//!
//! With `x` above its box, `x - y >= 5` may hold whatever is spelt, but `x - y =< 5` must hold of what
//! is spelt. So every solution gives a model of the clauses, and if they have none, there is none.
//!
//! A literal here may be true only for one of the reasons that could make it so.

use itertools::Itertools;

use super::compare::{self, Slack};
use super::operations::SpeltCase;
use super::sums::SpeltNumbers;
use crate::diagnostic::Result;
use crate::model::{Interval, LinearSum, NumberId};
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit};

pub(super) struct Slacks<'a, 'c> {
    pub clauses: &'a mut Clauses<'c>,
    pub spelt: &'a mut SpeltNumbers,
    /// By the number. Those that a sum reads are there.
    pub known: &'a [Slack],
}

impl Slacks<'_, '_> {
    /// `sides` says whether it may be below its range, and above it.
    pub fn of_variable(
        &mut self,
        variable: NumberId,
        range: Interval,
        sides: [bool; 2],
    ) -> Result<Slack> {
        let [down, up] = sides.map(|may| if may { self.clauses.fresh() } else { BOTTOM });
        for (outside, end) in [(down, range.low), (up, range.high)] {
            compare::require(
                self.clauses,
                self.spelt,
                outside,
                &LinearSum::of(variable),
                Interval::point(end),
            )?;
        }
        self.clauses.add([-down, -up]);
        Ok(Slack { down, up })
    }

    pub fn of_sum(&mut self, sum: &LinearSum) -> Slack {
        let [down, up] = [false, true].map(|rises| {
            let each = sum.terms.iter().map(|&(number, factor)| {
                let own = self.known[number.0];
                if (factor > 0) == rises { own.up } else { own.down }
            });
            self.some(each.collect())
        });
        Slack { down, up }
    }

    pub fn of_cases(&mut self, rows: &[SpeltCase]) -> Slack {
        let each = rows.iter().map(|(literal, sum)| (*literal, self.of_sum(sum))).collect_vec();
        let down = each.iter().map(|(literal, own)| self.both(*literal, own.down)).collect();
        let up = each.iter().map(|(literal, own)| self.both(*literal, own.up)).collect();
        Slack { down: self.some(down), up: self.some(up) }
    }

    /// The greatest is lower only if each that is spelt as the greatest is lower.
    pub fn of_max(&mut self, number: NumberId, rows: &[SpeltCase]) -> Result<Slack> {
        let Slack { down: any_down, up } = self.of_cases(rows);
        if any_down == BOTTOM {
            return Ok(Slack { down: BOTTOM, up });
        }
        let down = self.clauses.fresh();
        self.clauses.add([-down, any_down]);
        for (literal, sum) in rows {
            let (is_less, own) = (self.clauses.fresh(), self.of_sum(sum));
            let lead = LinearSum::of(number).minus(sum)?;
            compare::require(self.clauses, self.spelt, is_less, &lead, Interval::at_least(1))?;
            self.clauses.add([-down, -literal, own.down, is_less]);
        }
        Ok(Slack { down, up })
    }

    /// A factor that moves takes the product its way if the other may be positive, and the opposite
    /// way if that may be negative.
    pub fn of_product(&mut self, factors: &[LinearSum; 2]) -> Result<Slack> {
        let slacks = factors.each_ref().map(|factor| self.of_sum(factor));
        let (mut down, mut up) = (Vec::new(), Vec::new());
        for (own, other) in [(0, 1), (1, 0)].into_iter().filter(|it| slacks[it.0] != Slack::NONE) {
            let positive =
                compare::literal(self.clauses, self.spelt, &factors[other], Interval::at_least(1))?;
            let negative =
                compare::literal(self.clauses, self.spelt, &factors[other], Interval::at_most(-1))?;
            let positive = self.some(vec![positive, slacks[other].up]);
            let negative = self.some(vec![negative, slacks[other].down]);
            up.extend([self.both(slacks[own].up, positive), self.both(slacks[own].down, negative)]);
            down.extend([
                self.both(slacks[own].up, negative),
                self.both(slacks[own].down, positive),
            ]);
        }
        Ok(Slack { down: self.some(down), up: self.some(up) })
    }

    /// A quotient by a constant moves with its dividend. Of any other, nothing is known.
    pub fn of_division(&mut self, [a, b]: &[LinearSum; 2], is_quotient: bool) -> Slack {
        match b.as_constant().filter(|_| is_quotient) {
            Some(1..) => self.of_sum(a),
            Some(_) => self.of_sum(&a.negated()),
            None => {
                let (a, b) = (self.of_sum(a), self.of_sum(b));
                let moves = self.some(vec![a.down, a.up, b.down, b.up]);
                Slack { down: moves, up: moves }
            }
        }
    }

    fn some(&mut self, mut reasons: Vec<Lit>) -> Lit {
        reasons.retain(|&reason| reason != BOTTOM);
        if reasons.len() < 2 {
            return reasons.pop().unwrap_or(BOTTOM);
        }
        let head = self.clauses.fresh();
        self.clauses.add(reasons.into_iter().chain([-head]));
        head
    }

    fn both(&mut self, one: Lit, other: Lit) -> Lit {
        self.spelt.circuits.and(self.clauses, one, other)
    }
}
