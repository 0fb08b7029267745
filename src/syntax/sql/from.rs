//! `FROM`. An inner join has the variables of both its sides, and all their conditions.

use std::rc::Rc;

use sqlparser::ast::{
    Ident, JoinConstraint, JoinOperator, Spanned, TableAlias, TableFactor, TableWithJoins,
};
use sqlparser::tokenizer::Location;

use super::given::Scan;
use super::mentions::{self, Mentions};
use super::scope::{Column, Need, Rows, Scope, Table};
use super::{Translator, build, parse, same_name, unsupported};
use crate::catalogue::{Kind, Method, Recipe};
use crate::diagnostic::{Error, Result};
use crate::logic::Comparison;

fn alias_of(factor: &TableFactor) -> Option<&TableAlias> {
    match factor {
        TableFactor::Table { alias, .. }
        | TableFactor::Derived { alias, .. }
        | TableFactor::Function { alias, .. }
        | TableFactor::UNNEST { alias, .. }
        | TableFactor::NestedJoin { alias, .. }
        | TableFactor::Pivot { alias, .. }
        | TableFactor::Unpivot { alias, .. } => alias.as_ref(),
        _ => None,
    }
}

/// The name that qualifies the columns of an item in `FROM`.
pub(super) fn name_of(factor: &TableFactor) -> Option<&str> {
    match (alias_of(factor), factor) {
        (Some(alias), _) => Some(&alias.name.value),
        (None, TableFactor::Table { name, .. }) => Some(&name.0.last()?.as_ident()?.value),
        _ => None,
    }
}

pub(super) fn column_names(alias: &TableAlias) -> Vec<String> {
    alias.columns.iter().map(|column| column.name.value.clone()).collect()
}

impl Rows {
    /// Pairs each of these rows with each of the others.
    pub fn join(&mut self, other: Rows) {
        self.variables.extend(other.variables);
        self.restrict(other.condition);
        if let Some(weight) = other.weight {
            self.weight = Some(build::times(self.weight.take(), weight, &Kind::Integer));
        }
        self.columns.extend(other.columns);
    }

    /// The scope in which these rows' columns are visible.
    pub fn scope(&self, outer: &Rc<Scope>) -> Scope {
        Scope { columns: self.columns.clone(), ..Scope::inside(outer) }
    }

    pub fn rename(&mut self, names: &[String]) {
        self.columns.iter_mut().zip(names).for_each(|(column, name)| column.name.clone_from(name));
    }
}

impl Translator<'_> {
    /// Joins one item of a `FROM` list to the rows so far.
    pub(super) fn join_item(
        &mut self,
        rows: &mut Rows,
        item: &TableWithJoins,
        need: Need,
        outer: &Rc<Scope>,
    ) -> Result<()> {
        let start = rows.columns.len();
        self.join_factor(rows, &item.relation, need, outer)?;
        for join in &item.joins {
            let (JoinOperator::Join(constraint)
            | JoinOperator::Inner(constraint)
            | JoinOperator::CrossJoin(constraint)) = &join.join_operator
            else {
                let kind = join
                    .to_string()
                    .split_inclusive("JOIN")
                    .next()
                    .unwrap_or_default()
                    .trim()
                    .to_owned();
                return Err(unsupported(&kind, &outer.span(&join.relation))
                    .hint("write NOT EXISTS for rows with no partner, or a subquery that counts partners")
                    .hint("given tables can be joined in any way in a view or a subquery of their own"));
            };
            let middle = rows.columns.len();
            self.join_factor(rows, &join.relation, need, outer)?;
            let shared: Vec<String> = match constraint {
                JoinConstraint::None => Vec::new(),
                JoinConstraint::On(condition) => {
                    self.filter(rows, condition, &Rc::new(rows.scope(outer)))?;
                    Vec::new()
                }
                JoinConstraint::Using(names) | JoinConstraint::UsingAlias(names, _) => {
                    names.iter().map(parse::joined).collect()
                }
                JoinConstraint::Natural => {
                    let (left, right) = rows.columns[start..].split_at(middle - start);
                    let shared =
                        right.iter().filter(|column| position(left, &column.name).is_some());
                    shared.map(|column| column.name.clone()).collect()
                }
            };
            for name in shared {
                let (left, right) = (
                    position(&rows.columns[start..middle], &name),
                    position(&rows.columns[middle..], &name),
                );
                let span = || outer.span(&join.relation);
                let (left, right) = left.zip(right).ok_or_else(|| {
                    Error::specification(format!(
                        "the two sides of this join do not both have `{name}`"
                    ))
                    .at(&span(), "")
                })?;
                let (equal, failure) = self.attempt(|this| {
                    let [a, b] =
                        [start + left, middle + right].map(|at| this.value_of(&rows.columns[at]));
                    this.compare(Comparison::Equal, &a, &b, outer)
                })?;
                let equal = equal.ok_or_else(|| {
                    unsupported(&format!("a join on the types of `{name}`"), &span())
                })?;
                rows.restrict(build::or([equal, failure.clone()]));
                self.fail(failure, || rows.condition.clone());
                rows.columns[middle + right].merged = true;
            }
        }
        Ok(())
    }

    fn join_factor(
        &mut self,
        rows: &mut Rows,
        factor: &TableFactor,
        need: Need,
        outer: &Rc<Scope>,
    ) -> Result<()> {
        let alias = name_of(factor).unwrap_or_default();
        let names = alias_of(factor).map(column_names).unwrap_or_default();
        let scan = |table, location| Scan {
            table,
            alias,
            names: &names,
            location,
            span: outer.place.clone(),
        };
        let faults = std::mem::take(&mut self.faults);
        let mut own = match factor {
            TableFactor::NestedJoin { table_with_joins, alias: None } => {
                self.faults = faults;
                return self
                    .nested(outer, |this| this.join_item(rows, table_with_joins, need, outer));
            }
            TableFactor::Table { name, args: None, sample: None, .. } => {
                let name = Ident::with_span(name.span(), parse::joined(name));
                self.scan_named(&name, &scan(&name.value, name.span.start), need, outer)?
            }
            TableFactor::Derived { subquery, sample: None, .. } => {
                let beside = Rc::new(rows.scope(outer));
                match self.given_query(subquery, &beside)? {
                    Some(bag) => self.scan_given(bag, &scan(alias, subquery.span().start), need)?,
                    None => self
                        .searched_query(subquery, need, &beside)
                        .map(|rows| renamed(rows, &names))?,
                }
            }
            _ => {
                let bag = self.given_factor(factor, outer)?;
                self.scan_given(bag, &scan(alias, Location::empty()), need)?
            }
        };
        self.close_but(&own, faults, rows);
        own.columns.iter_mut().for_each(|column| alias.clone_into(&mut column.table));
        rows.join(own);
        Ok(())
    }

    pub(super) fn scan_named(
        &mut self,
        name: &Ident,
        scan: &Scan,
        need: Need,
        scope: &Scope,
    ) -> Result<Rows> {
        match self.find_table(&name.value, scope)?.ok_or_else(|| self.no_table(name, scope))? {
            Table::Given(bag) => self.scan_given(bag, scan, need),
            Table::Stored(table) => Ok(self.scan_stored(&table, scan)),
            Table::Query(query, names, scope) => {
                Ok(renamed(renamed(self.searched_query(&query, need, &scope)?, &names), scan.names))
            }
        }
    }

    /// Any other item, such as `range(5)`, if it reads only given tables.
    fn given_factor(
        &mut self,
        factor: &TableFactor,
        scope: &Scope,
    ) -> Result<crate::catalogue::BagId> {
        let span = scope.span(factor);
        let tables = self.given_tables(&Mentions::of(factor), scope)?;
        let tables = tables.ok_or_else(|| unsupported("this kind of item in FROM", &span))?;
        let method = Method::Item(mentions::text(factor));
        self.database.compute(Recipe { tables, method }).map_err(|error| error.or_at(&span, ""))
    }
}

fn renamed(mut rows: Rows, names: &[String]) -> Rows {
    rows.rename(names);
    rows
}

fn position(columns: &[Column], name: &str) -> Option<usize> {
    columns.iter().position(|column| !column.merged && same_name(&column.name, name))
}
