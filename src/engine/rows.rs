//! The rows of a query in the forms that the stages read, from any engine.

use duckdb::arrow::array::{Array, AsArray, RecordBatch};
use duckdb::arrow::datatypes::Int64Type;

use super::Engine;
use crate::catalogue::Encoding;
use crate::diagnostic::{Error, Result};
use crate::model::Batch;
use crate::sql::relations;

impl dyn Engine + '_ {
    /// [`Engine::query`], for any closure.
    pub fn batches(
        &self,
        sql: &str,
        mut each: impl FnMut(RecordBatch) -> Result<()>,
    ) -> Result<()> {
        self.query(sql, &mut each)
    }

    /// [`Self::batches`], for a query of codes and ids.
    pub fn stream(&self, sql: &str, mut each: impl FnMut(&Batch) -> Result<()>) -> Result<()> {
        self.batches(sql, |batch| each(&ids_in(&batch)?))
    }

    /// All the rows of a small query of codes and ids.
    pub fn integers(&self, sql: &str) -> Result<Vec<Vec<i64>>> {
        let mut rows: Vec<Vec<i64>> = Vec::new();
        self.stream(sql, |batch| {
            rows.extend((0..batch.rows).map(|row| batch.columns.iter().map(|c| c[row]).collect()));
            Ok(())
        })?;
        Ok(rows)
    }

    /// The rows of a small query whose columns are all text.
    pub fn texts(&self, query: &str) -> Result<Vec<Vec<String>>> {
        let mut rows = Vec::new();
        self.batches(query, |batch| {
            let columns = batch.columns().iter().filter_map(|c| c.as_string_opt::<i32>());
            let row = |row| columns.clone().map(|column| column.value(row).to_owned()).collect();
            rows.extend((0..batch.num_rows()).map(row));
            Ok(())
        })?;
        Ok(rows)
    }

    /// The value of one code, for a message.
    pub fn spell(&self, encoding: &Encoding, code: i64) -> Result<String> {
        let Encoding::Text { dictionary } = encoding else {
            return Ok(encoding.value(code).map(|value| value.to_string()).unwrap_or_default());
        };
        Ok(self.texts(&relations::name_of(dictionary, code))?.concat().concat())
    }
}

fn ids_in(batch: &RecordBatch) -> Result<Batch<'_>> {
    let columns = (batch.columns().iter())
        .map(|column| match column.as_primitive_opt::<Int64Type>() {
            Some(values) if values.null_count() == 0 => Ok(&values.values()[..]),
            _ => Err(Error::internal("a column of ids is not all BIGINT")),
        })
        .collect::<Result<_>>()?;
    Ok(Batch { rows: batch.num_rows(), columns })
}
