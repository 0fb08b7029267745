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
//!
//! A number or a date that a key determines needs no list. It gets none if its range is wide or
//! is not stated, and then only the sentences bound it.

use std::rc::Rc;

use sqlparser::ast::{BinaryOperator, ColumnDef, Expr, InTarget};

use super::numbers::NumberType;
use super::references::referenced;
use crate::catalogue::{BagId, Field, FieldId, Kind, Method, Recipe, WrittenRange};
use crate::diagnostic::{Error, Result};
use crate::logic::{Comparison, Layout};
use crate::syntax::sql::bags::{ColumnValues, ScopedTable, SqlScope};
use crate::syntax::sql::state::{GivenTables, UnlistedValues};
use crate::syntax::sql::text::constraints::{DeclaredConstraint, Requirement};
use crate::syntax::sql::text::names::{joined, same_name};
use crate::syntax::sql::text::print::text;
use crate::syntax::sql::text::shapes::{comparison, operands};

/// What the constraints say of a column's values.
enum StatedValues {
    /// With the conjunct of a `CHECK` that lists them, if one does.
    List(FieldId, Option<Rc<Expr>>),
    /// How many they are, and how to list them.
    Range(i64, Recipe),
    Nothing,
}

/// The values of each column of a table. `fields` has their types.
pub(super) fn domains(
    columns: &[ColumnDef],
    fields: &[Field],
    constraints: &[DeclaredConstraint],
    layout: &Layout,
    scope: &SqlScope,
    data: &mut GivenTables,
    unlisted: &mut UnlistedValues,
) -> Result<Vec<ColumnValues>> {
    let mut stated = Vec::new();
    for (column, field) in columns.iter().zip(fields) {
        let name = &column.name.value;
        stated.push(match referenced_values(name, constraints, scope, data)? {
            Some(values) => StatedValues::List(values, None),
            None => checked_values(name, &field.kind, constraints, scope, data)?,
        });
    }
    // The key's own columns are listed, so it is the one whose ranges are shortest.
    let keys = std::iter::once(&layout.key).chain(&layout.unique).filter(|key| !key.is_empty());
    let key = keys.min_by_key(|key| key.iter().map(|&at| stated[at].length()).max());
    let mut found = Vec::new();
    for (at, stated) in stated.into_iter().enumerate() {
        let (column, number) = (&columns[at], NumberType::of(&fields[at]));
        let (length, name) = (stated.length(), &column.name.value);
        let is_determined = key.is_some_and(|key| !key.contains(&at));
        found.push(match (stated, number) {
            (StatedValues::List(values, check), _) => listed(values, check, column, scope, data)?,
            (stated, Some(number)) if is_determined && length > unlisted.most_listed => {
                unlisted.could_list_more |= length <= UnlistedValues::LONGEST_LIST;
                let choice = "a key determines a column of many values, so they are not listed";
                data.log(&scope.at(column.name.span), choice, None);
                ColumnValues::Unlisted(number.limits(matches!(stated, StatedValues::Range(..))))
            }
            (StatedValues::Range(_, recipe), _) if length <= UnlistedValues::LONGEST_LIST => {
                listed((computed(recipe, scope, data)?, 0), None, column, scope, data)?
            }
            (stated, number) => {
                let error = refusal(name, &stated, number.is_some());
                return Err(error.at(&scope.at(column.name.span), ""));
            }
        });
    }
    Ok(found)
}

impl StatedValues {
    /// How many values are yet to be listed.
    fn length(&self) -> i64 {
        match self {
            Self::List(..) => 0,
            Self::Range(length, _) => *length,
            Self::Nothing => i64::MAX,
        }
    }
}

fn refusal(name: &str, stated: &StatedValues, is_number: bool) -> Error {
    let keyed = format!(
        "a number needs no list of values if a PRIMARY KEY or UNIQUE on other columns determines \
         it, and `{name}` has no such key"
    );
    if let StatedValues::Range(..) = stated {
        let most = UnlistedValues::LONGEST_LIST;
        return Error::too_large(format!("the range of `{name}` has more than {most} values"))
            .hint(keyed);
    }
    let error =
        Error::specification(format!("cannot tell which values `{name}` may take")).hint(format!(
            "add REFERENCES a_table (a_column), CHECK ({name} IN (...)) \
             or CHECK ({name} BETWEEN ... AND ...)"
        ));
    let error = if is_number { error.hint(keyed) } else { error };
    error.hint("if its table is meant to be given, add that to the DATA")
}

/// Those of the values that the column's type holds.
fn listed(
    values: FieldId,
    check: Option<Rc<Expr>>,
    column: &ColumnDef,
    scope: &SqlScope,
    data: &mut GivenTables,
) -> Result<ColumnValues> {
    let bag =
        data.derive(Method::Within(values, column.data_type.to_string())).map_err(|error| {
            error.or_at(&scope.at(column.name.span), "its values must have this column's type")
        })?;
    Ok(ColumnValues::Listed { field: (bag, 0), check })
}

fn computed(recipe: Recipe, scope: &SqlScope, data: &mut GivenTables) -> Result<BagId> {
    data.database.compute(recipe).map_err(|error| error.or_at(&scope.place, ""))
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
                    table.column(name).and_then(|(_, column)| column.domain())
                }
                ScopedTable::Query(..) => None,
            });
        }
    }
    Ok(None)
}

/// The first list, or else the shortest range. A `CHECK` that is unknown passes, so a list or a
/// range with a NULL in it bounds nothing.
fn checked_values(
    name: &str,
    kind: &Kind,
    constraints: &[DeclaredConstraint],
    scope: &SqlScope,
    data: &mut GivenTables,
) -> Result<StatedValues> {
    let otherwise = "a CHECK does not run without its row, so it gives no values to a column";
    let mut shortest = StatedValues::Nothing;
    for (recipe, check) in bounds(name, kind, constraints, scope, data)? {
        if !data.can_run(&recipe, &scope.place, otherwise)? {
            continue;
        }
        if let Method::Range(range) = &recipe.method {
            let length = Recipe { method: Method::Length(range.clone()), ..recipe.clone() };
            let length = computed(length, scope, data)?;
            if !data.field((length, 0)).has_null {
                let length = data.database.number(length)?;
                if length < shortest.length() {
                    shortest = StatedValues::Range(length, recipe);
                }
            }
            continue;
        }
        let values = (computed(recipe, scope, data)?, 0);
        if !data.field(values).has_null {
            // With other types, `IN` may cast the column, and so need not hold of every value.
            let alike =
                data.field(values).kind == *kind && !matches!(kind, Kind::Bool | Kind::Decimal);
            let check = check.filter(|_| alike && data.fields(values.0).len() == 1);
            return Ok(StatedValues::List(values, check.cloned().map(Rc::new)));
        }
    }
    Ok(shortest)
}

/// Each list, query and range over given tables that a `CHECK` holds the column to. A list or a
/// query comes with its conjunct.
fn bounds<'a>(
    name: &str,
    kind: &Kind,
    constraints: &[DeclaredConstraint<'a>],
    scope: &SqlScope,
    data: &mut GivenTables,
) -> Result<Vec<(Recipe, Option<&'a Expr>)>> {
    let checks = constraints.iter().flat_map(|constraint| match constraint.kind {
        Requirement::Check(condition) => operands(condition, &BinaryOperator::And),
        _ => Vec::new(),
    });
    let is_it = |expr: &Expr| matches!(expr, Expr::Identifier(own) if same_name(&own.value, name));
    let (mut recipes, mut low, mut high) = (Vec::new(), Vec::new(), Vec::new());
    for check in checks {
        match check {
            Expr::In { expr, target: InTarget::List(list), negated: false, .. } if is_it(expr) => {
                let method = Method::List(list.iter().map(text).collect());
                recipes.extend(data.recipe(list, method, scope)?.map(|found| (found, Some(check))));
            }
            Expr::In { expr, target: InTarget::Subquery(query), negated: false, .. }
                if is_it(expr) =>
            {
                let method = Method::Query(text(query));
                recipes
                    .extend(data.recipe(query, method, scope)?.map(|found| (found, Some(check))));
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
        let method = Method::Range(WrittenRange { ends, dates: *kind == Kind::Date });
        let recipe = data.recipe(&vec![low.0.clone(), high.0.clone()], method, scope)?;
        recipes.extend(recipe.map(|found| (found, None)));
    }
    if *kind == Kind::Bool {
        let method = Method::List(vec![false.to_string(), true.to_string()]);
        recipes.push((Recipe { tables: Vec::new(), method }, None));
    }
    Ok(recipes)
}
