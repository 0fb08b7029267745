//! A circuit with its edges reversed, so that a change finds the gates that it affects.

use crate::solve::sat::cnf::{Circuit, GateId, Lit, TOP};

pub(crate) struct Wiring {
    pub circuit: Circuit,
    pub outputs: GateLists,
    /// By the [`slot`] of a literal, the gates whose condition it is.
    pub conditioned: GateLists,
}

/// Lists of gates by a number, in one allocation.
pub(crate) struct GateLists {
    starts: Vec<usize>,
    gates: Vec<GateId>,
}

/// A number for each literal. The two signs of a variable differ in the lowest bit.
pub(super) fn slot(literal: Lit) -> usize {
    2 * literal.unsigned_abs() as usize + usize::from(literal < 0)
}

impl Wiring {
    pub fn new(circuit: Circuit) -> Self {
        let gates = 0..circuit.gates.len();
        let edges =
            gates.clone().flat_map(|gate| circuit.inputs(gate).iter().map(move |&i| (i, gate)));
        let conditions = gates.clone().map(|gate| (slot(circuit.gates[gate].condition), gate));
        let slots = conditions.clone().map(|(slot, _)| slot).max().unwrap_or(0).max(slot(TOP)) | 1;
        let (outputs, conditioned) =
            (GateLists::new(gates.len(), edges), GateLists::new(slots + 1, conditions));
        Self { circuit, outputs, conditioned }
    }

    /// The variables that the circuit reads, in order.
    pub fn variables(&self) -> impl Iterator<Item = Lit> {
        let is_read = |literal| !self.conditioned.get(slot(literal)).is_empty();
        (2..(self.conditioned.keys() / 2) as Lit).filter(move |&v| is_read(v) || is_read(-v))
    }
}

impl GateLists {
    fn new(keys: usize, pairs: impl Iterator<Item = (usize, GateId)> + Clone) -> Self {
        let mut starts = vec![0; keys + 1];
        pairs.clone().for_each(|(key, _)| starts[key + 1] += 1);
        (0..keys).for_each(|key| starts[key + 1] += starts[key]);
        let (mut next, mut gates) = (starts.clone(), vec![0; starts[keys]]);
        for (key, gate) in pairs {
            gates[next[key]] = gate;
            next[key] += 1;
        }
        Self { starts, gates }
    }

    pub fn keys(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn get(&self, key: usize) -> &[GateId] {
        &self.gates[self.starts[key]..self.starts[key + 1]]
    }
}
