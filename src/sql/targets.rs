//! Statements that write a solution's tables, in SQL that all three databases read.

use itertools::Itertools;

use super::{identifier, text};
use crate::logic::{Layout, Word};

pub(crate) const COMMIT: &str = "COMMIT";

/// `table` is quoted already. Each column has a name and a type.
pub(crate) fn create(table: &str, columns: &[(String, String)], layout: Option<&Layout>) -> String {
    let declared = columns.iter().enumerate().map(|(at, (name, kind))| {
        let required = layout.is_some_and(|layout| layout.not_null.contains(&at));
        format!("{} {kind}{}", identifier(name), if required { " NOT NULL" } else { "" })
    });
    let primary =
        layout.map(|layout| ("PRIMARY KEY", &layout.key)).filter(|(_, key)| !key.is_empty());
    let unique = layout.iter().flat_map(|layout| &layout.unique).map(|key| ("UNIQUE", key));
    let keys = primary.into_iter().chain(unique).map(|(kind, key)| {
        format!("{kind} ({})", key.iter().map(|&at| identifier(&columns[at].0)).format(", "))
    });
    let spelt = |word: &Word| match word {
        Word::Column(at) => identifier(&columns[*at].0),
        Word::Text(value) => text(value),
        Word::Sql(words) => words.clone(),
    };
    let checks = layout.iter().flat_map(|layout| &layout.checks);
    let checks = checks.map(|words| format!("CHECK {}", words.iter().map(spelt).format("")));
    format!("CREATE TABLE {table} ({})", declared.chain(keys).chain(checks).format(", "))
}

pub(crate) fn drop(table: &str) -> String {
    format!("DROP TABLE {table}")
}
