//! The lines that say which tables a SQL specification read, and which it searches for.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::kinds::StoredBag;
use crate::data::context::Context;
use crate::data::places::about;
use crate::data::sources::{
    Lacking, OverlookedSearch, Rank, Sources, TableEntry, Taken, check_queried, check_workbooks,
    warn_of_totals,
};
use crate::data::words::is_near;
use crate::diagnostic::{Error, Result, counted};
use crate::logic::{Role, TypedSpecification};

/// `read` has the tables that were read, by their positions among the entries.
///
/// A file that was named and is not read was probably meant for a table that is searched for.
pub(super) fn summarise(
    specification: &TypedSpecification,
    sources: &Sources,
    read: &BTreeMap<usize, &StoredBag>,
    cx: &mut Context,
) -> Result<Vec<String>> {
    let symbols = specification.vocabulary.symbols.iter();
    let sought = symbols.filter(|symbol| symbol.role == Role::Find).map(|s| &s.name).collect_vec();
    let mut given = Vec::new();
    for (at, entry) in sources.entries().iter().enumerate() {
        let (name, origin) = (&entry.name, &entry.origin);
        if let Some(stored) = read.get(&at) {
            let rows = stored.rows;
            given.push(format!("{name} ({} from {origin})", counted(rows, "row")));
            if rows == 0 {
                cx.warn(about(
                    origin,
                    format!("{origin} has no rows, so `{name}` is given as empty"),
                ));
            } else if !entry.is_staged() {
                warn_of_totals(&stored.from, origin, cx)?;
            }
        } else if !entry.read_by_binding
            && !sought.iter().any(|table| table.eq_ignore_ascii_case(name))
        {
            let near = sought.iter().find(|table| is_near(name, table));
            let mut error = about(
                origin,
                format!("the specification reads no table named `{name}`, so {origin} is not used"),
            );
            error = near.into_iter().fold(error, |error, table| {
                error.hint(format!(
                    "if it is meant for `{table}`, which is now searched for, rename it"
                ))
            });
            match (entry.rank, near) {
                (Rank::Named | Rank::Attached | Rank::Bound, _) | (Rank::Sheet, Some(_)) => {
                    return Err(error);
                }
                (_, Some(_)) => cx.warn(error),
                _ => {}
            }
        }
    }
    check_unread(specification, sources, read, cx)?;
    let lines = [("given", given.join(", ")), ("searched for", sought.iter().join(", "))];
    let lines = lines.iter().filter(|(_, list)| !list.is_empty());
    Ok(lines.map(|(label, list)| format!("{label}: {list}")).collect())
}

/// Looks at what was left unread, now that all the columns that are used are known.
fn check_unread(
    specification: &TypedSpecification,
    sources: &Sources,
    read: &BTreeMap<usize, &StoredBag>,
    cx: &mut Context,
) -> Result<()> {
    let (inventory, vocabulary) = (&sources.inventory, &specification.vocabulary);
    let mut used = sources.mentioned.clone();
    let spans = vocabulary.types.iter().map(|declared| &declared.span);
    let texts = spans.chain(vocabulary.symbols.iter().map(|s| &s.span)).map(|s| &s.source);
    texts.unique_by(|text| Arc::as_ptr(text)).for_each(|text| used.add_sql(&text.text));
    check_queried(inventory, &used, cx)?;
    if !sources.request.columns.is_empty() {
        cx.warn(Error::usage("--columns is not needed: SQL reads a wide table as it is"));
    }
    let sought = vocabulary.symbols.iter().filter(|symbol| symbol.role == Role::Find);
    let read = read.keys().map(|&at| &sources.entries()[at]).collect_vec();
    let known = sought.clone().map(|symbol| symbol.name.as_str());
    let known = known.chain(read.iter().map(|entry| entry.name.as_str())).collect_vec();
    let taken = |entry: &TableEntry| match read.iter().any(|other| std::ptr::eq(*other, entry)) {
        true => Taken::SomeColumns,
        false => Taken::Nothing,
    };
    check_workbooks(inventory, &|entry| taken(entry) != Taken::Nothing, &known)?;
    let asked = &sources.request.searched;
    let lacking = sought.filter(|s| !asked.iter().any(|name| name.eq_ignore_ascii_case(&s.name)));
    let lacking = lacking.map(|symbol| Lacking {
        name: &symbol.name,
        width: Some(symbol.columns().count()),
        names_a_type: false,
    });
    let (lacking, known) = (&lacking.collect_vec(), &known);
    OverlookedSearch { inventory, lacking, known, taken: &taken, used: &used, is_sql: true }.run(cx)
}
