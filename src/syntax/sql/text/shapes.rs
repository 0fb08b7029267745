//! What an expression or a query is, by its form alone.

use sqlparser::ast::{
    BinaryOperator, DuplicateTreatment, Expr, Function, FunctionArg, FunctionArgExpr,
    FunctionArguments, Ident, Query, SetExpr, UnaryOperator,
};

use crate::logic::Comparison;

/// The operands of a run of one operator, without recursion.
pub(crate) fn operands<'e>(expr: &'e Expr, operator: &BinaryOperator) -> Vec<&'e Expr> {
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
pub(crate) fn is_condition(expr: &Expr) -> bool {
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

pub(crate) fn comparison(operator: &BinaryOperator) -> Option<Comparison> {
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

pub(crate) fn is_equality(how: Comparison) -> bool {
    matches!(how, Comparison::Equal | Comparison::NotEqual)
}

/// The parts of its name, if it is a column by its form.
pub(crate) fn column_name(expr: &Expr) -> Option<&[Ident]> {
    match expr {
        Expr::Identifier(name) => Some(std::slice::from_ref(name)),
        Expr::CompoundIdentifier(name) => Some(name),
        _ => None,
    }
}

pub(crate) fn function_name(function: &Function) -> String {
    function.name.to_string().to_lowercase()
}

/// Whether it is one of the aggregates that can range over a searched table.
pub(crate) fn is_aggregate(function: &Function) -> bool {
    let name = function_name(function);
    function.over.is_none() && ["count", "sum", "min", "max", "avg"].contains(&name.as_str())
}

pub(crate) fn is_distinct(function: &Function) -> bool {
    let FunctionArguments::List(list) = &function.args else { return false };
    list.duplicate_treatment == Some(DuplicateTreatment::Distinct)
}

/// The arguments of a call, if they are plain expressions.
pub(crate) fn arguments(function: &Function) -> Option<Vec<&Expr>> {
    let FunctionArguments::List(list) = &function.args else { return None };
    let plain = list.args.iter().map(|argument| match argument {
        FunctionArg::Unnamed(FunctionArgExpr::Expr(expr)) => Some(expr),
        _ => None,
    });
    plain.collect()
}

pub(crate) fn subquery(expr: &Expr) -> Option<&Query> {
    match expr {
        Expr::Subquery(query) => Some(query),
        Expr::Nested(inner) => subquery(inner),
        _ => None,
    }
}

/// A query with nothing but this body.
pub(crate) fn bare(body: &SetExpr) -> Query {
    Query {
        with: None,
        body: Box::new(body.clone()),
        order_by: None,
        limit_clause: None,
        fetch: None,
        locks: Vec::new(),
        for_clause: None,
        settings: None,
        format_clause: None,
        pipe_operators: Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use sqlparser::ast::BinaryOperator;

    use super::{is_condition, operands};
    use crate::syntax::sql::testing::expression;

    #[test]
    fn a_run_of_one_operator_is_flat_whatever_its_brackets() {
        let run = expression("a AND (b AND (c OR d)) AND e");
        assert_eq!(operands(&run, &BinaryOperator::And).iter().join("; "), "a; b; c OR d; e");
    }

    #[test]
    fn a_column_or_a_call_is_no_condition_by_its_form() {
        let forms = ["a < b", "a IN (1)", "NOT a", "a", "a + 1", "even(a)"];
        let found = forms.map(|text| is_condition(&expression(text)));
        assert_eq!(found, [true, true, true, false, false, false]);
    }
}
