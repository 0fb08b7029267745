//! The clauses of a ladder: the order encoding of a searched term. A rung says that the term is at
//! least some value, so it holds if the term has that value or the next rung holds.
//!
//! ```text
//! the values 1, 2, 3 have the literals a, b, c
//! at least 1 = a | at least 2      at least 2 = b | c      at least 3 = c
//! ```
//!
//! By induction from the top, a rung is then the disjunction of all the literals from its own on,
//! which is what the model defines, at a few clauses for each.
//!
//! In an exclusive ladder a value also denies the next rung, as in `~a | ~(at least 2)`. No solution
//! has two of its values, so that removes none. Its rungs are tied to the values in both
//! directions, so that a bound removes values and a value sets every bound.

use super::clauses::TOP;
use super::gates::disjunction;
use super::nodes::{Demand, Nodes};
use crate::model::{FALSE, LadderGroup};

/// Says whether anything needed the ladder. If nothing did, it has no clauses.
pub(super) fn encode(nodes: &mut Nodes, ladder: LadderGroup, exclusive: bool) -> bool {
    if !nodes.needs_any(ladder.ids()) {
        return false;
    }
    let top = ladder.rung(ladder.ids().end - 1);
    for rung in ladder.rungs() {
        let above = match top.id - rung.id {
            0 => FALSE,
            1 => top.literal,
            _ => rung.id + 1,
        };
        let head = if exclusive && rung.id < top.id {
            Some((nodes.literal(rung.id, Demand::BOTH), Demand::BOTH))
        } else {
            nodes.head(rung.id)
        };
        if let Some((head, need)) = head {
            disjunction(nodes, head, need, &[rung.literal, above]);
        }
        if exclusive {
            nodes.require(TOP, [-rung.literal, -above]);
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::super::clauses::Lit;
    use super::super::nodes::record;
    use super::*;
    use crate::model::testing::ModelBuilder;

    /// The values are the atoms 2, 3 and 4. Atom 5 implies the middle rung, whose variable is 6.
    fn clauses(exclusive: bool) -> Vec<Vec<Lit>> {
        let mut builder = ModelBuilder::new(4);
        let rungs = builder.ladder(&[2, 3, 4], exclusive);
        let model = builder.model();
        record(model.last_atom, model.last_node, |nodes| {
            nodes.require(TOP, [-5, rungs[1]]);
            let read = model.read_ladders(&model.layers[0], |ladder| {
                assert!(encode(nodes, ladder, exclusive));
                Ok(())
            });
            read.unwrap();
        })
    }

    #[test]
    fn only_the_rungs_from_a_used_one_up_are_encoded() {
        assert_eq!(clauses(false), [vec![-5, 6], vec![-6, 3, 4]]);
    }

    #[test]
    fn an_exclusive_ladder_is_tied_both_ways_and_keeps_its_values_apart() {
        let lowest = [vec![-7, 2, 6], vec![7, -2], vec![7, -6], vec![-2, -6]];
        let middle = [vec![-6, 3, 4], vec![6, -3], vec![6, -4], vec![-3, -4]];
        assert_eq!(clauses(true)[1..], [lowest, middle].concat());
    }
}
