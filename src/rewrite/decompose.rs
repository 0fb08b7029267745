//! Splits a conjunction along a tree decomposition, by eliminating its variables one at a time.
//! Each bag becomes an existential of its own, so k is the width of a bag, not of the sentence.

use super::estimate;
use super::form::{Block, Form, FormKind, FormRewriter, Phase, Rewriter, Var, free_in};
use super::split::flattened;

pub(crate) fn decompose<P: Phase>(form: &Form<P>) -> Form<P> {
    Decompose.form(form)
}

struct Decompose;

impl Rewriter for Decompose {}

impl<P: Phase> FormRewriter<P> for Decompose {
    fn form(&mut self, form: &Form<P>) -> Form<P> {
        if !matches!(form.kind(), FormKind::Exists(..)) {
            return form.map(self);
        }
        let mut block = flattened(Block::of(form), can_part_again);
        block.conjuncts = block.conjuncts.iter().map(|conjunct| self.form(conjunct)).collect();
        while let Some(bag) = narrowest_bag(&block) {
            block = eliminate(block, &bag);
        }
        block.form()
    }
}

/// The variables of the conjuncts around one quantified variable, if those are not all there are.
/// A bag over given symbols comes first, since it costs no nodes.
fn narrowest_bag<P: Phase>(block: &Block<P>) -> Option<Vec<Var>> {
    let all = free_in(&block.conjuncts).len();
    let rank = |variable: &Var| {
        let around: Vec<Form<P>> = block
            .conjuncts
            .iter()
            .filter(|conjunct| conjunct.mentions(variable))
            .cloned()
            .collect();
        let bag = free_in(&around);
        let searched = !around.iter().all(Form::is_given);
        let size = estimate::rows(&bag, &around);
        let apart =
            !bag.is_empty() && bag.len() < all && bag.iter().all(|v| stays_guarded(v, block));
        apart.then_some((searched, bag, size))
    };
    let best = (block.variables.iter().filter_map(rank))
        .min_by(|a, b| (a.0, a.1.len()).cmp(&(b.0, b.1.len())).then(a.2.total_cmp(&b.2)));
    best.map(|(_, bag, _)| bag)
}

/// Whether the variables of an existential could be eliminated again, once they are lifted out.
fn can_part_again<P: Phase>(existential: &Form<P>) -> bool {
    let block = Block::of(existential);
    block.variables.iter().chain(existential.free()).all(|variable| stays_guarded(variable, &block))
}

/// A variable with no type must not be parted from the comparisons that give it a range.
fn stays_guarded<P: Phase>(variable: &Var, block: &Block<P>) -> bool {
    variable.domain.is_some()
        || block.conjuncts.iter().any(|conjunct| estimate::lists(conjunct, variable))
}

fn eliminate<P: Phase>(block: Block<P>, bag: &[Var]) -> Block<P> {
    let in_bag = |conjunct: &Form<P>| conjunct.free().iter().all(|variable| bag.contains(variable));
    let only_in_bag = |variable: &Var| {
        bag.contains(variable)
            && block.conjuncts.iter().filter(|conjunct| conjunct.mentions(variable)).all(in_bag)
    };
    let (inner, variables): (Vec<Var>, Vec<Var>) =
        block.variables.iter().cloned().partition(only_in_bag);
    // Given conditions on the bag's other variables go along, to make its answer smaller.
    let (inside, mut conjuncts): (Vec<Form<P>>, Vec<Form<P>>) =
        block.conjuncts.into_iter().partition(|conjunct| {
            inner.iter().any(|variable| conjunct.mentions(variable))
                || conjunct.is_given() && !conjunct.free().is_empty() && in_bag(conjunct)
        });
    conjuncts.insert(0, Form::raw(FormKind::Exists(inner, Form::and(inside))));
    Block { variables, conjuncts }
}
