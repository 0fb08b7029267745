//! A model to its solutions.
//!
//! A back end takes a `Model` and a `SearchTask`, and gives an [`SolveOutcome`]. `sat` is the one that
//! goes through clauses. `backend` names the solvers, and is the only file that tells them apart.
//! `boxes` calls a back end once, or more often if some number has no range.

mod assignment;
mod backend;
mod boxes;
mod mapping;
mod options;
mod outcome;
mod sat;
mod status;
mod summary;
mod task;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Instant;

pub(crate) use assignment::Assignment;
pub use backend::Solver;
pub(crate) use mapping::{BySymbol, NumberedTuple, TupleVariables};
pub(crate) use options::SolveOptions;
pub(crate) use outcome::{SolveOutcome, SolveProgress};
pub use status::Status;
pub(crate) use summary::Summary;
use task::{SearchGoal, SearchTask};

use crate::diagnostic::Result;
use crate::files::OutputFile;
use crate::model::{Model, NumberAnalysis};

/// Searches. Being stopped is an error only while the solver's input or a proof is being made.
pub(crate) fn solve(
    model: &Model,
    options: &SolveOptions,
    progress: &mut dyn FnMut(SolveProgress),
) -> Result<SolveOutcome> {
    let start = Instant::now();
    let analysis = NumberAnalysis::of(model, &options.control, &options.passes)?;
    let seconds = start.elapsed().as_secs_f64();
    let outcome = boxes::search(model, &analysis, &options.backend, &options.task(), progress)?;
    Ok(SolveOutcome { encode_seconds: outcome.encode_seconds + seconds, ..outcome })
}

/// Writes a CNF that stands alone, with the first box for any number that has no range.
/// It ends with the variables for the tuples that are `mapped`. The caller commits the file.
pub(crate) fn write_dimacs(
    model: &Model,
    options: &SolveOptions,
    mapped: BySymbol<NumberedTuple>,
    output: &mut OutputFile,
) -> Result<(Summary, BySymbol<TupleVariables>)> {
    let analysis = NumberAnalysis::of(model, &options.control, &options.passes)?;
    let scope = Arc::new(analysis.within(analysis.first_box()));
    let task = SearchTask { scope, goal: SearchGoal::ONE_SOLUTION, mapped, ..options.task() };
    let (summary, variables) = sat::write_dimacs(model, &task, output)?;
    Ok((Summary { boxed: analysis.describe(analysis.first_box()), ..summary }, variables))
}
