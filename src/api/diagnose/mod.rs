//! Why there is no solution, and why a structure is none.
//!
//! Both questions are answered above the grounder, by grounding altered specifications against the
//! same data. So the answers hold through every rewrite and encoding.

mod computed;
mod explain;
mod instances;
mod keys;
mod trial;
mod verify;

pub(super) use explain::explain;
pub(super) use verify::{verify, warn_of_missing};
