//! Lets DuckDB call the readings, so that a column is converted where it is, on every core.

use std::sync::Arc;

use duckdb::arrow::array::{Array, AsArray, Int64Array, RecordBatch, StringBuilder};
use duckdb::arrow::datatypes::{DataType, Int32Type};
use duckdb::vscalar::{ArrowFunctionSignature, VArrowScalar};

use crate::data::reading::{Datum, Reading};
use crate::data::tables::Tables;
use crate::diagnostic::Result;
use crate::sql::cells::{CODE_OF_CELL, CellSql, SPELLING_OF_CELL};

type ScalarResult = std::result::Result<Arc<dyn Array>, Box<dyn std::error::Error>>;

/// A cell as a reading takes it, or NULL.
pub(super) fn read(cell: &CellSql, reading: Reading, tables: Tables) -> Result<CellSql> {
    Ok(cell.read(number_of(reading, tables)?))
}

/// How SQL names a reading. The functions are registered when the first one is needed.
fn number_of(reading: Reading, tables: Tables) -> Result<usize> {
    if !tables.ledger.has_readings.replace(true) {
        let connection = tables.workspace.connection();
        (connection.register_scalar_function::<SpellingFunction>(SPELLING_OF_CELL))
            .and_then(|()| connection.register_scalar_function::<CodeFunction>(CODE_OF_CELL))
            .map_err(|error| tables.workspace.failure(&error))?;
    }
    Ok(Reading::ALL.iter().take_while(|&&other| other != reading).count())
}

/// The value of each cell in the first column, under the reading in the second.
fn data(input: &RecordBatch) -> impl Iterator<Item = Option<Datum>> {
    let readings = input.column(1).as_primitive::<Int32Type>();
    input
        .column(0)
        .as_string::<i32>()
        .iter()
        .zip(readings)
        .map(|(cell, reading)| Reading::ALL.get(usize::try_from(reading?).ok()?)?.datum(cell?))
}

struct SpellingFunction;

impl VArrowScalar for SpellingFunction {
    type State = ();

    fn invoke((): &(), input: RecordBatch) -> ScalarResult {
        use std::fmt::Write;
        let mut spellings = StringBuilder::new();
        for datum in data(&input) {
            datum.iter().try_for_each(|datum| write!(spellings, "{datum}"))?;
            spellings.append_option(datum.map(|_| ""));
        }
        Ok(Arc::new(spellings.finish()))
    }

    fn signatures() -> Vec<ArrowFunctionSignature> {
        vec![ArrowFunctionSignature::exact(vec![DataType::Utf8, DataType::Int32], DataType::Utf8)]
    }
}

struct CodeFunction;

impl VArrowScalar for CodeFunction {
    type State = ();

    fn invoke((): &(), input: RecordBatch) -> ScalarResult {
        let scales = input.column(2).as_primitive::<Int32Type>();
        let code =
            |(datum, scale): (Option<Datum>, Option<i32>)| datum?.code(scale?.try_into().ok()?);
        Ok(Arc::new(data(&input).zip(scales).map(code).collect::<Int64Array>()))
    }

    fn signatures() -> Vec<ArrowFunctionSignature> {
        let parameters = vec![DataType::Utf8, DataType::Int32, DataType::Int32];
        vec![ArrowFunctionSignature::exact(parameters, DataType::Int64)]
    }
}
