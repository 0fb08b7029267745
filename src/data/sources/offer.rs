//! Tables as queries see them: whole, under their own column names, and with the types that the
//! queries call for.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry::Vacant;
use std::rc::Rc;

use itertools::Itertools;

use super::entry::TableEntry;
use super::inventory::Inventory;
use crate::catalogue::ColumnSchema;
use crate::data::connector::native;
use crate::data::context::Context;
use crate::data::staged::Staged;
use crate::data::typing::{ColumnId, Conversion, Typer, UsageWalk, declare_column, infer_columns};
use crate::diagnostic::Result;
use crate::sql::cells::UNTYPED;
use crate::sql::encode::{self, StagedRows, staged_cell};
use crate::sql::sources;

/// A table, ready for a query.
#[derive(Clone)]
pub(in crate::data) struct Offered {
    /// How DuckDB names it, from any database.
    pub sql: String,
    pub columns: Vec<ColumnSchema>,
    /// Its rows before they were typed.
    pub staged: Rc<Staged>,
}

/// The tables that some queries read, by their positions among the entries.
pub(in crate::data) type Offer = BTreeMap<usize, Offered>;

/// The columns that `CREATE TABLE` declares, each with its type.
pub(in crate::data) type Declarations = Vec<(ColumnId, String)>;

/// The tables that some queries may read.
#[derive(Clone, Copy)]
pub(in crate::data) struct Shelf<'a> {
    pub inventory: &'a Inventory,
    /// How many of the bindings are among them, from the first.
    pub bindings: usize,
    /// Stages all of a table. For a binding, that means running it.
    pub whole: &'a dyn Fn(&TableEntry, &mut Context) -> Result<Staged>,
}

impl Shelf<'_> {
    /// One table, as `SELECT *` sees it.
    pub fn all_of(&self, name: &str, cx: &mut Context) -> Result<Offer> {
        let follow = |usage: &mut UsageWalk| {
            usage.table(None, name)?.into_iter().for_each(|(_, term)| usage.need(term));
            Ok(Declarations::new())
        };
        self.offer(follow, cx)
    }

    /// Reads and types the tables of the queries that `follow` goes through.
    pub fn offer(
        &self,
        follow: impl FnOnce(&mut UsageWalk) -> Result<Declarations>,
        cx: &mut Context,
    ) -> Result<Offer> {
        let (mut staged, tables) = (BTreeMap::new(), cx.tables);
        let mut usage = UsageWalk::new(|schema, name| {
            // Whoever runs the query reports a name that could be two tables.
            let Some(at) = self.inventory.named(schema, name, self.bindings).ok().flatten() else {
                return Ok(None);
            };
            if let Vacant(slot) = staged.entry(at) {
                slot.insert(Rc::new(self.untyped(&self.inventory.entries[at], cx)?));
            }
            Ok(Some((at, staged[&at].columns.iter().map(|column| column.name.clone()).collect())))
        });
        let declarations = follow(&mut usage)?;
        let uses = usage.finish();
        // The flaws of a sheet are settled later, by the names in the queries: see `check_queried`.
        for (&table, staged) in staged.iter().filter(|(_, staged)| !staged.is_laid_out()) {
            let is_needed =
                |column| uses.needs(column) || declarations.iter().any(|(id, _)| *id == column);
            if let Some((_, flaw)) =
                staged.notes.flaws.iter().find(|(at, _)| is_needed((table, *at)))
            {
                return Err(flaw.clone());
            }
        }
        let mut typer = Typer::new(&staged, false, tables);
        let typed =
            declarations.iter().try_for_each(|(id, kind)| declare_column(&mut typer, *id, kind));
        let typed = typed.and_then(|()| infer_columns(&mut typer, &uses));
        std::mem::take(&mut typer.warnings).into_iter().for_each(|warning| cx.warn(warning));
        typed?;
        let offered = staged.iter().map(|(&at, table)| {
            let conversions = (0..table.columns.len()).map(|i| typer.conversions.get(&(at, i)));
            Ok((
                at,
                self.converted(&self.inventory.entries[at], table, &conversions.collect_vec(), cx)?,
            ))
        });
        offered.collect()
    }

    /// A table that DuckDB can read where it is, is not copied.
    fn untyped(&self, entry: &TableEntry, cx: &mut Context) -> Result<Staged> {
        let Some(table) = self.inventory.in_place(entry) else { return (self.whole)(entry, cx) };
        cx.workspace().control().reading(&entry.origin);
        let mut columns = native::describe(&entry.origin, &table, cx)?.columns;
        for column in &mut columns {
            column.declared.iter().for_each(|(_, exact)| column.native.clone_from(exact));
        }
        let cells = columns.iter().enumerate().map(|(i, column)| staged_cell(i, &column.native));
        let rows = StagedRows::of_query(&positional(&table, columns.len()), cells.collect());
        Ok(Staged::of_rows(&entry.origin, columns, rows, 0))
    }

    fn converted(
        &self,
        entry: &TableEntry,
        staged: &Rc<Staged>,
        conversions: &[Option<&Conversion>],
        cx: &Context,
    ) -> Result<Offered> {
        let mut columns = staged.columns.clone();
        for (column, conversion) in columns.iter_mut().zip(conversions) {
            conversion.iter().for_each(|own| column.native.clone_from(&own.native));
        }
        let mut from = match (self.inventory.in_place(entry), &staged.table) {
            (Some(table), _) => sources::subquery(&positional(&table, columns.len())),
            (None, Some(table)) => sources::in_workspace(table),
            (None, None) => {
                let (low, high) = staged.bounds(0).unwrap_or((1, 0));
                sources::subquery(&encode::range(low, high))
            }
        };
        let mut values =
            conversions.iter().map(|own| own.map(|own| own.sql.as_str())).collect_vec();
        if conversions.iter().flatten().any(|conversion| conversion.is_costly) {
            let names = (0..values.len()).map(|i| format!("a{i}")).collect_vec();
            let rows =
                sources::named_columns(&from, names.iter().map(String::as_str).zip(values.clone()));
            let table = cx.tables.temporary("given");
            cx.workspace().fill(&table, &sources::select(&rows, None))?;
            from = sources::in_workspace(&table);
            values.fill(None);
        }
        for (value, column) in values.iter_mut().zip(&columns) {
            *value = value.or((column.native == UNTYPED).then_some("NULL"));
        }
        let sql =
            sources::named_columns(&from, columns.iter().map(|c| c.name.as_str()).zip(values));
        Ok(Offered { sql, columns, staged: Rc::clone(staged) })
    }
}

fn positional(table: &str, width: usize) -> String {
    sources::positional(table, &(0..width).map(|at| (at, false)).collect_vec())
}
