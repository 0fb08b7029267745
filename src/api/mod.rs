//! The stages, joined: a problem is loaded, grounded, and then searched or written out.
//! What is `pub` here is the library's whole promise. The command line takes the same steps.

pub(crate) mod diagnose;
mod excerpt;
mod grounded;
mod grounding;
mod loaded;
mod outcome;
mod problem;
mod search;
mod stack;
mod statistics;

pub use crate::solve::Solver;
pub(crate) use excerpt::{Excerpt, computable, named_by, named_in};
pub(crate) use grounded::Grounded;
pub use grounding::Grounding;
pub(crate) use loaded::{Loaded, Purpose};
pub use outcome::{Outcome, Status};
pub use problem::Problem;
pub(crate) use problem::Spec;
pub(crate) use search::Listener;
pub(crate) use stack::{large_stack, with_large_stack};
pub(crate) use statistics::Statistics;
