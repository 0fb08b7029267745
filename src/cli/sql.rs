//! `groundsel sql`. The workspace is opened read-only, and each statement's rows are printed.

use std::io;
use std::path::PathBuf;

use clap::Args;

use super::arguments::Format;
use super::grid::{Printable, Shown};
use super::invocation::{Exit, Invocation};
use crate::arrow::array::{Array, RecordBatch};
use crate::arrow::datatypes::DataType;
use crate::arrow::error::ArrowError;
use crate::arrow::util::display::{ArrayFormatter, FormatOptions};
use crate::{Error, ErrorCode, KeptWorkspace, Result};

#[derive(Args)]
#[command(
    after_help = "Example:\n  groundsel sql work.duckdb 'SELECT line, row_count, answer FROM step'"
)]
pub(super) struct Sql {
    /// A file that --keep wrote
    workspace: PathBuf,
    /// Statements in DuckDB's SQL [default: standard input]
    query: Option<String>,
}

/// The rows of a statement, as DuckDB spells their values.
struct Printed {
    columns: Vec<String>,
    rows: Vec<Vec<Option<PrintedCell>>>,
}

struct PrintedCell {
    text: String,
    /// It is a number or a truth value in JSON.
    bare: bool,
}

impl Sql {
    pub fn execute(&self, run: &Invocation) -> Result<Exit> {
        let workspace = KeptWorkspace::open(&self.workspace, &run.common.limits(&run.monitor))?;
        let script = match &self.query {
            Some(query) => query.clone(),
            None => io::read_to_string(io::stdin()).map_err(|error| {
                Error::new(ErrorCode::Io, format!("cannot read standard input: {error}"))
            })?,
        };
        let mut gap = "";
        workspace.query(&script, |batches| {
            let printed = Printed::of(batches)?;
            let before = std::mem::replace(
                &mut gap,
                if run.style().format == Format::Json { "" } else { "\n" },
            );
            run.console.print(|out| {
                out.write_all(before.as_bytes())?;
                run.style().write(&printed, out)
            })
        })?;
        Ok(Exit::Done)
    }
}

impl Printed {
    fn of(batches: Vec<RecordBatch>) -> Result<Self> {
        let fields = batches.iter().take(1).flat_map(|batch| batch.schema_ref().fields());
        let (columns, mut rows) = (fields.map(|field| field.name().clone()).collect(), Vec::new());
        for batch in batches {
            append(&batch, &mut rows).map_err(|error| {
                Error::new(ErrorCode::Query, format!("cannot print a column: {error}"))
                    .hint("cast it to VARCHAR")
            })?;
        }
        Ok(Self { columns, rows })
    }
}

fn append(batch: &RecordBatch, rows: &mut Vec<Vec<Option<PrintedCell>>>) -> Result<(), ArrowError> {
    let first = rows.len();
    rows.resize_with(first + batch.num_rows(), Vec::new);
    let options = FormatOptions::new().with_null("NULL");
    for column in batch.columns() {
        let (formatter, nulls) =
            (ArrayFormatter::try_new(column, &options)?, column.logical_nulls());
        let bare = column.data_type().is_numeric() || *column.data_type() == DataType::Boolean;
        for (position, row) in rows[first..].iter_mut().enumerate() {
            let text = formatter.value(position).try_to_string()?;
            let field = PrintedCell { bare: bare && !text.ends_with("inf") && text != "NaN", text };
            row.push(nulls.as_ref().is_none_or(|nulls| nulls.is_valid(position)).then_some(field));
        }
    }
    Ok(())
}

impl Printable for Printed {
    fn heading(&self) -> &[String] {
        &self.columns
    }

    fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = Option<Shown<'_>>>> {
        self.rows.iter().map(|row| row.iter().map(|field| field.as_ref().map(PrintedCell::cell)))
    }
}

impl PrintedCell {
    fn cell(&self) -> Shown<'_> {
        if self.bare { Shown::Bare(&self.text) } else { Shown::Text(&self.text) }
    }
}
