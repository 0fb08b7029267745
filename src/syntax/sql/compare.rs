//! Comparisons. They are the logic's own only where its order on codes is SQL's order on values.

use std::rc::Rc;

use sqlparser::ast::{BinaryOperator, Expr};

use super::Translator;
use super::build::{self, and, not, or};
use super::operators::as_number;
use super::scope::{Scalar, Scope};
use crate::catalogue::Kind;
use crate::diagnostic::Result;
use crate::logic::{Comparison, Formula, TermKind};

pub(super) fn comparison(operator: &BinaryOperator) -> Option<Comparison> {
    Some(match operator {
        BinaryOperator::Eq => Comparison::Equal,
        BinaryOperator::NotEq => Comparison::NotEqual,
        BinaryOperator::Lt => Comparison::Less,
        BinaryOperator::LtEq => Comparison::AtMost,
        BinaryOperator::Gt => Comparison::Greater,
        BinaryOperator::GtEq => Comparison::AtLeast,
        _ => return None,
    })
}

impl Translator<'_> {
    /// The values of `(a, b)`, or of any other expression by itself.
    pub(super) fn tuple(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Result<Vec<Scalar>> {
        let parts =
            if let Expr::Tuple(parts) = expr { &parts[..] } else { std::slice::from_ref(expr) };
        parts.iter().map(|part| self.scalar(part, scope)).collect()
    }

    pub(super) fn compare_exprs(
        &mut self,
        how: Comparison,
        a: &Expr,
        b: &Expr,
        truth: bool,
        scope: &Rc<Scope>,
    ) -> Result<Option<Formula>> {
        let how = if truth { how } else { how.negated() };
        let (a, b) = (self.tuple(a, scope)?, self.tuple(b, scope)?);
        let plain = is_equality(how) && !a.iter().chain(&b).any(Scalar::nullable);
        if a.len() != b.len() || a.len() > 1 && !plain {
            return Ok(None);
        }
        let each = a.iter().zip(&b).map(|(a, b)| self.compare(how, a, b, scope));
        Ok(each
            .collect::<Result<Option<Vec<_>>>>()?
            .map(|parts| build::junction(how == Comparison::Equal, parts)))
    }

    /// Neither is NULL, and they compare so.
    pub(super) fn compare(
        &mut self,
        how: Comparison,
        a: &Scalar,
        b: &Scalar,
        scope: &Scope,
    ) -> Result<Option<Formula>> {
        let Some(mut pair) = self.of_one_kind(how, a, b, scope)? else { return Ok(None) };
        let kind = build::common(&pair[0].kind, &pair[1].kind);
        let Some(kind) = kind else { return Ok(None) };
        if !self.spell_alike(&mut pair, scope)? {
            return Ok(None);
        }
        let [a, b] = &pair;
        let (x, y) = (a.term_as(&kind), b.term_as(&kind));
        // Where a sum of nothing would not compare so anyway, nothing need be said of NULL.
        let present = |value: &Scalar, how: Comparison, other: &Scalar| match value.sum {
            true if !other.sum && !self.is_searched(&other.term) => or([
                not(build::compare(how, build::integer(0), other.term.clone())),
                value.present.clone(),
            ]),
            _ => value.present.clone(),
        };
        Ok(Some(and([
            present(a, how, b),
            present(b, how.mirrored(), a),
            build::compare(how, x, y),
        ])))
    }

    /// Two values as DuckDB casts them to compare them.
    fn of_one_kind(
        &mut self,
        how: Comparison,
        a: &Scalar,
        b: &Scalar,
        scope: &Scope,
    ) -> Result<Option<[Scalar; 2]>> {
        let is_moment = |kind: &Kind| match kind {
            Kind::Other(native) => native.starts_with("TIMESTAMP") && !native.ends_with(']'),
            other => *other == Kind::Date,
        };
        let is_label = |value: &Scalar| {
            value.kind == Kind::Text || value.kind.is_enum() && value.origin.is_some()
        };
        let native = match (&a.kind, &b.kind) {
            (one, other) if build::common(one, other).is_some() => None,
            (Kind::Bool, number) | (number, Kind::Bool) if number.is_number() => {
                return Ok(Some([a, b].map(|value| as_number(value.clone()))));
            }
            _ if is_label(a) && is_label(b) => Some("VARCHAR".to_owned()),
            (Kind::Text, other) | (other, Kind::Text) => {
                let text = if a.kind == Kind::Text { a } else { b };
                let written = matches!(text.term.kind, TermKind::Element(..)) && !other.is_enum();
                match other {
                    _ if !is_equality(how) && !written => return Ok(None),
                    Kind::Bool => Some("BOOLEAN".to_owned()),
                    Kind::Integer => Some("BIGINT".to_owned()),
                    Kind::Date => Some("DATE".to_owned()),
                    Kind::Other(native) => Some(native.clone()),
                    _ => None,
                }
            }
            (one, other) if is_moment(one) && is_moment(other) => {
                let both = self.listing(&[a, b], false)?;
                both.map(|field| self.field(field).native.clone())
            }
            _ => None,
        };
        let Some(native) = native else { return Ok(Some([a.clone(), b.clone()])) };
        // Beside a text, only one side is cast: the enum to text, or the text to the other type.
        let with_text = a.kind == Kind::Text || b.kind == Kind::Text;
        let [a, b] =
            [a, b].map(|value| match (value.kind == Kind::Text) == (native == "VARCHAR") {
                true if with_text => Ok(Some(value.clone())),
                _ => self.cast(value, &native, scope),
            });
        Ok(a?.zip(b?).map(Into::into))
    }

    /// `IS NOT DISTINCT FROM`.
    pub(super) fn same(
        &mut self,
        a: &Scalar,
        b: &Scalar,
        scope: &Scope,
    ) -> Result<Option<Formula>> {
        let nulls = and([not(a.present.clone()), not(b.present.clone())]);
        Ok(self.compare(Comparison::Equal, a, b, scope)?.map(|equal| or([equal, nulls])))
    }

    fn is_searched(&self, term: &crate::logic::Term) -> bool {
        !self.is_given(crate::logic::Part::Term(term))
    }

    pub(super) fn is_given(&self, part: crate::logic::Part) -> bool {
        part.symbols().all(|symbol| self.extents.symbols.iter().any(|(given, _)| *given == symbol))
    }
}

pub(super) fn is_equality(how: Comparison) -> bool {
    matches!(how, Comparison::Equal | Comparison::NotEqual)
}
