//! The dependency graph of ground rules, and its cycles.
//!
//! Negation is pushed down to the atoms: a negated disjunction is a vertex of its own, and is a
//! conjunction. Nothing else is simplified, because bodies are read in three values.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::cnf::groups::each_group;
use crate::diagnostic::Result;
use crate::engine::Workspace;
use crate::ground::{Layer, Recursion, Store};
use crate::model::{Literal, TRUE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A defined atom. Its one child is its body.
    Atom,
    And,
    Or,
}

#[derive(Debug)]
pub(super) struct Vertex {
    pub formula: Literal,
    pub kind: Kind,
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
pub(super) struct Component {
    pub vertices: Vec<Vertex>,
}

impl Component {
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
    store: &Store,
    workspace: &Workspace,
    recursion: &Recursion,
) -> Result<Vec<Component>> {
    let mut vertices = reachable(store, workspace, recursion)?;
    let mut graph = DiGraph::<(), ()>::with_capacity(vertices.len(), vertices.len());
    vertices.iter().for_each(|_| _ = graph.add_node(()));
    for (from, vertex) in vertices.iter().enumerate() {
        for to in vertex.children.iter().filter_map(|child| child.inner) {
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
    }
    workspace.control().check()?;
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
        Component { vertices: renumbered.collect() }
    });
    Ok(components.collect())
}

/// The heads and all the gates below them. `inner` is a position in the whole list.
fn reachable(store: &Store, workspace: &Workspace, recursion: &Recursion) -> Result<Vec<Vertex>> {
    let layers =
        recursion.layers.iter().map(|layer| Gates::read(workspace, &store.layers[layer.0]));
    let mut layers = layers.collect::<Result<Vec<_>>>()?;
    layers.retain(|gates| gates.layer.rows > 0);
    layers.sort_by_key(|gates| gates.layer.first);

    // By the signed id, one more than its vertex's position.
    let mut known = vec![0_u32; 2 * (store.last_node.max(store.last_atom) as usize + 1)];
    let slot = |formula: Literal| 2 * formula.unsigned_abs() as usize + usize::from(formula < 0);
    let mut vertices = Vec::new();
    workspace.stream(&recursion.query, |batch| {
        for (&head, &body) in batch.columns[0].iter().zip(batch.columns[1]) {
            let children = vec![Child { formula: body, inner: None }];
            vertices.push(Vertex { formula: head, kind: Kind::Atom, children });
            known[slot(head)] = vertices.len() as u32;
            known[slot(-head)] = vertices.len() as u32;
        }
        Ok(())
    })?;

    let mut next = 0;
    while next < vertices.len() {
        for position in 0..vertices[next].children.len() {
            let formula = vertices[next].children[position].formula;
            let after = layers.partition_point(|gates| gates.layer.first <= formula.abs());
            if known[slot(formula)] == 0
                && let Some(gate) = layers[..after].last().and_then(|gates| gates.vertex(formula))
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

/// An `Exists` layer, in memory.
struct Gates<'a> {
    layer: &'a Layer,
    cells: Vec<Literal>,
    width: usize,
    /// By the row, how many rows the group has that starts there.
    lengths: Vec<usize>,
}

impl<'a> Gates<'a> {
    fn read(workspace: &Workspace, layer: &'a Layer) -> Result<Self> {
        let lengths = vec![0; layer.rows as usize];
        let mut gates = Self { layer, cells: Vec::new(), width: 1, lengths };
        each_group(workspace, layer, |group| {
            gates.cells.extend(group.cells);
            gates.width = group.width;
            gates.lengths[group.start as usize] = group.rows().len();
            Ok(())
        })?;
        Ok(gates)
    }

    /// The gate of a formula, if its id is in this layer.
    fn vertex(&self, formula: Literal) -> Option<Vertex> {
        let offset = (formula.abs() - self.layer.first) as usize;
        let child = |child: Literal| Child { formula: child * formula.signum(), inner: None };
        let (conjunction, children) = match offset.checked_sub(self.lengths.len()) {
            None => (true, self.conjuncts(offset).map(child).collect()),
            Some(start) => {
                let rows = start..start + self.lengths.get(start)?;
                (false, rows.map(|row| child(self.row(row))).collect())
            }
        };
        let kind = if conjunction == (formula > 0) { Kind::And } else { Kind::Or };
        Some(Vertex { formula, kind, children })
    }

    fn conjuncts(&self, row: usize) -> impl Iterator<Item = Literal> {
        self.cells[row * self.width..][..self.width].iter().copied().filter(|&cell| cell != TRUE)
    }

    fn row(&self, row: usize) -> Literal {
        let mut conjuncts = self.conjuncts(row);
        let first = conjuncts.next().unwrap_or(TRUE);
        if conjuncts.next().is_some() { self.layer.first + row as i64 } else { first }
    }
}
