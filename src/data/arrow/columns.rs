//! An Arrow column, as the DuckDB type that keeps the order and the meaning of its values.

use std::collections::HashMap;

use duckdb::arrow::array::{ArrayRef, AsArray};
use duckdb::arrow::datatypes::{DataType, Field};
use duckdb::types::{ToSqlOutput, ValueRef};

use super::cells::{CellReader, Refusal, cells_of, texts_of};
use crate::catalogue::{ColumnSchema, Vendor};
use crate::sql::cells::{UNTYPED, is_integer_type};
use crate::sql::sources;

pub(super) struct ArrowColumn {
    pub schema: ColumnSchema,
    /// The DuckDB type that its cells are appended as.
    pub arrives_as: &'static str,
    /// Why none of it can be read.
    pub refusal: Option<Refusal>,
}

impl ArrowColumn {
    /// `arrays` has its part of each batch.
    pub fn new<'a>(at: usize, field: &Field, arrays: impl Iterator<Item = &'a ArrayRef>) -> Self {
        let name =
            if field.name().is_empty() { format!("column{at}") } else { field.name().clone() };
        let kind = match type_of(field, arrays) {
            Ok(kind) => kind,
            Err(refusal) => {
                let schema = ColumnSchema::new(name, UNTYPED);
                return Self { schema, arrives_as: "BIGINT", refusal: Some(refusal) };
            }
        };
        let Some(kind) = kind else {
            return Self {
                schema: ColumnSchema::new(name, "VARCHAR"),
                arrives_as: "VARCHAR",
                refusal: None,
            };
        };
        let native = if is_integer_type(&kind) { "BIGINT" } else { &kind };
        let mut direct = ["BIGINT", "UBIGINT", "BOOLEAN", "FLOAT", "DOUBLE"].into_iter();
        let arrives_as = direct.find(|&own| own == native).unwrap_or(if kind == UNTYPED {
            "BIGINT"
        } else {
            "VARCHAR"
        });
        let declared = (kind != UNTYPED).then(|| (Vendor::DuckDb, kind.clone()));
        Self {
            schema: ColumnSchema { declared, ..ColumnSchema::new(name, native) },
            arrives_as,
            refusal: None,
        }
    }

    /// The type that it is staged in. No table can have a column of the type of NULL.
    pub fn stored_as(&self) -> &str {
        if self.schema.native == UNTYPED { self.arrives_as } else { &self.schema.native }
    }

    pub fn needs_cast(&self) -> bool {
        self.stored_as() != self.arrives_as
    }

    /// Its cells in one batch. A column that is refused is not looked at.
    pub fn cells<'a>(&self, array: &'a ArrayRef) -> CellReader<'a> {
        match self.schema.native == UNTYPED {
            true => Box::new(|_| Ok(ToSqlOutput::Borrowed(ValueRef::Null))),
            false => cells_of(array.as_ref()),
        }
    }
}

/// The DuckDB type of a field. With none, it is text that nothing declares to be text.
fn type_of<'a>(
    field: &Field,
    arrays: impl Iterator<Item = &'a ArrayRef>,
) -> Result<Option<String>, Refusal> {
    let unread = |kind: &dyn std::fmt::Display| Refusal {
        problem: format!("its Arrow type {kind} is not read"),
        remedy: "convert it to numbers, text, truth values, dates or times",
    };
    let values = match field.data_type() {
        DataType::Dictionary(_, values) => values,
        plain => plain,
    };
    // An extension gives its own meaning to the values that store it.
    match (field.extension_type_name(), values) {
        (Some("arrow.uuid"), DataType::FixedSizeBinary(16)) => return Ok(Some("UUID".to_owned())),
        (None | Some("arrow.json"), _) => {}
        (Some(extension), _) => return Err(unread(&extension)),
    }
    let decimal = |precision: u8, scale: i8| {
        let width = (i32::from(precision) - i32::from(scale).min(0)).max(scale.into());
        // A wider one stays exact as text, and its values then choose its type.
        (1..=38).contains(&width).then(|| format!("DECIMAL({width},{})", scale.max(0)))
    };
    let kind = match *values {
        DataType::Null => UNTYPED,
        DataType::Boolean => "BOOLEAN",
        DataType::Int8 => "TINYINT",
        DataType::Int16 => "SMALLINT",
        DataType::Int32 => "INTEGER",
        DataType::Int64 => "BIGINT",
        DataType::UInt8 => "UTINYINT",
        DataType::UInt16 => "USMALLINT",
        DataType::UInt32 => "UINTEGER",
        DataType::UInt64 => "UBIGINT",
        DataType::Float16 | DataType::Float32 => "FLOAT",
        DataType::Float64 => "DOUBLE",
        DataType::Decimal32(precision, scale)
        | DataType::Decimal64(precision, scale)
        | DataType::Decimal128(precision, scale)
        | DataType::Decimal256(precision, scale) => return Ok(decimal(precision, scale)),
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => {
            let is_ordered = field.dict_is_ordered() == Some(true);
            match is_ordered.then(|| labels(arrays)).transpose()? {
                Some(labels) if !labels.is_empty() => {
                    return Ok(Some(sources::enumeration(&labels)));
                }
                _ => "VARCHAR",
            }
        }
        DataType::Date32 | DataType::Date64 => "DATE",
        DataType::Time32(_) | DataType::Time64(_) => "TIME",
        DataType::Timestamp(_, Some(ref zone)) if !zone.is_empty() => "TIMESTAMP WITH TIME ZONE",
        DataType::Timestamp(..) => "TIMESTAMP",
        DataType::Duration(_) | DataType::Interval(_) => "INTERVAL",
        _ => return Err(unread(field.data_type())),
    };
    Ok(Some(kind.to_owned()))
}

/// The labels of an ordered dictionary, such as low, medium and high. Each batch has its own list.
fn labels<'a>(arrays: impl Iterator<Item = &'a ArrayRef>) -> Result<Vec<String>, Refusal> {
    let (mut labels, mut ranks) = (Vec::new(), HashMap::new());
    for dictionary in arrays.filter_map(|array| array.as_any_dictionary_opt()) {
        let own = texts_of(dictionary.values().as_ref()).map(|label| {
            *ranks.entry(label).or_insert_with(|| {
                labels.push(label.to_owned());
                labels.len()
            })
        });
        if !own.is_sorted() {
            return Err(Refusal {
                problem: "its batches order its labels in different ways".to_owned(),
                remedy: "give them all one dictionary",
            });
        }
    }
    Ok(labels)
}
