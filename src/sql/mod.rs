//! SQL text is made here, but for the statements that one kind of database in `data` has to itself.
//! This is the only place that quotes names and values.

pub(crate) mod bags;
pub(crate) mod cells;
mod clocks;
pub(crate) mod decode;
mod dialect;
pub(crate) mod encode;
pub(crate) mod engine;
pub(crate) mod files;
mod join;
pub(crate) mod keep;
pub(crate) mod names;
mod quote;
pub(crate) mod relations;
pub(crate) mod sources;
pub(crate) mod step;
pub(crate) mod symbol;
pub(crate) mod targets;

pub(crate) use dialect::{DUCKDB, Dialect};
pub(crate) use quote::{identifier, text};
