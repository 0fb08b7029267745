//! Finds the tables that each binding reads, and where it will run. Nothing is run yet.

use itertools::Itertools;

use super::inspect::{self, Reads, Reference};
use super::views::without_terminator;
use crate::data::sources::entry::{Home, Rank};
use crate::data::sources::inventory::Inventory;
use crate::data::tables::Tables;
use crate::data::words::same_but_case;
use crate::diagnostic::{Error, Result, nearest, sql_with_line_feeds};

pub(in crate::data) struct Binding {
    pub(super) query: String,
    /// The names that a view gives its columns.
    pub(super) columns: Vec<String>,
    /// The tables that it reads: as it names each, and its position among the entries.
    pub(super) reads: Vec<(Reference, usize)>,
    /// The source that runs it.
    pub(super) remote: Option<usize>,
}

impl Binding {
    pub fn new(query: &str, columns: Vec<String>) -> Self {
        let query = without_terminator(&sql_with_line_feeds(query)).to_owned();
        Self { query, columns, reads: Vec::new(), remote: None }
    }

    /// The position among the entries of a table that it reads.
    pub(super) fn entry_of(&self, schema: Option<&str>, name: &str) -> Option<usize> {
        let is_it = |table: &Reference| {
            same_but_case(&table.name, name) && table.schema.is_some() == schema.is_some()
        };
        self.reads.iter().find(|(table, _)| is_it(table)).map(|&(_, entry)| entry)
    }
}

pub(in crate::data) fn plan_bindings(
    bindings: &mut [Binding],
    inventory: &mut Inventory,
    tables: Tables,
) -> Result<()> {
    for at in 0..inventory.entries.len() {
        let Home::Binding(earlier) = inventory.entries[at].home else { continue };
        let (origin, binding) = (&inventory.entries[at].origin, &mut bindings[earlier]);
        (binding.remote, binding.reads) = match remote_for(inventory, &binding.query, earlier) {
            Some((provider, reads)) => {
                tracing::debug!(binding = origin, "runs in the database that has all its tables");
                (Some(provider), reads)
            }
            None => {
                tracing::debug!(binding = origin, "runs in DuckDB");
                let reads = inspect::in_duckdb(origin, &binding.query, tables)?;
                (None, resolve_all(inventory, origin, reads, earlier)?)
            }
        };
        for &(_, entry) in &binding.reads {
            inventory.entries[entry].read_by_binding = true;
        }
    }
    Ok(())
}

/// The database in whose dialect a query reads that database's tables alone.
fn remote_for(
    inventory: &Inventory,
    query: &str,
    earlier: usize,
) -> Option<(usize, Vec<(Reference, usize)>)> {
    inventory.providers.iter().enumerate().find_map(|(at, provider)| {
let reads = inspect::in_dialect(query, provider.remote()?.dialect())?;
// A name that means no table, or two, is reported when DuckDB is tried.
let reads = resolve_all(inventory, "", reads, earlier).ok()?;
let here = |&(_, entry): &(Reference, usize)| {
matches!(inventory.entries[entry].home, Home::Provider { provider, .. } if provider == at)
};
(!reads.is_empty() && reads.iter().all(here)).then_some((at, reads))
})
}

fn resolve_all(
    inventory: &Inventory,
    origin: &str,
    reads: Reads,
    binding: usize,
) -> Result<Vec<(Reference, usize)>> {
    let mut resolved = Vec::new();
    for table in reads.tables.into_iter().unique() {
        let is_own =
            table.schema.is_none() && reads.own.iter().any(|own| same_but_case(own, &table.name));
        match inventory.resolve(table.schema.as_deref(), &table.name, binding)? {
            Some(entry) => resolved.push((table, entry)),
            None if is_own => {}
            None => return Err(no_table(inventory, origin, &table)),
        }
    }
    Ok(resolved)
}

fn no_table(inventory: &Inventory, origin: &str, table: &Reference) -> Error {
    let error = Error::query(format!("{origin}: no DATA source has the table `{table}`"));
    let names = inventory
        .entries
        .iter()
        .filter(|entry| !matches!(entry.rank, Rank::Bound | Rank::Unreadable));
    let names = names.map(|entry| entry.name.as_str()).unique().collect_vec();
    error.hint(
        match nearest(&table.name, names.iter().copied().filter(|name| *name != table.name)) {
            _ if table.name.contains(['.', '/']) || names.is_empty() => {
                "a binding reads only the DATA: name the file among them, and select from its table"
                    .to_owned()
            }
            Some(name) => format!("did you mean `{name}`?"),
            None => format!("the tables are {}", names.iter().take(40).join(", ")),
        },
    )
}
