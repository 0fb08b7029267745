//! The rows of a threshold, which says that a sum lies between two bounds.
//!
//! The step of the sum gives each group the least and the most that it can add up to. For a group
//! between 0 and 3, `5 =< sum` then has no row, so it is false. And `0 =< sum =< 2` keeps only its
//! upper end. Both are sound because the sum cannot leave its range, whatever the search decides.

use crate::model::ZERO;
use crate::rewrite::form::{Expr, Form, FormKind, Numbered, Rel, Threshold, Var, WeightedSet};
use std::rc::Rc;

/// When a group can meet the bounds. Then the group's first row and the two ends, where an end that
/// the sum cannot pass is the end of 64 bits. A group that `sum` lacks adds up to zero.
pub(super) fn threshold_rows(
    threshold: &Threshold<Numbered>,
    sum: &Rc<Rel>,
    group: &[Var],
) -> (Vec<Form<Numbered>>, [Expr; 3]) {
    debug_assert_eq!(sum.columns.len(), group.len() + 3, "a sum has three columns after its keys");
    let [first, least, most] = [0, 1, 2]
        .map(|column| Expr::lookup(sum, Var::exprs(group), group.len() + column).or_zero());
    let mut conjuncts = Vec::new();
    if threshold.needs_a_term() {
        conjuncts.push(Form::given(sum, Var::exprs(group)));
    }
    let (open_below, open_above) = (Expr::constant(i64::MIN), Expr::constant(i64::MAX));
    let low = threshold.low.clone().map_or(open_below.clone(), |low| {
        conjuncts.push(Form::at_most(low.clone(), most.clone()));
        Expr::choose(Form::at_most(low.clone(), least.clone()), open_below, low)
    });
    let high = threshold.high.clone().map_or(open_above.clone(), |high| {
        conjuncts.push(Form::at_most(least, high.clone()));
        Expr::choose(Form::at_most(most, high.clone()), open_above, high)
    });
    if let (Some(low), Some(high)) = (&threshold.low, &threshold.high) {
        conjuncts.push(Form::at_most(low.clone(), high.clone()));
    }
    (conjuncts, [first, low, high])
}

/// The id of a number that has been answered. One that its table lacks is zero.
pub(super) fn id_of(number: &Form<Numbered>) -> Expr {
    const { assert!(ZERO == 0) };
    match number.kind() {
        FormKind::Literal(id) if id.is_total() => id.clone(),
        FormKind::Literal(id) => id.clone().or_zero(),
        _ => Expr::constant(ZERO),
    }
}

/// Some part has a term.
pub(super) fn any_of(parts: &[WeightedSet<Numbered>]) -> Form<Numbered> {
    Form::or(parts.iter().map(|part| Form::exists(part.bound(), part.condition.clone())))
}

/// The conjuncts of a formula, of which one at most is searched for. A row of a sum or of a ladder
/// holds one literal, so several searched conjuncts are first answered together.
pub(super) fn one_literal(form: &Form<Numbered>) -> Vec<Form<Numbered>> {
    let (mut given, searched): (Vec<_>, Vec<_>) =
        form.conjuncts().into_iter().partition(Form::is_given);
    if searched.len() > 1 {
        given.push(Form::raw(FormKind::And(searched)));
    } else {
        given.extend(searched);
    }
    given
}

#[cfg(test)]
mod tests {
    use super::super::testing::{chosen, edge, printed, vertex};
    use super::*;
    use crate::catalogue::TableName;

    #[test]
    fn a_lower_bound_needs_a_group_that_can_reach_it() {
        let (x, y) = (vertex("x"), vertex("y"));
        let parts = vec![WeightedSet::count(vec![y.clone()], &edge(&x, &y) & &chosen(y.expr()))];
        let sum = Rc::new(Rel::unnamed(TableName::new("sum", 0), 1.0, vec![None; 4]));
        let at_least_two = Threshold { parts, low: Some(Expr::constant(2)), high: None };
        let (conjuncts, [_, low, high]) = threshold_rows(&at_least_two, &sum, &[x]);
        assert_eq!(printed(&conjuncts), ["sum_0(x)", "2 =< sum_0(x)"]);
        assert_eq!(low.to_string(), format!("(if 2 =< sum_0(x) then {} else 2)", i64::MIN));
        assert_eq!(high.as_constant(), Some(i64::MAX));
    }

    #[test]
    fn searched_conjuncts_are_kept_together() {
        let (x, y) = (vertex("x"), vertex("y"));
        let all = Form::and([chosen(x.expr()), edge(&x, &y), chosen(y.expr())]);
        assert_eq!(printed(&one_literal(&all)), ["edge(x, y)", "chosen(x) & chosen(y)"]);
    }
}
