//! Finds tables that obey rules stated in logic: model expansion for FO(ID), grounded by DuckDB.
//!
//! A [`Problem`] says what is asked. Its stages are a [`Specification`], an [`Instance`], a
//! [`Grounding`] and an [`Outcome`], and [`Problem::solve`] takes them all at once.
//!
//! ```
//! use groundsel::{Problem, Value};
//!
//! let outcome = Problem::from_text(
//!     "vocabulary { type Vertex  type Colour  edge: Vertex * Vertex -> Bool  colour: Vertex -> Colour }
//!      theory { !x, y in Vertex: edge(x, y) => colour(x) ~= colour(y). }",
//! )
//! .bind("edge", "SELECT * FROM (VALUES ('a', 'b'), ('b', 'c'))") // or .data("edge.csv")
//! .set("Colour", "{1..2}")
//! .solve()?;
//!
//! let colours: Vec<&[Value]> = outcome.solutions()[0].table("colour").unwrap().rows().collect();
//! assert_eq!(colours[0][0], Value::Text("a".into()));
//! assert_eq!(colours[0][1], colours[2][1]);
//! # Ok::<(), groundsel::Error>(())
//! ```

#![warn(missing_docs)]

// The stages, in the order in which data flow. Each uses only those above it.
mod diagnostic;

mod control;

mod files;

mod passes;

mod logic;

mod catalogue;

mod model;

mod syntax;

mod rewrite;

mod algebra;

mod sql;

mod engine;

mod table;

mod data;

mod ground;

mod solve;

mod solution;

mod api;

pub mod cli;

#[cfg(feature = "fuzz")]
#[doc(hidden)]
pub mod fuzz;

/// The examples in the manual's page on the library are tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

pub use api::{
    Answer, Bindings, Citation, Conflict, Export, Finding, Grounding, Improvement, Instance,
    KeptWorkspace, Limits, Listener, Monitor, Outcome, Plan, PlanStep, Problem, Progress, Purpose,
    SentenceCost, SentencePlan, Specification, Statistics, Verdict, spreadsheet_safe, stack_size,
    without_passwords,
};
pub use control::RunPhase;
pub use diagnostic::{Error, ErrorCode, ErrorKind, Place, Result, Warning};
/// The version of Arrow in which tables go in and out.
pub use duckdb::arrow;
pub use logic::{Decimal, Value};
pub use solution::Solution;
pub use solve::{Solver, Status};
pub use table::{Table, ValueRef};
