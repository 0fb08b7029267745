//! A SQL specification reads the sources as a binding does, and is held to the same limits.

use super::{Context, Sources, inspect};
use crate::catalogue::WITHIN;
use crate::diagnostic::Result;
use crate::instance::matching::same_but_case;
use crate::instance::staged::Staged;
use crate::instance::tables::Tables;

impl Sources {
    /// The entry for `table`, or for `schema.table`.
    pub(in crate::instance) fn find(&self, name: &str) -> Result<Option<usize>> {
        match (self.resolve(None, name, self.bindings.len())?, name.split_once(WITHIN)) {
            (None, Some((schema, name))) => self.resolve(Some(schema), name, self.bindings.len()),
            (found, _) => Ok(found),
        }
    }

    /// How DuckDB names an entry's table, its primary key, and its copy if it needed one.
    pub(in crate::instance) fn for_queries(
        &self,
        entry: usize,
        cx: &mut Context,
    ) -> Result<(String, Vec<usize>, Option<&Staged>)> {
        let entry = &self.entries[entry];
        let key = self.declared_schema(entry, cx)?.map(|schema| schema.key).unwrap_or_default();
        Ok((self.readable(entry, cx)?, key, entry.whole.get()))
    }

    /// The tables that a query reads and does not define. It fails if the query does anything else.
    pub(in crate::instance) fn tables_in(query: &str, tables: Tables) -> Result<Vec<String>> {
        let reads = inspect::in_duckdb("this query", query, tables)?;
        let names = reads.tables.iter().map(ToString::to_string);
        Ok(names.filter(|name| !reads.own.iter().any(|own| same_but_case(own, name))).collect())
    }
}
