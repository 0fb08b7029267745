//! What a foreign key refers to.

use sqlparser::ast::{ForeignKeyConstraint, Ident};

use crate::catalogue::{Kind, Method};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::Vocabulary;
use crate::syntax::errors::unknown;
use crate::syntax::sql::bags::{ScopedTable, SqlScope};
use crate::syntax::sql::state::GivenTables;
use crate::syntax::sql::state::fallback::{caught, is_refused_by_duckdb};
use crate::syntax::sql::text::constraints::{DeclaredConstraint, Requirement};
use crate::syntax::sql::text::names::{same_name, table_name};
use crate::syntax::sql::text::places::unsupported;

/// The table that a foreign key refers to, and the columns: by default its key, or its only one.
pub(super) fn referenced(
    key: &ForeignKeyConstraint,
    width: usize,
    span: &Span,
    scope: &SqlScope,
    data: &mut GivenTables,
) -> Result<(Ident, ScopedTable, Vec<Ident>)> {
    let name = table_name(&key.foreign_table);
    let table = data.table(&name, scope)?;
    let (names, primary): (Vec<&String>, &[usize]) = match &table {
        ScopedTable::Given(id) => {
            (data.fields(*id).iter().map(|f| &f.name).collect(), &data.database.bag(*id).key)
        }
        ScopedTable::Searched(searched) => {
            (searched.columns.iter().map(|c| &c.name).collect(), &searched.key)
        }
        ScopedTable::Query(..) => {
            return Err(unsupported("a reference to a view", span).hint("write it as an assertion"));
        }
    };
    let primary = if names.len() == 1 { &[0] } else { primary };
    let mut columns = key.referred_columns.clone();
    if columns.is_empty() {
        columns = primary.iter().map(|&at| Ident::with_span(name.span, names[at])).collect();
    }
    if let Some(missing) =
        columns.iter().find(|column| !names.iter().any(|own| same_name(own, &column.value)))
    {
        let what = format!("column of `{}`", name.value);
        let error = unknown(
            &what,
            &missing.value,
            &scope.at(missing.span),
            names.iter().map(|name| name.as_str()),
        );
        return Err(error.hint(format!("its columns are {}", itertools::join(&names, ", "))));
    }
    if columns.len() != width {
        return Err(Error::specification(format!(
            "cannot tell which columns of `{}` are referred to",
            name.value
        ))
        .at(span, format!("name them: REFERENCES {} ({})", name.value, names[0])));
    }
    Ok((name, table, columns))
}

/// Whether a constraint is the foreign key that gave a searched column its values. It then holds
/// in every solution, and needs no sentence.
pub(super) fn is_implied(
    name: &Ident,
    constraint: &DeclaredConstraint,
    scope: &SqlScope,
    data: &mut GivenTables,
    vocabulary: &Vocabulary,
) -> Result<bool> {
    let (Some(ScopedTable::Searched(table)), Requirement::References(columns, key)) =
        (scope.table(&name.value), &constraint.kind)
    else {
        return Ok(false);
    };
    let (_, ScopedTable::Given(bag), referred) =
        referenced(key, columns.len(), &constraint.span, scope, data)?
    else {
        return Ok(false);
    };
    let ([column], [referred]) = (&columns[..], &referred[..]) else { return Ok(false) };
    let Some(((at, own), field)) =
        table.column(&column.value).zip(data.field_named(bag, &referred.value))
    else {
        return Ok(false);
    };
    // A truth value ranges over both, whatever its column's values are.
    if own.kind == Kind::Bool {
        return Ok(false);
    }
    let native = vocabulary.layouts[&table.symbol].columns[at].1.clone();
    match caught(data.derive(Method::Within(field, native)), is_refused_by_duckdb)? {
        Ok(values) => Ok(own.domain() == Some((values, 0))),
        Err(reason) => {
            data.log(
                &constraint.span,
                "a foreign key is of another type than its column, so it is a sentence",
                Some(&reason),
            );
            Ok(false)
        }
    }
}
