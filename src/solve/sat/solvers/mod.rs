//! One file for each SAT solver. It implements `SatSolver`, and its `launcher` says what it can do.

pub(crate) mod cadical;
pub(crate) mod command;
mod drat;
pub(crate) mod varisat;

/// The solver that writes the proof, where the chosen one cannot.
pub(super) use cadical::launcher as prover;
