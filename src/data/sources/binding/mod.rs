//! Bindings: tables that are given by a query over the other tables.
//!
//! A binding whose tables all live in one SQLite or PostgreSQL source runs there. Any other runs
//! in DuckDB. It can read the sources and earlier bindings, so bindings form no cycle.

mod inspect;
mod plan;
mod remote;
mod run;
mod views;

pub(in crate::data) use self::inspect::{parse_queries, tables_read_by};
pub(super) use self::plan::{Binding, plan_bindings};
pub(super) use self::run::run_binding;
pub(super) use self::views::parse_views;
