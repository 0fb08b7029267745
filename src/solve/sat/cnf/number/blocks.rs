//! Adds up long ladders in two parts: their whole blocks of some size, and what is left over.
//!
//! ```text
//! a + b + c  =  16 * (a / 16 + b / 16 + c / 16)  +  (a % 16 + b % 16 + c % 16)
//! ```
//!
//! Adding two ladders takes a clause for each pair of values. With blocks of about the square root
//! of their length, it takes a few for each value. Bounds still pass from one ladder to the others,
//! at first to within a block, which an adder does not do.

use itertools::Itertools;

use super::spelling::SpeltNumber;
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit};
use crate::solve::sat::cnf::nodes::Demand;
use crate::solve::sat::cnf::sum::{Sum, Total, Tree, Unary, WeightedLit};

/// A sum of ladders, whose bounds are at most `ceiling`.
pub(super) struct BlockedSum {
    ladders: Vec<Unary>,
    block: i128,
    ceiling: i128,
}

impl BlockedSum {
    pub fn new(clauses: &mut Clauses, sum: &Sum, ceiling: i128) -> Self {
        let ladders = sum.parts().map(|part| Unary::of(clauses, part)).collect_vec();
        let longest = ladders.iter().flat_map(|it| it.steps().last()).map(|it| it.weight).max();
        Self { ladders, block: longest.unwrap_or(0).min(ceiling).isqrt().max(2), ceiling }
    }

    /// About how many clauses it takes in one polarity.
    pub fn size(&self) -> i128 {
        let mut rests = Sum::default();
        for ladder in &self.ladders {
            let literal = ladder.steps()[ladder.steps().len() - 1].literal;
            let steps = self.rests_of(ladder).into_iter().tuple_windows();
            rests
                .add_ladder(steps.map(|(below, own)| WeightedLit { literal, weight: own - below }));
        }
        let trees = self.trees(&rests, |tree| tree.unary_clauses());
        let values = self.ladders.iter().map(|ladder| ladder.steps().len() as i128);
        trees.into_iter().flatten().chain(values).fold(0, i128::saturating_add)
    }

    /// Two counters that add up to the sum.
    pub fn addends(&self, clauses: &mut Clauses, need: Demand) -> [Unary; 2] {
        let mut rests = Sum::default();
        self.ladders.iter().for_each(|ladder| self.rest(clauses, ladder).add_to(&mut rests));
        let counters = self.trees(&rests, |tree| tree.build(clauses, need, i128::MAX));
        let [blocks, rests] = counters.map(|counter| match counter {
            Some(Total::Unary(counter)) => counter,
            _ => Unary::bit(BOTTOM),
        });
        let step = |step: &WeightedLit| WeightedLit { weight: step.weight * self.block, ..*step };
        [Unary::with_steps(blocks.steps().iter().map(step).collect()), rests]
    }

    /// Works on the tree of the blocks and on that of the rests, unless that has no terms.
    fn trees<T>(&self, rests: &Sum, mut work: impl FnMut(Tree) -> T) -> [Option<T>; 2] {
        let whole = (self.ceiling + self.block - 1) / self.block;
        [(&self.blocks(), whole), (rests, self.ceiling)].map(|(sum, ceiling)| {
            (!sum.terms.is_empty())
                .then(|| work(Tree::new(sum.parts(), 1..=ceiling.min(sum.most()))))
        })
    }

    /// The steps of a ladder, block by block.
    fn runs<'a>(&self, ladder: &'a Unary) -> impl Iterator<Item = &'a [WeightedLit]> {
        ladder.steps().chunk_by(|one, other| one.weight / self.block == other.weight / self.block)
    }

    /// The whole blocks of each ladder. Those are steps that it has already.
    fn blocks(&self) -> Sum {
        let mut blocks = Sum::default();
        for ladder in &self.ladders {
            let starts = self.runs(ladder).map(|run| run[0]).tuple_windows();
            blocks.add_ladder(starts.map(|(below, own)| {
                let weight = own.weight / self.block - below.weight / self.block;
                WeightedLit { weight, ..own }
            }));
        }
        blocks
    }

    fn rests_of(&self, ladder: &Unary) -> Vec<i128> {
        ladder.steps().iter().map(|step| step.weight % self.block).sorted().dedup().collect()
    }

    /// Within a block, the rest rises with the ladder.
    fn rest(&self, clauses: &mut Clauses, ladder: &Unary) -> SpeltNumber {
        let values = self.rests_of(ladder);
        let rest = SpeltNumber::among(clauses, values.iter().copied());
        let steps = rest.as_ordered().map_or(&[][..], Unary::steps);
        let at_least = |bound: i128| -> Lit {
            steps.get(values.partition_point(|&it| it < bound)).map_or(BOTTOM, |it| it.literal)
        };
        for run in self.runs(ladder) {
            let beyond = ladder.at_least(run[run.len() - 1].weight + 1);
            for step in run {
                let (own, above) = (step.weight % self.block, ladder.at_least(step.weight + 1));
                clauses.add([-step.literal, beyond, at_least(own)]);
                clauses.add([-run[0].literal, above, -at_least(own + 1)]);
            }
        }
        rest
    }
}
