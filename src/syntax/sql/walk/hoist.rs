//! Takes the aggregates, scalar subqueries and keys of `GROUP BY` out of an expression, so that the
//! rest can be tabulated.
//!
//! ```text
//! MAX(ends) - MIN(starts)      becomes      "#0" - "#1"
//! ```
//!
//! The least and the greatest of a column are among its values, and so is what a scalar subquery
//! picks from it. So the field that lists the column lists them too.

use std::ops::ControlFlow;

use sqlparser::ast::{Expr, Ident, Query, VisitMut, VisitorMut};

use crate::syntax::sql::bags::SqlScope;
use crate::syntax::sql::text::shapes::is_aggregate;

/// The rest, and each outermost such part with the name that stands for it. There is nothing if
/// there is no such part, or if it is the whole.
pub(super) fn hoist(expr: &Expr, scope: &SqlScope) -> Option<(Expr, Vec<(String, Expr)>)> {
    let (mut rest, mut hoister) = (expr.clone(), Hoister { scope, depth: 0, taken: Vec::new() });
    let _ = rest.visit(&mut hoister);
    let helps = !hoister.taken.is_empty() && !matches!(rest, Expr::Identifier(_));
    helps.then_some((rest, hoister.taken))
}

struct Hoister<'a> {
    scope: &'a SqlScope,
    /// How many subqueries lie around this place.
    depth: usize,
    taken: Vec<(String, Expr)>,
}

/// The subquery of `ANY` and `ALL` is no scalar one.
fn quantifies(expr: &Expr) -> bool {
    matches!(expr, Expr::AnyOp { .. } | Expr::AllOp { .. })
}

impl VisitorMut for Hoister<'_> {
    type Break = ();

    fn pre_visit_query(&mut self, _: &mut Query) -> ControlFlow<()> {
        self.depth += 1;
        ControlFlow::Continue(())
    }

    fn post_visit_query(&mut self, _: &mut Query) -> ControlFlow<()> {
        self.depth -= 1;
        ControlFlow::Continue(())
    }

    fn pre_visit_expr(&mut self, expr: &mut Expr) -> ControlFlow<()> {
        let whole = matches!(expr, Expr::Subquery(_))
            || matches!(expr, Expr::Function(function) if is_aggregate(function))
            || self.scope.computed_key(expr).is_some();
        if whole && self.depth == 0 {
            let name = format!("#{}", self.taken.len());
            let stand_in = Expr::Identifier(Ident::with_quote('"', &name));
            self.taken.push((name, std::mem::replace(expr, stand_in)));
        }
        self.depth += usize::from(quantifies(expr));
        ControlFlow::Continue(())
    }

    fn post_visit_expr(&mut self, expr: &mut Expr) -> ControlFlow<()> {
        self.depth -= usize::from(quantifies(expr));
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use super::{SqlScope, hoist};
    use crate::syntax::sql::bags::TextId;
    use crate::syntax::sql::testing::{expression, nowhere};

    fn rest(text: &str) -> Option<String> {
        let scope = SqlScope::new(&nowhere(), TextId::Query);
        hoist(&expression(text), &scope).map(|(rest, _)| rest.to_string())
    }

    #[test]
    fn only_the_outermost_parts_are_taken() {
        assert_eq!(rest("MAX(b) - (SELECT MIN(a) FROM t)").unwrap(), r##""#0" - "#1""##);
        assert_eq!(rest("MAX(b)"), None);
        assert_eq!(rest("a < ALL (SELECT MIN(a) FROM t)"), None);
    }
}
