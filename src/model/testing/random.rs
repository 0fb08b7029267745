//! Random models that have every kind of part.

use itertools::Itertools;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::builder::ModelBuilder;
use crate::model::contents::{FALSE, Literal, TRUE};

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    /// A formula of the pool, more often a late one. It is negated one time in `negated`.
    fn pick(&mut self, pool: &[Literal], negated: usize) -> Literal {
        let formula = pool[self.below(pool.len()).max(self.below(pool.len()))];
        if self.below(negated) == 0 { -formula } else { formula }
    }

    fn groups(&mut self, pool: &[Literal], count: usize, negated: usize) -> Vec<Vec<[Literal; 2]>> {
        let row = |dice: &mut Self| {
            let second = if dice.below(4) == 0 { TRUE } else { 2 + dice.below(4) as i64 };
            let second = if dice.below(3) == 0 { dice.pick(pool, negated) } else { second };
            [dice.pick(pool, negated), second]
        };
        (0..count).map(|_| (0..=self.below(3)).map(|_| row(self)).collect()).collect()
    }

    /// The atoms 2, 3 and 4 come first.
    fn terms(&mut self, pool: &[Literal]) -> Vec<[i64; 2]> {
        let spread = [1, 7, 1000][self.below(3)];
        let formulas = (2..5).chain((0..self.below(7)).map(|_| self.pick(pool, 3))).collect_vec();
        let term = |formula| [formula, 1 + self.below(spread) as i64 - spread as i64 / 3];
        formulas.into_iter().map(term).collect()
    }
}

/// A model with eight atoms. The last four may be defined, and the first three may be exclusive.
pub(crate) fn random(seed: u64, objectives: usize) -> ModelBuilder {
    let bytes = (seed + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).to_le_bytes().repeat(4);
    let mut dice = Dice(TestRng::from_seed(RngAlgorithm::ChaCha, &bytes));
    let (mut model, mut pool) = (ModelBuilder::new(8), (2..10).collect_vec());
    let negated = [3, 10, 1000][dice.below(3)];
    let inner = model.exists(&dice.groups(&pool, 2, negated));
    pool.splice(4..4, inner);
    let bodies = model.exists(&dice.groups(&pool, 4, negated));
    if dice.below(3) > 0 {
        model.define(&(6..10).zip(&bodies).map(|(head, &body)| [head, body]).collect_vec());
    }
    pool.extend(bodies);
    let exclusive = 3 * dice.below(2);
    if exclusive > 0 {
        model.require(&[[-2, -3], [-2, -4], [-3, -4]]);
        pool.extend(model.ladder(&[2, 3, 4], true));
    }
    pool.extend(model.ladder(&[(); 4].map(|()| dice.pick(&pool, 3)), false));
    let terms = dice.terms(&pool);
    let middle = terms.iter().map(|term| term[1]).sum::<i64>() / 2;
    let (low, high) =
        [(i64::MIN, middle), (middle, i64::MAX), (middle - 1, middle + 1)][dice.below(3)];
    pool.extend([model.between(&terms, exclusive, low, high); 4]);
    pool.extend(model.exists(&dice.groups(&pool, 2, 3)));
    for _ in 0..dice.below(4) {
        let second = if dice.below(2) == 0 { FALSE } else { dice.pick(&pool, 2) };
        model.require(&[[dice.pick(&pool, 3), second]]);
    }
    (0..objectives).for_each(|_| model.minimise(&dice.terms(&pool), exclusive));
    model
}
