//! Which column of a wide table gives which symbol.

use itertools::Itertools;

use crate::data::places::about;
use crate::data::sources::TableEntry;
use crate::data::words::same_words;
use crate::diagnostic::{Error, Result};
use crate::logic::Symbol;

/// A symbol's table, and its column if the table is wide. `own` is the table of the symbol's name,
/// and `names` are those of all symbols.
pub(super) fn source_of<'a>(
    symbol: &Symbol,
    own: Option<&'a TableEntry>,
    entries: &'a [TableEntry],
    names: &[&str],
) -> Result<Option<(&'a TableEntry, Option<usize>)>> {
    let mut sources = Vec::new();
    for (entry, wide) in entries.iter().filter_map(|entry| Some((entry, entry.wide.as_ref()?))) {
        let columns = wide.columns.iter().enumerate().skip(symbol.arguments.len());
        let named = columns.filter(|(_, column)| {
            let is_anothers = column.name != symbol.name && names.contains(&column.name.as_str());
            same_words(&column.name, &symbol.name) && !is_anothers
        });
        sources.extend(named.map(|(column, _)| (entry, Some(column))));
    }
    let is_listed = |own: &&TableEntry| sources.iter().any(|(entry, _)| std::ptr::eq(*entry, *own));
    let own = own.filter(|own| !is_listed(own));
    sources.extend(own.map(|own| (own, None)));
    let best = sources.into_iter().min_set_by_key(|(entry, _)| entry.rank.precedence());
    if best.len() > 1 {
        let mut origins = best.iter().map(|(entry, column)| match column {
            Some(column) => format!("column {} of {}", column + 1, entry.origin),
            None => entry.origin.clone(),
        });
        let name = &symbol.name;
        return Err(Error::data(format!("`{name}` is given by {}", origins.join(" and by ")))
            .hint(format!("rename one of them, or choose with --bind '{name}=SELECT ...'")));
    }
    Ok(best.into_iter().next())
}

pub(super) fn gives_nothing(entry: &TableEntry, names: &[&str]) -> Error {
    let mut columns = entry.wide.iter().flat_map(|wide| &wide.columns).map(|column| &column.name);
    about(&entry.origin, format!("--columns: no column of {} gives a symbol", entry.origin))
        .hint(format!("its columns are {}", columns.join(", ")))
        .hint(format!(
            "the names are {}; a symbol's column follows its arguments",
            names.join(", ")
        ))
}
