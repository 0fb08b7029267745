//! Random times, timestamps and durations. They lie a few seconds round a midnight, so that they
//! often meet, and some have a fraction of a second.

use super::generator::Generator;
use super::vocabulary::FIRST_DAY;
use crate::naive::{Aggregate, Clock, DAY, Family, ONE, Operator, Term, Value};

pub const CLOCKS: [Clock; 3] = [Clock::Time, Clock::Timestamp, Clock::Duration];

/// So many half seconds from the midnight, or from no time at all.
pub fn ticks(clock: Clock, halves: i32) -> Value {
    let origin = match clock {
        Clock::Time => DAY,
        Clock::Timestamp => i128::from(FIRST_DAY + 3) * DAY,
        Clock::Duration => 0,
    };
    Value::Clock(clock, origin + i128::from(halves) * ONE / 2)
}

impl Generator {
    /// Often a clock if some type holds one, and otherwise never.
    pub fn likely_clock(&mut self) -> Option<Clock> {
        let of = self.any_type();
        let Family::Clock(own) = self.theory.family(of) else { return None };
        self.pick(&[Some(own), Some(own), Some(Clock::Duration), None])
    }

    pub fn reading(&mut self, clock: Clock) -> Value {
        ticks(clock, self.rng.i32(-3..=4) * self.pick(&[1, 2, 2]))
    }

    pub fn clock(&mut self, clock: Clock, depth: usize) -> Term {
        let family = Family::Clock(clock);
        if depth == 0 {
            return self.leaf(family, 0).unwrap();
        }
        let own = |this: &mut Self| this.clock(clock, depth - 1);
        let duration = |this: &mut Self| this.clock(Clock::Duration, depth - 1);
        match (self.rng.usize(..12), clock) {
            (0..=2, _) => {
                own(self).with(self.pick(&[Operator::Add, Operator::Subtract]), duration(self))
            }
            (3, _) => self.choice(family, depth).unwrap(),
            (4 | 5, _) => self.clock_aggregate(clock, depth - 1),
            (6 | 7, Clock::Timestamp) => {
                let day = self.term(Family::Date, 0).unwrap();
                let added = self.pick(&[Clock::Time, Clock::Duration]);
                day.with(Operator::Add, self.clock(added, depth - 1))
            }
            (6 | 7, Clock::Duration) => {
                let of = self.likely_clock().unwrap_or(Clock::Time);
                self.clock(of, depth - 1).with(Operator::Subtract, self.clock(of, depth - 1))
            }
            (8, Clock::Duration) => self.number(Family::Int, 0).with(Operator::Multiply, own(self)),
            (9, Clock::Duration) => match self.rng.usize(..3) {
                0 => own(self).with(Operator::Remainder, own(self)),
                1 => Term::Negate(Box::new(own(self))),
                _ => Term::Abs(Box::new(own(self))),
            },
            _ => self.leaf(family, depth - 1).unwrap(),
        }
    }

    fn clock_aggregate(&mut self, clock: Clock, depth: usize) -> Term {
        self.scoped(|this| {
            this.hidden.extend(this.recursive.clone());
            let binders = this.binders(false);
            if binders.is_empty() {
                return this.clock(clock, 0);
            }
            let kind = match clock == Clock::Duration && this.chance(60) {
                true => Aggregate::Elapsed,
                false => this.pick(&[Aggregate::Min, Aggregate::Max]),
            };
            let condition = Box::new(this.condition(depth));
            Term::Aggregate(kind, binders, condition, Box::new(this.clock(clock, depth)))
        })
    }
}
