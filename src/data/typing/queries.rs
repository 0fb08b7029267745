//! Types the columns that some queries use.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use itertools::Itertools;

use super::column::Column;
use super::family::Family;
use super::functions::Functions;
use super::inferred::Inference;
use super::profile::Fit;
use super::reading::Reading;
use super::usage::{Class, ColumnId, Uses};
use super::{convert, declared, names};
use crate::catalogue::Vendor;
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result};
use crate::logic::Clock;
use crate::sql::cells::Cell;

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
    staged: &'a BTreeMap<usize, Rc<Staged>>,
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

    /// Gives a column the type that `CREATE TABLE` declares, or fails at a cell that lacks it.
    pub fn declare(&mut self, id: ColumnId, kind: &str) -> Result<()> {
        self.fixed.push(id);
        let converted =
            declared::convert(self.staged(id), id.1, kind, self.tables, &mut self.warnings);
        self.conversions.extend(converted?.map(|conversion| (id, conversion)));
        Ok(())
    }

    /// Types the other columns by what is done with them.
    pub fn infer(&mut self, uses: &Uses) -> Result<()> {
        let mut columns = HashMap::new();
        let wanted = uses.classes.iter().flat_map(|class| {
            class.columns.iter().copied().filter(|&id| self.is_worth_a_look(id, class))
        });
        for (table, positions) in wanted.into_group_map() {
            let profiled = Column::all(&self.staged[&table], &positions, self.tables)?;
            columns.extend(profiled.into_iter().map(|column| ((table, column.at), column)));
        }
        let is_time =
            |id| columns.get(id).is_some_and(|c| c.profile.reads(Family::Clock(Clock::Time)));
        self.adds_times = !uses.has_times
            && uses.classes.iter().any(|class| class.added && class.columns.iter().any(is_time));
        for class in &uses.classes {
            let members = class.columns.iter().filter_map(|id| Some((*id, columns.get(id)?)));
            let (members, empty): (Vec<_>, Vec<_>) =
                members.partition(|(_, column)| column.profile.values > 0);
            let are_names = members.iter().any(|(_, column)| column.profile.are_names());
            Inference::settle(self, class, members)?;
            empty.into_iter().for_each(|(id, column)| self.type_empty(id, column, class));
            if !self.is_remote {
                class.columns.iter().try_for_each(|&id| self.clean(id, class))?;
                names::check_class(self, class, are_names)?;
                class.columns.iter().for_each(|&id| self.restore_blanks(id, class));
            }
        }
        Ok(())
    }

    /// A text file's numbers and dates are typed even if they are only copied.
    fn is_worth_a_look(&self, id: ColumnId, class: &Class) -> bool {
        let staged = self.staged(id);
        let native = &staged.columns[id.1].native;
        let is_used = class.equated || class.ordered || class.computed || class.null_tested;
        let is_used = is_used || !class.casts.is_empty() || !class.arguments.is_empty();
        native == "VARCHAR" && (is_used || !class.families.is_empty() || staged.separator.is_some())
            || class.text_ordered && Family::of_type(native) == Some(Family::Number)
    }

    /// A column with no values takes the type of whatever it meets.
    fn type_empty(&mut self, id: ColumnId, column: &Column, class: &Class) {
        let native = |id: &ColumnId| {
            self.conversions
                .get(id)
                .map_or(&self.staged(*id).columns[id.1].native, |own| &own.native)
        };
        let met = class
            .columns
            .iter()
            .map(native)
            .find(|native| Family::of_type(native).is_some())
            .cloned();
        let met = met.or(class.families.first().map(|family| family.sql_type().to_owned()));
        let met = met.or(class.computed.then(|| Family::Number.sql_type().to_owned()));
        let is_text = class.declared_text.is_some()
            || class.as_text.is_some()
            || !class.literals.is_empty() && column.profile.missing.is_some();
        if let Some(native) =
            met.filter(|_| column.staged.is_untyped(id.1) && !is_text && !self.is_remote)
        {
            self.warnings.extend(column.missing(""));
            self.conversions.insert(
                id,
                Conversion { sql: Cell::null().cast(&native), native, is_costly: false },
            );
        }
    }

    /// SQLite's blanks among numbers are NULL, unless a query looks for them and needs no number.
    fn restore_blanks(&mut self, id: ColumnId, class: &Class) {
        let staged = self.staged(id);
        let column = &staged.columns[id.1];
        let is_sqlite = matches!(column.declared, Some((Vendor::Sqlite, _)));
        let is_number = Family::of_type(&column.native) == Some(Family::Number);
        let is_valued = class.ordered || class.computed || !class.families.is_empty();
        if is_sqlite && is_number && !is_valued && class.literals.iter().any(String::is_empty) {
            let (sql, native) = (staged.rows.cells[id.1].or_blank(), "VARCHAR".to_owned());
            self.conversions.insert(id, Conversion { sql, native, is_costly: false });
        }
    }

    /// Takes the evident noise off floating-point numbers that are compared or added.
    fn clean(&mut self, id: ColumnId, class: &Class) -> Result<()> {
        let staged = self.staged(id);
        let is_used = class.equated || class.ordered || class.computed;
        if is_used && staged.columns[id.1].native == "DOUBLE" && !self.fixed.contains(&id) {
            let cleaned = without_noise(staged, id.1, self.tables)?;
            self.conversions.extend(cleaned.map(|conversion| (id, conversion)));
        }
        Ok(())
    }

    pub(super) fn convert(&mut self, id: ColumnId, column: &Column, fit: &Fit) -> Result<()> {
        let (native, is_cast) = (column.type_of(fit), column.is_cast_exactly(fit));
        let cell =
            if is_cast { column.staged.rows.cells[id.1].clone() } else { column.read(fit)? };
        self.warnings.extend(column.missing("").into_iter().chain(column.doubt(fit)));
        self.conversions
            .insert(id, Conversion { sql: cell.cast(&native), native, is_costly: !is_cast });
        Ok(())
    }
}

/// A column of floating-point numbers without their evident noise, if any may have some.
pub(super) fn without_noise(
    staged: &Staged,
    at: usize,
    tables: Tables,
) -> Result<Option<Conversion>> {
    let cell: &Cell = &staged.rows.cells[at];
    if !staged.any(tables, &cell.is_longer_than(16))? {
        return Ok(None);
    }
    let sql = convert::read(cell, Reading::ALL[0], tables)?.or(&cell.as_written()).cast("DOUBLE");
    Ok(Some(Conversion { sql, native: "DOUBLE".to_owned(), is_costly: true }))
}
