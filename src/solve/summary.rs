//! What a model came to as a solver's input, shared out among its sentences.

use crate::model::SearchedBox;

/// The size of a CNF, and where it came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    pub variables: u64,
    pub clauses: u64,
    /// By the position of the origin in the model.
    pub origins: Vec<Share>,
    /// For each constraint, by its step. Other steps have nothing, or lie beyond the end.
    pub steps: Vec<Option<Streamed>>,
    /// Grounding alone shows that there is no solution: the CNF has an empty clause.
    pub contradiction: bool,
    /// Some numbers have no range, and what lies outside this box is neither held nor ruled out.
    pub boxed: Option<SearchedBox>,
}

/// What one origin added to a CNF.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Share {
    pub clauses: u64,
    pub seconds: f64,
}

/// The reading of one constraint's rows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Streamed {
    pub rows: u64,
    pub seconds: f64,
}
