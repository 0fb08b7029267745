//! The optimisations. Each can be switched off, and the solutions stay the same.

use std::collections::BTreeSet;

/// Declares each pass once: its variant, its name under `--disable`, and what it does.
macro_rules! passes {
    ($($pass:ident $name:literal: $description:literal,)*) => {
        /// One optimisation.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Pass {
            $(#[doc = $description] $pass,)*
        }

        impl Pass {
            pub const ALL: &[Self] = &[$(Self::$pass),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$pass => $name,)* }
            }

            pub fn description(self) -> &'static str {
                match self { $(Self::$pass => $description,)* }
            }
        }
    };
}

passes! {
    Bounds "bounds": "Narrow each searched symbol to the tuples that the sentences leave possible",
    Relevance "relevance": "For one solution, keep only the atoms of a large symbol that some constraint could need",
    Decomposition "decomposition": "Push quantifiers inward, along a tree decomposition",
    Symmetry "symmetry": "Ground a constraint on a pair once, not once for each order",
    AtMostOne "at-most-one": "Ground a pairwise at-most-one or all-different as one group",
    Order "order": "Compare searched numbers through an order encoding",
    Transitivity "transitivity": "Ground a sentence that puts searched terms in order on neighbours, not on all pairs",
    Support "support": "State an equation among a few searched terms by its support clauses",
    Inlining "inlining": "Optimise the sum that a constant is said to equal, in place of the constant",
    Sharing "sharing": "Ground equal subformulas once",
    RecursiveQuery "recursive-query": "Evaluate linear recursion in one recursive query",
    Polarity "polarity": "Encode only the polarity of a node that is used",
    UnfoundedSets "unfounded-sets": "Find unfounded sets inside the solver, in place of a level encoding",
    Cores "cores": "Optimise from below, by cores, as well as by improving solutions",
}

impl clap::ValueEnum for Pass {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(self.name().into())
    }
}

/// The passes that are on. By default, all are.
#[derive(Clone, Debug, Default)]
pub(crate) struct Passes {
    off: BTreeSet<Pass>,
    /// The seed that picks the cutoffs to lower, in a test.
    lowering: Option<u64>,
}

/// A size at which one plan gives way to another. Both plans give the same solutions.
///
/// The plan for large inputs would go untested on small ones, so tests put `low` for `usual`.
#[derive(Clone, Copy)]
pub(crate) struct Cutoff<T> {
    /// It is unique, and decides with the seed whether this one is lowered.
    pub name: &'static str,
    pub usual: T,
    pub low: T,
}

impl Passes {
    pub fn disable(&mut self, pass: Pass) {
        self.off.insert(pass);
    }

    pub fn has(&self, pass: Pass) -> bool {
        !self.off.contains(&pass)
    }

    /// Seed 0 lowers every cutoff, and any other about half of them.
    pub fn lower_cutoffs(&mut self, seed: u64) {
        self.lowering = Some(seed);
    }

    pub fn cutoff<T>(&self, cutoff: Cutoff<T>) -> T {
        let mix =
            |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let is_lowered = |seed| seed == 0 || cutoff.name.bytes().fold(seed, mix) >> 63 == 0;
        if self.lowering.is_some_and(is_lowered) { cutoff.low } else { cutoff.usual }
    }
}
