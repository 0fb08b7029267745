//! The cells of one sheet. Only those with a value are held, so empty space costs nothing.

use std::collections::BTreeMap;

use calamine::{DataRef, Dimensions, XlsxFormulaMetadata};

use super::archive::{MOST_BYTES, Workbook, damaged, too_large};
use super::cell::{CellKind, SheetCell};
use crate::data::places::Site;
use crate::diagnostic::{Error, Result};

/// The most places in the rectangle from A1 to the farthest cells.
const MOST_PLACES: u64 = 50_000_000;

/// The cells of a row, each after its column, from the left.
pub(in crate::data) type Cells = Vec<(u32, SheetCell)>;

/// Rows and columns count from 0.
#[derive(Default)]
pub(in crate::data) struct Sheet {
    pub rows: BTreeMap<u32, Cells>,
    pub merged: Vec<Dimensions>,
    /// The first formula, if they all have the 0 that some writers put in place of a value.
    pub placeholder: Option<(u32, u32)>,
}

impl Sheet {
    /// Reads all of a sheet, or only the values of its first `most_rows` rows.
    pub fn read(workbook: &Workbook, at: usize, most_rows: usize) -> Result<Self> {
        let (name, origin) = (&workbook.sheets[at].name, workbook.origin(at));
        let failed = |error| damaged(&origin, &error);
        let mut book = workbook.book.borrow_mut();
        let from_1904 = book.has_1904_epoch();
        let mut reader = book.worksheet_cells_reader(name).map_err(failed)?;
        let (mut sheet, mut bytes, mut corner) = (Self::default(), 0, (0, 0));
        let mut may_lack_values = false;
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(failed)? {
            let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
            let format = format.map_or("", |format| &format.format_code);
            let ((row, column), value) = (cell.get_position(), cell.get_value());
            may_lack_values |= *value == DataRef::Empty || workbook.is_stale && is_zero(value);
            let Some(cell) = SheetCell::new(value, format, from_1904) else { continue };
            bytes += cell.text.len() as u64;
            if bytes > MOST_BYTES {
                return Err(too_large(&origin));
            }
            corner = (corner.0.max(u64::from(row) + 1), corner.1.max(u64::from(column) + 1));
            if corner.0.saturating_mul(corner.1) > MOST_PLACES {
                return Err(far_apart(&origin, (row, column)));
            }
            sheet.put((row, column), cell);
            if sheet.rows.len() >= most_rows {
                return Ok(sheet);
            }
            workbook.control.check()?;
        }
        drop(reader);
        if may_lack_values {
            let mut reader = book.worksheet_cells_reader(name).map_err(failed)?;
            let mut are_zero = workbook.is_stale;
            while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(failed)? {
                let Some(formula) = cell.formula else { continue };
                are_zero &= is_zero(&cell.value);
                sheet.placeholder = sheet.placeholder.or(Some(cell.pos)).filter(|_| are_zero);
                if cell.value == DataRef::Empty {
                    let text = match formula {
                        XlsxFormulaMetadata::Normal { formula, .. } => format!("={formula}"),
                        _ => "=...".to_owned(),
                    };
                    sheet.put(cell.pos, SheetCell { text, kind: CellKind::Formula });
                }
                workbook.control.check()?;
            }
        }
        sheet.merged = book.merge_cells_by_sheet_name(name).map_err(failed)?;
        Ok(sheet)
    }

    pub fn get(&self, (row, column): (u32, u32)) -> Option<&SheetCell> {
        cell_in(self.rows.get(&row)?, column)
    }

    /// A place keeps the first cell that it gets.
    fn put(&mut self, (row, column): (u32, u32), cell: SheetCell) {
        put_in(self.rows.entry(row).or_default(), column, cell);
    }

    /// Gives the value of each merged area to all of its cells that lie in the table.
    pub fn unmerge(&mut self, columns: &[u32], origin: &str) -> Result<()> {
        let mut bytes = 0;
        for Dimensions { start, end } in std::mem::take(&mut self.merged) {
            let Some(cell) = self.get(start).filter(|_| start.0 <= end.0).cloned() else {
                continue;
            };
            let inside = &columns[columns.partition_point(|&column| column < start.1)..];
            for (_, cells) in self.rows.range_mut(start.0..=end.0) {
                for &column in inside.iter().take_while(|&&column| column <= end.1) {
                    bytes += (size_of::<SheetCell>() + cell.text.len()) as u64;
                    put_in(cells, column, cell.clone());
                }
                if bytes > MOST_BYTES {
                    return Err(too_large(origin));
                }
            }
        }
        Ok(())
    }
}

pub(super) fn cell_in(cells: &Cells, column: u32) -> Option<&SheetCell> {
    cells.binary_search_by_key(&column, |(own, _)| *own).ok().map(|at| &cells[at].1)
}

fn put_in(cells: &mut Cells, column: u32, cell: SheetCell) {
    if let Err(at) = cells.binary_search_by_key(&column, |(own, _)| *own) {
        cells.insert(at, (column, cell));
    }
}

fn is_zero(value: &DataRef) -> bool {
    match value {
        DataRef::DateTime(serial) => serial.as_f64() == 0.0,
        other => *other == DataRef::Float(0.0),
    }
}

/// A cell's name, such as `B4`.
fn address((row, column): (u32, u32)) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    format!("{}{}", letters.iter().rev().collect::<String>(), u64::from(row) + 1)
}

pub(super) fn cell_site(origin: &str, (row, column): (u32, u32)) -> Site {
    let words = format!("{origin}, cell {}", address((row, column)));
    Site::new(words, origin, Some(u64::from(row) + 1), Some(u64::from(column) + 1))
}

fn far_apart(origin: &str, place: (u32, u32)) -> Error {
    let cell = cell_site(origin, place);
    cell.mark(Error::too_large(format!("{cell}: the cells are too far apart to be one table")))
        .hint("a sheet may span 50 million cells; delete the stray ones")
}
