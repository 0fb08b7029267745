//! A model to its solutions.
//!
//! A back end takes a `Model` and a `SearchTask`, and gives an [`SolveOutcome`]. `sat` is the one that
//! goes through clauses. `backend` names the solvers, and is the only file that tells them apart.

mod assignment;
mod backend;
mod options;
mod outcome;
mod sat;
mod status;
mod summary;
mod task;
#[cfg(test)]
mod tests;

pub(crate) use assignment::Assignment;
pub use backend::Solver;
pub(crate) use options::SolveOptions;
pub(crate) use outcome::{SolveOutcome, SolveProgress};
pub use status::Status;
pub(crate) use summary::Summary;

use crate::diagnostic::Result;
use crate::files::OutputFile;
use crate::model::Model;

/// Searches. Being stopped is an error only while the solver's input or a proof is being made.
pub(crate) fn solve(
    model: &Model,
    options: &SolveOptions,
    progress: &mut dyn FnMut(SolveProgress),
) -> Result<SolveOutcome> {
    options.backend.solve(model, &options.task(), progress)
}

/// Writes a CNF that stands alone. The caller commits the file.
pub(crate) fn write_dimacs(
    model: &Model,
    options: &SolveOptions,
    output: &mut OutputFile,
) -> Result<Summary> {
    sat::write_dimacs(model, &options.control, &options.passes, &options.scratch, output)
}
