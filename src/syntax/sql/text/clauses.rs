//! The clauses of a query over searched tables: which are refused, and what the others abbreviate.

use sqlparser::ast::{
    Cte, Distinct, Expr, GroupByExpr, Query, Select, SelectItem, SetExpr, SetOperator,
    SetQuantifier, Spanned, Value,
};

use super::mentions::Mentions;
use super::places::{unsupported, within};
use super::shapes::bare;
use crate::diagnostic::{Error, Result, Span};

/// What a query is grouped by, with `1` and `ALL` written out.
pub(crate) fn group_keys<'s>(select: &'s Select, statement: &Span) -> Result<Vec<&'s Expr>> {
    let listed = select.projection.iter().map(|item| match item {
        SelectItem::UnnamedExpr(expr) | SelectItem::ExprWithAlias { expr, .. } => Some(expr),
        _ => None,
    });
    let listed: Option<Vec<&Expr>> = listed.collect();
    let refusal = || {
        unsupported(&format!("`{}`", select.group_by), &within(statement, select.group_by.span()))
            .hint("list the columns")
    };
    match &select.group_by {
        GroupByExpr::All(modifiers) if modifiers.is_empty() => {
            let is_key = |expr: &&Expr| {
                let found = Mentions::of(*expr);
                !found.aggregate && !found.columns.is_empty()
            };
            Ok(listed.ok_or_else(refusal)?.into_iter().filter(is_key).collect())
        }
        GroupByExpr::Expressions(keys, modifiers) if modifiers.is_empty() => (keys.iter())
            .map(|key| match key {
                Expr::GroupingSets(_) | Expr::Cube(_) | Expr::Rollup(_) | Expr::Tuple(_) => {
                    Err(refusal())
                }
                Expr::Value(literal) if matches!(literal.value, Value::Number(..)) => {
                    let at = key.to_string().parse::<usize>().ok().and_then(|n| n.checked_sub(1));
                    at.and_then(|at| listed.as_ref()?.get(at).copied()).ok_or_else(refusal)
                }
                _ => Ok(key),
            })
            .collect(),
        _ => Err(refusal()),
    }
}

pub(crate) fn refuse_unsupported(select: &Select, statement: &Span) -> Result<()> {
    let clauses = [
        ("DISTINCT ON", matches!(select.distinct, Some(Distinct::On(_)))),
        ("TOP", select.top.is_some()),
        ("INTO", select.into.is_some()),
        ("EXCLUDE", select.exclude.is_some()),
        ("QUALIFY", select.qualify.is_some()),
        ("WINDOW", !select.named_window.is_empty()),
        ("PREWHERE", select.prewhere.is_some()),
        ("LATERAL VIEW", !select.lateral_views.is_empty()),
        ("CONNECT BY", !select.connect_by.is_empty()),
        ("FROM with no SELECT", select.projection.is_empty()),
    ];
    match clauses.iter().find(|(_, present)| *present) {
        Some((name, _)) => Err(unsupported(name, &within(statement, select.span()))),
        None => Ok(()),
    }
}

/// Of a recursive query, the part that gives the first rows, and the one that gives the next.
pub(crate) fn halves(cte: &Cte, span: &Span) -> Result<(Query, Query)> {
    let name = &cte.alias.name.value;
    let remedy = format!("write `{name} AS (first rows UNION next rows FROM {name} ...)`");
    let refusal = |what: &str| -> Error { unsupported(what, span).hint(&remedy) };
    match &*cte.query.body {
        _ if cte.query.limit_clause.is_some() => Err(refusal("LIMIT")),
        SetExpr::SetOperation {
            op: SetOperator::Union,
            set_quantifier: SetQuantifier::All,
            ..
        } => Err(refusal("WITH RECURSIVE with UNION ALL")),
        SetExpr::SetOperation {
            left,
            op: SetOperator::Union,
            set_quantifier: SetQuantifier::None | SetQuantifier::Distinct,
            right,
        } => match (Mentions::of(left).times_read(name), Mentions::of(right).times_read(name)) {
            (0, 1) => Ok((bare(left), bare(right))),
            _ => {
                Err(refusal("a recursive query that names itself twice, or before its last UNION,"))
            }
        },
        _ => Err(refusal("WITH RECURSIVE without UNION")),
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use sqlparser::ast::Expr;

    use super::group_keys;
    use crate::syntax::sql::testing::{expression, nowhere};

    fn keys(query: &str) -> String {
        let Expr::Subquery(query) = expression(&format!("({query})")) else { unreachable!() };
        match group_keys(query.body.as_select().unwrap(), &nowhere()) {
            Ok(keys) => keys.iter().join(", "),
            Err(error) => error.message().to_owned(),
        }
    }

    #[test]
    fn positions_and_all_are_written_out() {
        assert_eq!(keys("SELECT a, b + 1, COUNT(*) FROM t GROUP BY 2, a"), "b + 1, a");
        assert_eq!(keys("SELECT a, 7, SUM(b), c % 2 FROM t GROUP BY ALL"), "a, c % 2");
    }
}
