//! The solver's thread. It loads clauses as they come, then runs the whole search, and reports
//! each result at once. So whenever the other thread stops waiting, it holds the best so far.

use std::cell::RefCell;
use std::fs::File;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, SyncSender};

use super::cadical::Cadical;
use super::command::Command;
use super::proof::Proof;
use super::session::{Report, Session};
use super::solver::{Shared, Solver};
use super::varisat::Varisat;
use super::{Backend, Options, conflict, enumerate, optimise};
use crate::cnf::{Chunk, Circuit, Lit, Sum};
use crate::diagnostic::{Error, Result};
use crate::passes::Pass;

pub(super) enum Input {
    Clauses(Chunk),
    /// The clauses are all there.
    Search {
        circuit: Circuit,
        costs: Vec<Sum>,
    },
}

pub(super) struct Worker {
    pub options: Options,
    /// The solver will be called many times.
    pub incremental: bool,
    /// Only for CaDiCaL.
    pub proof: Option<File>,
    pub scratch: PathBuf,
    pub shared: Shared,
    pub inputs: Receiver<Input>,
    pub reports: SyncSender<Report>,
}

impl Worker {
    pub fn run(mut self) {
        let proof = self.proof.take().map(|file| Rc::new(RefCell::new(Proof::new(file))));
        // Freeing a large solver takes long, so that waits until the last report is sent.
        let mut session = None;
        let searched = self.load(proof.clone()).and_then(|(loaded, costs)| {
            self.search(session.insert(loaded), &costs, proof.as_deref())
        });
        _ = self.reports.send(Report::Finished(searched));
    }

    fn load(&self, proof: Option<Rc<RefCell<Proof>>>) -> Result<(Session, Vec<Sum>)> {
        let mut solver: Box<dyn Solver> = match &self.options.backend {
            Backend::Cadical => Box::new(Cadical::new(&self.shared, self.incremental, proof)),
            Backend::Varisat => Box::new(Varisat::new(&self.shared)),
            Backend::Command(line) => Box::new(Command::new(line, &self.scratch, &self.shared)?),
        };
        let mut variables = 0;
        for input in &self.inputs {
            self.shared.check()?;
            match input {
                Input::Clauses(chunk) => {
                    variables = chunk.variables;
                    solver.load(&chunk)?;
                }
                Input::Search { circuit, costs } => {
                    if !circuit.gates.is_empty() {
                        solver.keep_founded(circuit)?;
                    }
                    return Ok((
                        Session::new(solver, variables, &self.shared, &self.reports),
                        costs,
                    ));
                }
            }
        }
        Err(Error::solver("the clauses ended early"))
    }

    fn search(
        &self,
        session: &mut Session,
        costs: &[Sum],
        proof: Option<&RefCell<Proof>>,
    ) -> Result<()> {
        let Options { backend, passes, models, distinct_on, .. } = &self.options;
        if let Some(assumptions) = &self.options.assumptions {
            let assumptions: Vec<Lit> = assumptions.iter().map(|&literal| literal as Lit).collect();
            return conflict::narrow(session, &assumptions);
        }
        let first = if costs.is_empty() {
            session.decide(&[])?.inspect(|model| session.report(Report::Solution(model.clone())))
        } else {
            // An outside solver does not say which assumptions failed.
            let use_cores = passes.has(Pass::Cores) && !matches!(backend, Backend::Command(_));
            optimise::optimise(session, costs, use_cores, *models != 1)?
        };
        match first {
            Some(_) if *models == 1 => {}
            Some(first) => enumerate::more(session, first, &atoms(distinct_on), *models)?,
            None => {
                let finished = proof.map_or(Ok(()), |proof| proof.borrow_mut().finish());
                finished
                    .map_err(|error| Error::solver(format!("cannot write the proof: {error}")))?;
                session.report(Report::Exhausted);
            }
        }
        Ok(())
    }
}

fn atoms(ranges: &[Range<i64>]) -> Vec<Lit> {
    ranges.iter().cloned().flatten().map(|id| id as Lit).collect()
}
