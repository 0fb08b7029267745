//! Before a specification is translated, its tables are read and typed by all that it does with them.

use itertools::Itertools;

use crate::catalogue::Outlined;
use crate::data::context::Context;
use crate::data::sources::{Declarations, EVERY_BINDING, Inventory, Offer, Sources, parse_queries};
use crate::data::typing::{Columns, UsageWalk, find};
use crate::diagnostic::{ErrorCode, Result};
use crate::engine::Workspace;
use crate::sql::sources;

pub(super) fn type_tables(
    outline: &[Outlined],
    sources: &Sources,
    cx: &mut Context,
) -> Result<Offer> {
    let queries = outline.iter().filter_map(|statement| match statement {
        Outlined::View { query, .. } | Outlined::Query(query) => Some(query.clone()),
        Outlined::Check { table, condition } => Some(sources::rows_where(table, condition)),
        _ => None,
    });
    let mut trees = parse_queries(&queries.collect_vec(), cx.tables)?.into_iter();
    let mut keys = Vec::new();
    for statement in outline {
        if let Outlined::Match { other, others, .. } = statement
            && others.is_empty()
        {
            keys.push(key_of(other, outline, &sources.inventory, cx)?);
        }
    }
    let (workspace, mut keys) = (cx.workspace(), keys.into_iter());
    let follow = |usage: &mut UsageWalk| {
        let mut declarations = Declarations::new();
        for statement in outline {
            match statement {
                Outlined::Table { name, columns, sought, .. } => {
                    let data = if *sought { Vec::new() } else { usage.table(None, name)? };
                    let own = declare(name, columns, &data, usage, &mut declarations, workspace)?;
                    usage.define(name, own);
                }
                Outlined::View { name, columns, .. } => {
                    let mut own = usage.statement(&trees.next().unwrap_or_default())?;
                    own.iter_mut().zip(columns).for_each(|((own, _), name)| own.clone_from(name));
                    usage.define(name, own);
                }
                Outlined::Check { .. } | Outlined::Query(_) => {
                    usage.statement(&trees.next().unwrap_or_default())?;
                }
                Outlined::Match { table, columns, other, others } => {
                    let key = if others.is_empty() { keys.next() } else { None };
                    let (own, theirs) = (usage.table(None, table)?, usage.table(None, other)?);
                    let referred = match key {
                        Some(_) if theirs.len() == 1 => vec![theirs[0].0.clone()],
                        key => key.unwrap_or_else(|| others.clone()),
                    };
                    for (column, referred) in columns.iter().zip(&referred) {
                        if let Some((a, b)) = find(&own, column).zip(find(&theirs, referred)) {
                            usage.equate(a, b);
                        }
                    }
                }
            }
        }
        Ok(declarations)
    };
    sources.with_shelf(EVERY_BINDING, |shelf| shelf.offer(follow, cx))
}

/// The columns of a table's primary key.
fn key_of(
    table: &str,
    outline: &[Outlined],
    inventory: &Inventory,
    cx: &mut Context,
) -> Result<Vec<String>> {
    let declared = outline.iter().find_map(|statement| match statement {
        Outlined::Table { name, key, .. } if name.eq_ignore_ascii_case(table) => Some(key.clone()),
        _ => None,
    });
    let entry = inventory.find(table).ok().flatten().filter(|_| declared.is_none());
    let schema = entry.map(|at| inventory.declared_schema(&inventory.entries[at], cx));
    let schema = schema.transpose()?.flatten().unwrap_or_default();
    Ok(declared
        .unwrap_or_else(|| schema.key.iter().map(|&at| schema.columns[at].name.clone()).collect()))
}

/// The columns of a `CREATE TABLE`. Those that `data` fills are added to the declarations.
fn declare(
    table: &str,
    columns: &[(String, String)],
    data: &Columns,
    usage: &mut UsageWalk,
    declarations: &mut Declarations,
    workspace: &Workspace,
) -> Result<Columns> {
    // DuckDB gives each type its one name. The translation reports a type that it does not know.
    let types = sources::of_types(columns.iter().map(|(_, kind)| kind.as_str()));
    let described = match workspace.texts(&sources::describe(&types)) {
        Err(error) if matches!(error.code(), ErrorCode::Query | ErrorCode::Evaluation) => {
            tracing::debug!(table, reason = error.message(), "its declared types are not known");
            Vec::new()
        }
        described => described?,
    };
    let column = |((name, _), row): (&(String, String), Vec<String>)| {
        let filler = find(data, name);
        declarations.extend(filler.and_then(|term| term.origin).map(|id| (id, row[1].clone())));
        (name.clone(), usage.declared(&format!("{table}.{name}"), &row[1], filler))
    };
    Ok(columns.iter().zip(described).map(column).collect())
}
