//! Walks down a query, and has the `steps` put its translated parts together.
//!
//! A query holds conditions and values, and each of those may hold a query again. So the functions
//! of this folder call each other in a circle, and pass all the state along as a [`Translation`].
//! No other folder of the SQL front end has such a circle. Keep here only what translates a nested
//! piece of SQL. What combines the results belongs in `steps` or `bags`.
//!
//! There are three ways in: [`query`] gives a bag of rows, [`condition`] a formula, and [`value`] a
//! term that may be NULL.

mod aggregate;
mod condition;
mod from;
mod hoist;
mod names;
mod operators;
mod query;
mod select;
mod tabulate;
mod translation;
mod value;
mod with;

pub(super) use condition::condition;
pub(super) use from::scan_named;
pub(super) use names::column;
pub(super) use query::query;
pub(super) use translation::Translation;
pub(super) use value::value;
pub(super) use with::view;
