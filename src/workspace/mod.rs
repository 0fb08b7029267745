//! The DuckDB connection that a run works in, and the store of ground formulas inside it.

mod connection;
mod control;
mod store;

pub(crate) use connection::{Batch, Limits, Workspace};
pub(crate) use control::Control;
pub(crate) use store::*;
