//! Ranked optimisation in one solver. Each cost is squeezed from both sides in turns: `cores` raise
//! its lower bound, and a `descent` asks for solutions below its upper bound. Each round of turns
//! has twice the conflicts of the last, so the side that suits the problem loses only a constant.
//!
//! No clause that is added here removes a solution that is as good as the best one. So when the
//! bounds meet, the best is optimal. The cost is then fixed at that value, and the next one follows.

use super::best::Best;
use super::cores::Cores;
use super::descent::Descent;
use super::session::{SatSession, WorkerReport};
use crate::diagnostic::Result;
use crate::passes::{Cutoff, Pass};
use crate::solve::assignment::Assignment;
use crate::solve::sat::cnf::Sum;

/// The conflicts of a turn of each side, before they are scaled. A solver that does not count
/// conflicts starts unscaled, with a few calls in a turn.
const CORE_TURN: Cutoff<u64> = Cutoff { name: "core turn", usual: 100, low: 1 };
const DESCENT_TURN: Cutoff<u64> = Cutoff { name: "descent turn", usual: 40, low: 1 };
const FIRST_SCALE: Cutoff<u64> = Cutoff { name: "first scale", usual: 100, low: 1 };

/// The effort at which a turn ends.
struct Turn(u64);

/// An optimal solution, if there is any. With `keep`, only optimal ones are left in the solver.
pub(crate) fn optimise(
    session: &mut SatSession,
    costs: &[Sum],
    keep: bool,
) -> Result<Option<Assignment>> {
    let steered = if session.has(Pass::CheapFirst) { costs } else { &[] };
    let cheap = || steered.iter().rev().flat_map(|cost| &cost.terms).map(|term| -term.literal);
    cheap().for_each(|literal| session.prefer(literal, true));
    let Some(model) = session.decide(&[])? else { return Ok(None) };
    cheap().for_each(|literal| session.prefer(literal, false));

    let mut best = Best::new(session, costs, model);
    for rank in 0..costs.len() {
        best.rank = rank;
        minimise(session, &mut best, keep || rank + 1 < costs.len())?;
    }
    session.report(WorkerReport::Optimal);
    Ok(Some(best.model))
}

fn minimise(session: &mut SatSession, best: &mut Best, keep: bool) -> Result<()> {
    let (cost, objective) = (best.cost(), best.rank + 1);
    let use_cores = session.abilities.gives_cores && session.has(Pass::Cores);
    tracing::debug!(objective, terms = cost.terms.len(), cores = use_cores, "optimising");
    let mut cores = use_cores.then(|| Cores::new(&mut session.clauses, cost));
    let mut descent = Descent::new(cost);
    let mut scale =
        if session.abilities.counts_conflicts { session.cutoff(FIRST_SCALE) } else { 1 };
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
    debug_assert_eq!(descent.lower, best.value(), "a lower bound has passed a solution");
    let cores = cores.filter(|cores| cores.lower() == best.value());
    let by = if cores.is_some() { "cores" } else { "descent" };
    tracing::debug!(objective, by, effort = session.effort(), "proved the optimum");
    match cores {
        _ if !keep => {}
        Some(cores) => cores.fix(&mut session.clauses),
        None => descent.forbid_above(session, best.value()),
    }
    Ok(())
}

impl Turn {
    fn new(session: &SatSession, conflicts: Cutoff<u64>, scale: u64) -> Self {
        Self(session.effort().saturating_add(session.cutoff(conflicts).saturating_mul(scale)))
    }

    fn left(&self, session: &SatSession) -> Option<u64> {
        self.0.checked_sub(session.effort()).filter(|&left| left > 0)
    }
}
