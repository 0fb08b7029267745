//! What recursive rules ask beyond their completion: no truth may rest on itself.
//!
//! Only a strongly connected component of the rules can break that. One without negation is left
//! to the solver's search for unfounded sets, where there is one. Any other gets levels.

mod circuit;
mod graph;
mod levels;

pub(crate) use circuit::{Circuit, GateId};

use super::nodes::Nodes;
use crate::diagnostic::Result;
use crate::engine::Workspace;
use crate::ground::{Recursion, Store};

pub(super) fn encode(
    store: &Store,
    workspace: &Workspace,
    recursion: &Recursion,
    nodes: &mut Nodes,
    mut circuit: Option<&mut Circuit>,
) -> Result<()> {
    for component in graph::components(store, workspace, recursion)? {
        workspace.control().check()?;
        match &mut circuit {
            Some(circuit) if !component.has_negation() => circuit.add(nodes, &component),
            _ => levels::encode(nodes, &component),
        }
    }
    Ok(())
}
