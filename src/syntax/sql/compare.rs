//! Comparisons. They are the logic's own only where its order on codes is SQL's order on values.

use std::rc::Rc;

use sqlparser::ast::{BinaryOperator, Expr};

use super::Translator;
use super::build::{self, and, not, or};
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

/// Whether codes are in the order of the values. Other values are coded by their text.
pub(super) fn is_ordered(kind: &Kind) -> bool {
    match kind {
        Kind::Other(native) => ["TIMESTAMP", "TIME", "UUID"].contains(&native.as_str()),
        _ => true,
    }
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
        let Some(kind) = build::common(&a.kind, &b.kind) else {
            let (text, other, how) =
                if a.kind == Kind::Text { (a, b, how) } else { (b, a, how.mirrored()) };
            let casts = is_equality(how) || matches!(text.term.kind, TermKind::Element(..));
            let cast = if text.kind == Kind::Text && casts {
                self.cast_text(text, &other.kind, scope)?
            } else {
                None
            };
            let cast = cast.filter(|cast| cast.kind == other.kind);
            return cast.map_or(Ok(None), |cast| self.compare(how, &cast, other, scope));
        };
        let is_enum = matches!(&kind, Kind::Other(native) if native.starts_with("ENUM"));
        if !(is_ordered(&kind) || is_enum && is_equality(how)) {
            return Ok(None);
        }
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

fn is_equality(how: Comparison) -> bool {
    matches!(how, Comparison::Equal | Comparison::NotEqual)
}
