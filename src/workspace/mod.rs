//! The DuckDB connection that a run works in, and the store of ground formulas inside it.

mod connection;
mod control;
mod engine;
mod failure;
mod file;
mod memory;
mod store;
mod watchdog;
mod writable;

pub(crate) use connection::{Batch, Workspace};
pub(crate) use control::{Activity, Control};
pub(crate) use failure::overflowed;
pub(crate) use memory::{Limits, address_space, resident_memory};
pub(crate) use store::*;
pub(crate) use writable::{may_replace, may_write};
