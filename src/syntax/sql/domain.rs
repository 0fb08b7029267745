//! The values that each column of a searched table may take. They are read off its constraints,
//! which hold as sentences too, so any one constraint that bounds a column will do.

use std::rc::Rc;

use sqlparser::ast::{BinaryOperator, ColumnDef, Expr, InTarget, Visit};

use super::compare::comparison;
use super::condition::operands;
use super::constraints::{Constraint, Requirement};
use super::mentions::{self, Mentions};
use super::scope::{Scope, Table};
use super::{Translator, same_name};
use crate::catalogue::{FieldId, Kind, Method, Recipe};
use crate::diagnostic::{Error, Result};
use crate::logic::Comparison;

impl Translator<'_> {
    /// The values of a column that is declared with this kind of type.
    pub(super) fn domain(
        &mut self,
        column: &ColumnDef,
        kind: &Kind,
        constraints: &[Constraint],
        scope: &Rc<Scope>,
    ) -> Result<FieldId> {
        let (name, span) = (&column.name.value, scope.at(column.name.span));
        let values = match self.referenced_values(name, constraints, scope)? {
            Some(values) => Some(values),
            None => self.checked_values(name, kind, constraints, scope)?,
        };
        let values = values.ok_or_else(|| {
            Error::specification(format!("cannot tell which values `{name}` may take"))
                .at(&span, "")
                .hint(format!("add REFERENCES a_table (a_column), CHECK ({name} IN (...)) or CHECK ({name} BETWEEN ... AND ...)"))
                .hint("if its table is meant to be given, add that to the DATA")
        })?;
        let method = Method::Within(values, column.data_type.to_string());
        let bag = self.database.compute(Recipe { tables: Vec::new(), method });
        Ok((bag.map_err(|error| error.or_at(&span, "its values must have this column's type"))?, 0))
    }

    fn referenced_values(
        &mut self,
        name: &str,
        constraints: &[Constraint],
        scope: &Scope,
    ) -> Result<Option<FieldId>> {
        for Constraint { kind, span } in constraints {
            if let Requirement::References(columns, key) = kind
                && let Some(at) = columns.iter().position(|column| same_name(&column.value, name))
                // A table that refers to itself is not known yet.
                && scope.table(&super::parse::joined(&key.foreign_table)).is_none_or(|table| !matches!(table, Table::Stored(own) if own.columns.is_empty()))
            {
                let (_, table, referred) = self.referenced(key, columns.len(), span, scope)?;
                let named = |own: &str| same_name(own, &referred[at].value);
                return Ok(match table {
                    Table::Given(bag) => self
                        .database
                        .bag(bag)
                        .fields
                        .iter()
                        .position(|f| named(&f.name))
                        .map(|at| (bag, at)),
                    Table::Stored(stored) => {
                        stored.columns.iter().find(|c| named(&c.name)).and_then(|c| c.domain)
                    }
                    Table::Query(..) => None,
                });
            }
        }
        Ok(None)
    }

    /// A `CHECK` that is unknown passes, so a list or a range with a NULL in it bounds nothing.
    fn checked_values(
        &mut self,
        name: &str,
        kind: &Kind,
        constraints: &[Constraint],
        scope: &Scope,
    ) -> Result<Option<FieldId>> {
        let checks = constraints.iter().flat_map(|constraint| match constraint.kind {
            Requirement::Check(condition) => operands(condition, &BinaryOperator::And),
            _ => Vec::new(),
        });
        let is_it =
            |expr: &Expr| matches!(expr, Expr::Identifier(own) if same_name(&own.value, name));
        let (mut recipes, mut low, mut high) = (Vec::new(), Vec::new(), Vec::new());
        for check in checks {
            match check {
                Expr::In { expr, target: InTarget::List(list), negated: false, .. }
                    if is_it(expr) =>
                {
                    recipes.extend(self.recipe(
                        list,
                        Method::List(list.iter().map(mentions::text).collect()),
                        scope,
                    )?);
                }
                Expr::In { expr, target: InTarget::Subquery(query), negated: false, .. }
                    if is_it(expr) =>
                {
                    recipes.extend(self.recipe(
                        query,
                        Method::Query(mentions::text(query)),
                        scope,
                    )?);
                }
                Expr::Between { expr, negated: false, low: from, high: to } if is_it(expr) => {
                    low.push((&**from, true));
                    high.push((&**to, true));
                }
                Expr::BinaryOp { left, op, right } if is_it(left) || is_it(right) => {
                    let (how, end) = if is_it(left) {
                        (comparison(op), right)
                    } else {
                        (comparison(op).map(Comparison::mirrored), left)
                    };
                    match how {
                        Some(how @ (Comparison::Greater | Comparison::AtLeast)) => {
                            low.push((&**end, how == Comparison::AtLeast))
                        }
                        Some(how @ (Comparison::Less | Comparison::AtMost)) => {
                            high.push((&**end, how == Comparison::AtMost))
                        }
                        _ => {}
                    }
                }
                _ => {}
            }
        }
        for (low, high) in
            itertools::iproduct!(low, high).filter(|_| matches!(kind, Kind::Integer | Kind::Date))
        {
            let ends = [low, high].map(|(end, included)| (mentions::text(end), included));
            let method = Method::Range { ends, dates: *kind == Kind::Date };
            recipes.extend(self.recipe(&vec![low.0.clone(), high.0.clone()], method, scope)?);
        }
        if *kind == Kind::Bool {
            recipes.push(Recipe {
                tables: Vec::new(),
                method: Method::List(vec![false.to_string(), true.to_string()]),
            });
        }
        for recipe in recipes {
            // One that DuckDB will not run by itself names another column.
            if self.database.check(&recipe).is_ok() {
                let bag =
                    self.database.compute(recipe).map_err(|error| error.or_at(&scope.place, ""))?;
                if !self.field((bag, 0)).has_null {
                    return Ok(Some((bag, 0)));
                }
            }
        }
        Ok(None)
    }

    fn recipe(
        &mut self,
        part: &impl Visit,
        method: Method,
        scope: &Scope,
    ) -> Result<Option<Recipe>> {
        Ok(self.given_tables(&Mentions::of(part), scope)?.map(|tables| Recipe { tables, method }))
    }
}
