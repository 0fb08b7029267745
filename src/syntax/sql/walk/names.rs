//! Finds what the name of a column means: a column, or an alias from the `SELECT` list, whose
//! expression is then translated in its place.

use std::rc::Rc;

use sqlparser::ast::Ident;

use super::translation::Translation;
use super::value::value;
use crate::diagnostic::{Error, Result};
use crate::syntax::sql::bags::{BagColumn, RowGroup, SqlScope, SqlValue};
use crate::syntax::sql::steps::scan::read_column;
use crate::syntax::sql::text::names::same_name;

pub(crate) fn column(name: &[Ident], scope: &SqlScope, cx: &mut Translation) -> Result<SqlValue> {
    find_column(name, scope, cx)?.ok_or_else(|| scope.no_column(name))
}

/// The column or the alias with this name, in the nearest scope that has one.
pub(super) fn find_column(
    name: &[Ident],
    scope: &SqlScope,
    cx: &mut Translation,
) -> Result<Option<SqlValue>> {
    for level in scope.levels() {
        let columns: Vec<&BagColumn> = level.matching(name).collect();
        if let [one, other, ..] = columns[..] {
            let label = format!("write `{0}.{2}` or `{1}.{2}`", one.table, other.table, one.name);
            return Err(Error::specification(format!("two columns are named `{}`", one.name))
                .at(&scope.at(name[0].span), label));
        }
        let alias = (level.aliases.iter())
            .rposition(|(alias, _)| matches!(name, [own] if same_name(alias, &own.value)));
        // After GROUP BY, an alias comes before a column that is not grouped by.
        let grouped = |column: &&&BagColumn| {
            let is_key = |group: &Rc<RowGroup>| {
                column.value.variables().all(|v| group.variables.contains(v))
            };
            alias.is_none() || level.group.as_ref().is_none_or(is_key)
        };
        match (columns.first().filter(grouped), alias) {
            (Some(column), _) => {
                return Ok(Some(read_column(column, &mut cx.fields, &mut cx.faults)));
            }
            (None, Some(at)) => {
                return value(&level.aliases[at].1, &level.before_alias(at), cx).map(Some);
            }
            (None, None) => {}
        }
    }
    Ok(None)
}
