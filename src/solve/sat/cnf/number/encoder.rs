//! Spells each number of the model once, when a comparison or an objective first needs it.
//!
//! A number reads only nodes with lower ids, so it asks for their literals in time. The exception
//! is a named variable, which stands for a sum that may come later. So those are spelt first.

use std::collections::HashMap;
use std::ops::Range;

use itertools::Itertools;

use super::beyond::Slacks;
use super::channel::{Channel, MAPPED_ROWS};
use super::compare::{self, Slack, SumTest};
use super::operations::{Operations, SpeltCase};
use super::readout::Readout;
use super::spelling::SpeltNumber;
use super::sums::{Lattice, SpeltNumbers};
use crate::diagnostic::{Result, Span};
use crate::model::{
    Contents, CostLimit, GuardedSum, Interval, LinearSum, NumberDefinition, NumberId, NumberScope,
    SumBounds, SumGroup, is_exhaustive,
};
use crate::passes::{Cutoff, Passes};
use crate::solve::sat::cnf::clauses::TOP;
use crate::solve::sat::cnf::nodes::{Demand, Nodes};
use crate::solve::sat::cnf::sum::{Sum, Thresholds, UsedThreshold};

/// A number with more values than the first is in binary. Where it has more than the second, its
/// values times the comparisons of the model must also stay below the third.
const ORDERED_VALUES: Cutoff<[i128; 3]> =
    Cutoff { name: "ordered values", usual: [512, 32, 10_000_000], low: [0; 3] };

/// The clauses that all sums in the order encoding may take together, and the least for each.
const ORDERED_CLAUSES: Cutoff<[i128; 2]> =
    Cutoff { name: "ordered clauses", usual: [10_000_000, 2000], low: [0; 2] };

pub(in crate::solve::sat::cnf) struct NumberEncoder<'a> {
    scope: &'a NumberScope,
    spelt: SpeltNumbers,
    /// By the number. It is empty unless the scope is relaxed.
    slacks: Vec<Slack>,
    divisions: HashMap<[LinearSum; 2], [SpeltNumber; 2]>,
    /// How many sums were compared as literals alone, in the order encoding, and in binary.
    tally: [u64; 3],
    mapped_rows: i128,
}

impl<'a> NumberEncoder<'a> {
    pub fn new(scope: &'a NumberScope, passes: &Passes) -> Self {
        let definitions = &scope.numbers.definitions;
        let compared = definitions.iter().filter(|it| it.as_weights().is_none());
        let sums = compared.map(|it| it.operands().len() as i128).sum::<i128>().max(1);
        let ([most, always, all], [clauses, least]) =
            (passes.cutoff(ORDERED_VALUES), passes.cutoff(ORDERED_CLAUSES));
        let budget = (clauses / sums).max(least).min(clauses / 10);
        Self {
            scope,
            spelt: SpeltNumbers::new(definitions.len(), (all / sums).clamp(always, most), budget),
            slacks: vec![Slack::NONE; if scope.is_relaxed() { definitions.len() } else { 0 }],
            divisions: HashMap::new(),
            tally: [0; 3],
            mapped_rows: passes.cutoff(MAPPED_ROWS),
        }
    }

    /// Spells the next integer variable. With `tells_apart`, each of its values has one spelling.
    pub fn declare(
        &mut self,
        nodes: &mut Nodes,
        variable: NumberId,
        tells_apart: bool,
        readout: &mut Readout,
    ) -> Result<()> {
        let mut sum = self.resolved(nodes, &LinearSum::of(variable))?;
        let declared = self.scope.numbers.declared[variable.0];
        if self.scope.numbers.named.contains_key(&variable) && declared.is_finite() {
            self.test(nodes, &sum, &[SumTest::required(TOP, declared)])?;
        }
        self.spelt.lattice(&sum)?;
        if tells_apart {
            let spelling = self.spelt.single(&mut nodes.clauses, &sum)?;
            readout.distinct.extend(spelling.terms().iter().map(|term| term.literal));
            sum = self.spelt.register(spelling);
        }
        let (mut constant, mut terms) = (sum.constant, Vec::new());
        for &(number, factor) in &sum.terms {
            let own = self.spelt.get(number).scaled(factor);
            constant += own.offset;
            terms.extend(own.terms());
        }
        if !self.scope.is_relaxed() {
            readout.sums.push((constant, terms));
        }
        nodes.clauses.check()
    }

    /// States what the scope asks beside the ranges, once the variables are declared.
    pub fn require_scope(&mut self, nodes: &mut Nodes) -> Result<()> {
        if self.scope.must_leave {
            let sides = self.scope.beyond.iter().map(|(variable, _)| self.slacks[variable.0]);
            nodes.clauses.add(sides.flat_map(|slack| [slack.down, slack.up]));
        }
        let Some(CostLimit { costs, or_equal }) = &self.scope.limit else { return Ok(()) };
        // Each cost is at most its limit, for as long as those before it equal theirs.
        let mut tied = TOP;
        for (&number, &limit) in self.scope.numbers.costs.iter().zip(costs) {
            let (cost, is_less) =
                (self.resolved(nodes, &LinearSum::of(number))?, nodes.clauses.fresh());
            let tests = [(tied, limit), (is_less, limit - 1)];
            self.test(
                nodes,
                &cost,
                &tests.map(|(guard, most)| SumTest::required(guard, Interval::at_most(most))),
            )?;
            let still_tied = nodes.clauses.fresh();
            nodes.clauses.add([-tied, is_less, still_tied]);
            tied = still_tied;
        }
        nodes.clauses.add([if *or_equal { TOP } else { -tied }]);
        Ok(())
    }

    /// The cost of an objective. Its literals stay terms of their own, for the search for cores.
    pub fn cost(&mut self, nodes: &mut Nodes, rank: usize) -> Result<Sum> {
        let sum = self.resolved(nodes, &LinearSum::of(self.scope.numbers.costs[rank]))?;
        self.spelt.lattice(&sum)?;
        let mut cost = Sum::default();
        cost.constant = sum.constant;
        sum.terms
            .iter()
            .for_each(|&(it, factor)| self.spelt.get(it).scaled(factor).add_to(&mut cost));
        cost.reduce();
        Ok(cost)
    }

    /// Encodes the comparisons with these ids that are needed. Those of one number go together.
    pub fn compare(
        &mut self,
        nodes: &mut Nodes,
        ids: Range<i64>,
        thresholds: &mut Thresholds,
    ) -> Result<()> {
        if self.scope.is_empty {
            return Ok(());
        }
        let all = &self.scope.numbers.comparisons;
        let own = &all[all.partition_point(|it| it.node < ids.start)
            ..all.partition_point(|it| it.node < ids.end)];
        let needed = own.iter().filter_map(|comparison| {
            let (head, need) = nodes.head(comparison.node)?;
            Some((comparison.number, SumTest { within: comparison.within, head, need }))
        });
        let needed = needed.sorted_by_key(|(number, _)| *number).collect_vec();
        let groups = needed.chunk_by(|one, other| one.0 == other.0).collect_vec();
        for group in &groups {
            let tests = group.iter().map(|(_, test)| *test).collect_vec();
            let sum = self.scope.numbers.flattened(&LinearSum::of(group[0].0))?;
            if let Some((rows, used)) = self.as_thresholds(&sum, &tests) {
                let layer_rows = rows.len() * groups.len();
                thresholds.encode(nodes, SumGroup::new(0, &rows), &used, layer_rows as i64);
                self.tally[0] += 1;
            } else {
                let sum = self.resolved(nodes, &sum)?;
                self.test(nodes, &sum, &tests)?;
            }
            nodes.clauses.check()?;
        }
        Ok(())
    }

    /// What gives variables to the values of numbers, once all else is encoded.
    pub fn channel<'s, 'c>(
        &'s mut self,
        nodes: &'s mut Nodes<'c>,
        contents: &'s Contents,
    ) -> Channel<'s, 'c> {
        let (scope, most_rows) = (self.scope, self.mapped_rows);
        Channel { clauses: &mut nodes.clauses, spelt: &mut self.spelt, scope, contents, most_rows }
    }

    /// Logs the encodings that were chosen since the last time.
    pub fn log_choices(&mut self, at: &Span) {
        let [literals, ordered, binary] = std::mem::take(&mut self.tally);
        tracing::debug!(%at, literals, ordered, binary, "chose encodings for numbers, by size");
    }

    /// A sum of literals alone has the encodings of any other. These are its rows and thresholds.
    fn as_thresholds(
        &self,
        sum: &LinearSum,
        tests: &[SumTest],
    ) -> Option<(Vec<[i64; 3]>, Vec<UsedThreshold>)> {
        let small =
            |number: i128| i64::try_from(number).ok().filter(|it| it.unsigned_abs() < 1 << 62);
        let mut rows = Vec::new();
        for (element, &(number, factor)) in (0..).zip(&sum.terms) {
            for (literal, weight) in self.scope.numbers.definitions[number.0].as_weights()? {
                rows.push([element, literal, small(weight.checked_mul(factor)?)?]);
            }
        }
        let used = tests.iter().map(|&SumTest { within, head, need }| {
            let low = if within.has_low() { small(within.low - sum.constant)? } else { i64::MIN };
            let high =
                if within.has_high() { small(within.high - sum.constant)? } else { i64::MAX };
            Some(UsedThreshold { summed: 0, bounds: SumBounds::new(low, high), head, need })
        });
        used.collect::<Option<_>>().filter(|_| !rows.is_empty()).map(|used| (rows, used))
    }

    fn test(&mut self, nodes: &mut Nodes, sum: &LinearSum, tests: &[SumTest]) -> Result<()> {
        let slack =
            if self.scope.is_relaxed() { self.slacks(nodes).of_sum(sum) } else { Slack::NONE };
        let is_binary = compare::encode(&mut nodes.clauses, &mut self.spelt, sum, tests, slack)?;
        self.tally[1 + usize::from(is_binary)] += 1;
        Ok(())
    }

    /// The same sum, of numbers that are spelt.
    fn resolved(&mut self, nodes: &mut Nodes, sum: &LinearSum) -> Result<LinearSum> {
        let sum = self.scope.numbers.flattened(sum)?;
        for number in sum.numbers() {
            if self.spelt.spellings[number.0].is_none() {
                self.spell(nodes, number)?;
            }
        }
        Ok(sum)
    }

    fn spell(&mut self, nodes: &mut Nodes, number: NumberId) -> Result<()> {
        let (definition, wanted) =
            (&self.scope.numbers.definitions[number.0], self.scope.ranges[number.0]);
        let (mut rows, mut pair) = (Vec::new(), <[LinearSum; 2]>::default());
        match definition {
            NumberDefinition::Cases(own) | NumberDefinition::Max(own) => {
                rows = self.rows(nodes, own)?
            }
            NumberDefinition::Product([a, b])
            | NumberDefinition::Quotient([a, b])
            | NumberDefinition::Remainder([a, b]) => {
                pair = [self.resolved(nodes, a)?, self.resolved(nodes, b)?];
            }
            NumberDefinition::Variable | NumberDefinition::Sum(_) => {}
        }
        let mut operations =
            Operations { clauses: &mut nodes.clauses, spelt: &mut self.spelt, wanted };
        let is_quotient = matches!(definition, NumberDefinition::Quotient(_));
        let spelling = match definition {
            NumberDefinition::Cases(own) => operations.cases(&rows, is_exhaustive(own))?,
            NumberDefinition::Max(own) => operations.max(&rows, is_exhaustive(own))?,
            NumberDefinition::Product(_) => operations.product(&pair)?,
            NumberDefinition::Quotient(_) | NumberDefinition::Remainder(_) => {
                if !self.divisions.contains_key(&pair) {
                    let both = operations.division(&pair, is_quotient)?;
                    self.divisions.insert(pair.clone(), both);
                }
                self.divisions[&pair][usize::from(!is_quotient)].clone()
            }
            NumberDefinition::Variable | NumberDefinition::Sum(_) => {
                self.spelt.fresh(&mut nodes.clauses, Lattice { range: wanted, stride: 1 })?
            }
        };
        self.spelt.spellings[number.0] = Some(spelling);
        if self.scope.is_relaxed() {
            let beyond = &self.scope.beyond;
            let sides = beyond
                .binary_search_by_key(&number, |it| it.0)
                .map_or([false; 2], |at| beyond[at].1);
            let mut slacks = self.slacks(nodes);
            self.slacks[number.0] = match definition {
                NumberDefinition::Variable | NumberDefinition::Sum(_) => {
                    slacks.of_variable(number, wanted, sides)?
                }
                NumberDefinition::Cases(_) => slacks.of_cases(&rows),
                NumberDefinition::Max(_) => slacks.of_max(number, &rows)?,
                NumberDefinition::Product(_) => slacks.of_product(&pair)?,
                _ => slacks.of_division(&pair, is_quotient),
            };
        }
        Ok(())
    }

    fn rows(&mut self, nodes: &mut Nodes, rows: &[GuardedSum]) -> Result<Vec<SpeltCase>> {
        let each = |(literal, sum): &GuardedSum| {
            Ok((nodes.literal(*literal, Demand::BOTH), self.resolved(nodes, sum)?))
        };
        rows.iter().map(each).collect()
    }

    fn slacks<'s, 'c>(&'s mut self, nodes: &'s mut Nodes<'c>) -> Slacks<'s, 'c> {
        Slacks { clauses: &mut nodes.clauses, spelt: &mut self.spelt, known: &self.slacks }
    }
}
