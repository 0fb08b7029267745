//! Each sheet of a workbook is a table, and its cells keep their types.

use calamine::SheetVisible;
use itertools::Itertools;

use super::archive::Workbook;
use super::sheet::Sheet;
use super::table;
use crate::catalogue::TableSchema;
use crate::data::connector::{Provider, WantedTable};
use crate::data::context::Context;
use crate::data::staged::Staged;
use crate::diagnostic::Result;

impl Provider for Workbook {
    fn schema(&self, _: usize, _: &mut Context) -> Result<Option<TableSchema>> {
        Ok(None)
    }

    fn fetch(
        &self,
        at: usize,
        origin: &str,
        wanted: &WantedTable,
        cx: &mut Context,
    ) -> Result<Staged> {
        table::stage(Sheet::read(self, at, usize::MAX)?, origin, wanted, cx)
    }

    fn glance(&self, at: usize, _: &mut Context) -> Result<Vec<String>> {
        let rows = Sheet::read(self, at, 10)?.rows;
        let header = rows.into_values().min_by_key(|cells| std::cmp::Reverse(cells.len()));
        Ok(header.into_iter().flatten().map(|(_, cell)| cell.text).collect())
    }
}

/// The only sheet that a user sees anything on. One that cannot be read counts as having something.
pub(in crate::data) fn only_sheet(workbook: &Workbook) -> Option<usize> {
    let is_used = |&at: &usize| {
        workbook.sheets[at].visible == SheetVisible::Visible
            && !Sheet::read(workbook, at, 1).is_ok_and(|sheet| sheet.rows.is_empty())
    };
    let lone = (workbook.sheets.len() == 1).then_some(0);
    lone.or_else(|| (0..workbook.sheets.len()).filter(is_used).exactly_one().ok())
}
