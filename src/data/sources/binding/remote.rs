//! A binding that runs in SQLite or PostgreSQL has that database's meaning, so nothing is converted
//! for it. But its owner is told if it orders text that looks like numbers, dates or times.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;

use super::inspect;
use super::plan::Binding;
use crate::data::connector::Remote;
use crate::data::context::Context;
use crate::data::places::about;
use crate::data::sources::inventory::Inventory;
use crate::data::typing::{Typer, UsageWalk, infer_columns};
use crate::diagnostic::Result;
use crate::sql::sources;

/// How many rows of a table are looked at. The point of running there is that few rows travel.
const SAMPLE: usize = 2000;

pub(super) fn check_order(
    binding: &Binding,
    remote: &dyn Remote,
    inventory: &Inventory,
    cx: &mut Context,
) -> Result<()> {
    let tree = inspect::trees(&[&binding.query], cx.tables)?.swap_remove(0).unwrap_or_default();
    let mut schemas = BTreeMap::new();
    let mut usage = UsageWalk::new(|schema, name| {
        let Some(at) = binding.entry_of(schema, name) else { return Ok(None) };
        let columns =
            inventory.declared_schema(&inventory.entries[at], cx)?.unwrap_or_default().columns;
        let names = columns.iter().map(|column| column.name.clone()).collect();
        schemas.insert(at, columns);
        Ok(Some((at, names)))
    });
    usage.statement(&tree)?;
    let mut uses = usage.finish();
    let mixes_text = remote.mixes_text();
    let ordered = uses.keep_ordered(|(table, at)| {
        mixes_text.is_some() || schemas[&table][at].native == "VARCHAR"
    });
    let mut samples = BTreeMap::new();
    for (table, positions) in ordered {
        let entry = &inventory.entries[table];
        let name = entry.schema.iter().chain([&entry.name]).map(String::as_str).collect_vec();
        let columns = positions.iter().map(|&at| schemas[&table][at].name.as_str()).collect_vec();
        let name = sources::qualified(&name);
        let mut sample =
            remote.run(&entry.origin, &sources::first_rows(&name, &columns, SAMPLE), cx)?;
        for column in &mut sample.columns {
            let Some(mixes_text) = mixes_text else { break };
            let own = &column.name;
            if remote.run(&entry.origin, &mixes_text(&name, own), cx)?.length == 0 {
                continue;
            }
            // A binding that asks for `typeof` knows of such cells.
            if !binding.query.contains("typeof") {
                let text = "has a blank or other text, which SQLite takes to be above every number";
                let remedy = format!("to leave such rows out, add: typeof({own}) <> 'text'");
                cx.warn(
                    about(&entry.origin, format!("{}: `{own}` {text}", entry.origin)).hint(remedy),
                );
            }
            "DOUBLE".clone_into(&mut column.native);
        }
        samples.insert(table, Rc::new(sample.spread(&positions)));
    }
    let mut typer = Typer::new(&samples, true, cx.tables);
    infer_columns(&mut typer, &uses)?;
    typer.warnings.into_iter().for_each(|warning| cx.warn(warning));
    Ok(())
}
