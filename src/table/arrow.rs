//! Rows of codes to Arrow's columns. Most codes are already the number that Arrow stores.

use std::sync::Arc;

use duckdb::arrow::array::{
    ArrayRef, BooleanArray, Date32Array, Decimal128Array, DurationMicrosecondArray, Int64Array,
    RecordBatch, RecordBatchOptions, StringBuilder, Time64MicrosecondArray,
    TimestampMicrosecondArray,
};
use duckdb::arrow::datatypes::{Field, Schema};
use duckdb::arrow::error::ArrowError;

use super::Codebook;
use crate::diagnostic::{Error, Result};
use crate::logic::Clock;

/// The digits of a 64-bit code.
const PRECISION: u8 = 19;

/// `codes` holds row after row.
pub(super) fn batch(
    names: &[String],
    books: &[Codebook],
    codes: &[i64],
    rows: usize,
) -> Result<RecordBatch> {
    let (mut fields, mut columns) = (Vec::new(), Vec::new());
    for (at, (name, book)) in names.iter().zip(books).enumerate() {
        let values = column(name, book, codes.iter().copied().skip(at).step_by(books.len()))?;
        fields.push(Field::new(name, values.data_type().clone(), false));
        columns.push(values);
    }
    let options = RecordBatchOptions::new().with_row_count(Some(rows));
    RecordBatch::try_new_with_options(Arc::new(Schema::new(fields)), columns, &options).map_err(bug)
}

fn column(name: &str, book: &Codebook, codes: impl Iterator<Item = i64>) -> Result<ArrayRef> {
    Ok(match *book {
        Codebook::Bool => {
            Arc::new(BooleanArray::from(codes.map(|code| code != 0).collect::<Vec<_>>()))
        }
        Codebook::Integer => Arc::new(Int64Array::from_iter_values(codes)),
        Codebook::Decimal { scale } => {
            let units = Decimal128Array::from_iter_values(codes.map(i128::from));
            Arc::new(units.with_precision_and_scale(PRECISION, scale as i8).map_err(bug)?)
        }
        Codebook::Date => {
            let day = |code: i64| code.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
            Arc::new(Date32Array::from_iter_values(codes.map(day)))
        }
        Codebook::Clock { clock, scale } => {
            let micros = codes.map(|code| code.saturating_mul(Clock::step(scale)));
            match clock {
                Clock::Time => Arc::new(Time64MicrosecondArray::from_iter_values(micros)),
                Clock::Timestamp => Arc::new(TimestampMicrosecondArray::from_iter_values(micros)),
                Clock::Duration => Arc::new(DurationMicrosecondArray::from_iter_values(micros)),
            }
        }
        Codebook::Text(ref words) => {
            let mut texts = StringBuilder::new();
            for word in codes.map(|code| words.get(code)) {
                if i32::try_from(texts.values_slice().len() + word.len()).is_err() {
                    let text =
                        format!("`{name}` holds more than the 2 GiB of text that Arrow takes");
                    return Err(Error::too_large(text).hint("read it by `Table::cells`"));
                }
                texts.append_value(word);
            }
            Arc::new(texts.finish())
        }
    })
}

fn bug(error: ArrowError) -> Error {
    Error::internal(error)
}
