//! `WITH` and views. One over given tables is run once, and any other is written out where it is
//! used. A recursive one gets a symbol of its own, which `steps::recursion` defines.

use std::rc::Rc;

use sqlparser::ast::{Cte, Query, With};

use super::query::query;
use super::translation::Translation;
use crate::diagnostic::Result;
use crate::logic::{Role, Sort, Symbol};
use crate::syntax::sql::bags::{
    BagColumn, ColumnValues, RowNeed, ScopedTable, SearchedColumn, SearchedTable, SqlScope, build,
};
use crate::syntax::sql::state::GivenTables;
use crate::syntax::sql::steps::convert::require_listed;
use crate::syntax::sql::steps::recursion;
use crate::syntax::sql::text::mentions::Mentions;
use crate::syntax::sql::text::names::column_names;
use crate::syntax::sql::text::{clauses, parse};

/// The scope in which the queries of a `WITH` clause are visible.
pub(super) fn with(
    with: Option<&With>,
    outer: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<Rc<SqlScope>> {
    let mut scope = Rc::clone(outer);
    let Some(with) = with else { return Ok(scope) };
    for cte in &with.cte_tables {
        let name = &cte.alias.name.value;
        let table = if with.recursive && Mentions::of(&cte.query).times_read(name) > 0 {
            recursive(with, cte, &scope, cx)?
        } else {
            view(&Rc::new((*cte.query).clone()), column_names(&cte.alias), &scope, &mut cx.data)?
        };
        scope = SqlScope::of_table(name, table, &scope);
    }
    Ok(scope)
}

pub(crate) fn view(
    query: &Rc<Query>,
    names: Vec<String>,
    scope: &Rc<SqlScope>,
    data: &mut GivenTables,
) -> Result<ScopedTable> {
    match data.given_query(query, scope)? {
        Some(bag) => data.renamed(bag, names).map(ScopedTable::Given),
        None => Ok(ScopedTable::Query(Rc::clone(query), names, Rc::clone(scope))),
    }
}

fn recursive(
    with: &With,
    cte: &Cte,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<ScopedTable> {
    let with = Some(With { cte_tables: vec![cte.clone()], ..with.clone() });
    let whole = Query { with, ..*parse::all_of(&cte.alias.name)? };
    if let Some(bag) = cx.data.given_query(&whole, scope)? {
        return Ok(ScopedTable::Given(bag));
    }
    let place = (scope.text, cte.alias.name.span.start);
    if !cx.recursions.contains_key(&place) {
        let table = define(cte, scope, cx)?;
        cx.recursions.insert(place, table);
    }
    Ok(ScopedTable::Searched(Rc::clone(&cx.recursions[&place])))
}

fn define(cte: &Cte, outer: &Rc<SqlScope>, cx: &mut Translation) -> Result<Rc<SearchedTable>> {
    let (name, span, start) = (&cte.alias.name.value, outer.span(cte), cx.faults.mark());
    let (first, next) = clauses::halves(cte, &span)?;
    let scope = with(cte.query.with.as_ref(), outer, cx)?;
    let base = query(&first, RowNeed::Set, &scope, cx)?.renamed(&column_names(&cte.alias));
    let declared = Symbol {
        name: name.clone(),
        span: span.clone(),
        arguments: Vec::new(),
        result: None,
        partial: false,
        role: Role::Hidden,
    };
    let symbol = cx.symbols.vocabulary.add_symbol(declared);
    let column = |column: &BagColumn| SearchedColumn {
        name: column.name.clone(),
        kind: column.value.kind.clone(),
        values: ColumnValues::Derived,
        nullable: column.value.nullable(),
    };
    let mut columns: Vec<SearchedColumn> = base.columns.iter().map(column).collect();
    // A column may turn out to hold NULL only once another does, so this repeats until none does.
    let mark = cx.faults.mark();
    loop {
        let sorts = columns.iter().flat_map(|column| {
            std::iter::once(build::widest(&column.kind))
                .chain(column.nullable.then_some(Sort::Bool))
        });
        cx.symbols.vocabulary.symbols[symbol.0].arguments = sorts.collect();
        let table = Rc::new(SearchedTable {
            symbol,
            columns: columns.clone(),
            key: Vec::new(),
            empty: None,
        });
        let inside = SqlScope::of_table(name, ScopedTable::Searched(Rc::clone(&table)), &scope);
        let step = query(&next, RowNeed::Set, &inside, cx)?;
        recursion::check_step(&base, &step, symbol, &span, &cx.data)?;
        for column in base.columns.iter().chain(&step.columns) {
            require_listed(column, "a recursive query", &span, &cx.symbols)?;
        }
        let mut widened = false;
        for (own, new) in columns.iter_mut().zip(&step.columns) {
            if !own.nullable && new.value.nullable() {
                (own.nullable, widened) = (true, true);
            }
        }
        if !widened {
            let definition = recursion::definition(&table, [base, step], &span);
            cx.stated.add_sentence(definition, cx.faults.take(start), &span, Some(name))?;
            return Ok(table);
        }
        cx.faults.rewind(mark);
    }
}
