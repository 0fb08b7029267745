//! The best solution so far, which both sides of an optimisation improve.

use super::session::{SatSession, WorkerReport};
use crate::solve::assignment::Assignment;
use crate::solve::sat::cnf::Sum;

pub(super) struct Best<'a> {
    costs: &'a [Sum],
    pub model: Assignment,
    /// What the parts of each cost add up to.
    values: Vec<i128>,
    /// The cost that is being made small. Those before it are fixed.
    pub rank: usize,
}

impl<'a> Best<'a> {
    /// Reports the first solution.
    pub fn new(session: &SatSession, costs: &'a [Sum], model: Assignment) -> Self {
        let best = Self { costs, values: values(costs, &model), model, rank: 0 };
        best.report(session);
        best
    }

    /// The cost that is being made small.
    pub fn cost(&self) -> &'a Sum {
        &self.costs[self.rank]
    }

    /// What the parts of that cost add up to.
    pub fn value(&self) -> i128 {
        self.values[self.rank]
    }

    /// Keeps and reports a model if it is better.
    pub fn consider(&mut self, session: &SatSession, model: Assignment) {
        let values = values(self.costs, &model);
        debug_assert_eq!(values[..self.rank], self.values[..self.rank], "a fixed cost has moved");
        if values < self.values {
            (self.model, self.values) = (model, values);
            self.report(session);
        }
    }

    fn report(&self, session: &SatSession) {
        let sums = self.costs.iter().zip(&self.values);
        let sums = sums.map(|(cost, value)| cost.constant + cost.scale * value);
        session.report(WorkerReport::Improved(self.model.clone(), sums.collect()));
    }
}

fn values(costs: &[Sum], model: &Assignment) -> Vec<i128> {
    let value = |cost: &Sum| -> i128 {
        cost.terms.iter().filter(|term| model.holds(term.literal)).map(|term| term.weight).sum()
    };
    costs.iter().map(value).collect()
}
