//! What recursive rules ask beyond their completion: no truth may rest on itself.
//!
//! Only a strongly connected component of the rules can break that. One without negation is left
//! to the solver's search for unfounded sets, where there is one. Any other gets levels.

mod circuit;
mod graph;
mod levels;

pub(crate) use circuit::{Circuit, GateId};

use super::nodes::Nodes;
use crate::control::Control;
use crate::diagnostic::Result;
use crate::model::{GroundRules, Model};

/// With a circuit, the components without negation are added to that.
pub(super) fn encode(
    model: &Model,
    control: &Control,
    rules: &GroundRules,
    nodes: &mut Nodes,
    mut circuit: Option<&mut Circuit>,
) -> Result<()> {
    let (mut by_unfounded_sets, mut by_levels) = (0_usize, 0_usize);
    for component in graph::components(model, control, rules)? {
        control.check()?;
        match &mut circuit {
            Some(circuit) if !component.has_negation() => {
                circuit.add(nodes, &component);
                by_unfounded_sets += 1;
            }
            _ => {
                levels::encode(nodes, &component);
                by_levels += 1;
            }
        }
    }
    let at = model.span(rules.origin);
    tracing::debug!(%at, by_unfounded_sets, by_levels, "forbade the cycles of recursive components");
    Ok(())
}
