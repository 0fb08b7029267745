//! The optimisations. Each can be switched off, and the solutions stay the same.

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
    Hashing "hashing": "Prove by hashes that a table has no repeated rows",
    Bounds "bounds": "Narrow each searched symbol to the tuples that the sentences leave possible",
    Relevance "relevance": "For one solution, keep only the atoms of a large symbol that some constraint could need",
    Splitting "splitting": "Split a sentence into cases, each row of which is one clause",
    Clausal "clausal": "Phrase a searched term so that its sentence becomes clauses, with no nodes",
    DefinedSums "defined-sums": "Compare a function that is defined as a sum with that sum, and not with each value",
    Decomposition "decomposition": "Push quantifiers inward, along a tree decomposition",
    Symmetry "symmetry": "Ground a constraint on a pair once, not once for each order",
    AtMostOne "at-most-one": "Ground a pairwise at-most-one or all-different as one group",
    Integers "integers": "Search for a number with many values as one integer variable, not as an atom for each value",
    Arithmetic "arithmetic": "Ground a product, a quotient, an extreme or an `if` as one number, not for each combination of values",
    Order "order": "Compare searched numbers through an order encoding",
    Transitivity "transitivity": "Ground a sentence that puts searched terms in order on neighbours, not on all pairs",
    Support "support": "State an equation among a few searched terms by its support clauses",
    Inlining "inlining": "Optimise the sum that a constant is said to equal, in place of the constant",
    Contexts "contexts": "Ground a subformula only where the guard around it holds",
    HiddenGuards "hidden-guards": "Take a guard from the given part of a universal",
    Rolling "rolling": "Ground the alike parts of a long formula as one, over a table of their constants",
    Grids "grids": "Number the atoms of a dense symbol by arithmetic, in place of a table",
    Spreading "spreading": "Add a short range to a join's rows after they are sorted",
    Sharing "sharing": "Ground equal subformulas once",
    RecursiveQuery "recursive-query": "Evaluate linear recursion in one recursive query",
    Naming "naming": "Read an integer variable that an equation defines as the other side of that equation",
    Polarity "polarity": "Encode only the polarity of a node that is used",
    Folding "folding": "Put a constant for a node that a clause of its own asserts",
    LadderCover "ladder-cover": "Leave out an at-most-one that an order encoding already states",
    UnfoundedSets "unfounded-sets": "Find unfounded sets inside the solver, in place of a level encoding",
    Cores "cores": "Optimise from below, by cores, as well as by improving solutions",
    Stratification "stratification": "Seek cores among the heaviest costs first",
    Hardening "hardening": "Forbid a cost that is greater than the gap to the best solution",
    Shrinking "shrinking": "Drop from a core what a short search shows that it does not need",
    Windows "windows": "Seek cores among a part of the costs at a time, where those are many",
    CheapFirst "cheap-first": "Try what costs nothing first, for the first solution",
    Regions "regions": "Split the search space as solutions are listed, so that their clauses can be dropped",
}

/// The passes that are on. By default, all are.
#[derive(Clone, Debug, Default)]
pub(crate) struct Passes {
    /// A bit for each pass.
    off: u64,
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
        self.off |= 1 << pass as u32;
    }

    pub fn has(&self, pass: Pass) -> bool {
        self.off & 1 << pass as u32 == 0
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
