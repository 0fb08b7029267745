//! What is known of a model's numbers before any search.
//!
//! A variable that is left without a range is *open*, and is searched in a *box*: so far to each
//! side of its simplest value. A solution in a box is a solution. That there is none proves nothing,
//! with one exception. Suppose that every comparison has at most two open variables, and then only
//! their difference. Once all else is decided, what is left is a graph of least distances, and the
//! lengths of its longest paths solve it. None of those leaves the first box.

use std::collections::HashSet;
use std::sync::Arc;

use super::definitions::Numbers;
use super::facts::GroundFacts;
use super::interval::Interval;
use super::linear::{LinearSum, NumberId};
use super::propagate::RangeSearch;
use super::{cases, naming, projection};
use crate::control::Control;
use crate::diagnostic::Result;
use crate::model::contents::Contents;
use crate::model::read::Model;
use crate::passes::{Cutoff, Pass, Passes};

/// No first box reaches less far than this.
const SMALLEST_BOX: Cutoff<i128> = Cutoff { name: "smallest box", usual: 1023, low: 1 };

pub(crate) struct NumberAnalysis<'a> {
    contents: &'a Contents,
    control: &'a Control,
    numbers: Arc<Numbers>,
    facts: GroundFacts,
    /// With none, there is no solution.
    ranges: Option<Vec<Interval>>,
    open: Vec<NumberId>,
    first_box: i128,
    /// If there is a solution at all, then the first box has one.
    pub first_box_decides: bool,
}

/// The numbers of a model, with the values among which one search looks.
#[derive(Clone, Debug, Default)]
pub(crate) struct NumberScope {
    pub numbers: Arc<Numbers>,
    /// For each number. It is finite for each variable that is not named.
    pub ranges: Vec<Interval>,
    /// It is known that no solution is among them. The ranges then mean nothing.
    pub is_empty: bool,
    /// The variables that may be below or above their ranges. If there are any, the scope is
    /// *relaxed*: each solution shows in it, but not all that shows in it is a solution.
    pub beyond: Vec<(NumberId, [bool; 2])>,
    /// One of those must be outside its range.
    pub must_leave: bool,
    pub limit: Option<CostLimit>,
}

/// Only solutions are wanted that rank before these costs, or else equal them.
#[derive(Clone, Debug)]
pub(crate) struct CostLimit {
    pub costs: Vec<i128>,
    pub or_equal: bool,
}

/// How far the open variables were searched, by the example of the first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SearchedBox {
    /// A position in `Contents::integers`.
    pub function: usize,
    pub low: i64,
    pub high: i64,
    /// How many other functions have open variables.
    pub others: usize,
}

impl<'a> NumberAnalysis<'a> {
    pub fn of(model: &'a Model, control: &'a Control, passes: &Passes) -> Result<Self> {
        let mut numbers = Numbers::read(model)?;
        let comparing = model.layers.iter().filter(|layer| layer.kind.has_numbers());
        let comparing: HashSet<_> = comparing.map(|layer| layer.origin).collect();
        let mut facts = GroundFacts::read(model, &numbers, |origin| comparing.contains(&origin))?;
        let mut declared = numbers.declared.clone();
        declared.resize(numbers.definitions.len(), Interval::ALL);
        let mut ranges = found(&numbers, &facts, declared, model, control);
        let lacks_an_end =
            |all: &Vec<Interval>| numbers.variables().any(|it| !all[it.0].is_finite());
        if let Some(so_far) = ranges.take_if(|ranges| lacks_an_end(ranges)) {
            tracing::debug!("a number has no range yet, so all sentences are read for one");
            facts = GroundFacts::read(model, &numbers, |_| true)?;
            ranges = found(&numbers, &facts, so_far, model, control);
        }
        control.check()?;
        if let Some(ranges) = ranges.as_ref().filter(|_| passes.has(Pass::Naming)) {
            naming::find(&mut numbers, ranges);
        }
        let (numbers, open, first_box) =
            (Arc::new(numbers), Vec::new(), passes.cutoff(SMALLEST_BOX));
        let mut analysis = Self {
            contents: model,
            control,
            numbers,
            facts,
            ranges,
            open,
            first_box,
            first_box_decides: false,
        };
        analysis.find_open()?;
        Ok(analysis)
    }

    pub fn has_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// How far the first box reaches.
    pub fn first_box(&self) -> i128 {
        self.first_box.min(1 << 64)
    }

    /// How far each box reaches, from the first to one that holds all of 64 bits.
    pub fn boxes(&self) -> impl Iterator<Item = i128> + use<> {
        std::iter::successors(Some(self.first_box()), |&reach| {
            (reach < 1 << 64).then(|| (reach + 1).saturating_mul(reach + 1).min(1 << 64))
        })
    }

    /// The solutions in a box. With no open variable, those are all.
    pub fn within(&self, reach: i128) -> NumberScope {
        let boxed = self.ranges.as_ref().and_then(|ranges| {
            let mut boxed = ranges.clone();
            self.open.iter().for_each(|it| boxed[it.0] = self.box_of(*it, ranges[it.0], reach));
            if self.open.is_empty() {
                return Some(boxed);
            }
            found(&self.numbers, &self.facts, boxed, self.contents, self.control)
        });
        let (numbers, is_empty) = (Arc::clone(&self.numbers), boxed.is_none());
        NumberScope {
            numbers,
            ranges: boxed.unwrap_or_default(),
            is_empty,
            ..NumberScope::default()
        }
    }

    /// The relaxed scope around a box. A value outside it shows as the nearest one inside.
    pub fn around(&self, reach: i128, must_leave: bool) -> NumberScope {
        let mut ranges = self.ranges.clone().unwrap_or_default();
        ranges.iter_mut().skip(self.numbers.declared.len()).for_each(|it| *it = Interval::ALL);
        let beyond = self.open.iter().map(|&variable| {
            let own = ranges[variable.0];
            let boxed = self.box_of(variable, own, reach);
            ranges[variable.0] = boxed;
            (variable, [own.low < boxed.low, boxed.high < own.high])
        });
        let (beyond, numbers) = (beyond.collect(), Arc::clone(&self.numbers));
        NumberScope { numbers, ranges, beyond, must_leave, ..NumberScope::default() }
    }

    pub fn describe(&self, reach: i128) -> Option<SearchedBox> {
        let (&first, ranges) = self.open.first().zip(self.ranges.as_ref())?;
        let functions: HashSet<_> =
            self.open.iter().map(|it| self.numbers.functions[it.0]).collect();
        let Interval { low, high } = self.box_of(first, ranges[first.0], reach);
        let (function, others) = (self.numbers.functions[first.0], functions.len() - 1);
        Some(SearchedBox { function, low: low as i64, high: high as i64, others })
    }

    /// The codes that a variable can have at all.
    fn codes(&self, variable: NumberId) -> Interval {
        let function = &self.contents.integers[self.numbers.functions[variable.0]];
        let (low, high) = function.range.unwrap_or(function.codes);
        Interval::new(low.into(), high.into())
    }

    fn box_of(&self, variable: NumberId, range: Interval, reach: i128) -> Interval {
        let (codes, centre) = (self.codes(variable), range.simplest());
        let wanted = Interval::new(
            if range.low >= codes.low { range.low } else { centre - reach },
            if range.high <= codes.high { range.high } else { centre + reach },
        );
        wanted.meet(range).meet(codes)
    }

    fn find_open(&mut self) -> Result<()> {
        let Some(ranges) = &self.ranges else { return Ok(()) };
        let numbers = &self.numbers;
        for variable in numbers.variables() {
            let (range, codes) = (ranges[variable.0], self.codes(variable));
            if range.meet(codes).is_empty() {
                return Err(
                    self.contents.integers[numbers.functions[variable.0]].overflow(self.contents)
                );
            }
            let is_open = !range.is_within(codes) && !numbers.named.contains_key(&variable);
            self.open.extend(is_open.then_some(variable));
        }
        if self.open.is_empty() {
            return Ok(());
        }
        let (largest, are_differences) = self.largest_constant(ranges)?;
        let needed = (largest + 1).saturating_mul(self.open.len() as i128 + 1);
        let fits = |it: &NumberId| {
            let around =
                Interval::point(ranges[it.0].simplest()).plus(Interval::new(-needed, needed));
            around.meet(ranges[it.0]).is_within(self.codes(*it))
        };
        self.first_box_decides = are_differences && self.open.iter().all(fits);
        self.first_box = self.first_box.max(needed);
        tracing::debug!(variables = self.open.len(), reach = %self.first_box, "numbers with no range are searched in boxes");
        Ok(())
    }

    /// The most that open variables are compared with, if each counts from its simplest value, and
    /// whether only their differences are compared.
    fn largest_constant(&self, ranges: &[Interval]) -> Result<(i128, bool)> {
        let numbers = &self.numbers;
        let mut depends = vec![None; ranges.len()];
        self.open.iter().for_each(|variable| depends[variable.0] = Some(true));
        let stated = numbers.comparisons.iter().map(|it| (it.number, it.within));
        let typed = numbers
            .variables()
            .filter(|it| numbers.named.contains_key(it) && numbers.declared[it.0].is_finite());
        let own = self.open.iter().map(|&variable| (variable, ranges[variable.0]));
        let (mut largest, mut are_differences) = (0, true);
        for (number, within) in
            stated.chain(typed.map(|it| (it, numbers.declared[it.0]))).chain(own)
        {
            let sum = numbers.flattened(&LinearSum::of(number))?;
            let (open, rest): (Vec<_>, Vec<_>) =
                sum.terms.iter().partition(|term| is_open_inside(term.0, numbers, &mut depends));
            let rest = rest
                .iter()
                .map(|&(number, factor): &(NumberId, i128)| ranges[number.0].scaled(factor));
            let centres = open.iter().map(|&(number, factor): &(NumberId, i128)| {
                Interval::point(ranges[number.0].simplest()).scaled(factor)
            });
            let rest = rest.chain(centres).fold(Interval::point(sum.constant), Interval::plus);
            // What a product or an extreme is compared with says little of the size of its operands.
            let is_linear = open.iter().all(|term| term.0.0 < numbers.declared.len());
            for end in within.ends().filter(|_| is_linear && !open.is_empty()) {
                largest = largest.max(rest.plus(Interval::point(-end)).size().min(1 << 64));
            }
            are_differences &=
                is_linear && (open.len() < 2 || open.len() == 2 && open[0].1 == -open[1].1);
        }
        Ok((largest, are_differences))
    }
}

impl NumberScope {
    pub fn is_relaxed(&self) -> bool {
        !self.beyond.is_empty()
    }
}

/// Whether an open variable is among what a number is made of.
fn is_open_inside(number: NumberId, numbers: &Numbers, known: &mut [Option<bool>]) -> bool {
    known[number.0].unwrap_or_else(|| {
        let operands = numbers.definitions[number.0].operands();
        let mut inside =
            operands.into_iter().chain(numbers.named.get(&number)).flat_map(LinearSum::numbers);
        let is_open = inside.any(|operand| is_open_inside(operand, numbers, known));
        *known[number.0].insert(is_open)
    })
}

/// The ranges that follow from these, unless there is then no solution.
fn found(
    numbers: &Numbers,
    facts: &GroundFacts,
    ranges: Vec<Interval>,
    contents: &Contents,
    control: &Control,
) -> Option<Vec<Interval>> {
    if ranges.is_empty() {
        return Some(ranges);
    }
    let mut search = RangeSearch::new(numbers, facts, ranges, contents.last_node, control);
    search.settle().ok()?;
    cases::split(&mut search).ok()?;
    projection::project(&mut search).ok().map(|()| search.ranges)
}
