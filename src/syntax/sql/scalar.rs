//! Expressions as values.

use std::rc::Rc;

use sqlparser::ast::{self, Expr, Query, UnaryOperator};

use super::build;
use super::condition::is_condition;
use super::scope::{Need, Scalar, Scope};
use super::{Translator, group};
use crate::catalogue::Kind;
use crate::diagnostic::{Error, Result};
use crate::logic::{Aggregate, Formula, Part, Value};
use crate::syntax::literal::number;

impl Scope {
    /// The value of an expression that a query around this place is grouped by.
    pub fn computed_key(&self, expr: &Expr) -> Option<&Scalar> {
        let mut keys = self.group.iter().flat_map(|group| &group.computed);
        keys.find(|(key, _)| key == expr).map(|(_, value)| value)
    }
}

impl Translator<'_> {
    pub(super) fn scalar(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Result<Scalar> {
        if let Some(known) = scope.computed_key(expr).cloned().or_else(|| literal(expr)) {
            return Ok(known);
        }
        let value = self.nested(scope, |this| match expr {
            Expr::Nested(inner) => this.scalar(inner, scope),
            Expr::Identifier(name) => this.named(expr, std::slice::from_ref(name), scope),
            Expr::CompoundIdentifier(name) => this.named(expr, name, scope),
            Expr::Function(function) if group::is_aggregate(function) => {
                this.aggregate(function, scope)
            }
            _ => this.own_or_looked_up(
                expr,
                scope,
                |this| this.own_scalar(expr, scope),
                |this, lookup| Some(this.looked_up_value(lookup)),
            ),
        })?;
        self.spend(Part::Term(&value.term), scope)?;
        self.spend(Part::Formula(&value.present), scope)?;
        Ok(value)
    }

    /// A column, or else a name that DuckDB knows by itself, such as `current_date`.
    fn named(&mut self, expr: &Expr, name: &[ast::Ident], scope: &Rc<Scope>) -> Result<Scalar> {
        self.column(name, scope).or_else(|error| {
            self.own_or_looked_up(
                expr,
                scope,
                |_| Err(error),
                |this, lookup| Some(this.looked_up_value(lookup)),
            )
        })
    }

    fn own_scalar(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Result<Option<Scalar>> {
        if is_condition(expr) {
            let (holds, fails) =
                (self.own_condition(expr, true, scope)?, self.own_condition(expr, false, scope)?);
            return Ok(holds.zip(fails).map(|(holds, fails)| {
                Scalar::new(
                    build::truth_value(holds.clone()),
                    build::or([holds, fails]),
                    Kind::Bool,
                )
            }));
        }
        match expr {
            Expr::Subquery(query) => self.scalar_query(query, scope).map(Some),
            _ => self.operator(expr, scope),
        }
    }

    /// With several rows it is an error in SQL, so that is ruled out. One value is its own greatest.
    fn scalar_query(&mut self, query: &Query, scope: &Rc<Scope>) -> Result<Scalar> {
        let rows = self.query(query, Need::Bag, scope)?;
        let [column] = &rows.columns[..] else {
            return Err(Error::specification("a subquery that stands for a value has one column")
                .at(&scope.span(query), ""));
        };
        let value = column.value.clone();
        let present = rows.any(value.present.clone());
        let term = if rows.variables.is_empty() && rows.weight.is_none() {
            if matches!(rows.condition, Formula::Truth(true)) {
                return Ok(value);
            }
            value.term.clone()
        } else {
            self.faults.push(rows.has_several(Formula::Truth(true), &scope.place));
            let sets = vec![rows.set(value.present.clone(), value.term.clone())];
            build::aggregate(Aggregate::Max, sets, &value.kind, &scope.place)
        };
        self.one_of(Scalar::new(term, present, value.kind.clone()), &[&value])
    }
}

fn literal(expr: &Expr) -> Option<Scalar> {
    let (written, negative) = match expr {
        Expr::UnaryOp { op: UnaryOperator::Minus, expr } => (&**expr, true),
        other => (other, false),
    };
    let Expr::Value(written) = written else { return None };
    let value = match (&written.value, negative) {
        (ast::Value::Null, _) => return Some(Scalar::null()),
        (ast::Value::Number(digits, _), _) => number(digits, negative)?,
        (ast::Value::Boolean(truth), false) => Value::Bool(*truth),
        (ast::Value::SingleQuotedString(text), false) => Value::Text(text.clone()),
        _ => return None,
    };
    let kind = match value {
        Value::Bool(_) => Kind::Bool,
        Value::Int(_) => Kind::Integer,
        Value::Decimal(_) => Kind::Decimal,
        Value::Date(_) => Kind::Date,
        _ => Kind::Text,
    };
    Some(Scalar::new(build::literal(value), Formula::Truth(true), kind))
}
