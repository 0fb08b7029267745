//! Chooses how the thresholds on one group become clauses: directly where that is small, by a
//! library encoder for a lone bound on a count, and else through one counter that they all share.

use super::library::{Shape, Templates};
use super::total::Tree;
use super::{Sum, count};
use crate::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::cnf::groups::Group;
use crate::cnf::nodes::{Need, Nodes};

/// The unary counters of a layer may take this many clauses together, or so many for each row.
const LAYER_BUDGET: i128 = 3_000_000;
const ROW_BUDGET: i128 = 40;
/// More thresholds than this on a group share a counter, however small each would be alone.
const FEW: usize = 2;

/// A threshold node that is needed.
#[derive(Clone, Copy, Debug)]
pub(in crate::cnf) struct Threshold {
    pub summed: i64,
    pub low: i64,
    pub high: i64,
    pub head: Lit,
    pub need: Need,
}

/// `head` says that the parts add up to at least `from` and less than `to`.
#[derive(Clone, Copy)]
struct Interval {
    from: i128,
    to: i128,
    head: Lit,
    need: Need,
}

/// Where `guard` holds, at most `most` of the terms have the sign `sign`.
#[derive(Clone, Copy)]
struct Limit {
    guard: Lit,
    sign: Lit,
    most: i128,
}

/// The templates, and buffers that every group uses in turn.
#[derive(Default)]
pub(in crate::cnf) struct Thresholds {
    /// If it is there, each asserted at-most-one is left in it, ended by a 0, for the caller.
    pub postponed: Option<Vec<Lit>>,
    templates: Templates,
    sum: Sum,
    intervals: Vec<Interval>,
    limits: Vec<Limit>,
    literals: Vec<Lit>,
}

impl Thresholds {
    pub fn encode(&mut self, nodes: &mut Nodes, group: Group, own: &[Threshold], layer_rows: i64) {
        let sides = own.iter().map(|one| (one.need, one.low > i64::MIN, one.high < i64::MAX));
        let need = need_of_bounds(sides);
        if need != Need::NONE {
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
        let rows = group.rows().len() as i128;
        let budget = (LAYER_BUDGET * rows / i128::from(layer_rows)).max(ROW_BUDGET * rows);
        if !self.intervals.is_empty() && !self.without_counter(clauses, most, budget) {
            self.with_counter(clauses, most, budget);
        }
    }

    /// Encodes the intervals if they are simple enough, and says whether it did.
    fn without_counter(&mut self, clauses: &mut Clauses, most: i128, budget: i128) -> bool {
        let count = self.sum.terms.len();
        if self.intervals.len() > FEW
            || self.sum.terms.iter().any(|term| term.weight != 1)
            || !self.find_limits(most)
        {
            return false;
        }
        let is_small = |limit: &Limit| count::is_small(limit.guard, count, limit.most);
        let mut large = self.limits.iter().filter(|limit| !is_small(limit));
        match (large.next(), large.next()) {
            (None, _) => {}
            (Some(lone), None)
                if lone.guard == TOP
                    && most == count as i128
                    && suits_network(most, lone.most, budget) => {}
            _ => return false,
        }
        for limit in &self.limits {
            self.literals.clear();
            self.literals.extend(self.sum.terms.iter().map(|term| term.literal * limit.sign));
            if let (Some(postponed), TOP, 1) = (&mut self.postponed, limit.guard, limit.most) {
                postponed.extend(self.literals.iter().chain(&[0]));
            } else if is_small(limit) {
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
        let below = |guard, bound: i128| Limit { guard, sign: 1, most: bound - 1 };
        let reaching = |guard, bound: i128| Limit { guard, sign: -1, most: count - bound };
        self.limits.clear();
        for &Interval { from, to, head, need } in &self.intervals {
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

    fn with_counter(&self, clauses: &mut Clauses, most: i128, budget: i128) {
        let ends = self.intervals.iter().flat_map(|interval| [interval.from, interval.to]);
        let bounds = ends.filter(|bound| (1..=most).contains(bound));
        let bounds = bounds.clone().min().unwrap_or(1)..=bounds.max().unwrap_or(1);
        let sides = self.intervals.iter().map(|one| (one.need, one.from > 0, one.to <= most));
        let tree = Tree::new(self.sum.parts(), bounds);
        let mut total = tree.build(clauses, need_of_bounds(sides), budget);
        for &Interval { from, to, head, need } in &self.intervals {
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

impl Threshold {
    /// The same condition on the parts of a sum, which add up to between 0 and `most`.
    fn on(&self, sum: &Sum, most: i128) -> Interval {
        let above = |bound: i128| match sum.scale {
            0 | 1 => bound - sum.constant + 1,
            scale => (bound - sum.constant).div_euclid(scale) + 1,
        };
        let from = if self.low == i64::MIN { 0 } else { above(i128::from(self.low) - 1) };
        let to = if self.high == i64::MAX { most + 1 } else { above(self.high.into()) };
        Interval { from: from.max(0), to: to.min(most + 1), head: self.head, need: self.need }
    }
}

/// What "the sum is at least this" needs, given each interval's need and which ends it has.
fn need_of_bounds(intervals: impl Iterator<Item = (Need, bool, bool)>) -> Need {
    intervals.fold(Need::NONE, |all, (need, low, high)| {
        Need::new(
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
