//! Unfounded sets by source pointers, as in Smodels and clasp.
//!
//! A gate has a source while it can still be founded: its condition is not false, and all or one
//! of its inputs got theirs before it. Sources so form no cycle, and stay valid on backtracking.
//! An orphan is a gate with no source whose condition is not false. An orphan atom is always listed.

use std::rc::Rc;

use super::wiring::{Wiring, slot};
use crate::solve::sat::cnf::{BOTTOM, Circuit, GateId, Lit, TOP};

/// Atoms that are all false unless one of the supports is true. None of the supports is.
pub(crate) struct UnfoundedSet {
    /// The true ones last.
    pub atoms: Vec<Lit>,
    pub supports: Rc<[Lit]>,
}

#[derive(Clone, Copy, Default)]
struct GateState {
    founded: bool,
    listed: bool,
    /// It is in the set that is being collected.
    member: bool,
    /// For a gate that needs one input, the one that founds it. Else, how many are unfounded.
    source: usize,
}

pub(crate) struct SourcePointers {
    wiring: Rc<Wiring>,
    states: Vec<GateState>,
    /// By the [`slot`] of a literal.
    is_false: Vec<bool>,
    trail: Vec<Lit>,
    levels: Vec<usize>,
    /// How much of the trail has taken its sources away.
    handled: usize,
    /// The orphans that may find a source now, and those that found none.
    orphans: Vec<GateId>,
    stranded: Vec<GateId>,
    /// The gates of the set that was last collected.
    members: Vec<GateId>,
    stack: Vec<GateId>,
}

impl UnfoundedSet {
    /// The loop formula of one of the atoms.
    pub fn clause(&self, atom: Lit) -> Vec<Lit> {
        self.supports.iter().copied().chain((atom != TOP).then_some(-atom)).collect()
    }
}

impl SourcePointers {
    pub fn new(wiring: &Rc<Wiring>) -> Self {
        let gates = 0..wiring.circuit.gates.len();
        let state = |gate| GateState {
            source: wiring.circuit.inputs(gate).len(),
            listed: true,
            ..GateState::default()
        };
        let mut is_false = vec![false; wiring.conditioned.keys()];
        is_false[slot(BOTTOM)] = true;
        Self {
            wiring: Rc::clone(wiring),
            states: gates.clone().map(state).collect(),
            is_false,
            trail: Vec::new(),
            levels: Vec::new(),
            handled: 0,
            orphans: gates.collect(),
            stranded: Vec::new(),
            members: Vec::new(),
            stack: Vec::new(),
        }
    }

    /// Loop formulas that a model breaks, given its literals on [`Wiring::variables`].
    pub fn violated_clauses(
        wiring: &Rc<Wiring>,
        model: impl Iterator<Item = Lit>,
    ) -> Vec<Vec<Lit>> {
        let mut sources = Self::new(wiring);
        model.for_each(|literal| sources.assign(literal));
        let mut clauses = Vec::new();
        while let Some(set) = sources.unfounded_set() {
            clauses.extend(set.atoms.last().map(|&atom| set.clause(atom)));
            // What only this set keeps unfounded needs no clause of its own.
            for gate in std::mem::take(&mut sources.members) {
                if sources.is_orphan(gate) && wiring.circuit.gates[gate].is_atom {
                    sources.give_source(wiring, gate);
                }
            }
        }
        clauses
    }

    pub fn value(&self, literal: Lit) -> Option<bool> {
        let (fails, holds) = (self.is_false[slot(literal)], self.is_false[slot(-literal)]);
        (fails || holds).then_some(holds)
    }

    pub fn assign(&mut self, literal: Lit) {
        if !std::mem::replace(&mut self.is_false[slot(-literal)], true) {
            self.trail.push(literal);
        }
    }

    pub fn open_level(&mut self) {
        self.levels.push(self.trail.len());
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.levels.get(level) else { return };
        let wiring = Rc::clone(&self.wiring);
        for position in kept..self.trail.len() {
            let freed = slot(-self.trail[position]);
            self.is_false[freed] = false;
            wiring.conditioned.get(freed).iter().for_each(|&gate| self.list(gate));
        }
        self.orphans.append(&mut self.stranded);
        self.levels.truncate(level);
        self.trail.truncate(kept);
        self.handled = self.handled.min(kept);
    }

    /// An unfounded set with an atom that is not false, if there is one.
    pub fn unfounded_set(&mut self) -> Option<UnfoundedSet> {
        let wiring = Rc::clone(&self.wiring);
        while let Some(&literal) = self.trail.get(self.handled) {
            self.handled += 1;
            for &gate in wiring.conditioned.get(slot(-literal)) {
                self.take_source(&wiring, gate);
            }
        }
        while let Some(gate) = self.orphans.pop() {
            self.find_source(&wiring, gate);
            if self.is_orphan(gate) {
                self.stranded.push(gate);
            } else {
                self.states[gate].listed = false;
            }
        }
        while let Some(&gate) = self.stranded.last() {
            if self.is_orphan(gate) && wiring.circuit.gates[gate].is_atom {
                return Some(self.collect(&wiring.circuit, gate));
            }
            self.states[gate].listed = false;
            self.stranded.pop();
        }
        None
    }

    fn is_blocked(&self, gate: GateId) -> bool {
        self.is_false[slot(self.wiring.circuit.gates[gate].condition)]
    }

    fn is_orphan(&self, gate: GateId) -> bool {
        !self.states[gate].founded && !self.is_blocked(gate)
    }

    fn list(&mut self, gate: GateId) {
        if !self.states[gate].listed && self.is_orphan(gate) {
            self.states[gate].listed = true;
            self.orphans.push(gate);
        }
    }

    /// Takes the source from a gate, and from all that rest on it.
    fn take_source(&mut self, wiring: &Wiring, gate: GateId) {
        if std::mem::take(&mut self.states[gate].founded) {
            self.stack.push(gate);
        }
        while let Some(lost) = self.stack.pop() {
            self.list(lost);
            for &output in wiring.outputs.get(lost) {
                let (state, needs_all) =
                    (&mut self.states[output], wiring.circuit.gates[output].needs_all);
                state.source += usize::from(needs_all);
                if (needs_all || state.source == lost) && std::mem::take(&mut state.founded) {
                    self.stack.push(output);
                }
            }
        }
    }

    fn find_source(&mut self, wiring: &Wiring, gate: GateId) {
        if !self.is_orphan(gate) {
            return;
        }
        let mut inputs = wiring.circuit.inputs(gate).iter();
        if wiring.circuit.gates[gate].needs_all {
            if self.states[gate].source == 0 {
                self.give_source(wiring, gate);
            }
        } else if let Some(&input) = inputs.find(|&&input| self.states[input].founded) {
            self.states[gate].source = input;
            self.give_source(wiring, gate);
        }
    }

    /// Founds a gate, and all that it can found in turn. Breadth first keeps the chains short.
    fn give_source(&mut self, wiring: &Wiring, gate: GateId) {
        self.states[gate].founded = true;
        self.stack.push(gate);
        let mut next = 0;
        while let Some(&founded) = self.stack.get(next) {
            next += 1;
            for &output in wiring.outputs.get(founded) {
                let (orphan, needs_all) =
                    (self.is_orphan(output), wiring.circuit.gates[output].needs_all);
                let state = &mut self.states[output];
                if needs_all {
                    state.source -= 1;
                } else if orphan {
                    state.source = founded;
                }
                if orphan && (!needs_all || state.source == 0) {
                    state.founded = true;
                    self.stack.push(output);
                }
            }
        }
        self.stack.clear();
    }

    /// The set that keeps an orphan atom unfounded. Starting again from the far end of that set
    /// leaves out most of the atoms that merely hang on the cycle.
    fn collect(&mut self, circuit: &Circuit, atom: GateId) -> UnfoundedSet {
        self.close(circuit, atom);
        let is_atom = |gate: &&GateId| circuit.gates[**gate].is_atom;
        let farthest = self.members.iter().rfind(is_atom).map_or(atom, |&gate| gate);
        self.members.iter().for_each(|&gate| self.states[gate].member = false);
        let blocked = self.close(circuit, farthest);

        // A conjunction with an input in the set is no support from outside.
        let has_member = |gate| circuit.inputs(gate).iter().any(|&input| self.states[input].member);
        let outer =
            blocked.iter().filter(|&&gate| !(circuit.gates[gate].needs_all && has_member(gate)));
        let mut supports: Vec<_> = outer.map(|&gate| circuit.gates[gate].condition).collect();
        supports.sort_unstable();
        supports.dedup();
        supports.retain(|&support| support != BOTTOM);

        self.members.iter().for_each(|&gate| self.states[gate].member = false);
        let atoms = self.members.iter().filter(is_atom);
        let mut atoms: Vec<_> = atoms.map(|&gate| circuit.gates[gate].condition).collect();
        atoms.sort_by_key(|&atom| self.value(atom));
        UnfoundedSet { atoms, supports: supports.into() }
    }

    /// Marks as members the orphans that an orphan waits for, and gives the blocked gates beyond.
    fn close(&mut self, circuit: &Circuit, start: GateId) -> Vec<GateId> {
        self.members.clear();
        self.members.push(start);
        self.states[start].member = true;
        let (mut blocked, mut next) = (Vec::new(), 0);
        while let Some(&gate) = self.members.get(next) {
            next += 1;
            let mut inputs = circuit.inputs(gate);
            if circuit.gates[gate].needs_all {
                let member = inputs.iter().position(|&input| self.states[input].member);
                let one =
                    member.or_else(|| inputs.iter().position(|&input| !self.states[input].founded));
                inputs = one.map_or(&[], |position| &inputs[position..=position]);
            }
            for &input in inputs {
                if self.is_blocked(input) {
                    blocked.push(input);
                } else if !std::mem::replace(&mut self.states[input].member, true) {
                    self.members.push(input);
                }
            }
        }
        blocked
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::TRUE;
    use crate::model::testing::ModelBuilder;
    use crate::solve::sat::cnf::{LeftToSolver, encode};

    /// The rules `2 <- 3 | 4` and `3 <- 2`.
    fn wiring() -> Rc<Wiring> {
        let mut builder = ModelBuilder::new(3);
        let bodies = builder.exists(&[vec![[3, TRUE], [4, TRUE]]]);
        builder.define(&[[2, bodies[0]], [3, 2]]);
        let left = LeftToSolver { unfounded_sets: true, ..LeftToSolver::default() };
        let (model, task) = (builder.model(), Default::default());
        let encoded = encode(&model, &task, left, Box::new(|_| Ok(()))).unwrap();
        Rc::new(Wiring::new(encoded.circuit))
    }

    #[test]
    fn a_cycle_is_unfounded_just_while_its_support_is_false() {
        let mut sources = SourcePointers::new(&wiring());
        assert!(sources.unfounded_set().is_none());
        sources.open_level();
        sources.assign(-4);
        let mut set = sources.unfounded_set().unwrap();
        set.atoms.sort_unstable();
        assert_eq!((set.atoms, &*set.supports), (vec![2, 3], &[4][..]));
        sources.backtrack(0);
        assert!(sources.unfounded_set().is_none());
    }

    #[test]
    fn a_model_that_rests_on_itself_breaks_one_loop_formula() {
        let violated =
            |model: [Lit; 3]| SourcePointers::violated_clauses(&wiring(), model.into_iter());
        assert!(matches!(&violated([2, 3, -4])[..], [one] if matches!(one[..], [4, -2 | -3])));
        assert!(violated([2, 3, 4]).is_empty() && violated([-2, -3, -4]).is_empty());
    }
}
