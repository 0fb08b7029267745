//! The positive cycles of the rules, as a monotone circuit for a solver to keep founded.
//!
//! A gate is founded if its condition holds, and all or one of its inputs are founded. An
//! assignment that satisfies the completion is a solution just if every true atom is founded.
//!
//! With `p <- q | a` and `q <- p`, the gate of p reads one for `q | a`. That reads the gate of q,
//! which reads p's, and a gate with no inputs whose condition is a. So only a can found the others.

use std::ops::Range;

use super::graph::{CyclicComponent, Vertex, VertexKind};
use crate::solve::sat::cnf::clauses::{Lit, TOP};
use crate::solve::sat::cnf::nodes::{Demand, Nodes};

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

    pub(super) fn add(&mut self, nodes: &mut Nodes, component: &CyclicComponent) {
        let first = self.gates.len();
        // A disjunct from outside the component becomes a gate with no inputs.
        let mut leaves = Vec::new();
        for vertex in &component.vertices {
            let start = self.inputs.len();
            for child in &vertex.children {
                if let Some(inner) = child.inner {
                    self.inputs.push(first + inner);
                } else if vertex.kind != VertexKind::And {
                    self.inputs.push(first + component.vertices.len() + leaves.len());
                    leaves.push(nodes.literal(child.formula, Demand::BOTH));
                }
            }
            self.gates.push(Gate {
                condition: condition(nodes, vertex),
                is_atom: vertex.kind == VertexKind::Atom,
                needs_all: vertex.kind == VertexKind::And,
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
        (VertexKind::Or, _) => TOP,
        (VertexKind::And, _) if open.iter().all(|child| child.inner.is_some()) => TOP,
        (VertexKind::And, [only]) => nodes.literal(only.formula, Demand::BOTH),
        _ => nodes.literal(vertex.formula, Demand::BOTH),
    }
}
