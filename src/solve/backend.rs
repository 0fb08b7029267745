//! The solvers that a user can choose from.
//!
//! A new SAT solver is a file in `sat/solvers`, and is registered here: a variant, its name, and an
//! arm of `solve`. A back end of another kind is an arm that hands the model to something else.

use super::outcome::{SolveOutcome, SolveProgress};
use super::sat::{self, solvers};
use super::task::SearchTask;
use crate::diagnostic::Result;
use crate::model::Model;

/// A SAT solver.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// CaDiCaL, which is built in.
    #[default]
    Cadical,
    /// Varisat, which is built in. It cannot be interrupted: when a search is stopped, its thread
    /// goes on until its present call returns.
    Varisat,
    /// An outside DIMACS solver. The command is split into words, and run without a shell.
    Command(String),
}

impl Solver {
    /// The solvers that need no command, each with its name under `--solver`.
    pub fn built_in() -> impl Iterator<Item = (&'static str, Self)> {
        [("cadical", Self::Cadical), ("varisat", Self::Varisat)].into_iter()
    }

    pub(super) fn solve(
        &self,
        model: &Model,
        task: &SearchTask,
        progress: &mut dyn FnMut(SolveProgress),
    ) -> Result<SolveOutcome> {
        let mut sat = |launcher| sat::solve(&launcher, model, task, progress);
        match self {
            Self::Cadical => sat(solvers::cadical::launcher()),
            Self::Varisat => sat(solvers::varisat::launcher()),
            Self::Command(line) => sat(solvers::command::launcher(line.clone())),
        }
    }
}
