//! A sentence becomes the blocks that must not hold. Each row of a block is then one clause, so a
//! universal constraint needs no variables of its own.

use super::form::{Block, Form, FormKind, Phase, Substitution};
use super::miniscope::miniscope;
use crate::passes::Passes;

/// A disjunction with more alternatives is grounded as one union, not as that many blocks.
const MOST_ALTERNATIVES: usize = 64;

/// The blocks whose disjunction is the closed formula `violation`.
pub(crate) fn split<P: Phase>(violation: &Form<P>, _passes: &Passes) -> Vec<Block<P>> {
    let mut blocks = Vec::new();
    let whole = Block { variables: Vec::new(), conjuncts: vec![miniscope(violation)] };
    split_into(whole, 0, &mut blocks);
    blocks
}

fn split_into<P: Phase>(block: Block<P>, equivalences: usize, blocks: &mut Vec<Block<P>>) {
    // The variables of several existentials would multiply.
    let nested = |conjunct: &&Form<P>| {
        matches!(conjunct.kind(), FormKind::Exists(..)) && !conjunct.is_given()
    };
    let block = flattened(block, |_| false);
    let single = block.conjuncts.iter().filter(nested).count() <= 1;
    let block = flattened(block, |inner| single || inner.is_given());
    if block.conjuncts.iter().any(|conjunct| conjunct.as_truth() == Some(false)) {
        return;
    }
    // Several disjunctions would multiply, and so would nested equivalences.
    let mut open = (block.conjuncts.iter().enumerate())
        .filter(|(_, conjunct)| !conjunct.is_given())
        .filter_map(|(at, conjunct)| Some((at, conjunct.disjuncts()?)));
    let (Some((at, alternatives)), None) = (open.next(), open.next()) else {
        return blocks.push(block);
    };
    let equivalences =
        equivalences + usize::from(matches!(block.conjuncts[at].kind(), FormKind::Iff(..)));
    if equivalences > 2 || alternatives.len() > MOST_ALTERNATIVES {
        return blocks.push(block);
    }
    for alternative in alternatives {
        let mut case = block.clone();
        case.conjuncts[at] = alternative;
        split_into(case, equivalences, blocks);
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
