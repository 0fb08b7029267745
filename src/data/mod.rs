//! From DATA arguments and structures to encoded tables, and from a solution back to tables.
//!
//! A table of a source is *staged*, which copies it into the workspace in its own order. Its
//! columns are then *typed*, and last its values are *encoded* as integers. A fault at any step is
//! traced back to its file, row and column.

// The parts, in layers. Each uses only those above it.

// Names, files and places.
mod request;

mod words;

mod secret;

mod places;

mod files;

mod decode;

// What one cell means.
mod reading;

// Tables in the workspace, and the types of their columns.
mod tables;

mod context;

mod staged;

mod domain;

mod typing;

// What a kind of database or file implements.
mod connector;

// The kinds, each for reading and for writing. None uses another.
mod arrow;
mod delimited;
mod duckdb;
mod json;
mod parquet;
pub(crate) mod postgres;
mod sqlite;
mod workbook;

// Which kind an argument is.
mod registry;

// The sources and the target of a run.
mod sources;
mod target;

// From staged tables to codes: in general, for FO(·) and MXG, and for SQL.
mod encode;

mod loader;
mod queried;

pub(crate) use decode::read_text;
pub(crate) use encode::LoadedData;
pub(crate) use loader::{LoadOptions, load};
pub(crate) use queried::Queried;
pub(crate) use reading::guarded;
pub(crate) use registry::database_in;
pub(crate) use request::{ArrowTable, Request};
pub(crate) use sources::Sources;
pub(crate) use target::Target;
