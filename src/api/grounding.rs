//! A grounding is never changed, so it can be searched and written out any number of times.

use std::io::Write;

use super::{Outcome, Problem, Solver};
use crate::diagnostic::{Error, Result};

/// A problem that has been loaded and grounded. Its sources are released.
pub struct Grounding {
    problem: Problem,
}

impl Grounding {
    /// Searches, with the problem's solver.
    pub fn solve(&self) -> Result<Outcome> {
        self.solve_with(&self.problem.solver)
    }

    /// Searches, with another solver.
    pub fn solve_with(&self, _solver: &Solver) -> Result<Outcome> {
        Err(Error::new("the stages are not joined yet"))
    }

    /// Writes DIMACS CNF. Projected on the variables of the map, its models are the solutions.
    pub fn write_dimacs(&self, _out: impl Write + Send) -> Result<()> {
        Err(Error::new("the stages are not joined yet"))
    }

    /// Writes the variable map: a CSV of `variable,symbol,arguments`.
    pub fn write_map(&self, _out: impl Write + Send) -> Result<()> {
        Err(Error::new("the stages are not joined yet"))
    }
}
