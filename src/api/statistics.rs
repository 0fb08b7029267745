//! Every row, node and clause remembers its sentence, so the cost of a run can be shared out.

use std::cmp::Reverse;

use super::Grounded;
use crate::model::Origin;
use crate::solve::Summary;

pub(crate) struct Statistics {
    pub variables: u64,
    pub clauses: u64,
    pub load_seconds: f64,
    /// With the making of the clauses.
    pub ground_seconds: f64,
    pub solve_seconds: f64,
    /// Largest first.
    pub sentences: Vec<Cost>,
}

/// What one sentence, declaration or objective cost.
pub(crate) struct Cost {
    pub origin: Origin,
    pub rows: u64,
    pub nodes: u64,
    pub clauses: u64,
    pub seconds: f64,
}

impl Statistics {
    pub fn of(grounded: &Grounded, cnf: &Summary, cnf_seconds: f64, solve_seconds: f64) -> Self {
        let store = &grounded.store;
        let cost = |(position, origin): (usize, &Origin)| {
            let share = cnf.origins.get(position).copied().unwrap_or_default();
            let (clauses, seconds) = (share.clauses, share.seconds);
            Cost { origin: origin.clone(), rows: 0, nodes: 0, clauses, seconds }
        };
        let mut sentences: Vec<Cost> = store.origins.iter().enumerate().map(cost).collect();
        for (position, step) in store.steps.iter().enumerate() {
            let streamed = cnf.steps.get(position).copied().flatten().unwrap_or_default();
            sentences[step.origin.0].rows += step.rows.unwrap_or(streamed.rows);
            sentences[step.origin.0].seconds += step.seconds;
        }
        for layer in &store.layers {
            sentences[layer.origin.0].nodes += layer.rows.unsigned_abs();
        }
        sentences.sort_by_key(|cost| Reverse((cost.clauses, cost.rows)));
        Self {
            variables: cnf.variables,
            clauses: cnf.clauses,
            load_seconds: grounded.loaded.seconds,
            ground_seconds: grounded.seconds + cnf_seconds,
            solve_seconds,
            sentences,
        }
    }
}
