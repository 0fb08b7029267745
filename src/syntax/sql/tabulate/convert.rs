//! Codes compare as their values do only within one type, and only if no value has two spellings.
//! These lookups bring values to that state.

use std::ops::ControlFlow;

use itertools::Itertools;
use sqlparser::ast::{self, Expr, visit_expressions};

use super::{Parameter, Tabulation, parameter};
use crate::catalogue::{FieldId, Kind, Method, Recipe};
use crate::diagnostic::{Error, Result};
use crate::logic::TermKind;
use crate::syntax::sql::compare::{comparison, is_equality};
use crate::syntax::sql::scope::{Origin, Scalar, Scope};
use crate::syntax::sql::{Translator, build, mentions};

impl Translator<'_> {
    /// A field with all that these values may be, in the type that DuckDB gives to their union.
    pub(in crate::syntax::sql) fn listing(
        &mut self,
        values: &[&Scalar],
        null: bool,
    ) -> Result<Option<FieldId>> {
        let typed = values.iter().filter(|value| value.kind != Kind::Null);
        let fields: Option<Vec<_>> = typed.map(|value| Some(value.origin?.field)).collect();
        let fields = fields.into_iter().flatten().unique().collect_vec();
        Ok(match fields[..] {
            [] => None,
            [only] if !null || self.field(only).has_null => Some(only),
            _ => {
                let method = Method::Union { fields, null };
                Some((self.database.compute(Recipe { tables: Vec::new(), method })?, 0))
            }
        })
    }

    /// Notes that a scalar is one of these values or NULL, so that any function works on it.
    pub(in crate::syntax::sql) fn one_of(
        &mut self,
        mut chosen: Scalar,
        values: &[&Scalar],
    ) -> Result<Scalar> {
        let field = self.listing(values, chosen.nullable())?;
        let field = field.filter(|&field| self.field(field).kind == chosen.kind);
        chosen.origin = field.map(|field| Origin { field, scan: self.next_scan(), searched: true });
        Ok(chosen)
    }

    /// Gives values of one kind the same code wherever they are equal. Says whether it could.
    pub(in crate::syntax::sql) fn spell_alike(
        &mut self,
        values: &mut [Scalar],
        scope: &Scope,
    ) -> Result<bool> {
        if !values.iter().any(|value| value.kind.may_be_respelt()) {
            return Ok(true);
        }
        let Some(field) = self.listing(&values.iter().collect_vec(), false)? else {
            return Ok(false);
        };
        if self.field(field).respelt {
            let method = Method::Representatives(field);
            let of = self.database.compute(Recipe { tables: Vec::new(), method })?;
            for value in values {
                let Some(own) = value.origin else { continue };
                let listed = Scalar { stored: false, ..value.clone() };
                let parameters = [("value".to_owned(), listed, Origin { field, ..own })];
                let lookup = self.lookup_in(of, &parameters, scope.place.clone());
                *value = Scalar { present: value.present.clone(), ..self.looked_up_value(lookup) };
            }
        }
        Ok(true)
    }

    /// A written text, or a value that a field lists, as a value of this DuckDB type.
    pub(in crate::syntax::sql) fn cast(
        &mut self,
        value: &Scalar,
        native: &str,
        scope: &Scope,
    ) -> Result<Option<Scalar>> {
        let (operand, parameters) = match (&value.term.kind, value.origin) {
            (TermKind::Element(_, text), _) if value.kind == Kind::Text => {
                let literal = ast::Value::SingleQuotedString(text.to_string());
                (mentions::text(&Expr::value(literal)), Vec::new())
            }
            (_, Some(origin)) if self.field(origin.field).native == native => {
                return Ok(Some(value.clone()));
            }
            (_, Some(origin)) => ("v".to_owned(), vec![("v".to_owned(), value.clone(), origin)]),
            _ => return Ok(None),
        };
        let span =
            if parameters.is_empty() { value.term.span.clone() } else { scope.place.clone() };
        let expression = format!("CAST({operand} AS {native})");
        let (tables, faults) = (Vec::new(), Vec::new());
        let tabulation = Tabulation { tables, expression, parameters, faults, incomplete: false };
        let lookup = self.look_up(&tabulation, true, span)?;
        let cast = self.looked_up_value(lookup);
        Ok(Some(Scalar {
            present: build::and([value.present.clone(), cast.present.clone()]),
            ..cast
        }))
    }

    /// DuckDB orders an enum against a text by the alphabet, and PostgreSQL as the enum is declared.
    pub(super) fn warn_of_enums_as_text(
        &mut self,
        expr: &Expr,
        parameters: &[Parameter],
        scope: &Scope,
    ) {
        let unsorted = parameters.iter().filter(|(_, value, _)| match &value.kind {
            Kind::Other(native) if value.kind.is_enum() => {
                let labels = native.trim_start_matches("ENUM('").trim_end_matches("')");
                !labels.split("', '").is_sorted()
            }
            _ => false,
        });
        let names = unsorted.map(|(name, ..)| name).collect_vec();
        let is_enum = |side: &Expr| match side {
            Expr::Identifier(name) => names.contains(&&parameter(std::slice::from_ref(name))),
            Expr::CompoundIdentifier(name) => names.contains(&&parameter(name)),
            _ => false,
        };
        let is_text = |side: &Expr| matches!(side, Expr::Value(literal) if matches!(literal.value, ast::Value::SingleQuotedString(_)));
        let _ = visit_expressions(expr, |inner| {
            let sides = match inner {
                Expr::BinaryOp { left, op, right }
                    if comparison(op).is_some_and(|how| !is_equality(how)) =>
                {
                    [(left, right), (right, left)]
                }
                Expr::Between { expr, low, high, .. } => [(expr, low), (expr, high)],
                _ => return ControlFlow::<()>::Continue(()),
            };
            if let Some((column, text)) = sides.iter().find(|(a, b)| is_enum(a) && is_text(b)) {
                let message =
                    format!("the enum `{column}` is compared with {text} by the alphabet");
                if self.extents.warnings.iter().all(|known| known.message() != message) {
                    let warning = Error::specification(message)
                        .at(&scope.span(inner), "DuckDB takes both as text");
                    let remedy =
                        format!("for the enum's own order, write `cast_to_type({text}, {column})`");
                    self.extents.warnings.push(warning.hint(remedy));
                }
            }
            ControlFlow::Continue(())
        });
    }
}
