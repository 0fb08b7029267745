//! The library's whole promise: a problem, its grounding, and the outcome of a search.

mod grounding;
mod outcome;
mod problem;

pub use grounding::Grounding;
pub use outcome::{Outcome, Status};
pub use problem::{Problem, Solver};
