//! What is known of a problem.

use std::fmt;

use serde::{Serialize, Serializer};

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
    /// The time limit came, or the run was cancelled, before any answer.
    Unknown,
}

/// One word in lower case, such as `optimal`.
impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Satisfiable => "satisfiable",
            Self::Optimal => "optimal",
            Self::Unsatisfiable => "unsatisfiable",
            Self::Unknown => "unknown",
        })
    }
}

impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
