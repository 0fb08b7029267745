//! Runs a binding where it was planned to run, and stages its result.

use std::rc::Rc;

use itertools::Itertools;

use super::inspect::{self, Reference};
use super::plan::Binding;
use super::remote::check_order;
use crate::data::connector::native;
use crate::data::context::Context;
use crate::data::sources::inventory::EVERY_BINDING;
use crate::data::sources::offer::{Declarations, Offered, Shelf};
use crate::data::staged::Staged;
use crate::data::tables::while_reading;
use crate::data::typing::UsageWalk;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::sql::sources;

/// `shelf` has the tables that it may read: those of the sources, and the bindings before it.
pub(in crate::data) fn run_binding(
    binding: &Binding,
    shelf: Shelf,
    origin: &str,
    cx: &mut Context,
) -> Result<Staged> {
    let remote = binding.remote.and_then(|provider| shelf.inventory.providers[provider].remote());
    let mut staged = match remote {
        Some(remote) => {
            let staged = remote.run(origin, &binding.query, cx)?;
            check_order(binding, remote, shelf.inventory, cx).map(|()| staged)?
        }
        None => run_in_duckdb(binding, shelf, origin, cx)?,
    };
    for (column, name) in staged.columns.iter_mut().zip(&binding.columns) {
        column.name.clone_from(name);
    }
    Ok(staged)
}

fn run_in_duckdb(
    binding: &Binding,
    shelf: Shelf,
    origin: &str,
    cx: &mut Context,
) -> Result<Staged> {
    let tree = inspect::trees(&[&binding.query], cx.tables)?.swap_remove(0).unwrap_or_default();
    let mut results = Vec::new();
    let follow = |usage: &mut UsageWalk| {
        results = usage.statement(&tree)?;
        results.iter().for_each(|&(_, term)| usage.need(term));
        for (Reference { schema, name }, _) in &binding.reads {
            usage.table(schema.as_deref(), name)?;
        }
        Ok(Declarations::new())
    };
    let offer = shelf.offer(follow, cx)?;
    let read = binding.reads.iter().filter_map(|(table, entry)| Some((table, offer.get(entry)?)));
    let view = |(Reference { schema, name }, offered): (&Reference, &Offered)| {
        sources::binding_view(schema.as_deref(), name, &offered.sql)
    };
    let views = read.clone().map(view).collect_vec();
    let workspace = cx.workspace();
    workspace.execute(sources::ENTER_BINDING)?;
    let staged = views.iter().try_for_each(|view| workspace.execute(view)).and_then(|()| {
        let query = sources::subquery(&binding.query);
        let (query, columns) = native::select(&query, &native::describe(origin, &query, cx)?, None);
        let table = cx.tables.temporary("given");
        let written = workspace.write(&sources::keep_binding(&table, &query));
        Ok(Staged::new(origin, columns, table, written.map_err(|e| while_reading(origin, e))?))
    });
    workspace.execute(sources::LEAVE_BINDING)?;
    let mut staged = staged.map_err(|error| with_schemas(shelf, error, read, cx))?;
    if results.len() == staged.columns.len() {
        let source = |(table, at)| Some((Rc::clone(&offer.get(&table)?.staged), at));
        staged.sources = results.iter().map(|(_, term)| term.origin.and_then(source)).collect();
    }
    Ok(staged)
}

/// Adds to a binding's error the columns of the tables that it reads.
fn with_schemas<'a>(
    shelf: Shelf,
    error: Error,
    read: impl Iterator<Item = (&'a Reference, &'a Offered)>,
    cx: &Context,
) -> Error {
    if error.kind() != ErrorKind::Failure {
        return error;
    }
    read.fold(error, |error, (table, offered)| {
        // The columns that it did not use have no type yet.
        let is_file = offered.staged.separator.is_some();
        let all = is_file.then(|| {
            let quiet =
                &mut Context { tables: cx.tables, request: cx.request, warnings: &mut Vec::new() };
            Shelf { bindings: EVERY_BINDING, ..shelf }.all_of(&table.name, quiet)
        });
        let all = all.and_then(|offer| offer.ok()?.into_values().next());
        let columns = offered.columns.iter().zip(&all.as_ref().unwrap_or(offered).columns);
        let columns =
            columns.map(|(used, plain)| if used.native == "VARCHAR" { plain } else { used });
        let columns = columns.map(|column| format!("{} {}", column.name, column.native));
        error.hint(format!("`{}` has the columns {}", table.name, columns.format(", ")))
    })
}
