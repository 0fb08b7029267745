//! Ranked optimisation in one solver. Each cost is squeezed from both sides in turns: cores raise
//! its lower bound, and a counter asks for solutions below its upper bound. Each round of turns
//! has twice the conflicts of the last, so the side that suits the problem loses only a constant.
//!
//! No clause that is added here removes a solution that is as good as the best one.

use super::Assignment;
use super::cores::Cores;
use super::session::{Report, Session};
use super::solver::Verdict;
use crate::cnf::{Lit, Sum, Total};
use crate::diagnostic::Result;

/// The conflicts of a turn of each side, before they are scaled. A solver that does not count
/// conflicts starts unscaled, with a few calls in a turn.
const CORE_TURN: u64 = 100;
const DESCENT_TURN: u64 = 40;
const FIRST_SCALE: u64 = 100;
/// The clauses that the counter may take: so many, or so many for each term.
const COUNTER_BUDGET: i128 = 1_000_000;
const TERM_BUDGET: i128 = 40;

/// The best solution so far.
pub(super) struct Best<'a> {
    costs: &'a [Sum],
    model: Assignment,
    /// What the parts of each cost add up to.
    values: Vec<i128>,
    /// The cost that is being made small. Those before it are fixed.
    rank: usize,
}

/// The effort at which a turn ends.
struct Turn(u64);

/// The search from above.
struct Descent<'a> {
    cost: &'a Sum,
    counter: Option<Total>,
    /// No solution costs less.
    lower: i128,
    /// How much better the next solution is asked to be.
    stride: i128,
}

/// An optimal solution, if there is any. With `keep`, only optimal ones are left in the solver.
pub(super) fn optimise(
    session: &mut Session,
    costs: &[Sum],
    use_cores: bool,
    keep: bool,
) -> Result<Option<Assignment>> {
    let cheap = || costs.iter().rev().flat_map(|cost| &cost.terms).map(|term| -term.literal);
    cheap().for_each(|literal| session.prefer(literal, true));
    let Some(model) = session.decide(&[])? else { return Ok(None) };
    cheap().for_each(|literal| session.prefer(literal, false));

    let mut best = Best { costs, values: values(costs, &model), model, rank: 0 };
    best.report(session);
    for rank in 0..costs.len() {
        best.rank = rank;
        minimise(session, &mut best, use_cores, keep || rank + 1 < costs.len())?;
    }
    session.report(Report::Optimal);
    Ok(Some(best.model))
}

fn minimise(session: &mut Session, best: &mut Best, use_cores: bool, keep: bool) -> Result<()> {
    let cost = &best.costs[best.rank];
    let mut cores = use_cores.then(|| Cores::new(&mut session.clauses, cost));
    let mut descent = Descent { cost, counter: None, lower: 0, stride: 1 };
    let mut scale: u64 = if session.counts_conflicts() { FIRST_SCALE } else { 1 };
    while descent.lower < best.value() {
        let gap = best.value() - descent.lower;
        if let Some(cores) = &mut cores {
            let turn = Turn::new(session, CORE_TURN, scale);
            while let Some(conflicts) = turn.left(session).filter(|_| descent.lower < best.value())
            {
                cores.step(session, best, conflicts)?;
                descent.lower = descent.lower.max(cores.lower());
            }
        }
        // The counter slows the search for cores, so it waits while they close the gap quickly.
        if 4 * (best.value() - descent.lower) > 3 * gap {
            let turn = Turn::new(session, DESCENT_TURN, scale);
            while let Some(conflicts) = turn.left(session).filter(|_| descent.lower < best.value())
            {
                descent.step(session, best, conflicts)?;
            }
        }
        scale = scale.saturating_mul(2);
    }
    match cores {
        _ if !keep => {}
        Some(cores) if cores.lower() == best.value() => cores.fix(&mut session.clauses),
        _ => descent.forbid_above(session, best.value()),
    }
    Ok(())
}

fn values(costs: &[Sum], model: &Assignment) -> Vec<i128> {
    let value = |cost: &Sum| -> i128 {
        cost.terms.iter().filter(|term| model.holds(term.literal)).map(|term| term.weight).sum()
    };
    costs.iter().map(value).collect()
}

impl Turn {
    fn new(session: &Session, conflicts: u64, scale: u64) -> Self {
        Self(session.effort().saturating_add(conflicts.saturating_mul(scale)))
    }

    fn left(&self, session: &Session) -> Option<u64> {
        self.0.checked_sub(session.effort()).filter(|&left| left > 0)
    }
}

impl Best<'_> {
    pub fn value(&self) -> i128 {
        self.values[self.rank]
    }

    /// Keeps and reports a model if it is better.
    pub fn consider(&mut self, session: &Session, model: Assignment) {
        let values = values(self.costs, &model);
        if values < self.values {
            (self.model, self.values) = (model, values);
            self.report(session);
        }
    }

    fn report(&self, session: &Session) {
        let sums = self.costs.iter().zip(&self.values);
        let sums = sums.map(|(cost, value)| cost.constant + cost.scale * value);
        session.report(Report::Improved(self.model.clone(), sums.collect()));
    }
}

impl Descent<'_> {
    fn step(&mut self, session: &mut Session, best: &mut Best, conflicts: u64) -> Result<()> {
        let upper = best.value();
        self.forbid_above(session, upper);
        self.stride = self.stride.min((upper - self.lower + 1) / 2);
        let target = upper - self.stride;
        let exceeds = self.exceeds(session, upper, target);
        // A bold guess gets little time.
        let conflicts = if self.stride > 1 { conflicts / 4 } else { conflicts };
        match session.solve(&[-exceeds], Some(conflicts))? {
            Verdict::Model(model) => {
                best.consider(session, model);
                self.stride *= 2;
            }
            Verdict::Core(_) => self.lower = target + 1,
            Verdict::Unknown => self.stride = (self.stride / 4).max(1),
        }
        Ok(())
    }

    fn forbid_above(&mut self, session: &mut Session, upper: i128) {
        if upper < self.cost.most() {
            let exceeds = self.exceeds(session, upper, upper);
            session.clauses.add([-exceeds]);
        }
    }

    /// A literal that is true if the cost is more than `limit`, which is at most `upper`.
    fn exceeds(&mut self, session: &mut Session, upper: i128, limit: i128) -> Lit {
        let counter = self.counter.get_or_insert_with(|| {
            let bounds = self.lower + 1..=self.cost.most().min(upper + 1);
            let budget = COUNTER_BUDGET.max(TERM_BUDGET * self.cost.terms.len() as i128);
            Total::limiting(&mut session.clauses, self.cost, bounds, budget)
        });
        counter.at_least(&mut session.clauses, limit + 1)
    }
}
