//! What a small model means, worked out on every assignment. It never reads the model's rows.

use std::collections::HashMap;

use crate::model::contents::{Literal, TRUE};

pub(super) enum KnownNode {
    And(Vec<Literal>),
    Or(Vec<Literal>),
    /// Literals with their weights, and the two bounds.
    Between(Vec<[i64; 2]>, i64, i64),
}

#[derive(Default)]
pub(crate) struct BruteForce {
    pub(super) last_atom: i64,
    pub(super) nodes: HashMap<i64, KnownNode>,
    pub(super) clauses: Vec<Vec<Literal>>,
    pub(super) rules: Vec<[Literal; 2]>,
    pub(super) costs: Vec<Vec<[i64; 2]>>,
}

impl BruteForce {
    /// The atoms that occur positively are read in `positive`, and the others in `negative`.
    fn holds(&self, formula: Literal, positive: u64, negative: u64) -> bool {
        if formula < 0 {
            return !self.holds(-formula, negative, positive);
        }
        let holds = |child: &Literal| self.holds(*child, positive, negative);
        match self.nodes.get(&formula) {
            None => formula == TRUE || positive >> formula & 1 == 1,
            Some(KnownNode::And(children)) => children.iter().all(holds),
            Some(KnownNode::Or(children)) => children.iter().any(holds),
            Some(KnownNode::Between(terms, low, high)) => {
                (*low..=*high).contains(&self.total(terms, positive))
            }
        }
    }

    fn total(&self, terms: &[[i64; 2]], atoms: u64) -> i64 {
        terms.iter().filter(|term| self.holds(term[0], atoms, atoms)).map(|term| term[1]).sum()
    }

    /// By the alternating fixpoint.
    fn is_well_founded(&self, atoms: u64) -> bool {
        let parameters = self.rules.iter().fold(atoms, |rest, rule| rest & !(1 << rule[0]));
        let least = |assumed: u64| {
            self.rules.iter().fold(parameters, |derived, _| {
                let fired = self.rules.iter().filter(|rule| self.holds(rule[1], derived, assumed));
                fired.fold(derived, |more, rule| more | 1 << rule[0])
            })
        };
        let certain = self.rules.iter().fold(parameters, |certain, _| least(least(certain)));
        certain == atoms && least(certain) == atoms
    }

    pub fn costs(&self, atoms: u64) -> Vec<i64> {
        self.costs.iter().map(|terms| self.total(terms, atoms)).collect()
    }

    /// Each is a set of bits, by the atoms' ids.
    pub fn solutions(&self) -> Vec<u64> {
        let satisfies = |&atoms: &u64| {
            self.clauses.iter().all(|clause| clause.iter().any(|&l| self.holds(l, atoms, atoms)))
        };
        let all = (0..1 << (self.last_atom - 1)).map(|bits| bits << 2);
        all.filter(satisfies).filter(|&atoms| self.is_well_founded(atoms)).collect()
    }
}
