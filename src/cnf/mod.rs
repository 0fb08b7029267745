//! The store to clauses. An atom's id is its variable, and a unit clause makes variable 1 true.
//! Projected on the atoms, the models of the clauses are exactly the solutions.

mod clauses;
mod dimacs;
mod encode;
mod exclusion;
mod gates;
mod groups;
mod nodes;
mod recursion;
mod sum;

pub(crate) use clauses::{BOTTOM, Chunk, Clauses, Lit, TOP};
pub(crate) use dimacs::{Text, header, write_dimacs};
pub(crate) use encode::{Encoded, Reader, encode};
pub(crate) use recursion::{Circuit, GateId};
pub(crate) use sum::{Sum, Term, Total, Unary};

/// The size of a CNF, and where it came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    pub variables: u64,
    pub clauses: u64,
    /// By the position in [`Store::origins`].
    pub origins: Vec<Share>,
    /// For each constraint's step, by its position in [`Store::steps`]. Other steps have nothing.
    pub steps: Vec<Option<Streamed>>,
    /// Grounding alone shows that there is no solution: the CNF has an empty clause.
    pub contradiction: bool,
}

/// What one origin added to a CNF.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Share {
    pub clauses: u64,
    pub seconds: f64,
}

/// The run of one constraint's query.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Streamed {
    pub rows: u64,
    pub seconds: f64,
}
