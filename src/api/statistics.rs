//! Every row, node and clause remembers its sentence, so the cost of a run can be shared out.

use std::cmp::Reverse;

use serde::{Serialize, Serializer};

use super::Citation;
use crate::ground::Store;
use crate::model::Origin;
use crate::solve::Status;
use crate::solve::Summary;

/// What a run cost, by phase and by sentence.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The variables of the CNF.
    pub variables: u64,
    /// The clauses of the CNF.
    pub clauses: u64,
    /// The searched numbers that are kept whole, and not as an atom for each value.
    pub integer_variables: u64,
    /// The time to read the specification and the data.
    #[serde(serialize_with = "rounded")]
    pub load_seconds: f64,
    /// The time to ground, with the making of the clauses.
    #[serde(serialize_with = "rounded")]
    pub ground_seconds: f64,
    /// The time to search.
    #[serde(serialize_with = "rounded")]
    pub solve_seconds: f64,
    /// What each sentence cost, the largest first.
    pub sentences: Vec<SentenceCost>,
}

/// What one sentence, declaration or objective cost.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SentenceCost {
    /// The sentence.
    #[serde(flatten)]
    pub citation: Citation,
    /// The rows that its queries gave.
    pub rows: u64,
    /// The rows that it added to the ground DAG.
    pub nodes: u64,
    /// Its clauses.
    pub clauses: u64,
    /// The time to ground it and to make its clauses.
    #[serde(serialize_with = "rounded")]
    pub seconds: f64,
}

/// What is known once a CNF has been written.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Export {
    /// `Unsatisfiable` if grounding alone shows that there is no solution, and else `Unknown`.
    pub status: Status,
    /// The size of the CNF, and what it cost.
    #[serde(rename = "stats")]
    pub statistics: Statistics,
}

impl Statistics {
    /// `seconds` are those of loading, grounding and solving.
    pub(super) fn of(store: &Store, cnf: &Summary, seconds: [f64; 3]) -> Self {
        let cost = |(position, origin): (usize, &Origin)| {
            let share = cnf.origins.get(position).copied().unwrap_or_default();
            let (clauses, seconds) = (share.clauses, share.seconds);
            let citation = Citation::new(&origin.span, origin.name.as_deref());
            SentenceCost { citation, rows: 0, nodes: 0, clauses, seconds }
        };
        let mut sentences: Vec<SentenceCost> = store.origins.iter().enumerate().map(cost).collect();
        for (position, step) in store.steps.iter().enumerate() {
            let streamed = cnf.steps.get(position).copied().flatten().unwrap_or_default();
            sentences[step.origin.0].rows += step.rows.unwrap_or(streamed.rows);
            sentences[step.origin.0].seconds += step.seconds;
        }
        for layer in &store.layers {
            sentences[layer.origin.0].nodes += layer.rows.unsigned_abs();
        }
        sentences.sort_by_key(|cost| Reverse((cost.clauses, cost.rows)));
        let (variables, clauses) = (cnf.variables, cnf.clauses);
        let [load_seconds, ground_seconds, solve_seconds] = seconds;
        let ids = store.integers.iter().map(|function| &function.cells.ids);
        let integer_variables = ids.map(|ids| (ids.end - ids.start).unsigned_abs()).sum();
        Self {
            variables,
            clauses,
            integer_variables,
            load_seconds,
            ground_seconds,
            solve_seconds,
            sentences,
        }
    }
}

/// To the microsecond.
fn rounded<S: Serializer>(seconds: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64((seconds.max(0.0) * 1e6).round() / 1e6)
}
