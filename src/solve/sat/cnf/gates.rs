//! The clauses of conjunctions and disjunctions, after Tseitin. A conjunction gets a variable only
//! where it is one choice among several: under a negation, or alone in its group, it is written
//! out in place.
//!
//! ```text
//! (a & b) | c, asserted:    x | c    ~x | a    ~x | b
//! (a & b) | c, denied:      ~a | ~b    ~c
//! ```
//!
//! Each clause is one half of a gate's definition, and `nodes` says which halves are relied on.
//! Writing a conjunction out in place only resolves its variable away, so the models stay the
//! same on all other variables.

use super::clauses::Lit;
use super::nodes::{Demand, Nodes};
use crate::model::{FALSE, GateGroup, Literal, TRUE};

/// Encodes the disjunction of a group, then its conjunctions. `choices` is a buffer.
pub(super) fn encode(nodes: &mut Nodes, group: GateGroup, choices: &mut Vec<Literal>) {
    if let Some((head, need)) = nodes.head(group.id) {
        if let Some(literals) = group.only() {
            conjunction(nodes, head, need, literals);
        } else if need.positive() {
            choices.clear();
            choices.extend(group.conjunctions().map(|row| folded(nodes, row.id, row.literals)));
            disjunction(nodes, head, need, choices);
        } else {
            for row in group.conjunctions() {
                conjunction(nodes, head, Demand::NEGATIVE, row.literals);
            }
        }
    }
    for row in group.conjunctions() {
        if let Some((head, need)) = nodes.head(row.id) {
            conjunction(nodes, head, need, row.literals);
        }
    }
}

/// The conjunction `id` of a row, or something simpler where values are known.
fn folded(nodes: &Nodes, id: i64, row: &[Literal]) -> Literal {
    let mut formula = TRUE;
    for &conjunct in row {
        match nodes.value(conjunct) {
            Some(true) => {}
            Some(false) => return FALSE,
            None if formula == TRUE || formula == conjunct => formula = conjunct,
            None => formula = id,
        }
    }
    formula
}

fn conjunction(nodes: &mut Nodes, head: Lit, need: Demand, children: &[Literal]) {
    if need.positive() {
        children.iter().for_each(|&child| nodes.require(head, [child]));
    }
    if need.negative() {
        nodes.require(-head, children.iter().map(|child| -child));
    }
}

pub(super) fn disjunction(nodes: &mut Nodes, head: Lit, need: Demand, children: &[Literal]) {
    if need.positive() {
        nodes.require(head, children.iter().copied());
    }
    if need.negative() {
        children.iter().for_each(|&child| nodes.require(-head, [-child]));
    }
}

#[cfg(test)]
mod tests {
    use super::super::clauses::TOP;
    use super::super::nodes::record;
    use super::*;
    use crate::model::testing::ModelBuilder;

    /// Node 7 is `(2 & 3) | 4`.
    fn under(clause: &[Literal]) -> Vec<Vec<Lit>> {
        let mut builder = ModelBuilder::new(3);
        builder.exists(&[vec![[2, 3], [4, TRUE]]]);
        let model = builder.model();
        record(model.last_atom, model.last_node, |nodes| {
            nodes.require(TOP, clause.iter().copied());
            let read = model.read_gates(&model.layers[0], |group| {
                encode(nodes, group, &mut Vec::new());
                Ok(())
            });
            read.unwrap();
        })
    }

    #[test]
    fn a_conjunction_among_choices_gets_a_variable() {
        assert_eq!(under(&[7]), [[5, 4], [-5, 2], [-5, 3]]);
    }

    #[test]
    fn a_denied_disjunction_needs_no_variable() {
        assert_eq!(under(&[-7]), [vec![-2, -3], vec![-4]]);
    }

    #[test]
    fn a_gate_that_no_clause_names_costs_nothing() {
        assert_eq!(under(&[2, 3]), [[2, 3]]);
    }
}
