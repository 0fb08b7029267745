//! The optimisations. Each can be switched off, and the solutions stay the same.

use std::collections::BTreeSet;

use clap::ValueEnum;

/// One optimisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub(crate) enum Pass {
    /// Narrow each searched symbol to the tuples that the sentences leave possible.
    Bounds,
    /// Push quantifiers inward, along a tree decomposition.
    Decomposition,
    /// Ground a constraint on a pair once, not once for each order.
    Symmetry,
    /// Ground a pairwise at-most-one or all-different as one group.
    AtMostOne,
    /// Compare searched numbers through an order encoding.
    Order,
    /// Ground a sentence that puts searched terms in order on neighbours, not on all pairs.
    Transitivity,
    /// State an equation among a few searched terms by its support clauses.
    Support,
    /// Optimise the sum that a constant is said to equal, in place of the constant.
    Inlining,
    /// Ground equal subformulas once.
    Sharing,
    /// Evaluate linear recursion in one recursive query.
    RecursiveQuery,
    /// Encode only the polarity of a node that is used.
    Polarity,
    /// Find unfounded sets inside the solver, in place of a level encoding.
    UnfoundedSets,
    /// Optimise from below, by cores, as well as by improving solutions.
    Cores,
}

/// The passes that are on. By default, all are.
#[derive(Clone, Debug, Default)]
pub(crate) struct Passes {
    off: BTreeSet<Pass>,
}

impl Passes {
    pub fn disable(&mut self, pass: Pass) {
        self.off.insert(pass);
    }

    pub fn has(&self, pass: Pass) -> bool {
        !self.off.contains(&pass)
    }
}
