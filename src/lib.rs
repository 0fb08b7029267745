//! Finds tables that obey rules stated in logic: model expansion for FO(ID), grounded by DuckDB.

// The stages, in the order in which data flow. Each uses only those above it.
mod diagnostic;

mod passes;

mod logic;

mod catalogue;

mod syntax;

mod sql;

mod workspace;

mod instance;

mod cnf;

mod solve;

mod solution;

pub use diagnostic::{Error, ErrorKind, Result, Warning};
pub use logic::{Decimal, Value};
