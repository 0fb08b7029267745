//! Constraints on pairs. `p(x) & p(y) & x ~= y` is the same under swapping `x` and `y`, so one
//! order is enough. If nothing else joins the two, it says that at most one `p` holds, which is one
//! group and not a clause for each pair.

use itertools::Itertools;

use super::estimate;
use super::form::{
    Block, Expr, Form, FormKind, Phase, Substitution, Var, WeightedSet, free_in, key,
};
use crate::logic::Comparison;
use crate::passes::Passes;

/// Up to this size a group is encoded by its pairs anyway. Listing them in SQL then removes the
/// pairs that several groups share.
const SMALL_GROUP: f64 = 6.0;

/// Two tuples of quantified variables, and the conjunct that keeps them apart.
struct Pair<P: Phase> {
    first: Vec<Var>,
    second: Vec<Var>,
    /// The other conjuncts of the block.
    rest: Vec<Form<P>>,
}

pub(crate) fn at_most_one<P: Phase>(block: &Block<P>, _passes: &Passes) -> Option<Block<P>> {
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
        let shares_pairs = variables.iter().any(|variable| !searched.contains(variable));
        let small = estimate::rows(&pair.first, &member) <= SMALL_GROUP;
        if member.is_empty() || shares_pairs && small {
            return None;
        }
        let count = WeightedSet::count(pair.first, Form::and(member));
        conjuncts.push(Form::threshold(vec![count], Some(Expr::constant(2)), None));
        Some(Block { variables, conjuncts })
    })
}

pub(crate) fn one_order<P: Phase>(block: &Block<P>) -> Option<Block<P>> {
    let Pair { first, second, mut rest } = pairs(block).find(|pair| pair.first.len() == 1)?;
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
