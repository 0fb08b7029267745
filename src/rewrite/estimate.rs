//! Guesses how many rows a formula has, from the sizes of tables and types.
//!
//! It takes all conditions to be independent. If `T` has 10 elements and `edge` has 20 rows, then
//! `edge(x, y)` holds of a fifth of all pairs. So `edge(x, y) & edge(y, z)` is guessed to have
//! 1000 / 5 / 5 = 40 rows. A searched atom may hold anywhere, unless a table lists its atoms.
//!
//! A guess only chooses between plans that give the same answer, so it need not be right.

use std::rc::Rc;

use super::form::{Expr, Form, FormKind, NumberForm, Phase, Rel, Threshold, Var, WeightedSet};
use crate::logic::Comparison;

/// The number of values that a variable with no type is taken to have.
const UNTYPED: f64 = 1000.0;

/// How many values a variable takes.
pub(crate) fn values(variable: &Var) -> f64 {
    variable.domain.as_ref().map_or(UNTYPED, |domain| domain.size.max(1) as f64)
}

/// How many combinations of values the variables take.
pub(crate) fn product(variables: &[Var]) -> f64 {
    variables.iter().map(values).product()
}

/// How many values of the variables leave all the conjuncts possible.
pub(crate) fn rows<P: Phase>(variables: &[Var], conjuncts: &[Form<P>]) -> f64 {
    product(variables) * conjuncts.iter().map(share).product::<f64>()
}

/// The rows of the answer to a formula.
pub(crate) fn answer<P: Phase>(form: &Form<P>) -> f64 {
    product(form.free()) * share(form)
}

/// The rows that are read and joined to answer a formula by itself.
pub(crate) fn work<P: Phase>(form: &Form<P>) -> f64 {
    let join = |bound: &[Var], conjuncts: &[Form<P>]| {
        let read: f64 = conjuncts.iter().filter_map(table).map(|(rel, _)| rel.rows).sum();
        read + product(form.free()) * rows(bound, conjuncts)
    };
    match form.kind() {
        FormKind::Threshold(Threshold { parts, .. })
        | FormKind::Number(NumberForm { parts, .. }) => {
            let parts = parts.iter();
            answer(form) + parts.map(|p| join(&p.bound(), &p.condition.conjuncts())).sum::<f64>()
        }
        _ => form.blocks().iter().map(|block| join(&block.variables, &block.conjuncts)).sum(),
    }
}

/// The share of the values of its free variables for which a formula is possible.
pub(crate) fn share<P: Phase>(form: &Form<P>) -> f64 {
    if let Some((rel, key)) = table(form) {
        let width = |(value, column): (&Expr, &Option<_>)| {
            let column =
                column.as_ref().map(|domain: &super::form::Domain| domain.size.max(1) as f64);
            match value.as_var() {
                Some(variable) if variable.domain.is_none() => UNTYPED,
                Some(variable) => values(variable).max(column.unwrap_or(1.0)),
                None => column.unwrap_or(UNTYPED.min(rel.rows.max(1.0))),
            }
        };
        return rel.rows.max(1.0) / key.iter().zip(&rel.columns).map(width).product::<f64>();
    }
    let terms = |part: &WeightedSet<P>| product(&part.bound()) * share(&part.condition);
    match form.kind() {
        FormKind::Compare(Comparison::Equal, a, b) => {
            let bare = [a, b].into_iter().filter_map(Expr::as_var).map(values).reduce(f64::max);
            1.0 / bare.or_else(|| form.free().iter().map(values).reduce(f64::min)).unwrap_or(1.0)
        }
        FormKind::Compare(Comparison::Less | Comparison::AtMost, ..) => 0.5,
        FormKind::Member(domain, Expr::Var(variable)) => {
            (domain.size.max(1) as f64 / values(variable)).min(1.0)
        }
        FormKind::Threshold(threshold) if threshold.needs_a_term() => {
            threshold.parts.iter().map(terms).sum::<f64>().min(1.0)
        }
        FormKind::And(parts) => parts.iter().map(share).product(),
        FormKind::Not(_) => {
            form.disjuncts().map_or(1.0, |all| all.iter().map(share).sum::<f64>().min(1.0))
        }
        FormKind::Exists(variables, body) => (product(variables) * share(body)).min(1.0),
        _ => 1.0,
    }
}

/// The table that an atom must be found in, and the values that it is looked up by.
pub(crate) fn table<P: Phase>(form: &Form<P>) -> Option<(&Rc<Rel>, &[Expr])> {
    match form.kind() {
        FormKind::Given(rel, key) => Some((rel, key)),
        FormKind::Literal(id) => match P::id(id) {
            Expr::Lookup(lookup) if !lookup.at_least => Some((&lookup.rel, &lookup.key)),
            _ => None,
        },
        _ => None,
    }
}

/// Whether a formula is an atom whose table lists the values of the variable.
pub(crate) fn lists<P: Phase>(form: &Form<P>, variable: &Var) -> bool {
    table(form).is_some_and(|(_, key)| key.iter().any(|value| value.as_var() == Some(variable)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn conditions_are_taken_to_be_independent() {
        let guess = |example: Example| {
            let block = example.form().blocks().remove(0);
            format!("{:.0}", rows(&block.variables, &block.conjuncts))
        };
        assert_each(
            guess,
            &[
                ("?x, y: edge(x, y)", "20"),
                ("?x, y, z: edge(x, y) & edge(y, z)", "40"),
                ("?x, y: edge(x, y) & x < y", "10"),
                ("?x, y: link(x, y) & small(x)", "30"),
            ],
        );
    }
}
