//! Warns where an enum is ordered against a text. DuckDB then orders both by the alphabet, and
//! PostgreSQL as the enum is declared.

use std::collections::HashSet;
use std::ops::ControlFlow;

use sqlparser::ast::{Expr, Ident, Value, visit_expressions};

use crate::catalogue::Kind;
use crate::diagnostic::Error;
use crate::syntax::sql::bags::SqlScope;
use crate::syntax::sql::text::shapes::{column_name, comparison, is_equality};

#[derive(Default)]
pub(crate) struct EnumWarnings {
    /// Each column and text is warned of once, wherever they meet.
    warned: HashSet<(Expr, Expr)>,
    warnings: Vec<Error>,
}

impl EnumWarnings {
    /// Looks through an expression, whose columns have the kinds that `kind_of` gives.
    pub fn check<'k>(
        &mut self,
        expr: &Expr,
        kind_of: impl Fn(&[Ident]) -> Option<&'k Kind>,
        scope: &SqlScope,
    ) {
        let is_enum =
            |side: &Expr| column_name(side).and_then(&kind_of).is_some_and(is_unsorted_enum);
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
            if let Some((column, text)) = sides.into_iter().find(|(a, b)| is_enum(a) && is_text(b))
                && self.warned.insert((Expr::clone(column), Expr::clone(text)))
            {
                let message =
                    format!("the enum `{column}` is compared with {text} by the alphabet");
                let remedy =
                    format!("for the enum's own order, write `cast_to_type({text}, {column})`");
                let warning = Error::specification(message)
                    .at(&scope.span(inner), "DuckDB takes both as text");
                self.warnings.push(warning.hint(remedy));
            }
            ControlFlow::Continue(())
        });
    }

    pub fn finish(self) -> Vec<Error> {
        self.warnings
    }
}

fn is_unsorted_enum(kind: &Kind) -> bool {
    let Kind::Other(native) = kind else { return false };
    let labels = native.trim_start_matches("ENUM('").trim_end_matches("')");
    kind.is_enum() && !labels.split("', '").is_sorted()
}

fn is_text(expr: &Expr) -> bool {
    matches!(expr, Expr::Value(literal) if matches!(literal.value, Value::SingleQuotedString(_)))
}

#[cfg(test)]
mod tests {
    use super::{EnumWarnings, Kind, SqlScope};
    use crate::syntax::sql::bags::TextId;
    use crate::syntax::sql::testing::{expression, nowhere};

    #[test]
    fn each_pair_is_warned_of_once_and_equality_never() {
        let (mut enums, kind) =
            (EnumWarnings::default(), Kind::Other("ENUM('low', 'high')".into()));
        let expr = expression("e < 'high' AND 'high' >= e AND e = 'low'");
        enums.check(&expr, |_| Some(&kind), &SqlScope::new(&nowhere(), TextId::Query));
        let [warning] = &enums.finish()[..] else { panic!("one warning is expected") };
        assert_eq!(warning.message(), "the enum `e` is compared with 'high' by the alphabet");
    }
}
