//! Splits a long conjunction into nested existentials with few variables each, as a database does
//! when it projects early. The rows of a join grow as a power of its variables.
//!
//! ```text
//! before   ?x, y, z: p(x) & link(x, y) & link(y, z) & q(z)
//! after    ?y, z: (?x: p(x) & link(x, y)) & link(y, z) & q(z)
//! ```
//!
//! One step picks a variable. Its *bag* is the variables of the conjuncts that mention it. Those
//! conjuncts move under a quantifier of their own, for each variable that occurs nowhere else. The
//! steps go on while some bag is smaller than the whole. The bags form a tree decomposition, so the
//! k of the guards is the width of a bag, and not of the sentence.
//!
//! A step is sound because `?x: A & B` is `(?x: A) & B` when `B` does not mention `x`.

use super::estimate;
use super::form::{Block, Form, FormKind, FormRewriter, Phase, Rewriter, Var, free_in};
use super::split::flattened;

pub(crate) fn decompose<P: Phase>(form: &Form<P>) -> Form<P> {
    let mut pass = Decompose { bags: 0 };
    let decomposed = pass.form(form);
    if pass.bags > 0 {
        tracing::debug!(bags = pass.bags, "a conjunction is decomposed into smaller joins");
    }
    decomposed
}

struct Decompose {
    bags: usize,
}

impl Rewriter for Decompose {}

impl<P: Phase> FormRewriter<P> for Decompose {
    fn form(&mut self, form: &Form<P>) -> Form<P> {
        if !matches!(form.kind(), FormKind::Exists(..)) {
            return form.map(self);
        }
        // The nesting that the user wrote is undone first, since a better one may be found.
        let mut block = flattened(Block::of(form), can_part_again);
        block.conjuncts = block.conjuncts.iter().map(|conjunct| self.form(conjunct)).collect();
        while let Some(bag) = narrowest_bag(&block) {
            block = eliminate(block, &bag);
            self.bags += 1;
        }
        block.form()
    }
}

/// The best bag that is smaller than the whole block. One over given symbols comes first, since it
/// costs no nodes, then one with few variables, then one with few rows.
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

/// Puts the conjuncts of a bag under a quantifier for the variables that occur only in them.
fn eliminate<P: Phase>(block: Block<P>, bag: &[Var]) -> Block<P> {
    let in_bag = |conjunct: &Form<P>| conjunct.free().iter().all(|variable| bag.contains(variable));
    let only_in_bag = |variable: &Var| {
        bag.contains(variable)
            && block.conjuncts.iter().filter(|conjunct| conjunct.mentions(variable)).all(in_bag)
    };
    let (inner, variables): (Vec<Var>, Vec<Var>) =
        block.variables.iter().cloned().partition(only_in_bag);
    debug_assert!(!inner.is_empty(), "each step takes a variable away, so the steps end");
    // Given conditions on the bag's other variables go along, to make its answer smaller.
    let (inside, mut conjuncts): (Vec<Form<P>>, Vec<Form<P>>) =
        block.conjuncts.into_iter().partition(|conjunct| {
            inner.iter().any(|variable| conjunct.mentions(variable))
                || conjunct.is_given() && !conjunct.free().is_empty() && in_bag(conjunct)
        });
    conjuncts.insert(0, Form::raw(FormKind::Exists(inner, Form::and(inside))));
    Block { variables, conjuncts }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::assert_each;

    #[test]
    fn a_chain_is_joined_two_variables_at_a_time() {
        assert_each(
            |example| example.show(&decompose(&example.form())),
            &[
                (
                    "?x, y, z: p(x) & link(x, y) & link(y, z) & q(z)",
                    "?y, z: (?x: p(x) & link(x, y)) & link(y, z) & q(z)",
                ),
                (
                    "?x, y, z: p(x) & link(x, y) & edge(y, z)",
                    "?x, y: (?z: edge(y, z)) & p(x) & link(x, y)",
                ),
            ],
        );
    }

    #[test]
    fn a_triangle_stays_whole() {
        let triangle = "?x, y, z: link(x, y) & link(y, z) & link(z, x)";
        assert_each(|example| example.show(&decompose(&example.form())), &[(triangle, triangle)]);
    }
}
