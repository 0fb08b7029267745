//! A matrix in its long form: a row for each cell, with its side, its header and its value.

use std::rc::Rc;

use itertools::Itertools;

use super::marks::Marks;
use super::part::part_of;
use crate::catalogue::{ColumnSchema, TableSchema};
use crate::data::connector::{Provider, WantedTable, is_total};
use crate::data::context::Context;
use crate::data::places::{Site, about};
use crate::data::staged::{Notes, Places, Staged};
use crate::data::words::words;
use crate::diagnostic::Result;
use crate::sql::files::shapes;

pub(super) struct Matrix {
    pub source: Rc<dyn Provider>,
    pub table: usize,
}

impl Provider for Matrix {
    fn expect(&self, _: usize) {
        self.source.expect(self.table);
    }

    fn schema(&self, _: usize, _: &mut Context) -> Result<Option<TableSchema>> {
        Ok(None)
    }

    /// A symbol gets every cell, since an empty one still names elements of its types. A query gets
    /// the pairs that are marked, or else the cells that have a value.
    fn fetch(
        &self,
        _: usize,
        origin: &str,
        wanted: &WantedTable,
        cx: &mut Context,
    ) -> Result<Staged> {
        let headed = WantedTable { headed: true, ..WantedTable::default() };
        let long = long(self.source.fetch(self.table, origin, &headed, cx)?, cx)?;
        if wanted.width.is_some() {
            return Ok(long);
        }
        let Ok(marks) = Marks::of(&long, cx.tables)? else {
            return part_of(&long, &[0, 1, 2], Some(&shapes::is_present(2)), cx.tables);
        };
        marks.doubt.into_iter().for_each(|doubt| cx.warn(doubt));
        part_of(&long, &[0, 1], Some(&marks.condition), cx.tables)
    }
}

fn long(matrix: Staged, cx: &mut Context) -> Result<Staged> {
    let origin = matrix.origin.clone();
    let names = match &matrix.header {
        Some((_, names)) => names.clone(),
        None => matrix.columns.iter().map(|column| column.name.clone()).collect(),
    };
    let mut columns = names.iter().cloned().enumerate().skip(1).collect_vec();
    let is_sum = |(_, name): &mut (usize, String)| is_total(name) && words(name).len() <= 2;
    if let Some((_, name)) = columns.pop_if(is_sum) {
        cx.warn(about(
            &origin,
            format!("{origin}: the last column, `{name}`, is skipped as totals"),
        ));
    }
    if let Some((_, flaw)) = matrix.notes.flaws.iter().find(|(at, _)| *at <= columns.len()) {
        return Err(flaw.clone());
    }
    if columns.is_empty() {
        return Err(about(&origin, format!("{origin} is no matrix: it has only one column"))
            .hint("a matrix has one argument down its side, and the other along its header"));
    }
    for (column, _) in columns.iter().filter(|(_, name)| name.is_empty()) {
        let is_present = format!("NOT ({})", matrix.rows.cells[*column].is_null());
        if let Some((position, _)) = matrix.first(cx.tables, *column, &is_present)? {
            return Err(matrix.fault(position, *column, "this column has no header"));
        }
    }
    columns.retain(|(_, name)| !name.is_empty());
    if let Some(name) = columns.iter().map(|(_, name)| name).duplicates().next() {
        return Err(about(&origin, format!("{origin} has `{name}` twice in its header"))
            .hint("each column of a matrix needs a name of its own"));
    }
    let kinds = columns.iter().map(|(column, _)| &matrix.columns[*column]);
    let value = kinds.dedup_by(|one, other| one.native == other.native).exactly_one();
    let value = value.map_or_else(|_| ColumnSchema::new("", "VARCHAR"), Clone::clone);
    let query = shapes::long(matrix.own_table()?, &columns, &value.native);
    let (side, header) = corner(&names[0]);
    let schema = vec![
        ColumnSchema { name: side.to_owned(), ..matrix.columns[0].clone() },
        ColumnSchema::new(header, "VARCHAR"),
        ColumnSchema { name: "value".to_owned(), ..value },
    ];
    let staged = Staged::of_query(&origin, schema, &query, cx.tables)?;
    let (shape, is_sheet) = (Some("a matrix".to_owned()), matrix.notes.is_sheet);
    let notes = Notes { shape, is_sheet, ..Notes::default() };
    let (header, separator) = (matrix.header.clone(), matrix.separator);
    let place = move |position: u64, part: Option<usize>| {
        let width = columns.len() as u64;
        let (row, (column, name)) = (position / width, &columns[(position % width) as usize]);
        match part {
            Some(0) => matrix.cell_place(row, 0),
            Some(1) => {
                let line = matrix.header.as_ref().map(|(line, _)| *line as u64);
                let words = format!("{origin}, the header `{name}`");
                Site::new(words, &origin, line, matrix.cell_place(row, *column).column_number())
            }
            _ => matrix.cell_place(row, *column),
        }
    };
    Ok(Staged { places: Places::Cells(Rc::new(place)), header, separator, notes, ..staged })
}

/// The names that the corner gives to the side and the header: `nurse`, or `nurse/day`.
fn corner(cell: &str) -> (&str, &str) {
    let (side, header) = cell.split_once(['/', '\\']).unwrap_or((cell, ""));
    let named =
        |name, otherwise| Some(str::trim(name)).filter(|n| !n.is_empty()).unwrap_or(otherwise);
    (named(side, "side"), named(header, "header"))
}
