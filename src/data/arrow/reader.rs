//! Checks the batches of an Arrow table against its schema, and copies them into the workspace.

use std::sync::Arc;

use duckdb::appender_params_from_iter;
use duckdb::arrow::array::{ArrayRef, BooleanArray, RecordBatch};
use duckdb::arrow::datatypes::{Field, FieldRef, Fields};
use duckdb::types::{ToSqlOutput, ValueRef};
use itertools::Itertools;

use super::cells::Refusal;
use super::columns::ArrowColumn;
use crate::catalogue::{ColumnSchema, TableName, TableSchema};
use crate::data::connector::{Provider, WantedTable};
use crate::data::context::Context;
use crate::data::places::{Site, about};
use crate::data::request::ArrowTable;
use crate::data::staged::Staged;
use crate::diagnostic::{Error, Result, counted};
use crate::sql::files;

pub(in crate::data) struct ArrowSource {
    /// How a message names it.
    pub origin: String,
    columns: Vec<ArrowColumn>,
    batches: Vec<RecordBatch>,
}

impl ArrowSource {
    pub fn new(table: &ArrowTable) -> Result<Self> {
        let (origin, fields) = (format!("table `{}`", table.name), table.schema.fields());
        if fields.is_empty()
            && !table.batches.is_empty()
            && table.batches.iter().all(|batch| batch.num_columns() == 0)
        {
            return Self::new(&as_truth_value(table)?);
        }
        if fields.is_empty() {
            return Err(about(&origin, format!("{origin} has no columns")));
        }
        for (batch, number) in table.batches.iter().zip(1..) {
            if let Some(difference) = difference(batch.schema_ref().fields(), fields) {
                return Err(about(&origin, format!("{origin}: batch {number} {difference}")).hint(
                    "every batch needs the names and the types of the schema, in its order",
                ));
            }
        }
        let column = |(at, field): (usize, &FieldRef)| {
            ArrowColumn::new(at, field, table.batches.iter().map(|batch| batch.column(at)))
        };
        let columns = fields.iter().enumerate().map(column).collect();
        Ok(Self { origin, columns, batches: table.batches.clone() })
    }

    fn schemas(&self) -> Vec<ColumnSchema> {
        self.columns.iter().map(|column| column.schema.clone()).collect()
    }

    /// Appends every row, and gives their number. A cell that is refused is appended as NULL, and
    /// the first such of each column is noted among the flaws.
    fn copy(&self, table: &TableName, flaws: &mut [Option<Error>], cx: &Context) -> Result<u64> {
        let workspace = cx.workspace();
        let failed = |error| workspace.failure(&error);
        let mut appender = workspace.connection().appender(&table.to_string()).map_err(failed)?;
        let (mut count, mut values) = (0_u64, Vec::new());
        for batch in &self.batches {
            let arrays = self.columns.iter().zip(batch.columns());
            let readers = arrays.map(|(column, array)| column.cells(array)).collect_vec();
            for row in 0..batch.num_rows() {
                count += 1;
                for (at, reader) in readers.iter().enumerate() {
                    values.push(reader(row).unwrap_or_else(|Refusal { problem, remedy }| {
                        flaws[at].get_or_insert_with(|| {
                            let cell = Site::row(&self.origin, count).column(at);
                            cell.headed(&self.columns[at].schema.name).error(problem).hint(remedy)
                        });
                        ToSqlOutput::Borrowed(ValueRef::Null)
                    }));
                }
                appender.append_row(appender_params_from_iter(values.drain(..))).map_err(failed)?;
                if count.is_multiple_of(4096) {
                    workspace.control().check()?;
                }
            }
        }
        appender.flush().map_err(failed)?;
        Ok(count)
    }

    /// The error for a column that cannot be read at all.
    fn refusal(&self, at: usize) -> Option<Error> {
        let (origin, column) = (&self.origin, &self.columns[at]);
        let Refusal { problem, remedy } = column.refusal.as_ref()?;
        let site =
            Site::new(format!("{origin}, column {}", at + 1), origin, None, Some(at as u64 + 1));
        Some(site.headed(&column.schema.name).error(problem).hint(*remedy))
    }
}

impl Provider for ArrowSource {
    fn schema(&self, _: usize, _: &mut Context) -> Result<Option<TableSchema>> {
        Ok(Some(TableSchema { columns: self.schemas(), key: Vec::new() }))
    }

    fn fetch(
        &self,
        _: usize,
        origin: &str,
        wanted: &WantedTable,
        cx: &mut Context,
    ) -> Result<Staged> {
        debug_assert!(wanted.only.is_none(), "only a key is read by itself, and Arrow has none");
        let arriving = self.columns.iter().map(|column| ColumnSchema::new("", column.arrives_as));
        let copy = Staged::empty(origin, arriving.collect(), cx.tables)?;
        let table = copy.own_table()?;
        let mut flaws = (0..self.columns.len()).map(|at| self.refusal(at)).collect_vec();
        let length = self.copy(table, &mut flaws, cx)?;
        let mut staged = if self.columns.iter().any(ArrowColumn::needs_cast) {
            let stored =
                self.columns.iter().map(|column| ColumnSchema::new("", column.stored_as()));
            let query = files::converted(table, &stored.collect_vec());
            Staged::of_query(origin, self.schemas(), &query, cx.tables)?
        } else {
            Staged::new(origin, self.schemas(), table.clone(), length)
        };
        let flaws = flaws.into_iter().enumerate().filter_map(|(at, flaw)| Some((at, flaw?)));
        staged.notes.flaws = flaws.collect();
        Ok(staged)
    }
}

/// A solution gives a proposition as a table with no columns, which has a row if it is true.
fn as_truth_value(table: &ArrowTable) -> Result<ArrowTable> {
    let holds = table.batches.iter().any(|batch| batch.num_rows() > 0);
    let column: ArrayRef = Arc::new(BooleanArray::from(vec![holds]));
    let batch = RecordBatch::try_from_iter([(&table.name, column)]).map_err(Error::internal)?;
    Ok(ArrowTable { name: table.name.clone(), schema: batch.schema(), batches: vec![batch] })
}

/// How the columns of a batch differ from those of the schema, if they do.
fn difference(own: &Fields, stated: &Fields) -> Option<String> {
    if own.len() != stated.len() {
        let count = counted(own.len() as u64, "column");
        return Some(format!("has {count}, and the schema has {}", stated.len()));
    }
    let is_same = |own: &Field, stated: &Field| {
        own.name() == stated.name() && own.data_type().equals_datatype(stated.data_type())
    };
    let at = own.iter().zip(stated).position(|(own, stated)| !is_same(own, stated))?;
    let [own, stated] =
        [&own[at], &stated[at]].map(|it| format!("`{}` {}", it.name(), it.data_type()));
    Some(format!("has {own} as column {}, and the schema has {stated}", at + 1))
}
