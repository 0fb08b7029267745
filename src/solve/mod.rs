//! Clauses to solutions. The solver has a thread of its own: it loads clauses while the next are
//! computed, and a run can stop on time whatever the solver is doing.

mod assignment;
mod backend;
mod cadical;
mod command;
mod conflict;
mod cores;
mod enumerate;
mod optimise;
mod proof;
mod session;
mod solver;
mod supervise;
#[cfg(test)]
mod tests;
mod unfounded;
mod varisat;
mod wiring;
mod worker;

use std::ops::Range;
use std::path::PathBuf;

pub(crate) use assignment::Assignment;
pub use backend::Solver;
use backend::Solver as Backend;

pub(crate) use crate::cnf::Summary;
use crate::control::Control;
use crate::diagnostic::{Error, Result};
use crate::files::OutputFile;
use crate::ground::StoredModel;
use crate::model::Literal;
use crate::passes::Passes;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub backend: Solver,
    pub control: Control,
    /// A folder for temporary files.
    pub scratch: PathBuf,
    pub passes: Passes,
    /// How many solutions. 0 is all. With objectives, only optimal ones count.
    pub models: usize,
    /// The atoms on which solutions must differ.
    pub distinct_on: Vec<Range<i64>>,
    /// Where to write a DRAT proof, if there is no solution.
    pub proof: Option<PathBuf>,
    /// In place of solutions, seek a minimal set of these literals that cannot all hold.
    pub assumptions: Option<Vec<Literal>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Satisfiable,
    Optimal,
    Unsatisfiable,
    /// The run was stopped before any answer.
    Unknown,
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub status: Status,
    /// Every solution is listed. With objectives, every optimal one.
    pub complete: bool,
    pub solutions: Vec<Assignment>,
    /// The user's value of each objective, as a code of its encoding. The solutions all share it.
    pub objective: Vec<i64>,
    /// What ended the search early: a limit, an interrupt, or an outside solver that gave up.
    pub stopped: Option<Error>,
    /// The smallest conflict among the assumptions. It is minimal unless the search was stopped.
    pub conflict: Option<Vec<Literal>>,
    pub cnf: Summary,
    /// The time until the last clause was made. It counts as grounding.
    pub encode_seconds: f64,
}

/// News of a search that is under way.
#[derive(Debug)]
pub(crate) enum Progress<'a> {
    /// Sent about ten times a second. Only CaDiCaL counts conflicts.
    Searching { conflicts: u64, solutions: usize },
    /// A better solution, with its values as in [`Outcome::objective`].
    Improved(&'a [i64]),
    /// Solutions that will stay in the list. Those that are taken are left out of the outcome.
    Listed(&'a mut Vec<Assignment>),
}

/// Searches.
pub(crate) fn solve(
    model: &StoredModel,
    options: &Options,
    progress: &mut dyn FnMut(Progress),
) -> Result<Outcome> {
    supervise::solve(model.store, model.workspace, options, progress)
}

/// Writes a CNF that stands alone. The caller commits the file.
pub(crate) fn write_dimacs(
    model: &StoredModel,
    options: &Options,
    output: &mut OutputFile,
) -> Result<Summary> {
    crate::cnf::write_dimacs(model.store, model.workspace, &options.passes, output)
}
