//! What a search found, and what it proved.

use crate::diagnostic::{Error, ErrorKind, Result, Warning};
use crate::solution::Solution;

/// What is known when a search ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There is a solution. With an objective, a better one may exist.
    Satisfiable,
    /// The solutions are proved to be the best.
    Optimal,
    /// It is proved that there is no solution.
    Unsatisfiable,
    /// The time limit came before any answer.
    Unknown,
}

/// The result of a search.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) status: Status,
    pub(crate) complete: bool,
    pub(crate) solutions: Vec<Solution>,
    pub(crate) warnings: Vec<Warning>,
}

impl Outcome {
    /// The time limit is an outcome. Anything else that ends a run is an error.
    pub(crate) fn cut_short(error: Error, warnings: Vec<Warning>) -> Result<Self> {
        if error.kind() != ErrorKind::TimeLimit {
            return Err(error);
        }
        Ok(Self { status: Status::Unknown, complete: false, solutions: Vec::new(), warnings })
    }

    /// What was found or proved.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether every solution is listed. With an objective: every best one.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The solutions, in the order found.
    pub fn solutions(&self) -> &[Solution] {
        &self.solutions
    }

    /// What was legal in the specification and the data, but probably not meant.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
