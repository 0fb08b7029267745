//! What has been settled so far about the columns that some queries use.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::column::ProfiledColumn;
use super::convert;
use super::functions::Functions;
use super::profile::Fit;
use super::usage::ColumnId;
use crate::data::reading::Reading;
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result};
use crate::sql::cells::CellSql;

/// How a query sees a column, where that is not as it was staged.
#[derive(Clone)]
pub(in crate::data) struct Conversion {
    /// An expression over the staged row.
    pub sql: String,
    pub native: String,
    /// It calls a reading, so it is worth doing only once.
    pub is_costly: bool,
}

pub(in crate::data) struct Typer<'a> {
    pub(super) tables: Tables<'a>,
    pub(super) staged: &'a BTreeMap<usize, Rc<Staged>>,
    pub(super) functions: Functions,
    /// The queries run in the database that holds the tables, so nothing can be converted.
    pub(super) is_remote: bool,
    /// Some `9:30` is added to another or subtracted from it, which DuckDB does only for durations.
    pub(super) adds_times: bool,
    /// The columns that have a declared type, which their use does not change.
    pub(super) fixed: Vec<ColumnId>,
    pub conversions: HashMap<ColumnId, Conversion>,
    pub warnings: Vec<Error>,
}

impl<'a> Typer<'a> {
    /// `staged` has each table that the queries read, by its position among the entries.
    pub fn new(
        staged: &'a BTreeMap<usize, Rc<Staged>>,
        is_remote: bool,
        tables: Tables<'a>,
    ) -> Self {
        Self {
            tables,
            staged,
            functions: Functions::default(),
            is_remote,
            adds_times: false,
            fixed: Vec::new(),
            conversions: HashMap::new(),
            warnings: Vec::new(),
        }
    }

    pub(super) fn staged(&self, (table, _): ColumnId) -> &'a Staged {
        &self.staged[&table]
    }

    pub(super) fn convert(
        &mut self,
        id: ColumnId,
        column: &ProfiledColumn,
        fit: &Fit,
    ) -> Result<()> {
        let (native, is_cast) = (column.type_of(fit), column.is_cast_exactly(fit));
        let Staged { origin, columns, .. } = column.staged;
        let (name, reading) = (&columns[id.1].name, fit.reading);
        tracing::debug!(
            origin,
            column = name,
            kind = native,
            ?reading,
            "typed by its use in queries, since one reading takes all its cells"
        );
        let cell =
            if is_cast { column.staged.rows.cells[id.1].clone() } else { column.read(fit)? };
        self.warnings.extend(column.missing("").into_iter().chain(column.doubt(fit)));
        self.conversions
            .insert(id, Conversion { sql: cell.cast(&native), native, is_costly: !is_cast });
        Ok(())
    }
}

/// A column of floating-point numbers without their evident noise, if any may have some.
pub(super) fn denoised(staged: &Staged, at: usize, tables: Tables) -> Result<Option<Conversion>> {
    let cell: &CellSql = &staged.rows.cells[at];
    if !staged.any(tables, &cell.is_longer_than(16))? {
        return Ok(None);
    }
    let sql = convert::read(cell, Reading::ALL[0], tables)?.or(&cell.as_written()).cast("DOUBLE");
    Ok(Some(Conversion { sql, native: "DOUBLE".to_owned(), is_costly: true }))
}
