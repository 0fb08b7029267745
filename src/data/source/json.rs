//! JSON: an array of records, or one record after another. A record is an object, an array or a
//! single value. Types come from every record, never from a sample, and text stays text.

use itertools::Itertools;
use serde_json::Value;

use super::file::Format;
use super::{Context, DataFile, Wanted};
use crate::catalogue::{ColumnSchema, Table};
use crate::data::decode::{as_utf8, first_bytes};
use crate::data::staged::Staged;
use crate::diagnostic::{Error, Result};
use crate::sql::files;

const FORM: &str = "a table in JSON is an array of records, or one record on each line, \
                    and a record is a flat object or array";

pub(super) fn fetch(file: &DataFile, wanted: &Wanted, cx: &mut Context) -> Result<Staged> {
    let name = &file.name;
    let path = as_utf8(name, &file.path, cx.encoding()?, cx.workspace(), cx.warnings)?;
    let head = first_bytes(&path).unwrap_or_default();
    let array = file.format == Format::Json && head.trim_ascii_start().starts_with(b"[");
    let record = vec![ColumnSchema::new("record", "JSON")];
    let records = cx.tables.stage(name, record, &files::json_records(&path, array));
    let records = records.map_err(|error| error.hint(FORM))?;
    let Some(table) = records.table.as_ref().filter(|_| records.length > 0) else {
        let column = |i| ColumnSchema::new(format!("column{i}"), "VARCHAR");
        return cx.tables.stage_empty(name, (0..wanted.width.unwrap_or(1)).map(column).collect());
    };
    let (names, pointers) = columns(&records, table, cx)?;
    let types = cx.tables.workspace.texts(&files::json_types(table, &pointers))?.concat();
    if let (Some(nested), Some(_)) =
        (types.iter().position(|native| native == "JSON"), wanted.width)
    {
        return Err(Error::data(format!("{name}: `{}` holds nested values", names[nested]))
            .hint(FORM)
            .hint("a --bind can take nested values apart"));
    }
    let columns = names.iter().zip(&types).map(|(name, native)| ColumnSchema::new(name, native));
    cx.tables.stage(name, columns.collect(), &files::json_cells(table, &pointers, &types))
}

/// The name and the JSON pointer of each column. The fullest record gives their order.
fn columns(records: &Staged, table: &Table, cx: &Context) -> Result<(Vec<String>, Vec<String>)> {
    let rows = cx.tables.workspace.texts(&files::json_shapes(table))?;
    let shapes: Vec<Value> = rows.iter().map(|row| row[1].parse().unwrap_or_default()).collect();
    let differs =
        |shape: &Value| *shape != shapes[0] && !(shape.is_array() && shapes[0].is_array());
    if let Some(odd) = shapes.iter().position(differs) {
        let place = records.place(rows[odd][0].parse().unwrap_or(0));
        return Err(
            Error::data(format!("{place}: this record is not shaped like the first")).hint(FORM)
        );
    }
    let columns: (Vec<String>, Vec<String>) = match shapes[0].as_i64() {
        Some(-1) => (vec!["column0".to_owned()], vec!["$".to_owned()]),
        Some(length) => (0..length).map(|i| (format!("column{i}"), format!("/{i}"))).unzip(),
        None => (shapes.iter().filter_map(Value::as_array))
            .sorted_by_key(|keys| std::cmp::Reverse(keys.len()))
            .flat_map(|keys| keys.iter().filter_map(Value::as_str))
            .unique()
            .map(|key| (key.to_owned(), format!("/{}", key.replace('~', "~0").replace('/', "~1"))))
            .unzip(),
    };
    if columns.0.is_empty() {
        return Err(Error::data(format!("{}: its records are empty", records.origin)).hint(FORM));
    }
    Ok(columns)
}
