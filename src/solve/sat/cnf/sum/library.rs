//! Unconditional bounds on a count, by the cardinality networks of the `pindakaas` crate.
//!
//! A network sorts the literals, true ones first, so "at most 3" denies its fourth output. Its
//! clauses depend only on the two numbers. So "at most 3 of 40" is encoded once, as a template, and
//! each group copies that with its own inputs and fresh variables for the rest.

use std::collections::HashMap;

use pindakaas::constraint::linear::{Comparator, LinExp, Linear, LinearEncoder};
use pindakaas::encoder::sorting_network::SortingNetworkEncoder;
use pindakaas::{ClauseDatabase, Cnf, Encoder};

use crate::passes::Cutoff;
use crate::solve::sat::cnf::clauses::{Clauses, Lit};

/// The templates are forgotten when they hold more literals than this.
const KEPT_LITERALS: Cutoff<usize> = Cutoff { name: "template literals", usual: 1 << 22, low: 0 };

/// "At most `most` of so many literals".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub inputs: usize,
    pub most: i64,
}

#[derive(Default)]
pub(super) struct Templates {
    /// The inputs are the first variables of each.
    known: HashMap<Shape, Cnf>,
    literals: usize,
    renaming: Vec<Lit>,
}

impl Templates {
    pub fn at_most(&mut self, clauses: &mut Clauses, inputs: &[Lit], shape: Shape) {
        debug_assert_eq!(inputs.len(), shape.inputs, "a template is for other inputs");
        if self.literals > clauses.passes().cutoff(KEPT_LITERALS)
            && !self.known.contains_key(&shape)
        {
            self.known.clear();
            self.literals = 0;
        }
        let template = self.known.entry(shape).or_insert_with(|| {
            let template = shape.encode();
            self.literals += template.literals();
            template
        });
        self.renaming.clear();
        self.renaming.extend(inputs);
        self.renaming.resize_with(template.num_vars(), || clauses.fresh());
        for clause in template.iter() {
            let numbers = clause.iter().map(|&literal| i32::from(literal));
            clauses.add(numbers.map(|n| n.signum() * self.renaming[n.unsigned_abs() as usize - 1]));
        }
    }
}

impl Shape {
    fn encode(self) -> Cnf {
        let mut cnf = Cnf::default();
        let terms: Vec<_> = cnf.new_var_range(self.inputs).map(|var| (var.into(), 1)).collect();
        let bound = Linear::new(LinExp::from_terms(&terms), Comparator::LessEq, self.most);
        let encoded = LinearEncoder::<SortingNetworkEncoder>::default().encode(&mut cnf, &bound);
        debug_assert!(encoded.is_ok(), "no literal need be true");
        cnf
    }
}
