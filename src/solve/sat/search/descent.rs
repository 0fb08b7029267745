//! The search from above. A counter adds up the cost, and the solver is asked for a solution that
//! is better than the best by some stride. The stride doubles while that succeeds.
//!
//! With a best of 100, it asks for at most 99. Given 90, it asks for 88, and given that, for 84. If
//! there is no such solution, the lower bound becomes 85.
//!
//! What is asked for is only assumed, so a refusal proves the lower bound and removes nothing. The
//! one bound that becomes a clause is that of the best solution, which still obeys it.

use super::best::Best;
use super::session::SatSession;
use crate::diagnostic::Result;
use crate::passes::Cutoff;
use crate::solve::sat::cnf::{Lit, Sum, Total};
use crate::solve::sat::interface::SatVerdict;

/// The clauses that the counter may take: so many, or so many for each term.
const COUNTER_BUDGET: Cutoff<i128> = Cutoff { name: "counter budget", usual: 1_000_000, low: 0 };
const TERM_BUDGET: Cutoff<i128> = Cutoff { name: "term budget", usual: 40, low: 1 };

pub(super) struct Descent<'a> {
    cost: &'a Sum,
    /// It is made when it is first needed, for the bounds that are still open then.
    counter: Option<Total>,
    /// No solution costs less.
    pub lower: i128,
    /// How much better the next solution is asked to be.
    stride: i128,
}

impl<'a> Descent<'a> {
    pub fn new(cost: &'a Sum) -> Self {
        Self { cost, counter: None, lower: 0, stride: 1 }
    }

    /// Calls the solver once for a better solution, and moves a bound by its answer.
    pub fn step(
        &mut self,
        session: &mut SatSession,
        best: &mut Best,
        conflicts: u64,
    ) -> Result<()> {
        let upper = best.value();
        debug_assert!(self.lower < upper, "the bounds have met");
        self.forbid_above(session, upper);
        self.stride = self.stride.min((upper - self.lower + 1) / 2);
        let target = upper - self.stride;
        let exceeds = self.exceeds(session, upper, target);
        // A bold guess gets little time.
        let conflicts = if self.stride > 1 { conflicts / 4 } else { conflicts };
        match session.solve(&[-exceeds], Some(conflicts))? {
            SatVerdict::Model(model) => {
                best.consider(session, model);
                self.stride *= 2;
            }
            SatVerdict::Core(_) => self.lower = target + 1,
            SatVerdict::Unknown => self.stride = (self.stride / 4).max(1),
        }
        Ok(())
    }

    pub fn forbid_above(&mut self, session: &mut SatSession, upper: i128) {
        if upper < self.cost.most() {
            let exceeds = self.exceeds(session, upper, upper);
            session.clauses.add([-exceeds]);
        }
    }

    /// A literal that is true if the cost is more than `limit`, which is at most `upper`.
    fn exceeds(&mut self, session: &mut SatSession, upper: i128, limit: i128) -> Lit {
        let counter = self.counter.get_or_insert_with(|| {
            let bounds = self.lower + 1..=self.cost.most().min(upper + 1);
            let for_terms = session.cutoff(TERM_BUDGET) * self.cost.terms.len() as i128;
            let (budget, before) =
                (session.cutoff(COUNTER_BUDGET).max(for_terms), session.clauses.count());
            let counter = Total::limiting(&mut session.clauses, self.cost, bounds, budget);
            let (unary, clauses) =
                (matches!(counter, Total::Unary(_)), session.clauses.count() - before);
            tracing::debug!(unary, clauses, "made a counter for the objective");
            counter
        });
        counter.at_least(&mut session.clauses, limit + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{load, two_of_three};
    use super::*;
    use crate::passes::Passes;

    #[test]
    fn the_bounds_meet_at_the_optimum_with_a_counter_of_either_kind() {
        let mut lowered = Passes::default();
        lowered.lower_cutoffs(0);
        for (passes, unary) in [(Passes::default(), true), (lowered, false)] {
            let (mut session, costs, _reports) = load(&two_of_three(), &passes);
            let worst = session.decide(&[2, 3, 4]).unwrap().unwrap();
            let (mut best, mut descent) =
                (Best::new(&session, &costs, worst), Descent::new(&costs[0]));
            assert_eq!(best.value(), 9);
            while descent.lower < best.value() {
                descent.step(&mut session, &mut best, 1000).unwrap();
            }
            assert_eq!((descent.lower, best.value()), (5, 5));
            assert_eq!(matches!(descent.counter, Some(Total::Unary(_))), unary);
        }
    }
}
