//! A loaded solver, with a way to add clauses to it and to report what it finds.

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;
use std::sync::mpsc::SyncSender;

use crate::diagnostic::{Error, Result};
use crate::passes::{Cutoff, Pass, Passes};
use crate::solve::assignment::Assignment;
use crate::solve::sat::cnf::{Clauses, Lit};
use crate::solve::sat::interface::{Abilities, SatSolver, SatVerdict};
use crate::solve::sat::signals::SearchSignals;

/// A call takes about as long as this many conflicts, however easy it is.
const CALL_EFFORT: u64 = 10;

/// What the solver's thread tells the one that waits.
pub(crate) enum WorkerReport {
    /// One more solution for the list.
    Solution(Assignment),
    /// A solution that replaces the list, with the sum of each objective.
    Improved(Assignment, Vec<i128>),
    Optimal,
    /// Assumptions that cannot all hold, fewer than those reported before.
    Conflict(Vec<Lit>),
    /// There are no more solutions than those reported.
    Exhausted,
    /// Nothing follows this.
    Finished(Result<()>),
}

pub(crate) struct SatSession {
    /// These reach the solver before its next call.
    pub clauses: Clauses<'static>,
    pub abilities: Abilities,
    /// The effort at which it gives up.
    pub patience: Option<u64>,
    solver: Rc<RefCell<Box<dyn SatSolver>>>,
    signals: SearchSignals,
    reports: SyncSender<WorkerReport>,
    effort: u64,
}

impl SatSession {
    pub fn new(
        solver: Box<dyn SatSolver>,
        abilities: Abilities,
        variables: Lit,
        passes: &Passes,
        signals: &SearchSignals,
        reports: &SyncSender<WorkerReport>,
    ) -> Self {
        let solver = Rc::new(RefCell::new(solver));
        let (loading, watching) = (Rc::clone(&solver), signals.clone());
        let sink = move |chunk| watching.check().and_then(|()| loading.borrow_mut().load(&chunk));
        let clauses = Clauses::new(variables, passes, Box::new(sink));
        Self {
            clauses,
            abilities,
            patience: None,
            solver,
            signals: signals.clone(),
            reports: reports.clone(),
            effort: 0,
        }
    }

    pub fn solve(&mut self, assumptions: &[Lit], conflicts: Option<u64>) -> Result<SatVerdict> {
        self.clauses.flush()?;
        let left = self.patience.map(|patience| patience.saturating_sub(self.effort));
        if left == Some(0) {
            return Err(Error::solver("the solver gave up without an answer"));
        }
        let (before, conflicts) =
            (self.signals.conflicts(), conflicts.into_iter().chain(left).min());
        let verdict = self.solver.borrow_mut().solve(assumptions, conflicts)?;
        debug_assert!(is_about(&verdict, assumptions), "the solver answered another question");
        let exhausted = conflicts.filter(|_| matches!(verdict, SatVerdict::Unknown));
        self.effort += CALL_EFFORT + exhausted.unwrap_or(self.signals.conflicts() - before);
        Ok(verdict)
    }

    /// A model, or None if there is none.
    pub fn decide(&mut self, assumptions: &[Lit]) -> Result<Option<Assignment>> {
        match self.solve(assumptions, None)? {
            SatVerdict::Model(model) => Ok(Some(model)),
            SatVerdict::Core(_) => Ok(None),
            SatVerdict::Unknown => Err(Error::solver("the solver gave up without an answer")),
        }
    }

    pub fn prefer(&mut self, literal: Lit, preferred: bool) {
        self.solver.borrow_mut().prefer(literal, preferred);
    }

    pub fn finish_proof(&mut self) -> Result<()> {
        self.solver.borrow_mut().finish_proof()
    }

    pub fn cutoff<T>(&self, cutoff: Cutoff<T>) -> T {
        self.clauses.passes().cutoff(cutoff)
    }

    pub fn has(&self, pass: Pass) -> bool {
        self.clauses.passes().has(pass)
    }

    /// The work so far, in conflicts. Unlike time, it is the same in every run.
    pub fn effort(&self) -> u64 {
        self.effort
    }

    pub fn report(&self, report: WorkerReport) {
        // If nobody listens, the search was abandoned, and ends at its next check.
        _ = self.reports.send(report);
    }
}

/// Whether a model obeys the assumptions, or a core names no others.
fn is_about(verdict: &SatVerdict, assumptions: &[Lit]) -> bool {
    match verdict {
        SatVerdict::Model(model) => assumptions.iter().all(|&literal| model.holds(literal)),
        SatVerdict::Core(core) => {
            let assumed: HashSet<_> = assumptions.iter().collect();
            core.iter().all(|literal| assumed.contains(literal))
        }
        SatVerdict::Unknown => true,
    }
}
