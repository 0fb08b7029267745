//! The positive cycles of the rules, as a monotone circuit for a solver to keep founded.
//!
//! A gate is founded if its condition holds, and all or one of its inputs are founded. An
//! assignment that satisfies the completion is a solution just if every true atom is founded.

use std::ops::Range;

use super::graph::{Component, Kind, Vertex};
use crate::cnf::clauses::{Lit, TOP};
use crate::cnf::nodes::{Need, Nodes};

/// A position in [`Circuit::gates`].
pub(crate) type GateId = usize;

#[derive(Clone, Debug)]
pub(crate) struct Gate {
    /// For an atom, the atom itself.
    pub condition: Lit,
    pub is_atom: bool,
    /// It needs all of its inputs, and not just one.
    pub needs_all: bool,
    inputs: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Circuit {
    pub gates: Vec<Gate>,
    inputs: Vec<GateId>,
}

impl Circuit {
    pub fn inputs(&self, gate: GateId) -> &[GateId] {
        &self.inputs[self.gates[gate].inputs.clone()]
    }

    pub(super) fn add(&mut self, nodes: &mut Nodes, component: &Component) {
        let first = self.gates.len();
        // A disjunct from outside the component becomes a gate with no inputs.
        let mut leaves = Vec::new();
        for vertex in &component.vertices {
            let start = self.inputs.len();
            for child in &vertex.children {
                if let Some(inner) = child.inner {
                    self.inputs.push(first + inner);
                } else if vertex.kind != Kind::And {
                    self.inputs.push(first + component.vertices.len() + leaves.len());
                    leaves.push(nodes.literal(child.formula, Need::BOTH));
                }
            }
            self.gates.push(Gate {
                condition: condition(nodes, vertex),
                is_atom: vertex.kind == Kind::Atom,
                needs_all: vertex.kind == Kind::And,
                inputs: start..self.inputs.len(),
            });
        }
        let leaf = |condition| Gate { condition, is_atom: false, needs_all: true, inputs: 0..0 };
        self.gates.extend(leaves.into_iter().map(leaf));
    }
}

/// A literal that covers the children from outside, without a new variable where one will do.
fn condition(nodes: &mut Nodes, vertex: &Vertex) -> Lit {
    let open = vertex.children.iter().filter(|child| nodes.value(child.formula) != Some(true));
    let open: Vec<_> = open.collect();
    match (vertex.kind, &open[..]) {
        (Kind::Or, _) => TOP,
        (Kind::And, _) if open.iter().all(|child| child.inner.is_some()) => TOP,
        (Kind::And, [only]) => nodes.literal(only.formula, Need::BOTH),
        _ => nodes.literal(vertex.formula, Need::BOTH),
    }
}
