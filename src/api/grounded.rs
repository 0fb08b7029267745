//! From a loaded problem to a store, and from there to solutions, a CNF or a variable map.

use std::fs::File;
use std::path::Path;
use std::time::Instant;

use super::{Loaded, Outcome, Problem, Solver, Statistics, Status};
use crate::catalogue::Knowledge;
use crate::cnf::{self, OutputFile};
use crate::diagnostic::{Error, Result, Warning};
use crate::ground;
use crate::logic::{Role, SymbolId, Value};
use crate::solution::{Codebooks, Decoder, Solution};
use crate::solve::{self, Assignment, Backend, Progress};
use crate::workspace::Store;

/// A problem that has been loaded and grounded. Its sources are released.
pub(crate) struct Grounded {
    pub loaded: Loaded,
    pub store: Store,
    pub(super) seconds: f64,
    models: usize,
}

/// An outcome, and what the command line says beside it.
pub(crate) struct Search {
    pub outcome: Outcome,
    pub statistics: Statistics,
    /// What ended the search early.
    pub stopped: Option<Error>,
}

impl Loaded {
    pub fn ground(self, problem: &Problem, warnings: &mut Vec<Warning>) -> Result<Grounded> {
        let start = Instant::now();
        let store = self.store(false, warnings)?;
        Ok(Grounded {
            loaded: self,
            store,
            seconds: start.elapsed().as_secs_f64(),
            models: problem.models,
        })
    }

    pub fn options(&self) -> ground::Options {
        ground::Options { passes: self.passes.clone(), ..Default::default() }
    }

    /// A dry run gives the steps with their guards and SQL, and grounds nothing.
    pub fn store(&self, dry_run: bool, warnings: &mut Vec<Warning>) -> Result<Store> {
        self.workspace.control().enter("grounding");
        let options = ground::Options { dry_run, ..self.options() };
        ground::ground(&self.specification, &self.instance, &self.workspace, &options, warnings)
    }
}

impl Grounded {
    /// `improved` hears the objectives of each better solution.
    pub fn search(
        &self,
        solver: &Solver,
        proof: Option<&Path>,
        improved: &mut dyn FnMut(&[Value]),
    ) -> Result<Search> {
        let start = Instant::now();
        let workspace = &self.loaded.workspace;
        let control = workspace.control();
        let books = Codebooks::new(workspace)
            .all(self.store.objectives.iter().map(|cost| &cost.encoding))?;
        let values = |codes: &[i64]| -> Vec<Value> {
            codes.iter().zip(&books).map(|(&code, book)| book.value(code)).collect()
        };
        control.enter("making clauses");
        let options = self.options(solver, proof);
        let found = solve::solve(&self.store, workspace, &options, &mut |news| match news {
            Progress::Improved(codes) => {
                control.answered();
                improved(&values(codes));
            }
            Progress::Searching { conflicts, solutions } => {
                if solutions > 0 {
                    control.answered();
                }
                control.enter("solving");
                control.progress(format!("{conflicts} conflicts, {solutions} solutions"));
            }
        })?;
        let solve_seconds = start.elapsed().as_secs_f64() - found.encode_seconds;
        let statistics = Statistics::of(self, &found.cnf, found.encode_seconds, solve_seconds);
        let status = match found.status {
            solve::Status::Satisfiable => Status::Satisfiable,
            solve::Status::Optimal => Status::Optimal,
            solve::Status::Unsatisfiable => Status::Unsatisfiable,
            solve::Status::Unknown => Status::Unknown,
        };
        let solutions = self.decode(&found.solutions, &values(&found.objective))?;
        let outcome = Outcome { status, complete: found.complete, solutions, warnings: Vec::new() };
        Ok(Search { outcome, statistics, stopped: found.stopped })
    }

    fn options(&self, solver: &Solver, proof: Option<&Path>) -> solve::Options {
        let shown = |symbol| self.loaded.shown.binary_search(symbol).is_ok();
        let atoms = self.store.symbols.iter().filter(|atoms| shown(&atoms.symbol));
        solve::Options {
            backend: solver.backend(),
            passes: self.loaded.passes.clone(),
            models: self.models,
            distinct_on: atoms.map(|atoms| atoms.ids.clone()).collect(),
            proof: proof.map(Path::to_owned),
            assumptions: None,
        }
    }

    /// Solutions that were found in time are decoded, even if the run has been stopped since.
    fn decode(&self, assignments: &[Assignment], objective: &[Value]) -> Result<Vec<Solution>> {
        if assignments.is_empty() {
            return Ok(Vec::new());
        }
        let control = self.loaded.workspace.control();
        control.enter("reading the solution");
        let decoder = control.regardless(|| self.decoder(&self.loaded.shown))?;
        let solution =
            |found| Solution { tables: decoder.tables(found), objective: objective.to_vec() };
        Ok(assignments.iter().map(solution).collect())
    }

    fn decoder(&self, symbols: &[SymbolId]) -> Result<Decoder> {
        let Loaded { specification, instance, workspace, .. } = &self.loaded;
        Decoder::new(symbols, &specification.vocabulary, instance, &self.store, workspace)
    }

    /// The symbols of the variable map: those that are searched for, and those that are shown.
    pub fn mapped(&self) -> Result<Decoder> {
        let Loaded { specification, instance, shown, .. } = &self.loaded;
        let mapped = |id: &SymbolId| {
            let searched = !matches!(instance.symbols[id.0], Knowledge::Given(_));
            searched && specification.vocabulary[*id].role != Role::Hidden
                || shown.binary_search(id).is_ok()
        };
        self.decoder(&specification.vocabulary.symbol_ids().filter(mapped).collect::<Vec<_>>())
    }

    pub fn dimacs(&self, output: &mut OutputFile) -> Result<cnf::Summary> {
        let Loaded { workspace, passes, .. } = &self.loaded;
        workspace.control().enter("writing clauses");
        cnf::write_dimacs(&self.store, workspace, passes, output)
    }

    /// The CNF in a temporary file, to be copied from: its header counts what follows it.
    pub fn dimacs_file(&self) -> Result<(File, cnf::Summary)> {
        let path = self.loaded.workspace.scratch().join("copy.cnf");
        let mut output = OutputFile::create(&path)?;
        let summary = self.dimacs(&mut output)?;
        output.commit()?;
        let file = File::open(&path)
            .map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))?;
        Ok((file, summary))
    }
}

impl Solver {
    pub(crate) fn backend(&self) -> Backend {
        match self {
            Solver::Cadical => Backend::Cadical,
            Solver::Varisat => Backend::Varisat,
            Solver::Command(command) => Backend::Command(command.clone()),
        }
    }
}
