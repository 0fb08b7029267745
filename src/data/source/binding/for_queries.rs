//! A SQL specification reads the sources as a binding does, and is held to the same limits.

use serde_json::Value;

use super::whole::{Declarations, Offer};
use super::{Context, Sources, inspect};
use crate::data::matching::same_but_case;
use crate::data::tables::Tables;
use crate::data::typing::usage::Usage;
use crate::diagnostic::Result;

impl Sources {
    /// The entry for `table`, or for `schema.table`.
    pub(in crate::data) fn find(&self, name: &str) -> Result<Option<usize>> {
        self.named(None, name, self.bindings.len())
    }

    /// The tables of the statements that `follow` goes through.
    pub(in crate::data) fn for_queries(
        &self,
        follow: impl FnOnce(&mut Usage) -> Result<Declarations>,
        cx: &mut Context,
    ) -> Result<Offer> {
        self.offer(self.bindings.len(), follow, cx)
    }

    /// One table, as `SELECT *` sees it.
    pub(in crate::data) fn all_of(&self, name: &str, cx: &mut Context) -> Result<Offer> {
        let follow = |usage: &mut Usage| {
            usage.table(None, name)?.into_iter().for_each(|(_, term)| usage.read(term));
            Ok(Declarations::new())
        };
        self.for_queries(follow, cx)
    }

    /// Reads and types a table, and keeps nothing of it.
    #[cfg(feature = "fuzz")]
    pub fn try_table(
        &self,
        name: &str,
        workspace: &crate::engine::Workspace,
        warnings: &mut Vec<crate::diagnostic::Warning>,
    ) -> Result<()> {
        self.all_of(name, &mut self.context(workspace, warnings)).map(drop)
    }

    /// DuckDB's parse tree of each query.
    pub(in crate::data) fn parse(queries: &[String], tables: Tables) -> Result<Vec<Value>> {
        let trees = inspect::trees(queries, tables)?.into_iter();
        trees.map(|tree| tree.ok_or_else(|| inspect::too_deep("a query"))).collect()
    }

    /// The tables that a query reads and does not define. It fails if the query does anything else.
    pub(in crate::data) fn tables_in(query: &str, tables: Tables) -> Result<Vec<String>> {
        let reads = inspect::in_duckdb("this query", query, tables)?;
        let names = reads.tables.iter().map(ToString::to_string);
        Ok(names.filter(|name| !reads.own.iter().any(|own| same_but_case(own, name))).collect())
    }
}
