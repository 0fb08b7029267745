//! A piece of SQL as text again, for DuckDB to run.

use std::fmt::Display;
use std::ops::ControlFlow;

use sqlparser::ast::{Expr, Ident, Value, VisitMut, visit_expressions_mut};

pub(crate) fn text<T: VisitMut + Clone + Display>(part: &T) -> String {
    render(part, |_| None)
}

/// The text of a part, with the columns `table.name` that `rename` picks under plain names.
pub(crate) fn render<T: VisitMut + Clone + Display>(
    part: &T,
    rename: impl Fn(&[Ident]) -> Option<String>,
) -> String {
    let mut part = part.clone();
    let _ = visit_expressions_mut(&mut part, |expr| {
        match expr {
            Expr::CompoundIdentifier(name) => {
                if let Some(plain) = rename(name) {
                    *expr = Expr::Identifier(Ident::with_quote('"', plain));
                }
            }
            // `sqlparser` leaves some quotes unescaped, and prints `- -1` as a comment.
            Expr::Value(literal) => {
                if let Value::SingleQuotedString(text) = &literal.value {
                    literal.value = Value::Placeholder(format!("'{}'", text.replace('\'', "''")));
                }
            }
            Expr::UnaryOp { expr: inner, .. } if matches!(**inner, Expr::UnaryOp { .. }) => {
                **inner = Expr::Nested(inner.clone());
            }
            _ => {}
        }
        ControlFlow::<()>::Continue(())
    });
    part.to_string()
}

#[cfg(test)]
mod tests {
    use super::text;
    use crate::syntax::sql::testing::expression;

    #[test]
    fn quotes_and_signs_keep_their_meaning() {
        assert_eq!(text(&expression("'O''''Neil'")), "'O''''Neil'");
        assert_eq!(text(&expression("- -1")), "-(-1)");
    }
}
