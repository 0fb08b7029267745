//! `FROM`. An inner join has the variables of both its sides, and all their conditions.
//!
//! ```text
//! FROM pick p JOIN item i ON p.n = i.id      pick(n) & item(id) & n = id
//! ```
//!
//! Each choice of all the variables is one pair of rows, so their weights multiply. A view or a
//! subquery over searched tables is written out in place, with new variables each time.

use std::rc::Rc;

use sqlparser::ast::{
    Ident, Join, JoinConstraint, JoinOperator, Spanned, TableFactor, TableWithJoins,
};
use sqlparser::tokenizer::Location;

use super::query::searched_query;
use super::select::filter;
use super::translation::Translation;
use crate::catalogue::{BagId, Method};
use crate::diagnostic::{Error, Result};
use crate::syntax::sql::bags::{RowBag, RowNeed, ScanSite, ScopedTable, SqlScope};
use crate::syntax::sql::state::GivenTables;
use crate::syntax::sql::steps::join::JoinedSides;
use crate::syntax::sql::steps::scan::TableScan;
use crate::syntax::sql::text::names::{alias_of, column_names, joined, name_of, table_name};
use crate::syntax::sql::text::places::unsupported;
use crate::syntax::sql::text::print;

/// Joins one item of a `FROM` list to the rows so far.
pub(super) fn join_item(
    rows: &mut RowBag,
    item: &TableWithJoins,
    need: RowNeed,
    outer: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<()> {
    let start = rows.columns.len();
    join_factor(rows, &item.relation, need, outer, cx)?;
    for join in &item.joins {
        match &join.join_operator {
            JoinOperator::Join(on) | JoinOperator::Inner(on) | JoinOperator::CrossJoin(on) => {
                inner_join(rows, start, &join.relation, on, need, outer, cx)?;
            }
            _ => return Err(no_such_join(join, outer)),
        }
    }
    Ok(())
}

/// The left side has the columns of the rows from `start` on.
fn inner_join(
    rows: &mut RowBag,
    start: usize,
    right: &TableFactor,
    on: &JoinConstraint,
    need: RowNeed,
    outer: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<()> {
    let left = start..rows.columns.len();
    join_factor(rows, right, need, outer, cx)?;
    let named = match on {
        JoinConstraint::None => return Ok(()),
        JoinConstraint::On(test) => {
            return filter(rows, test, &Rc::new(SqlScope::of_rows(rows, outer)), cx);
        }
        JoinConstraint::Using(names) | JoinConstraint::UsingAlias(names, _) => {
            Some(names.iter().map(joined).collect())
        }
        JoinConstraint::Natural => None,
    };
    let mut sides = JoinedSides { rows, left, span: outer.span(right) };
    let Translation { data, symbols, fields, faults, .. } = cx;
    for name in named.unwrap_or_else(|| sides.shared_names()) {
        sides.merge(&name, &outer.place, data, symbols, fields, faults)?;
    }
    Ok(())
}

fn no_such_join(join: &Join, scope: &SqlScope) -> Error {
    let written = join.to_string();
    let kind = written.split_inclusive("JOIN").next().unwrap_or_default().trim();
    unsupported(kind, &scope.span(&join.relation))
        .hint("write NOT EXISTS for rows with no partner, or a subquery that counts partners")
        .hint("given tables can be joined in any way in a view or a subquery of their own")
}

/// Pairs the rows so far with those of a table, a subquery or a join in brackets.
fn join_factor(
    rows: &mut RowBag,
    factor: &TableFactor,
    need: RowNeed,
    outer: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<()> {
    let alias = name_of(factor).unwrap_or_default();
    let names = alias_of(factor).map(column_names).unwrap_or_default();
    let scan = |table, start| {
        let (site, span) = (ScanSite::Written(start), outer.place.clone());
        TableScan { table, alias, names: &names, site, span }
    };
    let given = |bag, start, cx: &mut Translation| {
        scan(alias, start).given(bag, need, &mut cx.data, &mut cx.symbols, &cx.fields)
    };
    let mark = cx.faults.mark();
    let own = match factor {
        TableFactor::NestedJoin { table_with_joins, alias: None } => {
            return cx
                .nested(&outer.place, |cx| join_item(rows, table_with_joins, need, outer, cx));
        }
        TableFactor::Table { name, args: None, sample: None, .. } => {
            let name = table_name(name);
            scan_named(
                &name,
                &TableScan { table: &name.value, ..scan(alias, name.span.start) },
                need,
                outer,
                cx,
            )?
        }
        TableFactor::Derived { subquery, sample: None, .. } => {
            let beside = Rc::new(SqlScope::of_rows(rows, outer));
            match cx.data.given_query(subquery, &beside)? {
                Some(bag) => given(bag, subquery.span().start, cx)?,
                None => searched_query(subquery, need, &beside, cx)?.renamed(&names),
            }
        }
        _ => given(given_factor(factor, outer, &mut cx.data)?, Location::empty(), cx)?,
    };
    cx.faults.close_but(mark, &own, rows);
    rows.join(own.qualified(alias));
    Ok(())
}

/// The rows of a table or a view.
pub(crate) fn scan_named(
    name: &Ident,
    scan: &TableScan,
    need: RowNeed,
    scope: &SqlScope,
    cx: &mut Translation,
) -> Result<RowBag> {
    match cx.data.table(name, scope)? {
        ScopedTable::Given(bag) => scan.given(bag, need, &mut cx.data, &mut cx.symbols, &cx.fields),
        ScopedTable::Searched(table) => Ok(scan.searched(&table, &mut cx.symbols)),
        ScopedTable::Query(query, names, scope) => {
            Ok(searched_query(&query, need, &scope, cx)?.renamed(&names).renamed(scan.names))
        }
    }
}

/// Any other item, such as `range(5)`, if it reads only given tables.
fn given_factor(factor: &TableFactor, scope: &SqlScope, data: &mut GivenTables) -> Result<BagId> {
    let span = scope.span(factor);
    let recipe = data.recipe(factor, Method::Item(print::text(factor)), scope)?;
    let recipe = recipe.ok_or_else(|| unsupported("this kind of item in FROM", &span))?;
    data.database.compute(recipe).map_err(|error| error.or_at(&span, ""))
}
