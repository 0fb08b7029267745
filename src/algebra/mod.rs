//! From a guarded formula to a plan over extended relations, with no SQL text.
//!
//! An extended relation has a column for each free variable and one for a formula id. A missing
//! row is false, so no complement is ever built: a negated answer is joined from outside.
//!
//! | file | its job |
//! |---|---|
//! | `operation` | what one step computes: joins, scalars and tests |
//! | `plan` | the list of steps, in which equal operations are one step |
//! | `planner` | the recursion over a formula, which calls on the rest |
//! | `guard` | the order in which the conjuncts of a block are taken |
//! | `shape` | what a conjunct can do for a join |
//! | `context` | which part of a guard is passed to a subformula |
//! | `join` | a block of simple conjuncts as one join |
//! | `sums` | the conditions and bounds of a threshold |
//! | `roll` | a long formula as a short one over a table of constants |
//! | `wide` | arithmetic in 128 bits |

mod context;
mod guard;
mod join;
mod operation;
mod plan;
mod planner;
mod roll;
mod shape;
mod sums;
#[cfg(test)]
pub(crate) mod testing;
mod wide;

pub(crate) use operation::{Join, JoinSource, Operation, RowTest, Scalar, StepId};
pub(crate) use plan::{PlannedStep, QueryPlan};
pub(crate) use planner::Planner;
