//! The methods that ask a loaded solver many questions: for optima, for more solutions, and for a
//! minimal conflict. Each works with every solver, through a `SatSession`.

mod best;
pub(super) mod conflict;
mod cores;
mod descent;
pub(super) mod enumerate;
pub(super) mod optimise;
mod session;
#[cfg(test)]
mod testing;

pub(super) use session::{SatSession, WorkerReport};
