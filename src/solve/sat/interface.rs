//! What a SAT solver must do, and what it may say that it can do besides. The rest of the back end
//! goes by those abilities, and never by which solver it has.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use super::cnf::{Chunk, Circuit, Lit};
use super::signals::SearchSignals;
use crate::diagnostic::{Error, Result};
use crate::solve::assignment::Assignment;

/// A solver that has not been started. It starts on the thread that will use it.
#[derive(Clone)]
pub(crate) struct Launcher {
    /// For messages and the log.
    pub name: &'static str,
    pub abilities: Abilities,
    pub start: Arc<StartSolver>,
}

type StartSolver = dyn Fn(SolverSetup) -> Result<Box<dyn SatSolver>> + Send + Sync;

/// With none of these, a solver still does every task.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Abilities {
    /// It says which assumptions failed. Without that, objectives are improved only from above.
    pub gives_cores: bool,
    /// It counts its conflicts, and keeps to a limit on them.
    pub counts_conflicts: bool,
    /// It has [`SatSolver::keep_founded`]. Without that, all cycles of rules get levels.
    pub finds_unfounded_sets: bool,
    /// It writes [`SolverSetup::proof`]. Without that, another solver searches again for the proof.
    pub proves: bool,
    /// It is another program, whose models are checked. So a stopped search waits for it to be
    /// killed, and its failure leaves the solutions so far standing.
    pub is_child_process: bool,
}

/// What a solver is started with.
pub(crate) struct SolverSetup<'a> {
    pub signals: &'a SearchSignals,
    /// It must not first guess that all variables are true, or all false. That is wasted on a solver
    /// that is called many times, and would put each free number at an end of its range.
    pub keeps_phases: bool,
    /// A folder for temporary files.
    pub scratch: &'a Path,
    /// Where a solver that proves is to write DRAT.
    pub proof: Option<File>,
}

pub(crate) enum SatVerdict {
    Model(Assignment),
    /// Assumptions that cannot all hold. A solver that gives no cores names them all.
    Core(Vec<Lit>),
    /// The conflicts ran out.
    Unknown,
}

/// A running solver.
pub(crate) trait SatSolver {
    fn load(&mut self, chunk: &Chunk) -> Result<()>;

    /// Solves under assumptions. A solver that cannot count conflicts ignores their limit.
    fn solve(&mut self, assumptions: &[Lit], conflicts: Option<u64>) -> Result<SatVerdict>;

    /// From now on, accepts only models in which the circuit is founded.
    fn keep_founded(&mut self, _circuit: Circuit) -> Result<()> {
        Err(Error::internal("this solver needs a CNF that stands alone"))
    }

    /// Asks that a literal be tried first, or with `false` no longer.
    fn prefer(&mut self, _literal: Lit, _preferred: bool) {}

    /// Ends the proof, if it writes one, of a CNF that was found to have no model.
    fn finish_proof(&mut self) -> Result<()> {
        Ok(())
    }
}
