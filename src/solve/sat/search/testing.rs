//! A session on a small model, for the tests of each method.

use std::sync::mpsc::{self, Receiver};

use super::session::{SatSession, WorkerReport};
use crate::control::Control;
use crate::model::testing::ModelBuilder;
use crate::passes::Passes;
use crate::solve::sat::cnf::{Chunk, LeftToSolver, Sum, encode};
use crate::solve::sat::interface::SolverSetup;
use crate::solve::sat::signals::SearchSignals;
use crate::solve::sat::solvers::cadical;
use crate::solve::task::SearchTask;

/// CaDiCaL with the model's clauses, the model's costs, and what the session reports.
pub(super) fn load(
    builder: &ModelBuilder,
    passes: &Passes,
) -> (SatSession, Vec<Sum>, Receiver<WorkerReport>) {
    let (control, launcher) = (Control::default(), cadical::launcher());
    let signals = &SearchSignals::new(&control);
    let setup = SolverSetup { signals, keeps_phases: true, scratch: "".as_ref(), proof: None };
    let mut solver = (launcher.start)(setup).unwrap();
    let left = LeftToSolver { objectives: true, ..LeftToSolver::default() };
    let sink = Box::new(|chunk: Chunk| solver.load(&chunk));
    let task = SearchTask { passes: passes.clone(), ..SearchTask::default() };
    let encoded = encode(&builder.model(), &task, left, sink).unwrap();
    let (variables, (sent, reports)) = (encoded.summary.variables as i32, mpsc::sync_channel(1000));
    let session = SatSession::new(solver, launcher.abilities, variables, passes, signals, &sent);
    (session, encoded.costs, reports)
}

/// Two of the atoms 2, 3 and 4 must be true, and they cost 2, 3 and 4.
pub(super) fn two_of_three() -> ModelBuilder {
    let mut builder = ModelBuilder::new(3);
    builder.require(&[[2, 3], [2, 4], [3, 4]]);
    builder.minimise(&[[2, 2], [3, 3], [4, 4]], 0);
    builder
}
