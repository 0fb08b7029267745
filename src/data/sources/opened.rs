//! The open sources of one run, and the one way to get a table out of them.

use std::sync::Arc;

use itertools::Itertools;

use super::arguments::Offerings;
use super::binding::{Binding, plan_bindings, run_binding};
use super::entry::{Home, TableEntry};
use super::expected::announce;
use super::inventory::Inventory;
use super::mentioned::Mentioned;
use super::offer::Shelf;
use super::shapes::{turn_matrices, wide_entries};
use super::unread::warn_of_totals;
use crate::catalogue::ColumnSchema;
use crate::data::connector::WantedTable;
use crate::data::context::Context;
use crate::data::decode;
use crate::data::request::Request;
use crate::data::staged::Staged;
use crate::data::tables::{Ledger, Tables};
use crate::diagnostic::{Result, Source, Warning};
use crate::engine::Workspace;

/// Everything that the user named as data, opened read-only. Dropping it releases them.
pub(crate) struct Sources {
    pub(in crate::data) request: Request,
    pub(in crate::data) inventory: Inventory,
    /// The columns that the bindings name.
    pub(in crate::data) mentioned: Mentioned,
    texts: Vec<Arc<Source>>,
    bindings: Vec<Binding>,
    ledger: Ledger,
}

impl Sources {
    pub fn open(
        request: &Request,
        workspace: &Workspace,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        request.encoding.as_deref().map(decode::named).transpose()?;
        let ledger = Ledger::new(&request.passes);
        let tables = Tables { workspace, ledger: &ledger };
        let Offerings { mut inventory, mut bindings, texts, mentioned, .. } =
            Offerings::gather(Context { tables, request, warnings })?;
        turn_matrices(&mut inventory, request)?;
        plan_bindings(&mut bindings, &mut inventory, tables)?;
        announce(&inventory, request);
        let mut sources =
            Self { request: request.clone(), inventory, mentioned, texts, bindings, ledger };
        // The columns of a wide table say which symbols are given, so it is staged at once.
        for at in wide_entries(&sources.inventory, request)? {
            let (entry, wanted) = (
                &sources.inventory.entries[at],
                WantedTable { headed: true, ..WantedTable::default() },
            );
            let wide = sources.fetch(entry, &wanted, &mut sources.context(workspace, warnings))?;
            sources.inventory.entries[at].wide = Some(wide);
        }
        Ok(sources)
    }

    /// The structures, theories and MXG instances among them.
    pub fn texts(&self) -> Vec<Arc<Source>> {
        self.texts.clone()
    }

    pub(in crate::data) fn entries(&self) -> &[TableEntry] {
        &self.inventory.entries
    }

    pub(in crate::data) fn context<'a>(
        &'a self,
        workspace: &'a Workspace,
        warnings: &'a mut Vec<Warning>,
    ) -> Context<'a> {
        Context {
            tables: Tables { workspace, ledger: &self.ledger },
            request: &self.request,
            warnings,
        }
    }

    pub(in crate::data) fn fetch(
        &self,
        entry: &TableEntry,
        wanted: &WantedTable,
        cx: &mut Context,
    ) -> Result<Staged> {
        match entry.home {
            Home::Provider { provider, table } => {
                cx.workspace().control().reading(&entry.origin);
                let staged =
                    self.inventory.providers[provider].fetch(table, &entry.origin, wanted, cx)?;
                let has_text = staged.columns.iter().any(|column| column.native == "VARCHAR");
                if let Some(table) = &staged.table
                    && has_text
                    && staged.columns.len() > 1
                    && !staged.is_laid_out()
                    && staged.notes.shape.is_none()
                {
                    warn_of_totals(&table.to_string(), &entry.origin, cx)?;
                }
                let typed = |column: &ColumnSchema| format!("{} {}", column.name, column.native);
                tracing::debug!(
                    origin = entry.origin,
                    rows = staged.length,
                    columns = staged.columns.iter().map(typed).join(", "),
                    "staged with the types that its source gives"
                );
                Ok(staged)
            }
            Home::Binding(_) => self.whole(entry, cx),
        }
    }

    /// A table as it is, NULLs and repeated rows included. It is read only once.
    fn whole(&self, entry: &TableEntry, cx: &mut Context) -> Result<Staged> {
        if let Some(staged) = entry.whole.get() {
            return Ok(staged.clone());
        }
        let staged = match entry.home {
            // It sees only the bindings before it, so this recursion ends.
            Home::Binding(at) => self.with_shelf(at, |shelf| {
                run_binding(&self.bindings[at], shelf, &entry.origin, cx)
            })?,
            Home::Provider { .. } => self.fetch(entry, &WantedTable::default(), cx)?,
        };
        Ok(entry.whole.get_or_init(|| staged).clone())
    }

    /// Lends the tables of the sources and of the first `bindings` to some queries.
    pub(in crate::data) fn with_shelf<T>(
        &self,
        bindings: usize,
        read: impl FnOnce(Shelf) -> T,
    ) -> T {
        let whole = |entry: &TableEntry, cx: &mut Context| self.whole(entry, cx);
        read(Shelf { inventory: &self.inventory, bindings, whole: &whole })
    }

    /// Reads and types a table, and keeps nothing of it.
    #[cfg(feature = "fuzz")]
    pub fn try_table(
        &self,
        name: &str,
        workspace: &Workspace,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let cx = &mut self.context(workspace, warnings);
        self.with_shelf(self.bindings.len(), |shelf| shelf.all_of(name, cx)).map(drop)
    }
}
