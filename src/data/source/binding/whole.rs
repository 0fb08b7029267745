//! Tables as queries see them: whole, under their own column names, and with the types that the
//! queries call for.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry::Vacant;
use std::rc::Rc;

use itertools::Itertools;

use super::super::{Context, Entry, Home, Sources, Wanted, native};
use crate::catalogue::{ColumnSchema, WITHIN};
use crate::data::staged::Staged;
use crate::data::typing::usage::{ColumnId, Usage};
use crate::data::typing::{Conversion, Typer};
use crate::diagnostic::Result;
use crate::sql::encode::{self, Rows, staged_cell};
use crate::sql::{sources, sqlite};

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

impl Sources {
    /// Reads and types the tables of the queries that `follow` goes through. They may read the
    /// first `bindings` of the bindings.
    pub(in crate::data) fn offer(
        &self,
        bindings: usize,
        follow: impl FnOnce(&mut Usage) -> Result<Declarations>,
        cx: &mut Context,
    ) -> Result<Offer> {
        let (mut staged, tables) = (BTreeMap::new(), cx.tables);
        let mut usage = Usage::new(|schema, name| {
            // Whoever runs the query reports a name that could be two tables.
            let Some(at) = self.named(schema, name, bindings).ok().flatten() else {
                return Ok(None);
            };
            if let Vacant(slot) = staged.entry(at) {
                slot.insert(Rc::new(self.untyped(&self.entries[at], cx)?));
            }
            Ok(Some((at, staged[&at].columns.iter().map(|column| column.name.clone()).collect())))
        });
        let declarations = follow(&mut usage)?;
        let uses = usage.finish();
        let mut typer = Typer::new(&staged, false, tables);
        let typed = declarations.iter().try_for_each(|(id, kind)| typer.declare(*id, kind));
        let typed = typed.and_then(|()| typer.infer(&uses));
        std::mem::take(&mut typer.warnings).into_iter().for_each(|warning| cx.warn(warning));
        typed?;
        let offered = staged.iter().map(|(&at, table)| {
            let conversions = (0..table.columns.len()).map(|i| typer.conversions.get(&(at, i)));
            Ok((at, self.converted(&self.entries[at], table, &conversions.collect_vec(), cx)?))
        });
        offered.collect()
    }

    /// The entry for a table. A specification writes `schema.table` as one name.
    pub(super) fn named(
        &self,
        schema: Option<&str>,
        name: &str,
        bindings: usize,
    ) -> Result<Option<usize>> {
        match (self.resolve(schema, name, bindings)?, name.split_once(WITHIN)) {
            (None, Some((schema, name))) => self.resolve(Some(schema), name, bindings),
            (found, _) => Ok(found),
        }
    }

    /// A table as it is, NULLs and repeated rows included. It is read only once.
    pub(in crate::data::source) fn whole<'a>(
        &self,
        entry: &'a Entry,
        cx: &mut Context,
    ) -> Result<&'a Staged> {
        if let Some(staged) = entry.whole.get() {
            return Ok(staged);
        }
        let staged = match entry.home {
            Home::Binding(binding) => self.run_binding(binding, &entry.origin, cx)?,
            Home::Provider { .. } => self.fetch(entry, &Wanted::default(), cx)?,
        };
        Ok(entry.whole.get_or_init(|| staged))
    }

    fn in_place(&self, entry: &Entry) -> Option<String> {
        let Home::Provider { provider, table } = entry.home else { return None };
        self.providers[provider].in_place(table)
    }

    /// A table that DuckDB can read where it is, is not copied.
    fn untyped(&self, entry: &Entry, cx: &mut Context) -> Result<Staged> {
        let Some(table) = self.in_place(entry) else { return self.whole(entry, cx).cloned() };
        cx.workspace().control().reading(&entry.origin);
        let mut columns = native::describe(&entry.origin, &table, cx)?.columns;
        for column in &mut columns {
            column.declared.iter().for_each(|(_, exact)| column.native.clone_from(exact));
        }
        let cells = columns.iter().enumerate().map(|(i, column)| staged_cell(i, &column.native));
        let rows = Rows::of_query(&positional(&table, columns.len()), cells.collect());
        Ok(Staged::of_rows(&entry.origin, columns, rows, 0))
    }

    fn converted(
        &self,
        entry: &Entry,
        staged: &Rc<Staged>,
        conversions: &[Option<&Conversion>],
        cx: &Context,
    ) -> Result<Offered> {
        let mut columns = staged.columns.clone();
        for (column, conversion) in columns.iter_mut().zip(conversions) {
            conversion.iter().for_each(|own| column.native.clone_from(&own.native));
        }
        let mut from = match (self.in_place(entry), &staged.table) {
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
            *value = value.or((column.native == sqlite::UNTYPED).then_some("NULL"));
        }
        let sql =
            sources::named_columns(&from, columns.iter().map(|c| c.name.as_str()).zip(values));
        Ok(Offered { sql, columns, staged: Rc::clone(staged) })
    }
}

fn positional(table: &str, width: usize) -> String {
    sources::positional(table, &(0..width).map(|at| (at, false)).collect_vec())
}
