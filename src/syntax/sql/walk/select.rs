//! One `SELECT` over searched tables, clause by clause, in the order in which SQL applies them.
//!
//! | clause | what it does to the bag of rows |
//! |---|---|
//! | `FROM` | adds the variables and the atom of each table |
//! | `WHERE` | adds "the condition is true" |
//! | `GROUP BY` | keeps the variables of the keys, and leaves the rest to the aggregates |
//! | `HAVING` | adds "the condition is true" for a group |
//! | `SELECT` | gives the columns, and keeps all the variables |
//! | `DISTINCT` | groups by all the columns |

use std::rc::Rc;

use sqlparser::ast::{
    BinaryOperator, Distinct, Expr, Select, SelectItem, SelectItemQualifiedWildcardKind,
};

use super::condition::condition;
use super::from::join_item;
use super::translation::Translation;
use super::value::value;
use crate::diagnostic::Result;
use crate::logic::Formula;
use crate::syntax::sql::bags::build::{and, not, or};
use crate::syntax::sql::bags::{BagColumn, RowBag, RowNeed, SqlScope, SqlValue};
use crate::syntax::sql::steps::group::{self, GroupKeys, Grouping, may_have_members};
use crate::syntax::sql::steps::scan::read_column;
use crate::syntax::sql::text::clauses;
use crate::syntax::sql::text::mentions::Mentions;
use crate::syntax::sql::text::names::{default_name, joined, same_name};
use crate::syntax::sql::text::places::unsupported;
use crate::syntax::sql::text::shapes::operands;

pub(super) fn select(
    select: &Select,
    need: RowNeed,
    outer: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<RowBag> {
    clauses::refuse_unsupported(select, &outer.place)?;
    let keys = clauses::group_keys(select, &outer.place)?;
    let aggregates = Mentions::of(&select.projection).aggregate || select.having.is_some();
    let distinct = select.distinct == Some(Distinct::Distinct);
    let of_items = match need {
        _ if aggregates => RowNeed::Bag,
        RowNeed::Bag if !distinct && keys.is_empty() => RowNeed::Bag,
        _ => RowNeed::Set,
    };
    let (mut rows, start) = (RowBag::unit(), cx.faults.mark());
    for item in &select.from {
        join_item(&mut rows, item, of_items, outer, cx)?;
    }
    let aliases = select.projection.iter().filter_map(|item| match item {
        SelectItem::ExprWithAlias { expr, alias } => {
            Some((alias.value.clone(), Rc::new(expr.clone())))
        }
        _ => None,
    });
    let mut scope =
        Rc::new(SqlScope { aliases: aliases.collect(), ..SqlScope::of_rows(&rows, outer) });
    if let Some(test) = &select.selection {
        filter(&mut rows, test, &scope, cx)?;
    }
    if aggregates || !keys.is_empty() {
        cx.faults.close_failures(start, &rows);
        let of_groups = if distinct { RowNeed::Set } else { need };
        (rows, scope) = groups(rows, &keys, select.having.as_ref(), of_groups, &scope, cx)?;
    }
    let mark = cx.faults.mark();
    rows.columns = projection(&select.projection, need, &scope, cx)?;
    cx.faults.close(mark, &rows);
    if distinct && need == RowNeed::Bag {
        cx.faults.close_columns(start, &mut rows);
        return group::distinct(rows, &scope.place, &mut cx.data, &mut cx.symbols);
    }
    Ok(rows)
}

/// Keeps the rows for which a condition is true, and those on which it fails. The fault of a
/// subquery counts only on the rows that pass the conjuncts that have no such fault.
pub(super) fn filter(
    rows: &mut RowBag,
    test: &Expr,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<()> {
    let start = cx.faults.mark();
    let (mut sound, mut fallible) = (Vec::new(), Vec::new());
    for conjunct in operands(test, &BinaryOperator::And) {
        let mark = cx.faults.mark();
        let (holds, failure) = cx.attempt(|cx| condition(conjunct, true, scope, cx))?;
        let passes = or([holds, failure.clone()]);
        if cx.faults.mark() == mark { &mut sound } else { &mut fallible }.push(passes);
        cx.faults.fail(failure, || rows.condition.clone());
    }
    rows.restrict(and(sound));
    cx.faults.close_but(start, rows, rows);
    rows.restrict(and(fallible));
    Ok(())
}

/// One row for each group, and the scope in which aggregates range over a group's members.
fn groups(
    ungrouped: RowBag,
    keys: &[&Expr],
    having: Option<&Expr>,
    need: RowNeed,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<(RowBag, Rc<SqlScope>)> {
    let mark = cx.faults.mark();
    let keys: Vec<&Expr> = keys.iter().map(|key| unaliased(key, scope)).collect();
    let values = keys.iter().map(|key| value(key, scope, cx)).collect::<Result<Vec<_>>>()?;
    cx.faults.close(mark, &ungrouped);
    let grouping =
        Grouping::new(ungrouped, &keys, &values, need, scope, &mut cx.data, &mut cx.symbols)?;
    let Grouping { members, keys: GroupKeys { variables, example }, .. } = &grouping;
    let grouped = grouping.scope(members.clone(), scope);
    // With no keys there is one group, even of no rows.
    let occupied =
        if keys.is_empty() { Formula::Truth(true) } else { grouping.keys.occupied(members) };
    let mut rows =
        RowBag { variables: variables.clone(), condition: occupied.clone(), ..RowBag::unit() };
    let Some(having) = having else { return Ok((rows, grouped)) };
    let mark = cx.faults.mark();
    let holds = condition(having, true, &grouped, cx)?;
    cx.faults.close(mark, &rows);
    // A group must be said to have members only where `HAVING` would hold of none. So
    // `COUNT(*) > 3` stays a plain bound.
    if let Some(possible) = may_have_members(members, variables, &cx.symbols)
        .filter(|_| !keys.is_empty() && example.is_none())
    {
        let mark = cx.faults.mark();
        let empty =
            grouping.scope(RowBag { condition: Formula::Truth(false), ..members.clone() }, scope);
        rows.condition = and([possible, or([not(condition(having, true, &empty, cx)?), occupied])]);
        cx.faults.rewind(mark);
    }
    rows.restrict(holds);
    Ok((rows, grouped))
}

fn projection(
    items: &[SelectItem],
    need: RowNeed,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Vec<BagColumn>> {
    let (mut columns, mut named) = (Vec::new(), 0);
    for item in items {
        let earlier = scope.before_alias(named);
        let table = match item {
            SelectItem::UnnamedExpr(expr) => {
                columns.push(listed(&default_name(expr), cx, |cx| value(expr, &earlier, cx))?);
                continue;
            }
            SelectItem::ExprWithAlias { expr, alias } => {
                columns.push(listed(&alias.value, cx, |cx| value(expr, &earlier, cx))?);
                named += 1;
                continue;
            }
            SelectItem::Wildcard(options) if options.to_string().is_empty() => None,
            SelectItem::QualifiedWildcard(
                SelectItemQualifiedWildcardKind::ObjectName(table),
                options,
            ) if options.to_string().is_empty() => Some(joined(table)),
            _ => {
                return Err(
                    unsupported(&format!("`{item}`"), &scope.span(item)).hint("list the columns")
                );
            }
        };
        let is_meant = |column: &&BagColumn| {
            table.as_ref().map_or(!column.merged, |table| same_name(table, &column.table))
        };
        for column in scope.columns.iter().filter(is_meant).filter(|_| need != RowNeed::Existence) {
            let read =
                |cx: &mut Translation| Ok(read_column(column, &mut cx.fields, &mut cx.faults));
            columns.push(listed(&column.name, cx, read)?);
        }
    }
    Ok(columns)
}

/// An item of a `SELECT` list. It fails only where it is read.
fn listed(
    name: &str,
    cx: &mut Translation,
    item: impl FnOnce(&mut Translation) -> Result<SqlValue>,
) -> Result<BagColumn> {
    let (value, failure) = cx.attempt(item)?;
    Ok(BagColumn { failure, ..BagColumn::new(name, value) })
}

/// The expression that a key stands for, if it is a name from the `SELECT` list and no column.
fn unaliased<'e>(key: &'e Expr, scope: &'e SqlScope) -> &'e Expr {
    match key {
        Expr::Nested(inner) => unaliased(inner, scope),
        Expr::Identifier(name) if scope.matching(std::slice::from_ref(name)).next().is_none() => {
            let alias = scope.aliases.iter().find(|(alias, _)| same_name(alias, &name.value));
            alias.map_or(key, |(_, expr)| expr)
        }
        _ => key,
    }
}
