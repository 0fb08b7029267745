//! JSON: an array of records, or one record after another. A record is an object, an array or a
//! single value. Types come from every record, never from a sample, and text stays text.

use std::path::PathBuf;
use std::rc::Rc;

use itertools::Itertools;
use serde_json::Value;

use super::connector::{Connector, Opener, Provider, WantedTable};
use super::context::Context;
use super::decode::{as_utf8, rough_start};
use super::files::first_bytes;
use super::places::about;
use super::staged::Staged;
use crate::catalogue::{ColumnSchema, TableName, TableSchema};
use crate::diagnostic::Result;
use crate::sql::files;

const FORM: &str = "a table in JSON is an array of records, or one record on each line, \
                    and a record is a flat object or array";

pub(super) static JSON: Connector = Connector {
    name: "JSON",
    schemes: &[],
    has_mark: |head| {
        matches!(
            head.trim_ascii_start(),
            [b'{', b'"', ..] | [b'[', b'{' | b'[' | b'\n' | b'\r', ..]
        )
    },
    opener: Opener::Table(&["json"], |name, path| {
        Rc::new(JsonFile { name: name.to_owned(), path: path.to_owned(), in_lines: false })
    }),
    writer: None,
};

pub(super) static JSON_LINES: Connector = Connector {
    name: "lines of JSON",
    schemes: &[],
    has_mark: |_| false,
    opener: Opener::Table(&["jsonl", "ndjson"], |name, path| {
        Rc::new(JsonFile { name: name.to_owned(), path: path.to_owned(), in_lines: true })
    }),
    writer: None,
};

struct JsonFile {
    /// As the user wrote it.
    name: String,
    path: PathBuf,
    /// An array at its start is the first record, and not the list of them all.
    in_lines: bool,
}

impl Provider for JsonFile {
    fn schema(&self, _: usize, _: &mut Context) -> Result<Option<TableSchema>> {
        Ok(None)
    }

    fn fetch(&self, _: usize, _: &str, wanted: &WantedTable, cx: &mut Context) -> Result<Staged> {
        stage(self, wanted, cx)
    }

    /// The keys of the first record, split roughly.
    fn glance(&self, _: usize, _: &mut Context) -> Result<Vec<String>> {
        let text = rough_start(&self.path);
        let record = text.split(['{', '}']).nth(1).unwrap_or_default();
        let keys = record.split(',').filter_map(|pair| Some(pair.split_once(':')?.0));
        Ok(keys.map(|key| key.trim().trim_matches('"').to_owned()).collect())
    }
}

fn stage(file: &JsonFile, wanted: &WantedTable, cx: &mut Context) -> Result<Staged> {
    let name = &file.name;
    let path = as_utf8(name, &file.path, cx.encoding()?, cx.workspace(), cx.warnings)?;
    let head = first_bytes(&path).unwrap_or_default();
    let array = !file.in_lines && head.trim_ascii_start().starts_with(b"[");
    let record = vec![ColumnSchema::new("record", "JSON")];
    let records = Staged::of_query(name, record, &files::json_records(&path, array), cx.tables);
    let records = records.map_err(|error| error.hint(FORM))?;
    let Some(table) = records.table.as_ref().filter(|_| records.length > 0) else {
        let column = |i| ColumnSchema::new(format!("column{i}"), "VARCHAR");
        return Staged::empty(
            name,
            (0..wanted.width.unwrap_or(1)).map(column).collect(),
            cx.tables,
        );
    };
    let (names, pointers) = columns(&records, table, cx)?;
    let types = cx.tables.workspace.texts(&files::json_types(table, &pointers))?.concat();
    if let (Some(nested), Some(_)) =
        (types.iter().position(|native| native == "JSON"), wanted.width)
    {
        return Err(about(name, format!("{name}: `{}` holds nested values", names[nested]))
            .hint(FORM)
            .hint("a --bind can take nested values apart"));
    }
    let columns = names.iter().zip(&types).map(|(name, native)| ColumnSchema::new(name, native));
    Staged::of_query(
        name,
        columns.collect(),
        &files::json_cells(table, &pointers, &types),
        cx.tables,
    )
}

/// The name and the JSON pointer of each column. The fullest record gives their order.
fn columns(
    records: &Staged,
    table: &TableName,
    cx: &Context,
) -> Result<(Vec<String>, Vec<String>)> {
    let rows = cx.tables.workspace.texts(&files::json_shapes(table))?;
    let shapes: Vec<Value> = rows.iter().map(|row| row[1].parse().unwrap_or_default()).collect();
    let differs =
        |shape: &Value| *shape != shapes[0] && !(shape.is_array() && shapes[0].is_array());
    if let Some(odd) = shapes.iter().position(differs) {
        let place = records.place(rows[odd][0].parse().unwrap_or(0));
        return Err(place.error("this record is not shaped like the first").hint(FORM));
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
        return Err(
            about(&records.origin, format!("{}: its records are empty", records.origin)).hint(FORM)
        );
    }
    Ok(columns)
}
