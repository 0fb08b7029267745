//! The values that each column of a searched table may take, read off its constraints.
//!
//! | constraint | values |
//! |---|---|
//! | `REFERENCES item (id)` | those of that column |
//! | `CHECK (n IN (1, 2))`, `CHECK (n IN (SELECT ...))` | those of the list or the query |
//! | `CHECK (n BETWEEN 1 AND 5)`, `CHECK (n > 0 AND n <= 5)` | the whole numbers or days between |
//!
//! Every constraint holds as a sentence too. So any one that bounds the column will do: it leaves
//! out no value that a solution could have, and the sentences rule out the rest.

use sqlparser::ast::{BinaryOperator, ColumnDef, Expr, InTarget};

use super::references::referenced;
use crate::catalogue::{FieldId, Kind, Method, Recipe};
use crate::diagnostic::{Error, Result};
use crate::logic::Comparison;
use crate::syntax::sql::bags::{ScopedTable, SqlScope};
use crate::syntax::sql::state::GivenTables;
use crate::syntax::sql::text::constraints::{DeclaredConstraint, Requirement};
use crate::syntax::sql::text::names::{joined, same_name};
use crate::syntax::sql::text::print::text;
use crate::syntax::sql::text::shapes::{comparison, operands};

/// The values of a column that is declared with this kind of type.
pub(super) fn domain(
    column: &ColumnDef,
    kind: &Kind,
    constraints: &[DeclaredConstraint],
    scope: &SqlScope,
    data: &mut GivenTables,
) -> Result<FieldId> {
    let (name, span) = (&column.name.value, scope.at(column.name.span));
    let values = match referenced_values(name, constraints, scope, data)? {
        Some(values) => Some(values),
        None => checked_values(name, kind, constraints, scope, data)?,
    };
    let values = values.ok_or_else(|| {
        Error::specification(format!("cannot tell which values `{name}` may take"))
            .at(&span, "")
            .hint(format!(
                "add REFERENCES a_table (a_column), CHECK ({name} IN (...)) \
                 or CHECK ({name} BETWEEN ... AND ...)"
            ))
            .hint("if its table is meant to be given, add that to the DATA")
    })?;
    let bag = data.derive(Method::Within(values, column.data_type.to_string()));
    Ok((bag.map_err(|error| error.or_at(&span, "its values must have this column's type"))?, 0))
}

fn referenced_values(
    name: &str,
    constraints: &[DeclaredConstraint],
    scope: &SqlScope,
    data: &mut GivenTables,
) -> Result<Option<FieldId>> {
    // A table that refers to itself has no columns yet.
    let is_itself =
        |table: &ScopedTable| matches!(table, ScopedTable::Searched(own) if own.columns.is_empty());
    for DeclaredConstraint { kind, span } in constraints {
        if let Requirement::References(columns, key) = kind
            && let Some(at) = columns.iter().position(|column| same_name(&column.value, name))
            && !scope.table(&joined(&key.foreign_table)).is_some_and(is_itself)
        {
            let (_, table, referred) = referenced(key, columns.len(), span, scope, data)?;
            let name = &referred[at].value;
            return Ok(match table {
                ScopedTable::Given(bag) => data.field_named(bag, name),
                ScopedTable::Searched(table) => {
                    table.column(name).and_then(|(_, column)| column.domain)
                }
                ScopedTable::Query(..) => None,
            });
        }
    }
    Ok(None)
}

/// A `CHECK` that is unknown passes, so a list or a range with a NULL in it bounds nothing.
fn checked_values(
    name: &str,
    kind: &Kind,
    constraints: &[DeclaredConstraint],
    scope: &SqlScope,
    data: &mut GivenTables,
) -> Result<Option<FieldId>> {
    let otherwise = "a CHECK does not run without its row, so it gives no values to a column";
    for recipe in bounds(name, kind, constraints, scope, data)? {
        if data.can_run(&recipe, &scope.place, otherwise)? {
            let bag =
                data.database.compute(recipe).map_err(|error| error.or_at(&scope.place, ""))?;
            if !data.field((bag, 0)).has_null {
                return Ok(Some((bag, 0)));
            }
        }
    }
    Ok(None)
}

/// Each list, query and range over given tables that a `CHECK` holds the column to.
fn bounds(
    name: &str,
    kind: &Kind,
    constraints: &[DeclaredConstraint],
    scope: &SqlScope,
    data: &mut GivenTables,
) -> Result<Vec<Recipe>> {
    let checks = constraints.iter().flat_map(|constraint| match constraint.kind {
        Requirement::Check(condition) => operands(condition, &BinaryOperator::And),
        _ => Vec::new(),
    });
    let is_it = |expr: &Expr| matches!(expr, Expr::Identifier(own) if same_name(&own.value, name));
    let (mut recipes, mut low, mut high) = (Vec::new(), Vec::new(), Vec::new());
    for check in checks {
        match check {
            Expr::In { expr, target: InTarget::List(list), negated: false, .. } if is_it(expr) => {
                recipes.extend(data.recipe(
                    list,
                    Method::List(list.iter().map(text).collect()),
                    scope,
                )?);
            }
            Expr::In { expr, target: InTarget::Subquery(query), negated: false, .. }
                if is_it(expr) =>
            {
                recipes.extend(data.recipe(query, Method::Query(text(query)), scope)?);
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
        let ends = [low, high].map(|(end, included)| (text(end), included));
        let method = Method::Range { ends, dates: *kind == Kind::Date };
        recipes.extend(data.recipe(&vec![low.0.clone(), high.0.clone()], method, scope)?);
    }
    if *kind == Kind::Bool {
        recipes.push(Recipe {
            tables: Vec::new(),
            method: Method::List(vec![false.to_string(), true.to_string()]),
        });
    }
    Ok(recipes)
}
