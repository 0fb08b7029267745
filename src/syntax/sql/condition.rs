//! Conditions, in three values: one is asked to be true, or to be false, and unknown is neither.

use std::rc::Rc;

use sqlparser::ast::{BinaryOperator, Expr, InTarget, Query, UnaryOperator};

use super::build::{self, junction, not, signed};
use super::compare::comparison;
use super::scope::{Need, Scalar, Scope};
use super::{Translator, query};
use crate::catalogue::Kind;
use crate::diagnostic::{Error, Result};
use crate::logic::{Comparison, Formula, Part, Value};

/// The operands of a run of one operator, without recursion.
pub(super) fn operands<'e>(expr: &'e Expr, operator: &BinaryOperator) -> Vec<&'e Expr> {
    let (mut pending, mut found) = (vec![expr], Vec::new());
    while let Some(expr) = pending.pop() {
        match expr {
            Expr::BinaryOp { left, op, right } if op == operator => {
                pending.extend([&**right, left])
            }
            Expr::Nested(inner) => pending.push(inner),
            other => found.push(other),
        }
    }
    found
}

/// Whether it is a condition by its form.
pub(super) fn is_condition(expr: &Expr) -> bool {
    match expr {
        Expr::BinaryOp { op, .. } => {
            comparison(op).is_some() || matches!(op, BinaryOperator::And | BinaryOperator::Or)
        }
        Expr::UnaryOp { op, .. } => *op == UnaryOperator::Not,
        Expr::IsNull(_) | Expr::IsNotNull(_) | Expr::IsUnknown(_) | Expr::IsNotUnknown(_) => true,
        Expr::IsTrue(_) | Expr::IsNotTrue(_) | Expr::IsFalse(_) | Expr::IsNotFalse(_) => true,
        Expr::IsDistinctFrom(..) | Expr::IsNotDistinctFrom(..) | Expr::Between { .. } => true,
        Expr::In { .. } | Expr::AnyOp { .. } | Expr::AllOp { .. } | Expr::Exists { .. } => true,
        _ => false,
    }
}

impl Translator<'_> {
    /// The condition has this truth value.
    pub(super) fn condition(
        &mut self,
        expr: &Expr,
        truth: bool,
        scope: &Rc<Scope>,
    ) -> Result<Formula> {
        let formula = self.nested(scope, |this| match expr {
            Expr::Nested(inner) => this.condition(inner, truth, scope),
            Expr::UnaryOp { op: UnaryOperator::Not, expr } => this.condition(expr, !truth, scope),
            _ if !is_condition(expr) || scope.computed_key(expr).is_some() => {
                this.truth_of_value(expr, truth, scope)
            }
            _ => this.own_or_looked_up(
                expr,
                scope,
                |this| this.own_condition(expr, truth, scope),
                |this, lookup| this.looked_up_truth(lookup, truth),
            ),
        })?;
        self.spend(Part::Formula(&formula), scope)?;
        Ok(formula)
    }

    fn truth_of_value(&mut self, expr: &Expr, truth: bool, scope: &Rc<Scope>) -> Result<Formula> {
        let Scalar { term, present, kind, .. } = self.scalar(expr, scope)?;
        let holds = match kind {
            Kind::Bool => build::equal(term, build::literal(Value::Bool(truth))),
            Kind::Integer | Kind::Decimal | Kind::Null => {
                signed(build::equal(term, build::integer(0)), !truth)
            }
            _ => {
                return Err(Error::specification("a condition is needed here")
                    .at(&scope.span(expr), "this is no truth value"));
            }
        };
        Ok(build::and([present, holds]))
    }

    /// [`Self::condition`], by its parts alone.
    pub(super) fn own_condition(
        &mut self,
        expr: &Expr,
        truth: bool,
        scope: &Rc<Scope>,
    ) -> Result<Option<Formula>> {
        let mut is = |inner: &Expr, value: bool, expected: bool| {
            self.condition(inner, value, scope)
                .map(|formula| Some(signed(formula, truth == expected)))
        };
        match expr {
            Expr::UnaryOp { expr, .. } => is(expr, !truth, truth),
            Expr::IsTrue(inner) => is(inner, true, true),
            Expr::IsNotTrue(inner) => is(inner, true, false),
            Expr::IsFalse(inner) => is(inner, false, true),
            Expr::IsNotFalse(inner) => is(inner, false, false),
            Expr::IsNull(inner) | Expr::IsUnknown(inner) => {
                Ok(Some(signed(self.scalar(inner, scope)?.present, !truth)))
            }
            Expr::IsNotNull(inner) | Expr::IsNotUnknown(inner) => {
                Ok(Some(signed(self.scalar(inner, scope)?.present, truth)))
            }
            Expr::IsDistinctFrom(a, b) | Expr::IsNotDistinctFrom(a, b) => {
                let (a, b) = (self.scalar(a, scope)?, self.scalar(b, scope)?);
                let same = truth == matches!(expr, Expr::IsNotDistinctFrom(..));
                Ok(self.same(&a, &b, scope)?.map(|formula| signed(formula, same)))
            }
            Expr::BinaryOp { left, op, right } => match comparison(op) {
                Some(how) => self.compare_exprs(how, left, right, truth, scope),
                None => self.connective(expr, op, truth, scope).map(Some),
            },
            Expr::Between { expr, negated, low, high } => {
                let truth = truth != *negated;
                let low = self.compare_exprs(Comparison::AtLeast, expr, low, truth, scope)?;
                let high = self.compare_exprs(Comparison::AtMost, expr, high, truth, scope)?;
                Ok(low.zip(high).map(|(low, high)| junction(truth, [low, high])))
            }
            Expr::In { expr, target, negated, .. } => {
                self.among(expr, target, truth != *negated, scope)
            }
            Expr::AnyOp { left, compare_op, right, .. }
            | Expr::AllOp { left, compare_op, right } => {
                let (Some(how), Some(query)) = (comparison(compare_op), query::subquery(right))
                else {
                    return Ok(None);
                };
                match expr {
                    Expr::AnyOp { .. } => self.compares_to_any(left, how, query, truth, scope),
                    _ => self.compares_to_any(left, how.negated(), query, !truth, scope),
                }
            }
            Expr::Exists { subquery, negated } => {
                let rows = self.query(subquery, Need::Existence, scope)?;
                Ok(Some(signed(rows.any(Formula::Truth(true)), truth != *negated)))
            }
            _ => Ok(None),
        }
    }

    /// `AND` or `OR`. An operand's failure counts unless another operand settles the matter.
    fn connective(
        &mut self,
        expr: &Expr,
        operator: &BinaryOperator,
        truth: bool,
        scope: &Rc<Scope>,
    ) -> Result<Formula> {
        let (operands, is_and) = (operands(expr, operator), *operator == BinaryOperator::And);
        let each = operands.iter().map(|e| self.attempt(|this| this.condition(e, truth, scope)));
        let (parts, failures): (Vec<_>, Vec<_>) = each.collect::<Result<_>>()?;
        let failure = build::or(failures.clone());
        if failure != Formula::Truth(false) {
            let (faults, mut open) = (self.faults.len(), Vec::new());
            for ((operand, part), failure) in operands.iter().zip(&parts).zip(failures) {
                let undecided = match (is_and, truth) {
                    (true, true) => part.clone(),
                    (false, false) => not(self.condition(operand, true, scope)?),
                    _ => not(part.clone()),
                };
                open.push(build::or([undecided, failure]));
            }
            self.faults.truncate(faults);
            self.fail(failure, || build::and(open));
        }
        Ok(junction(truth == is_and, parts))
    }

    fn among(
        &mut self,
        expr: &Expr,
        target: &InTarget,
        truth: bool,
        scope: &Rc<Scope>,
    ) -> Result<Option<Formula>> {
        match target {
            InTarget::Subquery(query) => {
                self.compares_to_any(expr, Comparison::Equal, query, truth, scope)
            }
            InTarget::List(list) => {
                let each = list
                    .iter()
                    .map(|item| self.compare_exprs(Comparison::Equal, expr, item, truth, scope));
                Ok(each.collect::<Result<Option<Vec<_>>>>()?.map(|parts| junction(!truth, parts)))
            }
            _ => Ok(None),
        }
    }

    /// It is true if some row compares true, and false if every row compares false.
    fn compares_to_any(
        &mut self,
        left: &Expr,
        how: Comparison,
        query: &Query,
        truth: bool,
        scope: &Rc<Scope>,
    ) -> Result<Option<Formula>> {
        let values = self.tuple(left, scope)?;
        let rows = self.query(query, Need::Set, scope)?;
        if values.len() != rows.columns.len() {
            let text = format!(
                "this subquery has {} columns, and is compared with {}",
                rows.columns.len(),
                values.len()
            );
            return Err(Error::specification(text).at(&scope.span(query), ""));
        }
        let (mut holds, mut nulls) = (Vec::new(), Vec::new());
        for (value, column) in values.iter().zip(&rows.columns) {
            let (formula, failure) =
                self.attempt(|this| this.compare(how, value, &column.value, scope))?;
            let Some(formula) = formula else { return Ok(None) };
            self.fail(rows.any(failure), || Formula::Truth(true));
            holds.push(formula);
            nulls.push([not(value.present.clone()), not(column.value.present.clone())]);
        }
        Ok(match (&nulls[..], truth) {
            ([_, _, ..], _) if how != Comparison::Equal => None,
            (_, true) => Some(rows.any(build::and(holds))),
            // Apart, each of the three has its own guard.
            ([null], false) => Some(build::and(
                holds.into_iter().chain(null.clone()).map(|open| not(rows.any(open))),
            )),
            (_, false) => {
                let open =
                    holds.into_iter().zip(nulls).map(|(holds, [a, b])| build::or([holds, a, b]));
                Some(not(rows.any(build::and(open))))
            }
        })
    }
}
