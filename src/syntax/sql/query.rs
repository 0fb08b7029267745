//! Whole queries, and set operations.

use std::rc::Rc;

use sqlparser::ast::{Expr, Query, SetExpr, SetOperator, SetQuantifier, Spanned};

use super::build::{self, and, or, signed};
use super::given::Scan;
use super::scope::{Column, Need, Rows, Scope};
use super::{Translator, unsupported};
use crate::catalogue::Kind;
use crate::diagnostic::{Error, Result};
use crate::logic::{Aggregate, Formula, Part};

pub(super) fn subquery(expr: &Expr) -> Option<&Query> {
    match expr {
        Expr::Subquery(query) => Some(query),
        Expr::Nested(inner) => subquery(inner),
        _ => None,
    }
}

/// A query with nothing but this body.
pub(super) fn bare(body: &SetExpr) -> Query {
    Query {
        with: None,
        body: Box::new(body.clone()),
        order_by: None,
        limit_clause: None,
        fetch: None,
        locks: Vec::new(),
        for_clause: None,
        settings: None,
        format_clause: None,
        pipe_operators: Vec::new(),
    }
}

impl Translator<'_> {
    pub(super) fn query(&mut self, query: &Query, need: Need, scope: &Rc<Scope>) -> Result<Rows> {
        let Some(bag) = self.given_query(query, scope)? else {
            let faults = std::mem::take(&mut self.faults);
            let mut rows = self.searched_query(query, need, scope)?;
            match need {
                Need::Existence => self.close_failures(faults, &rows),
                _ => self.close_rows(faults, &mut rows),
            }
            return Ok(rows);
        };
        let (location, span) = (query.span().start, scope.place.clone());
        let table = format!("query_{}", bag.0);
        let rows = self.scan_given(
            bag,
            &Scan { table: &table, alias: "", names: &[], location, span },
            need,
        )?;
        let columns = rows.columns.iter().filter(|_| need != Need::Existence);
        let columns =
            columns.map(|column| Column::new(&column.name, self.value_of(column))).collect();
        Ok(Rows { columns, ..rows })
    }

    /// A query that DuckDB cannot run by itself. `ORDER BY` means nothing without `LIMIT`. Its
    /// failures stay open, over the variables of its rows.
    pub(super) fn searched_query(
        &mut self,
        query: &Query,
        need: Need,
        scope: &Rc<Scope>,
    ) -> Result<Rows> {
        if query.limit_clause.is_some() || query.fetch.is_some() {
            return Err(unsupported("LIMIT", &scope.span(query))
                .hint("write MIN or MAX for the first row, and EXISTS for any"));
        }
        let rows = self.nested(scope, |this| {
            let scope = this.with(query.with.as_ref(), scope)?;
            this.body(&query.body, need, &scope)
        })?;
        self.spend(Part::Formula(&rows.condition), scope)?;
        Ok(rows)
    }

    fn body(&mut self, body: &SetExpr, need: Need, scope: &Rc<Scope>) -> Result<Rows> {
        let (left, operator, quantifier, right) = match body {
            SetExpr::Select(select) => return self.select(select, need, scope),
            SetExpr::Query(query) => return self.query(query, need, scope),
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
        let counted = all && need == Need::Bag;
        let of_sides = if counted { Need::Bag } else { Need::Set };
        let (left, right) =
            (self.query(&bare(left), of_sides, scope)?, self.query(&bare(right), of_sides, scope)?);
        if left.columns.len() != right.columns.len() {
            return Err(Error::specification(format!(
                "the two sides of {operator} have different numbers of columns"
            ))
            .at(&scope.span(body), ""));
        }
        if *operator == SetOperator::Union {
            let rows = self.union([left, right], counted, scope)?;
            let respelt = rows.columns.iter().any(|column| column.value.kind.may_be_respelt());
            return if respelt && !all { self.distinct(rows, scope) } else { Ok(rows) };
        }
        let faults = std::mem::take(&mut self.faults);
        let same = left
            .columns
            .iter()
            .zip(&right.columns)
            .map(|(a, b)| self.same(&a.value, &b.value, scope));
        let same = same.collect::<Result<Option<Vec<_>>>>()?;
        let same = same.ok_or_else(|| {
            unsupported(&format!("{operator} on columns of these types"), &scope.span(body))
        })?;
        let mut pairs = left.clone();
        pairs.join(right.clone());
        self.close_faults(faults, &pairs);
        let mut rows = left;
        rows.restrict(signed(right.any(and(same)), *operator == SetOperator::Intersect));
        if need == Need::Bag { self.distinct(rows, scope) } else { Ok(rows) }
    }

    /// Each value once. If it is `counted`, a value weighs as much as its rows on both sides.
    fn union(&mut self, mut sides: [Rows; 2], counted: bool, scope: &Scope) -> Result<Rows> {
        let mut rows = Rows::unit();
        for at in 0..sides[0].columns.len() {
            let [a, b] = sides.each_ref().map(|side| &side.columns[at]);
            let column = Column::new(&a.name, self.holder(&a.name, &[&a.value, &b.value], scope)?);
            for side in &mut sides {
                side.restrict(column.value.holds(&side.columns[at].value));
            }
            rows.variables.extend(column.value.variables().cloned());
            rows.columns.push(column);
        }
        rows.condition = or(sides.iter().map(|side| side.any(Formula::Truth(true))));
        let sets = sides.iter().map(|side| side.counted(Formula::Truth(true)));
        rows.weight = counted.then(|| {
            build::aggregate(Aggregate::Sum, sets.collect(), &Kind::Integer, &scope.place)
        });
        Ok(rows)
    }
}
