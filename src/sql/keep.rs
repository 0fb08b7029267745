//! The statements that fill a kept workspace. The file is attached as `kept` meanwhile. A view
//! names no database, so it works under whatever name the file is opened later.

use itertools::Itertools;

use super::{clocks, identifier, text};
use crate::catalogue::{Encoding, TableName};
use crate::logic::Clock;

/// The schema, one migration for each format, from format 1.
pub(crate) const MIGRATIONS: &[(&str, &str)] = &[
    ("workspace", include_str!("../../migrations/0001_workspace.sql")),
    ("numbers", include_str!("../../migrations/0002_numbers.sql")),
];

pub(crate) const DATABASE: &str = "kept";
pub(crate) const USE: &str = "USE kept";
pub(crate) const FORMAT: &str = "SELECT max(version)::BIGINT FROM kept.main.groundsel_migration";
pub(crate) const CLOSE: &str = "CHECKPOINT kept; DETACH kept";
pub(crate) const DETACH: &str = "DETACH kept";

/// A view in the user's values, over a table of codes.
pub(crate) struct View<'a> {
    pub schema: &'static str,
    pub name: &'a str,
    pub codes: &'a TableName,
    pub columns: Vec<KeptColumn>,
}

pub(crate) struct KeptColumn {
    /// In the table of codes.
    pub source: String,
    pub name: String,
    pub encoding: Encoding,
}

pub(crate) fn attach(path: &str, read_only: bool) -> String {
    format!("ATTACH {} AS kept{}", text(path), if read_only { " (READ_ONLY)" } else { "" })
}

pub(crate) fn record_migration(version: usize, name: &str) -> String {
    format!("INSERT INTO groundsel_migration VALUES ({version}, {})", text(name))
}

pub(crate) fn record_run(version: &str, status: &str) -> String {
    format!("INSERT INTO kept.main.run VALUES ({}, {})", text(version), text(status))
}

pub(crate) fn copy_table(table: &TableName, copy: &TableName) -> String {
    format!("CREATE TABLE kept.encoded.{copy} AS SELECT * FROM {table}")
}

/// In order, so that its view reads well.
pub(crate) fn copy_answer(query: &str, copy: &TableName, falsity: i64) -> String {
    format!(
        "CREATE TABLE kept.encoded.{copy} AS \
         SELECT * FROM ({query}) WHERE formula <> {falsity} ORDER BY ALL"
    )
}

/// Each group of a layer of sums, as an extended relation whose formulas are the sums' nodes.
pub(crate) fn sums(layer: &TableName, keys: usize, first: i64) -> String {
    let keys: String = (0..keys).map(|key| format!("k{key}, ")).collect();
    format!("SELECT {keys}{first} + min(rowid) AS formula FROM {layer} GROUP BY ALL")
}

pub(crate) fn create_codes(table: &TableName, width: usize) -> String {
    super::decode::create_codes(&format!("kept.encoded.{table}"), width)
}

impl View<'_> {
    /// How many codes of a column lie outside one day, for times with this many places.
    pub fn count_outside_day(&self, column: &KeptColumn, scale: u32) -> String {
        let (source, day) = (&column.source, Clock::DAY / Clock::step(scale));
        let codes = self.codes;
        format!("SELECT count(*) FROM encoded.{codes} WHERE {source} < 0 OR {source} >= {day}")
    }

    pub fn create(&self) -> String {
        let Self { schema, name, codes, columns } = self;
        let (mut values, mut joins) = (Vec::new(), String::new());
        for (position, KeptColumn { source, name, encoding }) in columns.iter().enumerate() {
            let code = format!("c.{source}");
            let value = match encoding {
                Encoding::Bool => format!("{code} <> 0"),
                Encoding::Integer => code,
                Encoding::Decimal { scale } => decimal(&code, *scale),
                Encoding::Date => format!("DATE '1970-01-01' + {code}::INTEGER"),
                Encoding::Clock { clock, scale } => clocks::value(&code, *clock, *scale),
                Encoding::Text { dictionary } => {
                    let alias = format!("d{position}");
                    joins +=
                        &format!(" JOIN encoded.{dictionary} {alias} ON {alias}.code = {code}");
                    format!("{alias}.value")
                }
            };
            values.push(format!("{value} AS {}", identifier(name)));
        }
        let order = columns.iter().map(|column| format!("c.{}", column.source)).join(", ");
        let (values, order) = match values.join(", ") {
            none if none.is_empty() => ("true AS holds".to_owned(), String::new()),
            values => (values, format!(" ORDER BY {order}")),
        };
        let name = identifier(name);
        format!(
            "CREATE VIEW {schema}.{name} AS SELECT {values} FROM encoded.{codes} c{joins}{order}"
        )
    }
}

/// A product of decimals is exact, and a quotient would not be.
fn decimal(code: &str, scale: u32) -> String {
    match scale as usize {
        0 => code.to_owned(),
        places => format!("{code}::DECIMAL(19, 0) * 0.{:0>places$}", 1),
    }
}
