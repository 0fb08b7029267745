//! Hearing of a search while it goes on.

use serde::Serialize;

use super::Outcome;
use crate::diagnostic::{Result, Warning};
use crate::logic::Value;
use crate::solution::Solution;

/// News of a better solution.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Improvement {
    /// The value of each objective in it, most important first.
    pub objective: Vec<Value>,
}

/// Hears what a search finds, as it finds it. So a long list of solutions need not fit in memory.
///
/// It may be called on another thread, and must not call the grounding that it listens to.
/// A `Vec<Solution>` is a listener that collects.
pub trait Listener: Send {
    /// Something is legal, but probably not meant. Those of earlier stages are not repeated.
    fn warned(&mut self, _warning: &Warning) {}

    /// A better solution has been found.
    fn improved(&mut self, _improvement: &Improvement) {}

    /// The next solutions of the list. With an objective, only the best ones are listed.
    /// An error ends the search, which then returns it.
    fn listed(&mut self, _solutions: Vec<Solution>) -> Result<()> {
        Ok(())
    }

    /// The search is over, and its outputs have been written. This is called even if one of them
    /// failed, so that the answer is not lost. The search then returns that failure.
    fn ended(&mut self, _outcome: &Outcome) -> Result<()> {
        Ok(())
    }
}

impl Listener for Vec<Solution> {
    fn listed(&mut self, solutions: Vec<Solution>) -> Result<()> {
        self.extend(solutions);
        Ok(())
    }
}
