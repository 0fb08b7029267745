//! Chooses how the thresholds on one group become clauses: directly where that is small, by a
//! library encoder for a lone bound on a count, and else through one counter that they all share.
//!
//! A bound on the sum is first restated on its parts, which add up to an integer from 0 to some
//! most. So `6a - 4b + 2 =< 3` is `3a + 2(~b) < 3`. On a count, "at least k of n are true" is "at
//! most n - k are false", so every bound is an upper limit. With a counter, a threshold says that
//! the sum reaches one bound and does not reach another. Each step keeps the meaning, so the
//! choice changes only the size of the CNF and how well it propagates.

use super::count;
use super::library::{Shape, Templates};
use super::normal::Sum;
use super::total::{Total, Tree};
use crate::diagnostic::Span;
use crate::model::{SumBounds, SumGroup};
use crate::passes::Cutoff;
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::solve::sat::cnf::nodes::{Demand, Nodes};

/// The unary counters of a layer may take this many clauses together, or so many for each row.
const LAYER_BUDGET: Cutoff<i128> = Cutoff { name: "layer budget", usual: 3_000_000, low: 0 };
const ROW_BUDGET: Cutoff<i128> = Cutoff { name: "row budget", usual: 40, low: 4 };
/// More thresholds than this on a group share a counter, however small each would be alone.
const FEW: Cutoff<usize> = Cutoff { name: "few thresholds", usual: 2, low: 0 };

/// A threshold node that is needed.
#[derive(Clone, Copy, Debug)]
pub(in crate::solve::sat::cnf) struct UsedThreshold {
    pub summed: i64,
    pub bounds: SumBounds,
    pub head: Lit,
    pub need: Demand,
}

/// `head` says that the parts add up to at least `from` and less than `to`.
#[derive(Clone, Copy)]
struct SumInterval {
    from: i128,
    to: i128,
    head: Lit,
    need: Demand,
}

/// Where `guard` holds, at most `most` of the terms have the sign `sign`.
#[derive(Clone, Copy)]
struct CountLimit {
    guard: Lit,
    sign: Lit,
    most: i128,
}

/// How many groups took each encoding.
#[derive(Debug, Default, PartialEq, Eq)]
struct EncodingTally {
    direct: u64,
    networks: u64,
    unary: u64,
    digits: u64,
}

/// The templates, and buffers that every group uses in turn.
#[derive(Default)]
pub(in crate::solve::sat::cnf) struct Thresholds {
    /// If it is there, each asserted at-most-one is left in it, ended by a 0, for the caller.
    pub postponed: Option<Vec<Lit>>,
    tally: EncodingTally,
    templates: Templates,
    sum: Sum,
    intervals: Vec<SumInterval>,
    limits: Vec<CountLimit>,
    literals: Vec<Lit>,
}

impl Thresholds {
    /// Encodes a group's own thresholds. Its share of the budget is its share of the layer's rows.
    pub fn encode(
        &mut self,
        nodes: &mut Nodes,
        group: SumGroup,
        own: &[UsedThreshold],
        layer_rows: i64,
    ) {
        let sides = own
            .iter()
            .map(|one| (one.need, one.bounds.low().is_some(), one.bounds.high().is_some()));
        let need = need_of_bounds(sides);
        if need != Demand::NONE {
            self.sum.read(nodes, group, need);
        }
        let (clauses, most) = (&mut nodes.clauses, self.sum.most());
        self.intervals.clear();
        for threshold in own {
            let interval = threshold.on(&self.sum, most);
            if interval.from >= interval.to {
                clauses.add([if interval.need.positive() { -interval.head } else { TOP }]);
            } else if interval.from == 0 && interval.to > most {
                clauses.add([if interval.need.negative() { interval.head } else { TOP }]);
            } else {
                self.intervals.push(interval);
            }
        }
        let (rows, passes) = (group.size() as i128, clauses.passes());
        let share = passes.cutoff(LAYER_BUDGET) * rows / i128::from(layer_rows);
        let budget = share.max(passes.cutoff(ROW_BUDGET) * rows);
        if !self.intervals.is_empty() && !self.without_counter(clauses, most, budget) {
            self.with_counter(clauses, most, budget);
        }
    }

    /// Logs the encodings that were chosen since the last time.
    pub fn log_choices(&mut self, at: &Span) {
        if self.tally != EncodingTally::default() {
            let EncodingTally { direct, networks, unary, digits } = std::mem::take(&mut self.tally);
            tracing::debug!(%at, direct, networks, unary, digits, "chose encodings for sums, by size");
        }
    }

    /// Encodes the intervals if they are simple enough, and says whether it did.
    fn without_counter(&mut self, clauses: &mut Clauses, most: i128, budget: i128) -> bool {
        let count = self.sum.terms.len();
        if self.intervals.len() > clauses.passes().cutoff(FEW)
            || self.sum.terms.iter().any(|term| term.weight != 1)
            || !self.find_limits(most)
        {
            return false;
        }
        let is_small = |clauses: &Clauses, limit: &CountLimit| {
            count::is_small(clauses.passes(), limit.guard, count, limit.most)
        };
        let mut large = self.limits.iter().filter(|limit| !is_small(clauses, limit));
        match (large.next(), large.next()) {
            (None, _) => self.tally.direct += 1,
            (Some(lone), None)
                if lone.guard == TOP
                    && most == count as i128
                    && suits_network(most, lone.most, budget) =>
            {
                self.tally.networks += 1
            }
            _ => return false,
        }
        for limit in &self.limits {
            self.literals.clear();
            self.literals.extend(self.sum.terms.iter().map(|term| term.literal * limit.sign));
            if let (Some(postponed), TOP, 1) = (&mut self.postponed, limit.guard, limit.most) {
                postponed.extend(self.literals.iter().chain(&[0]));
            } else if is_small(clauses, limit) {
                count::at_most(clauses, limit.guard, &self.literals, limit.most);
            } else {
                let shape = Shape { inputs: count, most: limit.most as i64 };
                self.templates.at_most(clauses, &self.literals, shape);
            }
        }
        true
    }

    /// Restates intervals on a count as limits. That fails for one that is denied at both ends.
    fn find_limits(&mut self, most: i128) -> bool {
        let count = self.sum.terms.len() as i128;
        let below = |guard, bound: i128| CountLimit { guard, sign: 1, most: bound - 1 };
        let reaching = |guard, bound: i128| CountLimit { guard, sign: -1, most: count - bound };
        self.limits.clear();
        for &SumInterval { from, to, head, need } in &self.intervals {
            if need.positive() {
                self.limits.extend((from > 0).then(|| reaching(head, from)));
                self.limits.extend((to <= most).then(|| below(head, to)));
            }
            match (need.negative(), from > 0, to <= most) {
                (false, ..) => {}
                (true, true, true) => return false,
                (true, true, false) => self.limits.push(below(-head, from)),
                (true, false, _) => self.limits.push(reaching(-head, to)),
            }
        }
        true
    }

    fn with_counter(&mut self, clauses: &mut Clauses, most: i128, budget: i128) {
        let ends = self.intervals.iter().flat_map(|interval| [interval.from, interval.to]);
        let bounds = ends.filter(|bound| (1..=most).contains(bound));
        let bounds = bounds.clone().min().unwrap_or(1)..=bounds.max().unwrap_or(1);
        let sides = self.intervals.iter().map(|one| (one.need, one.from > 0, one.to <= most));
        let tree = Tree::new(self.sum.parts(), bounds);
        let mut total = tree.build(clauses, need_of_bounds(sides), budget);
        match total {
            Total::Unary(_) => self.tally.unary += 1,
            Total::Digits(_) => self.tally.digits += 1,
        }
        for &SumInterval { from, to, head, need } in &self.intervals {
            let reaches = if from > 0 { total.at_least(clauses, from) } else { TOP };
            let passes = if to <= most { total.at_least(clauses, to) } else { BOTTOM };
            if need.positive() {
                clauses.add([-head, reaches]);
                clauses.add([-head, -passes]);
            }
            if need.negative() {
                clauses.add([head, -reaches, passes]);
            }
        }
    }
}

impl UsedThreshold {
    /// The same condition on the parts of a sum, which add up to between 0 and `most`.
    fn on(&self, sum: &Sum, most: i128) -> SumInterval {
        let above = |bound: i128| match sum.scale {
            0 | 1 => bound - sum.constant + 1,
            scale => (bound - sum.constant).div_euclid(scale) + 1,
        };
        let from = self.bounds.low().map_or(0, |low| above(i128::from(low) - 1));
        let to = self.bounds.high().map_or(most + 1, |high| above(high.into()));
        SumInterval { from: from.max(0), to: to.min(most + 1), head: self.head, need: self.need }
    }
}

/// What "the sum is at least this" needs, given each interval's need and which ends it has.
pub(in crate::solve::sat::cnf) fn need_of_bounds(
    intervals: impl Iterator<Item = (Demand, bool, bool)>,
) -> Demand {
    intervals.fold(Demand::NONE, |all, (need, low, high)| {
        Demand::new(
            all.positive() || low && need.positive() || high && need.negative(),
            all.negative() || low && need.negative() || high && need.positive(),
        )
    })
}

/// Whether a cardinality network fits the budget. It counts from zero, so that a counter is
/// smaller where nearly all may be true.
fn suits_network(count: i128, most: i128, budget: i128) -> bool {
    let depth = i128::from(most.ilog2()) + 1;
    3 * most <= 2 * count && count * depth * depth <= budget
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::sat::cnf::nodes::record;

    /// How many of direct, networks, unary and digits an asserted upper bound takes.
    fn choice(weights: impl Iterator<Item = i64>, high: i64, layer_rows: i64) -> [u64; 4] {
        let rows: Vec<_> = (2..).zip(weights).map(|(atom, weight)| [atom, atom, weight]).collect();
        let bounds = SumBounds::new(i64::MIN, high);
        let own = [UsedThreshold { summed: 0, bounds, head: TOP, need: Demand::POSITIVE }];
        let (mut thresholds, group) = (Thresholds::default(), SumGroup::new(0, &rows));
        record(50, 50, |nodes| thresholds.encode(nodes, group, &own, layer_rows));
        let EncodingTally { direct, networks, unary, digits } = thresholds.tally;
        [direct, networks, unary, digits]
    }

    #[test]
    fn the_encoding_follows_the_size_the_weights_and_the_budget() {
        assert_eq!(choice([1; 4].into_iter(), 2, 4), [1, 0, 0, 0]);
        assert_eq!(choice([1; 40].into_iter(), 5, 40), [0, 1, 0, 0]);
        assert_eq!(choice(1..=20, 100, 20), [0, 0, 1, 0]);
        assert_eq!(choice(1..=20, 100, 1 << 30), [0, 0, 0, 1]);
    }
}
