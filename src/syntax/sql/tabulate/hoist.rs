//! The least and the greatest of a column are among its values, and so is what a scalar subquery
//! picks from it. So they can be parameters too: `MAX(b) - MIN(a)` is tabulated as `"#0" - "#1"`.

use std::ops::ControlFlow;
use std::rc::Rc;

use sqlparser::ast::{Expr, Ident, Query, VisitMut, VisitorMut};

use super::Tabulation;
use crate::diagnostic::Result;
use crate::syntax::sql::scope::{Column, Scope};
use crate::syntax::sql::{Translator, group};

/// Takes the outermost aggregates, scalar subqueries and keys of `GROUP BY` out of an expression.
struct Hoist<'a> {
    scope: &'a Scope,
    /// How many subqueries lie around this place.
    depth: usize,
    taken: Vec<Expr>,
}

fn name(position: usize) -> String {
    format!("#{position}")
}

/// The subquery of `ANY` and `ALL` is no scalar one.
fn quantifies(expr: &Expr) -> bool {
    matches!(expr, Expr::AnyOp { .. } | Expr::AllOp { .. })
}

impl VisitorMut for Hoist<'_> {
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
            || matches!(expr, Expr::Function(function) if group::is_aggregate(function))
            || self.scope.computed_key(expr).is_some();
        if whole && self.depth == 0 {
            let stand_in = Expr::Identifier(Ident::with_quote('"', name(self.taken.len())));
            self.taken.push(std::mem::replace(expr, stand_in));
        }
        self.depth += usize::from(quantifies(expr));
        ControlFlow::Continue(())
    }

    fn post_visit_expr(&mut self, expr: &mut Expr) -> ControlFlow<()> {
        self.depth -= usize::from(quantifies(expr));
        ControlFlow::Continue(())
    }
}

impl Translator<'_> {
    pub(super) fn hoisted(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Result<Option<Tabulation>> {
        let (mut rest, mut hoist) = (expr.clone(), Hoist { scope, depth: 0, taken: Vec::new() });
        let _ = rest.visit(&mut hoist);
        if hoist.taken.is_empty() || matches!(rest, Expr::Identifier(_)) {
            return Ok(None);
        }
        let mut inner = Scope::inside(scope);
        for (position, part) in hoist.taken.iter().enumerate() {
            inner.columns.push(Column::new(&name(position), self.scalar(part, scope)?));
        }
        self.tabulation(&rest, &Rc::new(inner))
    }
}
