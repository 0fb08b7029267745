//! What the user said about the data.

use duckdb::arrow::array::RecordBatch;
use duckdb::arrow::datatypes::SchemaRef;

use crate::passes::Passes;

/// A table in Arrow's form.
#[derive(Clone, Debug)]
pub(crate) struct ArrowTable {
    pub name: String,
    pub schema: SchemaRef,
    pub batches: Vec<RecordBatch>,
}

/// The data that the user named, and how to read them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// Paths, URLs and `NAME=FILE`.
    pub data: Vec<String>,
    /// Each name, and its query.
    pub binds: Vec<(String, String)>,
    /// Tables that a program holds in memory.
    pub tables: Vec<ArrowTable>,
    /// The wide tables, whose columns give symbols.
    pub columns: Vec<String>,
    pub matrices: Vec<String>,
    /// The symbols that are asked for, and so are not meant to have data.
    pub searched: Vec<String>,
    /// The specification and the objectives, which name the tables that will be read.
    pub rules: Vec<String>,
    /// Whether the first row of each text file and sheet is a header. With `None` it is detected.
    pub header: Option<bool>,
    pub encoding: Option<String>,
    /// Keep the apostrophe before text that a spreadsheet would run.
    pub verbatim: bool,
    pub passes: Passes,
}
