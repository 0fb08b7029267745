//! Queries over files. Nothing about a text file is left for DuckDB to guess.

pub(crate) mod shapes;

use std::path::Path;

use itertools::Itertools;

use super::{identifier, text};
use crate::catalogue::{ColumnSchema, TableName};

/// The layout of a text file that is known to be tidy.
pub(crate) struct Delimited<'a> {
    pub path: &'a Path,
    pub separator: u8,
    /// Whether rows end with CRLF. DuckDB would go by the first line break, even one in quotes.
    pub crlf: bool,
    pub header: bool,
    pub types: &'a [&'a str],
    /// The most bytes in a row.
    pub longest: usize,
    /// A line break inside quotes makes it unsafe to start reading in the middle.
    pub has_breaks: bool,
    pub nulls: NullCells,
}

/// Which cells of a text file are NULL.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NullCells {
    /// An unquoted `\N`, as PostgreSQL sends it.
    Marked,
    /// That, and one with nothing in it, as in a user's file.
    MarkedOrEmpty,
    /// `""`, in a file whose cells are all quoted.
    QuotedEmpty,
}

impl Delimited<'_> {
    /// Its rows, in order, as `a0`, `a1`, ...
    pub fn query(&self) -> String {
        let columns = self.types.iter().enumerate().map(|(i, kind)| format!("a{i}: '{kind}'"));
        // Threads share a file by the buffer, so small buffers keep them all busy.
        let line = self.longest + 1024;
        format!(
            "SELECT * FROM read_csv({}, auto_detect = false, columns = {{{}}}, header = {}, \
             delim = {}, new_line = '{}', quote = '\"', escape = '\"', nullstr = [{}], \
             allow_quoted_nulls = {}, compression = 'none', hive_partitioning = false, \
             parallel = {}, max_line_size = {line}, buffer_size = {})",
            file(self.path),
            columns.format(", "),
            self.header,
            text(&char::from(self.separator).to_string()),
            if self.crlf { r"\r\n" } else { r"\n" },
            match self.nulls {
                NullCells::Marked => r"'\N'",
                NullCells::MarkedOrEmpty => r"'', '\N'",
                NullCells::QuotedEmpty => "''",
            },
            self.nulls == NullCells::QuotedEmpty,
            !self.has_breaks,
            (line * 16).max(1 << 21),
        )
    }
}

pub(crate) fn parquet(path: &Path) -> String {
    format!("read_parquet({}, hive_partitioning = false)", file(path))
}

/// The parts of one table. Each partition has its value for each of `keys`, which are names and
/// types, and its files. A key that the files hold too is not added again.
pub(crate) fn parquet_parts<'a>(
    keys: &[(String, String)],
    partitions: impl Iterator<Item = (Vec<Option<&'a str>>, &'a [&'a Path])>,
) -> String {
    let names = keys.iter().map(|(name, _)| text(name)).chain(["''".to_owned()]).join(", ");
    let selects = partitions.map(|(values, parts)| {
        let added = keys.iter().zip(values).map(|((name, native), value)| {
            format!(", {}::{native} AS {}", value.map_or("NULL".to_owned(), text), identifier(name))
        });
        format!(
            "SELECT COLUMNS(lambda c: c NOT IN ({names})){} \
             FROM read_parquet([{}], union_by_name = true, hive_partitioning = false)",
            added.format(""),
            parts.iter().map(|part| file(part)).format(", ")
        )
    });
    format!("({})", selects.format(" UNION ALL BY NAME "))
}

/// A table of values that are spelt as they print, with each column cast to its type.
pub(crate) fn converted(texts: &TableName, columns: &[ColumnSchema]) -> String {
    let cast = |(i, column): (usize, &ColumnSchema)| format!("a{i}::{} AS a{i}", column.native);
    format!("SELECT {} FROM {texts}", columns.iter().enumerate().map(cast).format(", "))
}

/// Each record of a JSON file, unparsed, as `a0`: the items of one array, or one value after another.
pub(crate) fn json_records(path: &Path, array: bool) -> String {
    let format = if array { "array" } else { "unstructured" };
    format!(
        "SELECT json AS a0 FROM read_json_objects({}, format = '{format}', \
         compression = 'uncompressed', hive_partitioning = false)",
        file(path)
    )
}

/// The shapes of the records, in order: the position of the first, then its keys or its length.
/// A record that is a single value has the length -1.
pub(crate) fn json_shapes(records: &TableName) -> String {
    format!(
        "SELECT min(rowid)::VARCHAR, CASE json_type(a0) \
           WHEN 'OBJECT' THEN to_json(json_keys(a0))::VARCHAR \
           WHEN 'ARRAY' THEN json_array_length(a0)::VARCHAR ELSE '-1' END AS shape \
         FROM {records} GROUP BY shape ORDER BY min(rowid) LIMIT 10000"
    )
}

/// For each JSON pointer, the type that holds all of its values, or `JSON` for nested ones.
pub(crate) fn json_types(records: &TableName, pointers: &[String]) -> String {
    let native = |pointer: &String| {
        let (kind, value) =
            (format!("nullif(json_type(a0, {}), 'NULL')", text(pointer)), json_cell(pointer));
        format!(
            "CASE WHEN bool_and({kind} IN ('OBJECT', 'ARRAY')) THEN 'JSON' \
             WHEN bool_and({kind} = 'BOOLEAN') THEN 'BOOLEAN' \
             WHEN bool_and({kind} IN ('BIGINT', 'UBIGINT')) \
               AND count({kind}) = count(try_cast({value} AS BIGINT)) THEN 'BIGINT' \
             WHEN bool_and({kind} IN ('BIGINT', 'UBIGINT', 'DOUBLE')) \
               AND max(abs(try_cast({value} AS DOUBLE))) < 9e15 THEN 'DOUBLE' ELSE 'VARCHAR' END"
        )
    };
    format!("SELECT {} FROM {records}", pointers.iter().map(native).format(", "))
}

pub(crate) fn json_cells(records: &TableName, pointers: &[String], types: &[String]) -> String {
    let cells = pointers.iter().zip(types).enumerate();
    let cells =
        cells.map(|(i, (pointer, native))| format!("{}::{native} AS a{i}", json_cell(pointer)));
    format!("SELECT {} FROM {records}", cells.format(", "))
}

fn json_cell(pointer: &str) -> String {
    format!("json_extract_string(a0, {})", text(pointer))
}

/// A path as a pattern that matches that file alone, and that cannot be taken for a URL.
fn file(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let escape = |c: char| if "*?[".contains(c) { format!("[{c}]") } else { c.to_string() };
    text(&path.to_string_lossy().chars().map(escape).collect::<String>())
}
