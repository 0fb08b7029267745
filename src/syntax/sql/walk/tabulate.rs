//! Chooses between translating an expression by its parts and having DuckDB tabulate it.
//!
//! Both have SQL's meaning, so the choice is one of cost. The first of these that works is taken:
//!
//! 1. A lookup, if the expression is over one row of a given table. Its table is no larger.
//! 2. The logic's own operators, on the translated operands.
//! 3. A lookup over all combinations of the values of its columns.
//! 4. The same, with its aggregates and subqueries as further columns: see `hoist`.
//!
//! If none works, the error is that of the second, or else DuckDB's.

use std::ops::ControlFlow;
use std::rc::Rc;

use itertools::Itertools;
use sqlparser::ast::{AccessExpr, BinaryOperator, Expr, Ident, visit_expressions_mut};

use super::hoist::hoist;
use super::names::find_column;
use super::translation::Translation;
use super::value::value;
use crate::diagnostic::{Error, Result};
use crate::syntax::sql::bags::{BagColumn, SqlScope};
use crate::syntax::sql::state::fallback::{caught, is_refused, is_refused_by_duckdb};
use crate::syntax::sql::state::{GivenTables, SqlSymbols};
use crate::syntax::sql::steps::convert::listing_hint;
use crate::syntax::sql::steps::lookup::{LookupParameter, TabulatedLookup, Tabulation};
use crate::syntax::sql::text::mentions::Mentions;
use crate::syntax::sql::text::names::same_name;
use crate::syntax::sql::text::places::unsupported;
use crate::syntax::sql::text::print;

/// What an expression is tabulated over.
enum TabulatedOver {
    Columns(Option<Tabulation>),
    /// Its aggregates, subqueries and keys too.
    Hoisted,
}

/// Translates an expression by `own`, which gives nothing for a construct that it lacks. Or else
/// tabulates it, and has `read` make the result from the lookup.
pub(super) fn own_or_looked_up<T>(
    expr: &Expr,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
    own: impl FnOnce(&mut Translation) -> Result<Option<T>>,
    read: impl Fn(TabulatedLookup, &GivenTables, &mut SqlSymbols) -> Option<T>,
) -> Result<T> {
    let by_columns = tabulation(expr, scope, cx)?;
    let mark = cx.faults.mark();
    // The inner error is DuckDB's refusal, and the outer one ends the run.
    let look_up = |tabulation: &Tabulation, guarded, cx: &mut Translation| -> Result<Result<_>> {
        let (Translation { data, symbols, faults, .. }, span) = (cx, scope.span(expr));
        let lookup = tabulation.run(guarded, span.clone(), data, symbols, faults);
        let found = caught(lookup, is_refused_by_duckdb)?.map(|lookup| {
            if lookup.is_collated(data) { None } else { read(lookup, data, symbols) }
        });
        match &found {
            Ok(Some(_)) => data.log(
                &span,
                "DuckDB tabulates an expression for all values of its columns",
                None,
            ),
            other => {
                data.log(&span, "an expression cannot be tabulated as it is", other.as_ref().err());
                faults.rewind(mark);
            }
        }
        Ok(found)
    };
    let has_computed_keys = scope
        .levels()
        .any(|level| level.group.as_ref().is_some_and(|group| !group.computed.is_empty()));
    if let Some(tabulation) = by_columns.as_ref().filter(|found| found.is_of_one_row())
        && (tabulation.parameters.is_empty() || !has_computed_keys)
        && let Ok(Some(found)) = look_up(tabulation, false, cx)?
    {
        return Ok(found);
    }
    let own_refusal = match caught(own(cx), is_refused)? {
        Ok(Some(translated)) => return Ok(translated),
        other => other.err(),
    };
    cx.faults.rewind(mark);
    // The columns inside a key of `GROUP BY` are out of reach, so there the key must stand in.
    let mut ways = [TabulatedOver::Columns(by_columns), TabulatedOver::Hoisted];
    if has_computed_keys {
        ways.reverse();
    }
    let mut duckdb_refusal = None;
    for way in ways {
        let tabulation = match way {
            TabulatedOver::Columns(tabulation) => tabulation,
            TabulatedOver::Hoisted if own_refusal.is_none() => hoisted(expr, scope, cx)?,
            TabulatedOver::Hoisted => None,
        };
        if let Some(tabulation) = tabulation {
            match look_up(&tabulation, true, cx)? {
                Ok(Some(found)) => return Ok(found),
                Err(error) if !tabulation.incomplete => _ = duckdb_refusal.get_or_insert(error),
                _ => {}
            }
        }
        cx.faults.rewind(mark);
    }
    Err(own_refusal.or(duckdb_refusal).unwrap_or_else(|| refusal(expr, scope, &cx.symbols)))
}

/// The expression over its columns, if it has no aggregate and reads no searched table.
fn tabulation(
    expr: &Expr,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Option<Tabulation>> {
    let expr = &with_whole_names(expr, scope);
    let mentions = Mentions::of(expr);
    let tables = cx.data.given_tables(&mentions, scope)?.filter(|_| !mentions.aggregate);
    let Some(tables) = tables else { return Ok(None) };
    let (mut parameters, mut incomplete, mark) = (Vec::new(), false, cx.faults.mark());
    let is_own_table =
        |table: &Ident| mentions.aliases.iter().any(|own| same_name(own, &table.value));
    for (name, inner) in mentions.columns.iter().unique_by(|(name, _)| parameter_name(name)) {
        if *inner && matches!(&name[..], [table, _] if is_own_table(table)) {
            continue;
        }
        // A name that is unknown or refused here may still be a column of one of its subqueries.
        match caught(find_column(name, scope, cx), is_refused)? {
            Ok(Some(value)) => match value.origin {
                Some(origin) => {
                    parameters.push(LookupParameter { name: parameter_name(name), value, origin })
                }
                None => incomplete = true,
            },
            Ok(None) => {}
            Err(reason) => {
                cx.data.log(
                    &scope.at(name[0].span),
                    "a name is left for DuckDB to find",
                    Some(&reason),
                );
                incomplete = true;
            }
        }
    }
    let faults = cx.faults.take(mark);
    parameters.sort_by_key(|parameter| parameter.origin.scan);
    let parameter = |name: &[Ident]| {
        let name = parameter_name(name);
        parameters.iter().find(|parameter| parameter.name == name)
    };
    cx.enums.check(expr, |name| parameter(name).map(|found| &found.value.kind), scope);
    let expression = print::render(expr, |name| parameter(name).map(|found| found.name.clone()));
    Ok(Some(Tabulation { tables, expression, parameters, faults, incomplete }))
}

/// The expression over its columns and the values of the parts that can be hoisted out of it.
fn hoisted(expr: &Expr, scope: &Rc<SqlScope>, cx: &mut Translation) -> Result<Option<Tabulation>> {
    let Some((rest, parts)) = hoist(expr, scope) else { return Ok(None) };
    let mut inner = SqlScope::inside(scope);
    for (name, part) in parts {
        inner.columns.push(BagColumn::new(&name, value(&part, scope, cx)?));
    }
    tabulation(&rest, &Rc::new(inner), cx)
}

/// A column's name in a tabulation.
fn parameter_name(name: &[Ident]) -> String {
    name.iter().map(|part| part.value.to_lowercase()).join(".")
}

/// The parser reads `t.c[1]` as parts of `t`. This makes `t.c` one name, if it is a column.
fn with_whole_names(expr: &Expr, scope: &SqlScope) -> Expr {
    let mut expr = expr.clone();
    let _ = visit_expressions_mut(&mut expr, |inner| {
        if let Expr::CompoundFieldAccess { root, access_chain } = inner
            && let Expr::Identifier(table) = &**root
            && let [AccessExpr::Dot(Expr::Identifier(column)), ..] = &access_chain[..]
            && let name = [table.clone(), column.clone()]
            && scope.sees_column(&name)
        {
            **root = Expr::CompoundIdentifier(name.into());
            access_chain.remove(0);
        }
        ControlFlow::<()>::Continue(())
    });
    expr
}

fn refusal(expr: &Expr, scope: &SqlScope, symbols: &SqlSymbols) -> Error {
    let what = match expr {
        Expr::BinaryOp { op: BinaryOperator::Divide, .. } => {
            return unsupported("`/`", &scope.span(expr))
                .hint("multiply the other side instead: `a < 2 * b` for `a / 2 < b`");
        }
        Expr::Function(function) if function.over.is_some() => "a window function".to_owned(),
        Expr::Function(function) => format!("`{}`", function.name),
        Expr::BinaryOp { op, .. } => format!("`{op}` on these values"),
        _ => format!("`{}`", expr.to_string().chars().take(60).collect::<String>()),
    };
    let error = unsupported(&what, &scope.span(expr)).hint(
        "any function works on listed columns and on their MIN and MAX; on other values there \
         are + - *, comparisons, CASE, COALESCE, NULLIF, ABS, LEAST and GREATEST",
    );
    let mentions = Mentions::of(expr);
    let mut columns = (mentions.columns.iter())
        .filter_map(|(name, _)| scope.levels().find_map(|level| level.matching(name).next()));
    match columns.find(|column| symbols.unlisted.decide(&column.value)) {
        Some(column) => error.hint(listing_hint(&column.name)),
        None => error,
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostic::ErrorCode;
    use crate::syntax::sql::testing::assertion_where_lookups_give;

    #[test]
    fn a_lookup_gives_way_only_if_the_sql_is_at_fault() {
        let sql = "EXISTS (SELECT * FROM pick, item WHERE n = id + 1)";
        for code in [ErrorCode::Query, ErrorCode::Evaluation, ErrorCode::Overflow] {
            assert_eq!(
                assertion_where_lookups_give(code, sql).unwrap(),
                ["?pick_n, item_id: pick(pick_n) & item(item_id) & pick_n = item_id + 1"]
            );
        }
        for code in [ErrorCode::Memory, ErrorCode::TimeLimit, ErrorCode::Internal] {
            assert_eq!(assertion_where_lookups_give(code, sql).unwrap_err().code(), code);
        }
    }
}
