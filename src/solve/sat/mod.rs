//! The back end that goes through clauses. `cnf` makes them, one of the `solvers` takes them, and
//! the methods of `search` ask it questions.
//!
//! The solver has a thread of its own, the `worker`: it loads clauses while the next are computed,
//! and a run can stop on time whatever the solver is doing.

mod cnf;
mod interface;
mod plan;
mod search;
mod signals;
pub(super) mod solvers;
mod supervise;
mod unfounded;
mod worker;

pub(super) use cnf::write_dimacs;
pub(super) use plan::solve;
