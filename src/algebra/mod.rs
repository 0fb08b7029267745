//! From a guarded formula to a plan over extended relations, with no SQL text.
//!
//! An extended relation has a column for each free variable and one for a formula id. A missing
//! row is false, so no complement is ever built: a negated answer is joined from outside.

mod block;
mod context;
mod join;
mod plan;
mod planner;
mod roll;
mod shape;
mod wide;

pub(crate) use plan::*;
pub(crate) use planner::Planner;
