//! A loaded solver, with a way to add clauses to it and to report what it finds.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::mpsc::SyncSender;

use super::Assignment;
use super::solver::{Shared, Solver, Verdict};
use crate::cnf::{Clauses, Lit};
use crate::diagnostic::{Error, Result};

/// A call takes about as long as this many conflicts, however easy it is.
const CALL_EFFORT: u64 = 10;

/// What the solver's thread tells the one that waits.
pub(super) enum Report {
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

pub(super) struct Session {
    /// These reach the solver before its next call.
    pub clauses: Clauses<'static>,
    solver: Rc<RefCell<Box<dyn Solver>>>,
    shared: Shared,
    reports: SyncSender<Report>,
    effort: u64,
}

impl Session {
    pub fn new(
        solver: Box<dyn Solver>,
        variables: Lit,
        shared: &Shared,
        reports: &SyncSender<Report>,
    ) -> Self {
        let solver = Rc::new(RefCell::new(solver));
        let (loading, watching) = (Rc::clone(&solver), shared.clone());
        let sink = move |chunk| watching.check().and_then(|()| loading.borrow_mut().load(&chunk));
        let clauses = Clauses::new(variables, Box::new(sink));
        Self { clauses, solver, shared: shared.clone(), reports: reports.clone(), effort: 0 }
    }

    pub fn solve(&mut self, assumptions: &[Lit], conflicts: Option<u64>) -> Result<Verdict> {
        self.clauses.flush()?;
        let before = self.shared.conflicts();
        let verdict = self.solver.borrow_mut().solve(assumptions, conflicts)?;
        let exhausted = conflicts.filter(|_| matches!(verdict, Verdict::Unknown));
        self.effort += CALL_EFFORT + exhausted.unwrap_or(self.shared.conflicts() - before);
        Ok(verdict)
    }

    /// A model, or None if there is none.
    pub fn decide(&mut self, assumptions: &[Lit]) -> Result<Option<Assignment>> {
        match self.solve(assumptions, None)? {
            Verdict::Model(model) => Ok(Some(model)),
            Verdict::Core(_) => Ok(None),
            Verdict::Unknown => Err(Error::solver("the solver gave up without an answer")),
        }
    }

    pub fn prefer(&mut self, literal: Lit, preferred: bool) {
        self.solver.borrow_mut().prefer(literal, preferred);
    }

    pub fn counts_conflicts(&self) -> bool {
        self.solver.borrow().counts_conflicts()
    }

    /// The work so far, in conflicts. Unlike time, it is the same in every run.
    pub fn effort(&self) -> u64 {
        self.effort
    }

    pub fn report(&self, report: Report) {
        // If nobody listens, the search was abandoned, and ends at its next check.
        _ = self.reports.send(report);
    }
}
