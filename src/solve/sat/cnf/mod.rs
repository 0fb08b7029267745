//! A model to clauses. An atom's id is its variable, and a unit clause makes variable 1 true.
//! Projected on the atoms, the models of the clauses are exactly the solutions.
//!
//! `encode` walks the model. `nodes` records what the clauses so far ask of each node, and `gates`,
//! `ladder`, `sum`, `number` and `recursion` each encode one kind of part.

mod clauses;
mod dimacs;
mod encode;
mod exclusion;
mod gates;
mod ladder;
mod nodes;
mod number;
mod recursion;
mod sum;

pub(super) use clauses::{BOTTOM, Chunk, Clauses, Lit, TOP};
pub(in crate::solve) use dimacs::write_dimacs;
pub(super) use dimacs::{DimacsText, header};
pub(super) use encode::{Encoded, LeftToSolver, encode};
pub(super) use number::Readout;
pub(super) use recursion::{Circuit, GateId};
pub(super) use sum::{Sum, Total, Unary, WeightedLit};
