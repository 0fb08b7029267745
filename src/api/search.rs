//! Solutions are decoded and handed on while the search goes on. So a long list need not fit in
//! memory, and nothing is left to do when the time limit comes.

use std::path::Path;
use std::time::Instant;

use super::{Grounded, Solver, Statistics, Status};
use crate::diagnostic::{Error, ErrorKind, Result, Warning};
use crate::logic::Value;
use crate::solution::{Decoder, Solution};
use crate::solve::{self, Assignment, Progress};
use crate::table::{Codebook, Codebooks};

/// Hears what a search finds.
pub(crate) trait Listener {
    /// The objectives of a better solution.
    fn improved(&mut self, _objective: &[Value]) {}

    /// The next solutions of the list. A failure ends the search.
    fn listed(&mut self, solutions: Vec<Solution>) -> Result<()>;
}

/// How a search ended.
pub(crate) struct Search {
    pub status: Status,
    pub complete: bool,
    pub statistics: Statistics,
    /// What ended it early.
    pub stopped: Option<Error>,
}

/// Stands between the solver's assignments and a listener.
struct Relay<'a> {
    grounded: &'a Grounded,
    listener: &'a mut dyn Listener,
    /// One for each objective.
    codebooks: Vec<Codebook>,
    objective: Vec<Value>,
    /// Made for the first solution, since a search that finds none needs none.
    decoder: Option<Decoder>,
    listed: usize,
    failure: Option<Error>,
}

impl Grounded {
    pub fn search(
        &self,
        solver: &Solver,
        proof: Option<&Path>,
        listener: &mut dyn Listener,
    ) -> Result<Search> {
        let start = Instant::now();
        let workspace = &self.loaded.workspace;
        let encodings = self.store.objectives.iter().map(|cost| &cost.encoding);
        let mut relay = Relay {
            grounded: self,
            listener,
            codebooks: Codebooks::new(workspace).all(encodings)?,
            objective: Vec::new(),
            decoder: None,
            listed: 0,
            failure: None,
        };
        workspace.control().enter("making clauses");
        let options = self.options(solver, proof);
        let found =
            solve::solve(&self.store.model(workspace), &options, &mut |news| relay.hear(news));
        let found = relay.failure.take().map_or(found, Err)?;
        relay.pass_on(found.solutions)?;
        let solve_seconds = start.elapsed().as_secs_f64() - found.encode_seconds;
        let statistics = Statistics::of(self, &found.cnf, found.encode_seconds, solve_seconds);
        let status = match found.status {
            solve::Status::Satisfiable => Status::Satisfiable,
            solve::Status::Optimal => Status::Optimal,
            solve::Status::Unsatisfiable => Status::Unsatisfiable,
            solve::Status::Unknown => Status::Unknown,
        };
        let complete = found.complete && (!self.store.abridged || status == Status::Unsatisfiable);
        Ok(Search { status, complete, statistics, stopped: found.stopped })
    }

    fn options(&self, solver: &Solver, proof: Option<&Path>) -> solve::Options {
        let shown = |symbol| self.loaded.shown.binary_search(symbol).is_ok();
        let atoms = self.store.symbols.iter().filter(|atoms| shown(&atoms.symbol));
        solve::Options {
            backend: solver.clone(),
            models: self.models,
            distinct_on: atoms.map(|atoms| atoms.ids.clone()).collect(),
            proof: proof.map(Path::to_owned),
            ..self.loaded.solving()
        }
    }
}

impl Search {
    /// Says so, if the solver failed after it had found a solution.
    pub fn given_up(&self) -> Option<Warning> {
        let failure = self.stopped.clone().filter(|reason| reason.kind() == ErrorKind::Failure)?;
        let text = format!("the search ended early: {}", failure.message());
        Some(failure.saying(text).into_warning())
    }
}

impl Relay<'_> {
    fn hear(&mut self, news: Progress) {
        let control = self.grounded.loaded.workspace.control();
        match news {
            Progress::Improved(codes) => {
                control.answered();
                let values = codes.iter().zip(&self.codebooks);
                self.objective = values.map(|(&code, book)| book.value(code)).collect();
                self.listener.improved(&self.objective);
            }
            Progress::Listed(_) if self.failure.is_some() => {}
            Progress::Listed(found) => {
                self.failure = self.pass_on(std::mem::take(found)).err();
                self.failure.iter().for_each(|failure| control.stop(failure.clone()));
            }
            Progress::Searching { conflicts, solutions } => {
                control.enter("solving");
                let solutions = self.listed + solutions;
                control.progress(format!("{conflicts} conflicts, {solutions} solutions"));
            }
        }
    }

    /// Solutions that were found in time are decoded, even if the run has been stopped since.
    fn pass_on(&mut self, found: Vec<Assignment>) -> Result<()> {
        if found.is_empty() {
            return Ok(());
        }
        let loaded = &self.grounded.loaded;
        let control = loaded.workspace.control();
        control.answered();
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            none => none.insert(control.regardless(|| self.grounded.decoder(&loaded.shown))?),
        };
        self.listed += found.len();
        let solution =
            |each| Solution { tables: decoder.tables(each), objective: self.objective.clone() };
        self.listener.listed(found.iter().map(solution).collect())
    }
}

impl Listener for Vec<Solution> {
    fn listed(&mut self, solutions: Vec<Solution>) -> Result<()> {
        self.extend(solutions);
        Ok(())
    }
}
