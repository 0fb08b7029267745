//! The clauses of conjunctions and disjunctions. A conjunction gets a variable only where it is
//! one choice among several: under a negation, or alone in its group, it is written out in place.

use super::clauses::{Lit, TOP};
use super::groups::Group;
use super::nodes::{Need, Nodes};
use crate::ground::Layer;
use crate::model::{FALSE, Literal, TRUE};

/// Encodes the disjunction of a group of an `Exists` layer, then the conjunctions of its rows.
pub(super) fn exists(nodes: &mut Nodes, layer: &Layer, group: Group, choices: &mut Vec<Literal>) {
    let rows = (layer.first + group.start..).zip(group.rows());
    if let Some((head, need)) = nodes.head(layer.first + layer.rows + group.start) {
        if group.rows().len() == 1 {
            conjunction(nodes, head, need, group.cells);
        } else if need.positive() {
            choices.clear();
            choices.extend(rows.clone().map(|(id, row)| folded(nodes, id, row)));
            disjunction(nodes, head, need, choices);
        } else {
            group.rows().for_each(|row| conjunction(nodes, head, Need::NEGATIVE, row));
        }
    }
    for (id, row) in rows {
        if let Some((head, need)) = nodes.head(id) {
            conjunction(nodes, head, need, row);
        }
    }
}

/// Encodes a group of a `Ladder` layer. An exclusive one is channelled in full, so that a bound
/// removes values and a value sets every bound. Says whether anything needed the group.
pub(super) fn ladder(nodes: &mut Nodes, layer: &Layer, group: Group, exclusive: bool) -> bool {
    let (first, count) = (layer.first + group.start, group.rows().len() as i64);
    if !nodes.needs_any(first, count) {
        return false;
    }
    let literal = |id: i64| group.cells[(id - first) as usize * group.width + 1];
    let last = first + count - 1;
    for id in first..=last {
        let above = match last - id {
            0 => FALSE,
            1 => literal(last),
            _ => id + 1,
        };
        let head = if exclusive && id < last {
            Some((nodes.literal(id, Need::BOTH), Need::BOTH))
        } else {
            nodes.head(id)
        };
        if let Some((head, need)) = head {
            disjunction(nodes, head, need, &[literal(id), above]);
        }
        if exclusive {
            nodes.require(TOP, [-literal(id), -above]);
        }
    }
    true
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

fn conjunction(nodes: &mut Nodes, head: Lit, need: Need, children: &[Literal]) {
    if need.positive() {
        children.iter().for_each(|&child| nodes.require(head, [child]));
    }
    if need.negative() {
        nodes.require(-head, children.iter().map(|child| -child));
    }
}

fn disjunction(nodes: &mut Nodes, head: Lit, need: Need, children: &[Literal]) {
    if need.positive() {
        nodes.require(head, children.iter().copied());
    }
    if need.negative() {
        children.iter().for_each(|&child| nodes.require(-head, [-child]));
    }
}
