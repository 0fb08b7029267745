//! `WITH` and views. One over given tables is run once, and any other is written out where it is
//! used. A recursive one is an inductive definition.
//!
//! SQL feeds only the newest rows back into a recursive query. That gives the least fixpoint if
//! each row is derived from one earlier row, so the query must name itself once, and positively.

use std::rc::Rc;
use std::sync::Arc;

use sqlparser::ast::{Cte, Query, SetExpr, SetOperator, SetQuantifier, With};

use super::from::column_names;
use super::mentions::Mentions;
use super::query::bare;
use super::scope::{Need, Rows, Scope, Stored, StoredColumn, Table};
use super::{Translator, build, unsupported};
use crate::catalogue::{BagId, Kind, Method, Recipe};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Definition, Formula, Mode, Role, Rule, Sort, Symbol, SymbolId};

impl Translator<'_> {
    pub(super) fn with(&mut self, with: Option<&With>, outer: &Rc<Scope>) -> Result<Rc<Scope>> {
        let mut scope = Rc::clone(outer);
        for cte in with.iter().flat_map(|with| &with.cte_tables) {
            let name = &cte.alias.name.value;
            let table = match with
                .filter(|with| with.recursive && Mentions::of(&cte.query).times_read(name) > 0)
            {
                Some(with) => self.recursive(with, cte, &scope)?,
                None => {
                    self.view(&Rc::new((*cte.query).clone()), column_names(&cte.alias), &scope)?
                }
            };
            scope = Rc::new(Scope { tables: vec![(name.clone(), table)], ..Scope::inside(&scope) });
        }
        Ok(scope)
    }

    pub(super) fn view(
        &mut self,
        query: &Rc<Query>,
        names: Vec<String>,
        scope: &Rc<Scope>,
    ) -> Result<Table> {
        match self.given_query(query, scope)? {
            Some(bag) => self.renamed_bag(bag, names).map(Table::Given),
            None => Ok(Table::Query(Rc::clone(query), names, Rc::clone(scope))),
        }
    }

    pub(super) fn renamed_bag(&mut self, bag: BagId, names: Vec<String>) -> Result<BagId> {
        if names.is_empty() {
            return Ok(bag);
        }
        self.database.compute(Recipe { tables: Vec::new(), method: Method::Renamed(bag, names) })
    }

    fn recursive(&mut self, with: &With, cte: &Cte, scope: &Rc<Scope>) -> Result<Table> {
        let with = Some(With { cte_tables: vec![cte.clone()], ..with.clone() });
        let whole = Query { with, ..*super::parse::all_of(&cte.alias.name)? };
        if let Some(bag) = self.given_query(&whole, scope)? {
            return Ok(Table::Given(bag));
        }
        let place = (Arc::as_ptr(&scope.place.source).addr(), cte.alias.name.span.start);
        if !self.recursions.contains_key(&place) {
            let outer = std::mem::take(&mut self.faults);
            let table = self.define(cte, scope)?;
            self.faults = outer;
            self.recursions.insert(place, table);
        }
        Ok(Table::Stored(Rc::clone(&self.recursions[&place])))
    }

    fn define(&mut self, cte: &Cte, outer: &Rc<Scope>) -> Result<Rc<Stored>> {
        let (name, span) = (&cte.alias.name.value, outer.span(cte));
        let (first, next) = halves(cte, &span)?;
        let scope = self.with(cte.query.with.as_ref(), outer)?;
        let mut base = self.query(&first, Need::Set, &scope)?;
        base.rename(&column_names(&cte.alias));
        let declared = Symbol {
            name: name.clone(),
            span: span.clone(),
            arguments: Vec::new(),
            result: None,
            partial: false,
            role: Role::Hidden,
        };
        let symbol = self.specification.vocabulary.add_symbol(declared);
        let column = |column: &super::scope::Column| StoredColumn {
            name: column.name.clone(),
            kind: column.value.kind.clone(),
            domain: None,
            nullable: column.value.nullable(),
        };
        let mut columns: Vec<StoredColumn> = base.columns.iter().map(column).collect();
        // A column may turn out to hold NULL only once another does.
        let faults = self.faults.len();
        let (table, step) = loop {
            self.faults.truncate(faults);
            let sorts = columns.iter().flat_map(|c| {
                std::iter::once(build::widest(&c.kind)).chain(c.nullable.then_some(Sort::Bool))
            });
            self.specification.vocabulary.symbols[symbol.0].arguments = sorts.collect();
            let table =
                Rc::new(Stored { symbol, columns: columns.clone(), key: Vec::new(), empty: None });
            let tables = vec![(name.clone(), Table::Stored(Rc::clone(&table)))];
            let step =
                self.query(&next, Need::Set, &Rc::new(Scope { tables, ..Scope::inside(&scope) }))?;
            self.check_step(&base, &step, symbol, &span)?;
            let mut widened = false;
            for (column, _) in columns
                .iter_mut()
                .zip(&step.columns)
                .filter(|(own, new)| !own.nullable && new.value.nullable())
            {
                (column.nullable, widened) = (true, true);
            }
            if !widened {
                break (table, step);
            }
        };
        let rule = |rows: Rows| Rule {
            columns: columns
                .iter()
                .zip(&rows.columns)
                .flat_map(|(own, new)| new.value.cells(&own.kind, own.nullable))
                .collect(),
            variables: rows.variables,
            head: symbol,
            body: rows.condition,
        };
        let definition = Definition {
            mode: Mode::WellFounded,
            rules: vec![rule(base), rule(step)],
            span: span.clone(),
        };
        self.state(Formula::Definition(definition), &span, Some(name))?;
        Ok(table)
    }

    fn check_step(&self, base: &Rows, step: &Rows, symbol: SymbolId, span: &Span) -> Result<()> {
        let uses =
            crate::logic::Part::Formula(&step.condition).symbols().filter(|&used| used == symbol);
        if uses.count() != 1 || !is_joined(&step.condition, symbol) {
            return Err(unsupported("recursion through NOT, OR, EXCEPT or an aggregate", span)
                .hint("join the recursive query to other tables, and test its result afterwards"));
        }
        // SQL casts each new row to the types of the first ones, and that may round.
        let native = |column: &super::scope::Column| {
            column.value.origin.map(|origin| &self.field(origin.field).native)
        };
        let fits = |(old, new): (&super::scope::Column, &super::scope::Column)| match (
            &old.value.kind,
            &new.value.kind,
        ) {
            (Kind::Decimal, Kind::Decimal) => native(old).is_some() && native(old) == native(new),
            (old, new) => old == new || *new == Kind::Null,
        };
        if base.columns.len() != step.columns.len()
            || !base.columns.iter().zip(&step.columns).all(fits)
        {
            return Err(unsupported(
                "a recursive query whose two parts differ in their columns' types",
                span,
            )
            .hint("CAST both to the same types, and count in whole numbers"));
        }
        Ok(())
    }
}

/// The query that gives the first rows, and the one that gives the next.
fn halves(cte: &Cte, span: &Span) -> Result<(Query, Query)> {
    let name = &cte.alias.name.value;
    let remedy = format!("write `{name} AS (first rows UNION next rows FROM {name} ...)`");
    let refusal = |what: &str| -> Error { unsupported(what, span).hint(&remedy) };
    match &*cte.query.body {
        _ if cte.query.limit_clause.is_some() => Err(refusal("LIMIT")),
        SetExpr::SetOperation {
            op: SetOperator::Union,
            set_quantifier: SetQuantifier::All,
            ..
        } => Err(refusal("WITH RECURSIVE with UNION ALL")),
        SetExpr::SetOperation {
            left,
            op: SetOperator::Union,
            set_quantifier: SetQuantifier::None | SetQuantifier::Distinct,
            right,
        } => match (Mentions::of(left).times_read(name), Mentions::of(right).times_read(name)) {
            (0, 1) => Ok((bare(left), bare(right))),
            _ => {
                Err(refusal("a recursive query that names itself twice, or before its last UNION,"))
            }
        },
        _ => Err(refusal("WITH RECURSIVE without UNION")),
    }
}

/// Whether an atom of the symbol must hold for the formula to hold.
fn is_joined(formula: &Formula, symbol: SymbolId) -> bool {
    match formula {
        Formula::Atom(own, _) => *own == symbol,
        Formula::And(parts) => parts.iter().any(|part| is_joined(part, symbol)),
        Formula::Exists(_, body) => is_joined(body, symbol),
        _ => false,
    }
}
