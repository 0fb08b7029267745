//! What a search tells its caller, while it runs and at its end.

use super::assignment::Assignment;
use super::status::Status;
use super::summary::Summary;
use crate::diagnostic::Error;
use crate::model::Literal;

#[derive(Debug)]
pub(crate) struct SolveOutcome {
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
    /// How many conflicts the solver met, if it counts them.
    pub effort: u64,
    pub cnf: Summary,
    /// The time until the last clause was made. It counts as grounding.
    pub encode_seconds: f64,
}

/// News of a search that is under way.
#[derive(Debug)]
pub(crate) enum SolveProgress<'a> {
    /// Sent about ten times a second. A solver that does not count conflicts has 0.
    Searching { conflicts: u64, solutions: usize },
    /// A better solution, with its values as in [`SolveOutcome::objective`].
    Improved(&'a [i64]),
    /// Solutions that will stay in the list. Those that are taken are left out of the outcome.
    Listed(&'a mut Vec<Assignment>),
}
