//! The solver's thread. It loads clauses as they come, then runs the whole search, and reports
//! each result at once. So whenever the other thread stops waiting, it holds the best so far.

use std::fs::File;
use std::sync::mpsc::{Receiver, SyncSender};

use super::cnf::{Chunk, Circuit, Lit, Sum};
use super::interface::{Launcher, SolverSetup};
use super::search::{SatSession, WorkerReport, conflict, enumerate, optimise};
use super::signals::SearchSignals;
use crate::diagnostic::{Error, Result};
use crate::solve::task::{SearchGoal, SearchTask};

pub(super) enum WorkerInput {
    Clauses(Chunk),
    /// The clauses are all there.
    Search {
        circuit: Circuit,
        costs: Vec<Sum>,
        /// The variables on which solutions must differ.
        distinct: Vec<Lit>,
    },
}

pub(super) struct Worker {
    pub solver: Launcher,
    pub task: SearchTask,
    /// See [`SolverSetup::keeps_phases`].
    pub keeps_phases: bool,
    pub proof: Option<File>,
    pub signals: SearchSignals,
    pub inputs: Receiver<WorkerInput>,
    pub reports: SyncSender<WorkerReport>,
}

impl Worker {
    pub fn run(mut self) {
        let proof = self.proof.take();
        // Freeing a large solver takes long, so that waits until the last report is sent.
        let mut session = None;
        let searched = self.load(proof).and_then(|(loaded, costs, distinct)| {
            self.search(session.insert(loaded), &costs, &distinct)
        });
        _ = self.reports.send(WorkerReport::Finished(searched));
    }

    fn load(&self, proof: Option<File>) -> Result<(SatSession, Vec<Sum>, Vec<Lit>)> {
        let Self { signals, task, reports, .. } = self;
        let setup =
            SolverSetup { signals, keeps_phases: self.keeps_phases, scratch: &task.scratch, proof };
        let (mut solver, mut variables) = ((self.solver.start)(setup)?, 0);
        for input in &self.inputs {
            signals.check()?;
            match input {
                WorkerInput::Clauses(chunk) => {
                    variables = chunk.variables;
                    solver.load(&chunk)?;
                }
                WorkerInput::Search { circuit, costs, distinct } => {
                    if !circuit.gates.is_empty() {
                        solver.keep_founded(circuit)?;
                    }
                    let abilities = self.solver.abilities;
                    let mut session = SatSession::new(
                        solver,
                        abilities,
                        variables,
                        &task.passes,
                        signals,
                        reports,
                    );
                    session.patience = task.patience;
                    return Ok((session, costs, distinct));
                }
            }
        }
        signals.check()?;
        Err(Error::internal("the clauses ended early"))
    }

    fn search(&self, session: &mut SatSession, costs: &[Sum], distinct: &[Lit]) -> Result<()> {
        let wanted = match &self.task.goal {
            SearchGoal::Solutions { wanted, .. } => *wanted,
            SearchGoal::Conflict(assumptions) => {
                let assumptions: Vec<_> = assumptions.iter().map(|&atom| atom as Lit).collect();
                return conflict::narrow(session, &assumptions);
            }
        };
        let first = if costs.is_empty() {
            session
                .decide(&[])?
                .inspect(|model| session.report(WorkerReport::Solution(model.clone())))
        } else {
            optimise::optimise(session, costs, wanted != 1)?
        };
        match first {
            Some(_) if wanted == 1 => {}
            Some(first) => enumerate::more(session, first, distinct, wanted)?,
            None => {
                session.finish_proof()?;
                session.report(WorkerReport::Exhausted);
            }
        }
        Ok(())
    }
}
