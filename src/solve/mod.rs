//! A model to its solutions.
//!
//! A back end takes a `Model` and a `SearchTask`, and gives an [`Outcome`]. `sat` is the one that
//! goes through clauses. `backend` names the solvers, and is the only file that tells them apart.

mod assignment;
mod backend;
mod options;
mod outcome;
mod sat;
mod summary;
mod task;
#[cfg(test)]
mod tests;

pub(crate) use assignment::Assignment;
pub use backend::Solver;
pub(crate) use options::Options;
pub(crate) use outcome::{Outcome, Progress, Status};
pub(crate) use summary::Summary;

use crate::diagnostic::Result;
use crate::files::OutputFile;
use crate::model::Model;

/// Searches. Being stopped is an error only while the solver's input or a proof is being made.
pub(crate) fn solve(
    model: &Model,
    options: &Options,
    progress: &mut dyn FnMut(Progress),
) -> Result<Outcome> {
    options.backend.solve(model, &options.task(), progress)
}

/// Writes a CNF that stands alone. The caller commits the file.
pub(crate) fn write_dimacs(
    model: &Model,
    options: &Options,
    output: &mut OutputFile,
) -> Result<Summary> {
    sat::write_dimacs(model, &options.control, &options.passes, &options.scratch, output)
}
