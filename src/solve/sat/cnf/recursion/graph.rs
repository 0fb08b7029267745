//! The dependency graph of ground rules, and its cycles.
//!
//! Negation is pushed down to the atoms: a negated disjunction is a vertex of its own, and is a
//! conjunction. Nothing else is simplified, because bodies are read in three values.
//!
//! The rules `p <- q | a`, `q <- p` and `r <- p` have one cycle, through p, `q | a` and q. The atom r
//! is on none, so its completion says all there is to say.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::control::Control;
use crate::diagnostic::Result;
use crate::model::{GateTable, GroundRules, Literal, Model};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum VertexKind {
    /// A defined atom. Its one child is its body.
    Atom,
    And,
    Or,
}

#[derive(Debug)]
pub(super) struct Vertex {
    pub formula: Literal,
    pub kind: VertexKind,
    pub children: Vec<Child>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Child {
    pub formula: Literal,
    /// Its position, if it is in the same component. For a negated atom, that of the atom.
    pub inner: Option<usize>,
}

/// Vertices that all depend on each other.
#[derive(Debug)]
pub(super) struct CyclicComponent {
    pub vertices: Vec<Vertex>,
}

impl CyclicComponent {
    pub fn is_negation(&self, child: &Child) -> bool {
        child.inner.is_some_and(|inner| self.vertices[inner].formula != child.formula)
    }

    pub fn has_negation(&self) -> bool {
        self.vertices
            .iter()
            .flat_map(|vertex| &vertex.children)
            .any(|child| self.is_negation(child))
    }
}

/// The components that have a cycle.
pub(super) fn components(
    model: &Model,
    control: &Control,
    rules: &GroundRules,
) -> Result<Vec<CyclicComponent>> {
    let mut vertices = reachable(model, rules)?;
    let mut graph = DiGraph::<(), ()>::with_capacity(vertices.len(), vertices.len());
    vertices.iter().for_each(|_| _ = graph.add_node(()));
    for (from, vertex) in vertices.iter().enumerate() {
        for to in vertex.children.iter().filter_map(|child| child.inner) {
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
    }
    control.check()?;
    let mut cycles = kosaraju_scc(&graph);
    cycles.retain(|members| members.len() > 1 || graph.contains_edge(members[0], members[0]));

    let mut places = vec![None; vertices.len()];
    let components = cycles.into_iter().enumerate().map(|(number, mut members)| {
        members.sort_unstable();
        for (position, member) in members.iter().enumerate() {
            places[member.index()] = Some((number, position));
        }
        let renumbered = members.iter().map(|member| {
            let vertex = &mut vertices[member.index()];
            for child in &mut vertex.children {
                let place = child.inner.and_then(|target| places[target]);
                child.inner = place.filter(|place| place.0 == number).map(|place| place.1);
            }
            Vertex { children: std::mem::take(&mut vertex.children), ..*vertex }
        });
        CyclicComponent { vertices: renumbered.collect() }
    });
    Ok(components.collect())
}

/// The heads and all the gates below them. `inner` is a position in the whole list.
fn reachable(model: &Model, rules: &GroundRules) -> Result<Vec<Vertex>> {
    let layers = rules.layers.iter().map(|&id| model.layer(id)).filter(|layer| layer.rows > 0);
    let mut layers =
        layers.map(|layer| GateTable::read(model, layer)).collect::<Result<Vec<_>>>()?;
    layers.sort_by_key(|gates| gates.first);

    // By the signed id, one more than its vertex's position.
    let mut known = vec![0_u32; 2 * (model.last_node as usize + 1)];
    let slot = |formula: Literal| 2 * formula.unsigned_abs() as usize + usize::from(formula < 0);
    let mut vertices = Vec::new();
    model.read_rules(rules, |rule| {
        let children = vec![Child { formula: rule.body, inner: None }];
        vertices.push(Vertex { formula: rule.head, kind: VertexKind::Atom, children });
        known[slot(rule.head)] = vertices.len() as u32;
        known[slot(-rule.head)] = vertices.len() as u32;
    })?;

    let mut next = 0;
    while next < vertices.len() {
        for position in 0..vertices[next].children.len() {
            let formula = vertices[next].children[position].formula;
            let after = layers.partition_point(|gates| gates.first <= formula.abs());
            if known[slot(formula)] == 0
                && let Some(gate) = layers[..after].last().and_then(|gates| vertex(gates, formula))
            {
                vertices.push(gate);
                known[slot(formula)] = vertices.len() as u32;
            }
            vertices[next].children[position].inner =
                (known[slot(formula)] as usize).checked_sub(1);
        }
        next += 1;
    }
    Ok(vertices)
}

/// The gate of a formula, if its id is in this layer.
fn vertex(gates: &GateTable, formula: Literal) -> Option<Vertex> {
    let child = |child: Literal| Child { formula: child * formula.signum(), inner: None };
    let (conjunction, children) = match gates.conjuncts(formula.abs()) {
        Some(conjuncts) => (true, conjuncts.map(child).collect()),
        None => (false, gates.disjuncts(formula.abs())?.map(child).collect()),
    };
    let kind = if conjunction == (formula > 0) { VertexKind::And } else { VertexKind::Or };
    Some(Vertex { formula, kind, children })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::TRUE;
    use crate::model::testing::ModelBuilder;

    /// The formulas of each component, and whether it has a negation. Node 8 is `3 | 5`.
    fn cycles(rules: &[[Literal; 2]]) -> Vec<(Vec<Literal>, bool)> {
        let mut builder = ModelBuilder::new(4);
        builder.exists(&[vec![[3, TRUE], [5, TRUE]]]);
        builder.define(rules);
        let model = builder.model();
        let found = components(&model, &Control::default(), &model.recursions[0]).unwrap();
        let formulas = |one: &CyclicComponent| one.vertices.iter().map(|v| v.formula).collect();
        found.iter().map(|one| (formulas(one), one.has_negation())).collect()
    }

    #[test]
    fn only_what_lies_on_a_cycle_is_in_a_component() {
        assert_eq!(cycles(&[[2, 8], [3, 2], [4, 2]]), [(vec![2, 3, 8], false)]);
        assert_eq!(cycles(&[[2, 8], [4, 2]]), []);
    }

    #[test]
    fn a_negated_gate_passes_its_negation_down() {
        assert_eq!(cycles(&[[2, -8], [3, 2]]), [(vec![2, 3, -8], true)]);
    }
}
