//! Grounds a constraint on pairs more cheaply, where swapping the two changes nothing.
//!
//! ```text
//! before          ?x, y: p(x) & p(y) & x ~= y
//! one_order       ?x, y: p(x) & p(y) & x < y
//! at_most_one     2 =< #{x: p(x)}
//! ```
//!
//! Both first check that the other conjuncts stay the same, as a set, when `x` and `y` are swapped.
//! Then any pair that satisfies the block does so in both orders, so one order is enough.
//!
//! If also no other conjunct mentions both, each says of one of them that it is a member of some
//! set. The block then says that the set has two members. That is one count, in place of a clause
//! for each pair. It works for tuples too, which `x1 ~= y1 | x2 ~= y2` keeps apart.

use itertools::Itertools;

use super::estimate;
use super::form::{
    Block, Expr, Form, FormKind, Phase, Substitution, Var, WeightedSet, free_in, key,
};
use crate::diagnostic::Span;
use crate::logic::Comparison;
use crate::passes::{Cutoff, Passes};

/// Up to this size a group is encoded by its pairs anyway. Listing them in SQL then removes the
/// pairs that several groups share.
const SMALL_GROUP: Cutoff<f64> = Cutoff { name: "small group", usual: 6.0, low: 0.0 };

/// Two tuples of quantified variables, which one conjunct of a block keeps apart.
struct Pair<P: Phase> {
    first: Vec<Var>,
    second: Vec<Var>,
    /// The other conjuncts of the block.
    rest: Vec<Form<P>>,
}

impl<P: Phase> Pair<P> {
    fn place(&self) -> &Span {
        &self.first[0].variable.span
    }
}

/// The block as a count, if it says that some set has two members.
pub(crate) fn at_most_one<P: Phase>(block: &Block<P>, passes: &Passes) -> Option<Block<P>> {
    pairs(block).find_map(|pair| {
        let on = |side: &[Var], conjunct: &Form<P>| side.iter().any(|v| conjunct.mentions(v));
        if pair.rest.iter().any(|c| on(&pair.first, c) && on(&pair.second, c)) {
            return None;
        }
        let (member, rest): (Vec<Form<P>>, Vec<Form<P>>) =
            pair.rest.iter().cloned().partition(|conjunct| on(&pair.first, conjunct));
        let mut conjuncts: Vec<Form<P>> =
            rest.into_iter().filter(|c| !on(&pair.second, c)).collect();
        let variables: Vec<Var> = (block.variables.iter())
            .filter(|variable| !pair.first.contains(variable) && !pair.second.contains(variable))
            .cloned()
            .collect();
        let searched = free_in(pair.rest.iter().filter(|conjunct| !conjunct.is_given()));
        // Groups that differ only in a variable of their guards may hold the same pairs of atoms.
        let shares_pairs = variables.iter().any(|variable| !searched.contains(variable));
        let small = estimate::rows(&pair.first, &member) <= passes.cutoff(SMALL_GROUP);
        if member.is_empty() || shares_pairs && small {
            return None;
        }
        tracing::debug!(at = %pair.place(), "a constraint on pairs is an at-most-one group");
        let count = WeightedSet::count(pair.first, Form::and(member));
        conjuncts.push(Form::threshold(vec![count], Some(Expr::constant(2)), None));
        Some(Block { variables, conjuncts })
    })
}

/// The block with `x < y` for `x ~= y`, if it treats the two alike.
pub(crate) fn one_order<P: Phase>(block: &Block<P>) -> Option<Block<P>> {
    let pair = pairs(block).find(|pair| pair.first.len() == 1)?;
    tracing::debug!(at = %pair.place(), "a symmetric constraint is grounded in one order");
    let Pair { first, second, mut rest } = pair;
    rest.push(Form::compare(Comparison::Less, first[0].expr(), second[0].expr()));
    Some(Block { variables: block.variables.clone(), conjuncts: rest })
}

/// The pairs that a conjunct keeps apart, and that the other conjuncts treat alike.
fn pairs<P: Phase>(block: &Block<P>) -> impl Iterator<Item = Pair<P>> + '_ {
    block.conjuncts.iter().enumerate().filter_map(|(at, conjunct)| {
        let (first, second): (Vec<Var>, Vec<Var>) = apart(conjunct)?.into_iter().unzip();
        let sort = |variable: &Var| variable.domain.as_ref().map(|domain| domain.sorts[0]);
        let alike = first.iter().map(sort).eq(second.iter().map(sort));
        if !alike || !first.iter().chain(&second).all_unique() {
            return None;
        }
        debug_assert!(
            first.iter().chain(&second).all(|variable| block.variables.contains(variable)),
            "only quantified variables may be swapped"
        );
        let mut rest = block.conjuncts.clone();
        rest.remove(at);
        let values = Var::exprs(&second).into_iter().chain(Var::exprs(&first));
        let mut swap = Substitution::of(first.iter().chain(&second).cloned().zip(values));
        let swapped = rest.iter().map(|conjunct| key(&swap.apply(conjunct))).sorted();
        swapped.eq(rest.iter().map(key).sorted()).then_some(Pair { first, second, rest })
    })
}

/// The variables of `x ~= y`, of `x < y`, or of `x1 ~= y1 | x2 ~= y2 | ...`.
fn apart<P: Phase>(conjunct: &Form<P>) -> Option<Vec<(Var, Var)>> {
    let sides = |form: &Form<P>, or_less: bool| match form.kind() {
        FormKind::Compare(how, Expr::Var(a), Expr::Var(b))
            if *how == Comparison::NotEqual || or_less && *how == Comparison::Less =>
        {
            Some((a.clone(), b.clone()))
        }
        _ => None,
    };
    match (conjunct.is_given(), conjunct.disjuncts()) {
        (true, Some(alternatives)) if !alternatives.is_empty() => {
            alternatives.iter().map(|form| sides(form, false)).collect()
        }
        _ => Some(vec![sides(conjunct, true)?]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::{Example, assert_each};

    fn shown(example: &Example, block: Option<Block>) -> String {
        block.map_or("unchanged".to_owned(), |block| example.show(&block.form()))
    }

    fn grouped(example: Example) -> String {
        shown(&example, at_most_one(&example.blocks()[0], &example.passes))
    }

    #[test]
    fn a_symmetric_block_needs_one_order() {
        assert_each(
            |example| shown(&example, one_order(&example.blocks()[0])),
            &[
                ("!x, y: p(x) & p(y) => x = y", "?x, y: p(x) & p(y) & x < y"),
                ("!x, y: p(x) & q(y) => x = y", "unchanged"),
                ("!x, y: p(x) & p(y) & edge(x, y) => x = y", "unchanged"),
            ],
        );
    }

    #[test]
    fn two_members_of_a_set_are_a_count() {
        assert_each(
            grouped,
            &[
                ("!x, y: p(x) & p(y) => x = y", "2 =< #{x: p(x)}"),
                ("!x, y: x ~= y => f(x) ~= f(y)", "?v1: 2 =< #{x: f(x, v1)}"),
                ("!x, y: p(x) & p(y) & edge(x, y) & edge(y, x) => x = y", "unchanged"),
            ],
        );
    }

    #[test]
    fn small_groups_that_may_overlap_stay_pairs() {
        let sentence = "!x, y, z: edge(z, x) & edge(z, y) & p(x) & p(y) => x = y";
        assert_each(grouped, &[(sentence, "unchanged")]);
        assert_each(
            |example| grouped(example.with_low_cutoffs()),
            &[(sentence, "?z: 2 =< #{x: edge(z, x) & p(x)}")],
        );
    }
}
