//! Statements that turn staged rows into relations of codes, and that check them.
//!
//! A check asks for counts alone. Only when it fails does a second query look for the row.

use itertools::Itertools;

use super::cells::CellSql;
use super::text;
use crate::catalogue::{Column, Encoding, Relation, TableName};

/// Staged rows: `from` has the columns that the cells read.
#[derive(Clone)]
pub(crate) struct StagedRows {
    pub from: String,
    /// An expression for a row's position in its source, from 0.
    pub position: String,
    pub cells: Vec<CellSql>,
    /// A condition that leaves out the rows with an empty cell.
    pub filter: String,
}

/// What a column may hold.
pub(crate) struct CodeTarget<'a> {
    pub encoding: &'a Encoding,
    /// With none, every value of the encoding.
    pub elements: Option<&'a Relation>,
}

impl StagedRows {
    pub fn of_table(table: &TableName, cells: Vec<CellSql>) -> Self {
        Self::new(format!("{table} staged"), "staged.rowid".to_owned(), cells)
    }

    /// The rows of a query whose columns are `a0`, `a1`, ...
    pub fn of_query(query: &str, cells: Vec<CellSql>) -> Self {
        let from =
            format!("(SELECT *, row_number() OVER () - 1 AS position FROM ({query})) staged");
        Self::new(from, "staged.position".to_owned(), cells)
    }

    /// One column, `a0`, that counts from `low` to `high`.
    pub fn of_range(low: i64, high: i64) -> Self {
        let from = format!("({}) staged", range(low, high));
        Self::new(from, format!("staged.a0 - {}", number(low)), vec![staged_cell(0, "BIGINT")])
    }

    pub fn of_dictionary(dictionary: &TableName) -> Self {
        Self::of_table(dictionary, vec![CellSql::of("staged.value", "VARCHAR")])
    }

    /// The values of a relation of one column.
    pub fn of_elements(elements: &Relation) -> Self {
        let encoding = &elements.columns[0].encoding;
        let mut from = format!("{} staged", elements.table);
        if let Encoding::Text { dictionary } = encoding {
            from += &format!(" JOIN {dictionary} dictionary ON dictionary.code = staged.a0");
        }
        Self::new(from, "staged.a0".to_owned(), vec![CellSql::decoded("staged.a0", encoding)])
    }

    fn new(from: String, position: String, cells: Vec<CellSql>) -> Self {
        Self { from, position, cells, filter: "true".to_owned() }
    }

    pub(super) fn select(&self, what: &str) -> String {
        format!("SELECT {what} FROM {} WHERE {}", self.from, self.filter)
    }

    /// The first cell of the row here whose `key` is `own`, or else `cell`.
    pub fn look_up(&self, cell: &CellSql, key: &CellSql, own: &CellSql) -> CellSql {
        let pairs =
            self.select(&format!("{} AS known, {} AS key", self.cells[0].text(), key.text()));
        cell.respelt_by(format!("(SELECT min(known) FROM ({pairs}) WHERE key = {})", own.text()))
    }

    /// A condition: no cell is empty.
    pub fn complete(&self) -> String {
        let present = self.cells.iter().map(|cell| format!("NOT ({})", cell.is_null()));
        present.chain(["true".to_owned()]).join(" AND ")
    }

    /// The number of complete rows, then each integer column's least and greatest among them.
    pub fn measure(&self) -> String {
        let integers = self.cells.iter().filter(|cell| cell.is_integer());
        let measures = ["count(*)".to_owned()].into_iter().chain(integers.map(|c| ends(c.sql())));
        format!("SELECT {} FROM {} WHERE {}", measures.format(", "), self.from, self.complete())
    }

    /// The position of the first row that meets a condition, then its `cell`, both as text.
    pub fn first(&self, condition: &str, cell: &CellSql) -> String {
        let what = format!("({})::VARCHAR, coalesce({}, '')", self.position, cell.text());
        format!("{} AND ({condition}) ORDER BY {} LIMIT 1", self.select(&what), self.position)
    }

    /// 1 if some row meets a condition. It stops at the first that does.
    pub fn any(&self, condition: &str) -> String {
        format!("{} AND ({condition}) LIMIT 1", self.select("1::BIGINT"))
    }

    pub fn first_incomplete(&self) -> String {
        format!("SELECT min({}) FROM {} WHERE NOT ({})", self.position, self.from, self.complete())
    }

    pub fn greatest_scale(&self, column: usize) -> String {
        self.select(&format!("coalesce(max({}), 0)::BIGINT", self.cells[column].scale()))
    }

    /// The first column, as it is, named `a0`.
    pub fn column(&self) -> String {
        self.select(&format!("{} AS a0", self.cells[0].sql()))
    }

    /// Each row's position, and then these of its cells as they are written.
    pub fn as_written(&self, columns: &[usize]) -> String {
        let cells = columns.iter().map(|&at| self.cells[at].as_written().text());
        self.select(&format!("({})::BIGINT, {}", self.position, cells.format(", ")))
    }

    /// The first few cells of a column, as they are written.
    pub fn head(&self, column: usize, count: usize) -> String {
        let cell = format!("coalesce({}, '')", self.cells[column].as_written().text());
        format!("{} LIMIT {count}", self.select(&cell))
    }

    /// Each different text in a column, after the position of its first row.
    pub fn spellings(&self, column: usize) -> String {
        let (position, cell) = (&self.position, self.cells[column].text());
        let rows = self.select(&format!("min({position})::VARCHAR, {cell} AS spelling"));
        format!("{rows} AND spelling IS NOT NULL GROUP BY spelling")
    }

    /// Up to `limit` rows of the first column as text, each after its position.
    pub fn texts(&self, only: Option<&[String]>, limit: Option<usize>) -> String {
        let cell = self.cells[0].text();
        let mut query = self.select(&format!("({})::VARCHAR, {cell}", self.position));
        if let Some(values) = only {
            let list = values.iter().map(|value| text(value)).chain(["NULL".to_owned()]);
            query += &format!(" AND {cell} IN ({})", list.format(", "));
        }
        query + &limit.map(|limit| format!(" ORDER BY 2 LIMIT {limit}")).unwrap_or_default()
    }

    /// The columns `position`, `a0`, ... (NULL outside the target) and `t0`, ..., the cells as text.
    fn coded(&self, targets: &[CodeTarget]) -> String {
        let mut from = self.from.clone();
        let mut columns = vec![format!("{} AS position", self.position)];
        for (i, (cell, target)) in self.cells.iter().zip(targets).enumerate() {
            if let Encoding::Text { dictionary } = target.encoding {
                from += &format!(" LEFT JOIN {dictionary} d{i} ON d{i}.value = {}", cell.text());
            }
            let code = format!("({})::BIGINT", cell.code(target.encoding, &format!("d{i}")));
            let member = match target.elements {
                None => code,
                Some(elements) if elements.is_range() => {
                    let Column { min, max, .. } = elements.columns[0];
                    let (min, max) = (number(min), number(max));
                    format!("CASE WHEN {code} BETWEEN {min} AND {max} THEN {code} END")
                }
                Some(elements) => {
                    from += &format!(" LEFT JOIN {} e{i} ON e{i}.a0 = {code}", elements.table);
                    format!("e{i}.a0")
                }
            };
            columns.push(format!("{member} AS a{i}, {} AS t{i}", cell.text()));
        }
        format!("SELECT {} FROM {from} WHERE {}", columns.join(", "), self.filter)
    }

    /// The codes of each row. A value outside its target is NULL.
    pub fn codes(&self, targets: &[CodeTarget]) -> String {
        format!("SELECT {} FROM ({})", names(targets.len()), self.coded(targets))
    }

    /// The codes of the values in the one column that are in the target.
    pub fn codes_within(&self, target: CodeTarget) -> String {
        format!("SELECT a0 FROM ({}) WHERE a0 IS NOT NULL", self.codes(&[target]))
    }

    /// The position of the first row whose `column` is outside its target, and that value.
    pub fn first_outside(&self, targets: &[CodeTarget], column: usize) -> String {
        format!(
            "SELECT position::VARCHAR, t{column} FROM ({}) WHERE a{column} IS NULL \
             ORDER BY position LIMIT 1",
            self.coded(targets)
        )
    }

    /// The first row that gives a function a second value: its position, the earlier position,
    /// the earlier value, and its own cells.
    pub fn first_conflict(&self, targets: &[CodeTarget]) -> String {
        let last = targets.len() - 1;
        let arguments = (0..last).map(|i| format!("a{i}")).chain(["true".to_owned()]).join(", ");
        format!(
            "SELECT position::VARCHAR, (first(position) OVER same)::VARCHAR, \
             first(t{last}) OVER same, {} FROM ({}) \
             WINDOW same AS (PARTITION BY {arguments} ORDER BY position) \
             QUALIFY a{last} <> first(a{last}) OVER same ORDER BY position LIMIT 1",
            (0..=last).map(|i| format!("t{i}")).join(", "),
            self.coded(targets)
        )
    }
}

pub(crate) fn staged_cell(column: usize, native: &str) -> CellSql {
    CellSql::of(&format!("staged.a{column}"), native)
}

/// The distinct values of the first column of each, numbered in the order of their code points.
pub(crate) fn dictionary<'a>(parts: impl Iterator<Item = &'a StagedRows>) -> String {
    let all = parts.map(|rows| rows.select(&format!("{} AS value", rows.cells[0].text())));
    format!(
        "SELECT row_number() OVER (ORDER BY value) - 1 AS code, value \
         FROM (SELECT DISTINCT value FROM ({}))",
        all.format(" UNION ALL ")
    )
}

/// The labels of an enum, in order.
pub(crate) fn enum_labels(native: &str) -> String {
    format!("SELECT unnest(enum_range(NULL::{native}))")
}

pub(crate) fn first_columns(table: &TableName, count: usize) -> String {
    format!("SELECT {} FROM {table}", names(count))
}

/// How many different values the first `count` columns of a table take.
pub(crate) fn count_distinct(table: &TableName, count: usize) -> String {
    let columns = if count == 0 { "true".to_owned() } else { names(count) };
    format!("SELECT count(*) FROM (SELECT DISTINCT {columns} FROM {table})")
}

/// For each column: how many NULLs it has, its least and its greatest.
pub(crate) fn bounds(table: &TableName, width: usize) -> String {
    let each = (0..width).map(|i| format!("count(*) - count(a{i}), {}", ends(&format!("a{i}"))));
    format!("SELECT {} FROM {table}", each.format(", "))
}

fn ends(column: &str) -> String {
    format!("coalesce(min({column}), 1)::BIGINT, coalesce(max({column}), 0)::BIGINT")
}

/// The column `a0`, from `low` to `high` inclusive.
pub(crate) fn range(low: i64, high: i64) -> String {
    match high.checked_add(1) {
        Some(end) => format!("SELECT range AS a0 FROM range({}, {})", number(low), number(end)),
        None => format!("{} UNION ALL SELECT {}", range(low, high - 1), number(high)),
    }
}

pub(super) fn number(value: i64) -> String {
    format!("({value})::BIGINT")
}

/// `a0, a1, ...`, or the one column of a relation with none.
pub(super) fn names(width: usize) -> String {
    if width == 0 { "present".to_owned() } else { (0..width).map(|i| format!("a{i}")).join(", ") }
}
