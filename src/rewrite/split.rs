//! Splits the negation of a sentence into blocks, none of which may hold. Each row of a block is
//! then one clause, so a universal constraint needs no variables of its own.
//!
//! ```text
//! sentence   !x: p(x) => q(x) & r(x)
//! before     ?x: p(x) & (~q(x) | ~r(x))
//! after      ?x: p(x) & ~q(x)       and       ?x: p(x) & ~r(x)
//! ```
//!
//! The disjunction of the blocks is equivalent to the formula. Each step distributes `&` and `?`
//! over one disjunction, reads `a <=> b` as `(a & b) | (~a & ~b)`, or lifts a nested `?` to the top
//! under fresh variables. So it is sound to stop at any point, and it stops where the blocks or
//! their rows would multiply.

use super::cutoff::{has_untyped_variable, unless_it_gives_ranges};
use super::form::{Block, Form, FormKind, Phase, Substitution};
use super::miniscope::miniscope;
use crate::passes::{Cutoff, Pass, Passes};

/// A disjunction with more alternatives is grounded as one union, not as that many blocks.
const MOST_ALTERNATIVES: Cutoff<usize> = Cutoff { name: "split alternatives", usual: 64, low: 2 };

/// Each equivalence doubles the blocks, so no more than this many are split, one inside another.
const MOST_EQUIVALENCES: Cutoff<usize> = Cutoff { name: "split equivalences", usual: 2, low: 0 };

/// How far a block may still be split.
#[derive(Clone, Copy)]
struct SplitBudget {
    alternatives: usize,
    equivalences: usize,
}

/// The blocks whose disjunction is the closed formula `violation`.
pub(crate) fn split<P: Phase>(violation: &Form<P>, passes: &Passes) -> Vec<Block<P>> {
    debug_assert!(violation.free().is_empty(), "a constraint has a free variable: {violation}");
    let whole = Block { variables: Vec::new(), conjuncts: vec![miniscope(violation)] };
    let [alternatives, equivalences] = [MOST_ALTERNATIVES, MOST_EQUIVALENCES]
        .map(|cutoff| unless_it_gives_ranges(cutoff, &whole.conjuncts, passes));
    let is_wanted = passes.has(Pass::Splitting) || whole.conjuncts.iter().any(has_untyped_variable);
    let alternatives = if is_wanted { alternatives } else { 0 };
    let mut blocks = Vec::new();
    split_into(whole, SplitBudget { alternatives, equivalences }, &mut blocks);
    blocks
}

fn split_into<P: Phase>(block: Block<P>, mut budget: SplitBudget, blocks: &mut Vec<Block<P>>) {
    // Lifting two searched existentials would give a row for each pair of their rows.
    let nested = |conjunct: &&Form<P>| {
        matches!(conjunct.kind(), FormKind::Exists(..)) && !conjunct.is_given()
    };
    let block = flattened(block, |_| false);
    let single = block.conjuncts.iter().filter(nested).count() <= 1;
    let block = flattened(block, |inner| single || inner.is_given());
    if block.conjuncts.iter().any(|conjunct| conjunct.as_truth() == Some(false)) {
        return;
    }
    // Splitting two searched disjunctions would give a block for each pair of their alternatives.
    let mut open = (block.conjuncts.iter().enumerate())
        .filter(|(_, conjunct)| !conjunct.is_given())
        .filter_map(|(at, conjunct)| Some((at, conjunct.disjuncts()?)));
    let (Some((at, alternatives)), None) = (open.next(), open.next()) else {
        return blocks.push(block);
    };
    if matches!(block.conjuncts[at].kind(), FormKind::Iff(..)) {
        if budget.equivalences == 0 {
            tracing::debug!("a deep equivalence is not split into its cases");
            return blocks.push(block);
        }
        budget.equivalences -= 1;
    }
    if alternatives.len() > budget.alternatives {
        let alternatives = alternatives.len();
        tracing::debug!(alternatives, "a long disjunction is not split into its cases");
        return blocks.push(block);
    }
    for alternative in alternatives {
        let mut case = block.clone();
        case.conjuncts[at] = alternative;
        split_into(case, budget, blocks);
    }
}

/// The same block, with the quantifiers of the conjuncts that pass the test as its own.
pub(crate) fn flattened<P: Phase>(block: Block<P>, lifts: impl Fn(&Form<P>) -> bool) -> Block<P> {
    let Block { mut variables, conjuncts: mut pending } = block;
    let mut conjuncts = Vec::new();
    pending.reverse();
    while let Some(conjunct) = pending.pop() {
        match conjunct.kind() {
            FormKind::And(parts) => pending.extend(parts.iter().rev().cloned()),
            FormKind::Exists(inner, body) if lifts(&conjunct) => {
                let (copies, mut renaming) = Substitution::renaming(inner);
                variables.extend(copies);
                pending.push(renaming.apply(body));
            }
            _ => conjuncts.push(conjunct),
        }
    }
    Block::of(&Block { variables, conjuncts }.form())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::{Example, assert_each};

    fn blocks(example: Example) -> String {
        example.show_all(example.blocks().iter().map(Block::form))
    }

    #[test]
    fn each_way_to_break_a_sentence_is_a_block() {
        assert_each(
            blocks,
            &[
                ("!x: p(x) => q(x) & r(x)", "?x: p(x) & ~q(x); ?x: p(x) & ~r(x)"),
                ("!x: p(x) <=> q(x)", "?x: p(x) & ~q(x); ?x: ~p(x) & q(x)"),
                ("!x: p(x) => !y: edge(x, y) => q(y)", "?x, y: p(x) & edge(x, y) & ~q(y)"),
            ],
        );
    }

    #[test]
    fn it_stops_where_blocks_or_rows_would_multiply() {
        assert_each(
            blocks,
            &[
                ("(u() & v()) | (p(1) & q(1))", "(~u() | ~v()) & (~p(1) | ~q(1))"),
                ("(!x: p(x)) | (!y: q(y))", "(?x: ~p(x)) & (?y: ~q(y))"),
            ],
        );
        assert_each(
            |example| blocks(example.with_low_cutoffs()),
            &[("u() & v() & w()", "~u() | ~v() | ~w()"), ("u() <=> v()", "u() <=> ~v()")],
        );
    }
}
