//! A whole query. DuckDB runs one that reads only given tables, and any other is taken apart.
//!
//! The reader says what it needs of the rows: whether there are any, their values, or also how
//! often each occurs. Only the last takes weights, and only the last makes `DISTINCT` do anything.

use std::rc::Rc;

use sqlparser::ast::{Query, SetExpr, SetOperator, SetQuantifier, Spanned};

use super::select::select;
use super::translation::Translation;
use super::with::with;
use crate::diagnostic::{Error, Result};
use crate::logic::Part;
use crate::syntax::sql::bags::{BagColumn, RowBag, RowNeed, ScanSite, SqlScope};
use crate::syntax::sql::steps::group::distinct;
use crate::syntax::sql::steps::scan::{TableScan, read_column};
use crate::syntax::sql::steps::sets;
use crate::syntax::sql::text::places::unsupported;
use crate::syntax::sql::text::shapes::bare;

pub(crate) fn query(
    query: &Query,
    need: RowNeed,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<RowBag> {
    let Some(bag) = cx.data.given_query(query, scope)? else {
        let mark = cx.faults.mark();
        let mut rows = searched_query(query, need, scope, cx)?;
        match need {
            RowNeed::Existence => cx.faults.close_failures(mark, &rows),
            _ => cx.faults.close_columns(mark, &mut rows),
        }
        return Ok(rows);
    };
    let Translation { data, symbols, fields, faults, .. } = cx;
    let (table, site) = (format!("query_{}", bag.0), ScanSite::Written(query.span().start));
    let scan = TableScan { table: &table, alias: "", names: &[], site, span: scope.place.clone() };
    let rows = scan.given(bag, need, data, symbols, fields)?;
    let read = rows.columns.iter().filter(|_| need != RowNeed::Existence);
    let columns =
        read.map(|column| BagColumn::new(&column.name, read_column(column, fields, faults)));
    Ok(RowBag { columns: columns.collect(), ..rows })
}

/// A query that DuckDB cannot run by itself. `ORDER BY` means nothing without `LIMIT`. Its failures
/// stay open, over the variables of its rows.
pub(super) fn searched_query(
    query: &Query,
    need: RowNeed,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<RowBag> {
    if query.limit_clause.is_some() || query.fetch.is_some() {
        return Err(unsupported("LIMIT", &scope.span(query))
            .hint("write MIN or MAX for the first row, and EXISTS for any"));
    }
    let rows = cx.nested(&scope.place, |cx| {
        let scope = with(query.with.as_ref(), scope, cx)?;
        body(&query.body, need, &scope, cx)
    })?;
    cx.budget.spend(Part::Formula(&rows.condition), &scope.place)?;
    Ok(rows)
}

fn body(
    body: &SetExpr,
    need: RowNeed,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<RowBag> {
    let (left, operator, quantifier, right) = match body {
        SetExpr::Select(inner) => return select(inner, need, scope, cx),
        SetExpr::Query(inner) => return query(inner, need, scope, cx),
        SetExpr::SetOperation { left, op, set_quantifier, right } => {
            (left, op, set_quantifier, right)
        }
        _ => return Err(unsupported("a query that is no SELECT", &scope.span(body))),
    };
    let all = match (operator, quantifier) {
        (_, SetQuantifier::None | SetQuantifier::Distinct) => false,
        (SetOperator::Union, SetQuantifier::All) => true,
        _ => {
            return Err(unsupported(&format!("{operator} {quantifier}"), &scope.span(body))
                .hint(format!("write {operator}")));
        }
    };
    let counted = all && need == RowNeed::Bag;
    let of_sides = if counted { RowNeed::Bag } else { RowNeed::Set };
    let (left, right) =
        (query(&bare(left), of_sides, scope, cx)?, query(&bare(right), of_sides, scope, cx)?);
    if left.columns.len() != right.columns.len() {
        return Err(Error::specification(format!(
            "the two sides of {operator} have different numbers of columns"
        ))
        .at(&scope.span(body), ""));
    }
    let (Translation { data, symbols, faults, .. }, place) = (cx, &scope.place);
    if *operator == SetOperator::Union {
        return sets::union([left, right], (all, need), place, data, symbols);
    }
    let shared = *operator == SetOperator::Intersect;
    let rows = sets::matched([left, right], shared, place, data, symbols, faults)?;
    let rows = rows.ok_or_else(|| {
        unsupported(&format!("{operator} on columns of these types"), &scope.span(body))
    })?;
    if need == RowNeed::Bag { distinct(rows, place, data, symbols) } else { Ok(rows) }
}
