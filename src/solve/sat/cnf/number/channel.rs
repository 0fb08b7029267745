//! Gives a variable to each value of a tuple that holds numbers, so that a map can name it.
//!
//! ```text
//! in order     x = 5   is   x >= 5 & ~(x >= 6)
//! in binary    x = 5   is   (its high bits are 01) & (its low bits are 01)
//! ```
//!
//! The halves are shared, so a value costs three clauses either way. A symbol with too many values
//! gets a variable for each digit instead. Every clause here only defines a new variable, so the
//! CNF before them keeps its models, and a refutation of it is one of the whole.

use std::collections::HashMap;
use std::sync::Arc;

use itertools::Itertools;

use super::circuits::bit_count;
use super::spelling::{CountLiterals, SpeltNumber};
use super::sums::{Lattice, SpeltNumbers};
use crate::diagnostic::Result;
use crate::model::{Contents, Interval, LinearSum, NumberId, NumberScope};
use crate::passes::Cutoff;
use crate::solve::mapping::{NumberedTuple, TupleVariables};
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::solve::sat::cnf::sum::WeightedLit;

/// A symbol that would have more rows than this in the map is shown by digits.
pub(super) const MAPPED_ROWS: Cutoff<i128> =
    Cutoff { name: "mapped rows", usual: 20_000_000, low: 300 };

pub(in crate::solve::sat::cnf) struct Channel<'a, 'c> {
    pub(super) clauses: &'a mut Clauses<'c>,
    pub(super) spelt: &'a mut SpeltNumbers,
    pub(super) scope: &'a NumberScope,
    pub(super) contents: &'a Contents,
    pub(super) most_rows: i128,
}

impl Channel<'_, '_> {
    /// The variables for the tuples of one symbol. Its integer variables must have been declared.
    pub fn symbol(&mut self, tuples: &[NumberedTuple]) -> Result<Vec<TupleVariables>> {
        let mut spellings = HashMap::new();
        for &id in tuples.iter().flat_map(|tuple| &tuple.variables).unique() {
            spellings.insert(id, self.narrowed(id)?);
        }
        let numbers = |tuple: &NumberedTuple| -> Option<Vec<&SpeltNumber>> {
            tuple.variables.iter().map(|id| spellings[id].as_ref()).collect()
        };
        let rows =
            |own: Vec<&SpeltNumber>| own.into_iter().map(count).fold(1, i128::saturating_mul);
        let rows = tuples.iter().filter_map(numbers).map(rows).fold(0, i128::saturating_add);
        tracing::debug!(%rows, by_digits = rows > self.most_rows, "mapping a symbol with numbers");
        let each = |tuple: &NumberedTuple| {
            let variables = match numbers(tuple) {
                None => TupleVariables::Impossible,
                Some(own) if rows > self.most_rows => self.digits(tuple.atom as Lit, &own),
                Some(own) => self.values(tuple.atom as Lit, &own),
            };
            self.clauses.check().map(|()| variables)
        };
        tuples.iter().map(each).collect()
    }

    /// A variable as one number, counted from the least value that it can have, if it can have any.
    fn narrowed(&mut self, id: i64) -> Result<Option<SpeltNumber>> {
        if self.scope.is_empty {
            return Ok(None);
        }
        let (numbers, variable) =
            (&self.scope.numbers, NumberId((id - self.contents.last_atom - 1) as usize));
        let whole =
            self.spelt.single(self.clauses, &numbers.flattened(&LinearSum::of(variable))?)?;
        let lattice = Lattice { range: whole.range(), stride: whole.unit };
        let range = lattice.within(self.scope.ranges[variable.0]).range;
        if range.is_empty() {
            return Ok(None);
        }
        let function = &self.contents.integers[numbers.functions[variable.0]];
        let (low, high) = function.range.unwrap_or(function.codes);
        if !range.is_within(Interval::new(low.into(), high.into())) {
            return Err(function.overflow(self.contents));
        }
        Ok(self.restricted(&whole, range))
    }

    /// The same number, given that it lies in a range whose ends are among its steps.
    fn restricted(&mut self, whole: &SpeltNumber, range: Interval) -> Option<SpeltNumber> {
        let bits = match &whole.count {
            CountLiterals::Binary(bits) => bits,
            CountLiterals::Order(count) => {
                let valued = |step: &WeightedLit| WeightedLit {
                    weight: whole.offset + step.weight * whole.unit,
                    ..*step
                };
                let steps = count.steps().iter().map(valued);
                let mut steps =
                    steps.filter(|it| (range.low..=range.high).contains(&it.weight)).collect_vec();
                steps.first_mut()?.literal = TOP;
                return Some(SpeltNumber::ordered(steps));
            }
        };
        let (below, most) = ((range.low - whole.offset) / whole.unit, range.width() / whole.unit);
        // Only the low bits are kept, and in those adding this complement subtracts `below`.
        let shifted = match (-below).rem_euclid(1 << bit_count(most)) {
            0 => bits.clone(),
            complement => {
                let count = self.spelt.register(whole.bare()).terms;
                self.spelt.bits(self.clauses, count, complement)
            }
        };
        let kept = (0..bit_count(most)).map(|place| shifted.get(place).copied().unwrap_or(BOTTOM));
        let counted = SpeltNumber::binary(kept.collect(), most);
        Some(SpeltNumber { offset: range.low, unit: whole.unit, ..counted })
    }

    fn values(&mut self, atom: Lit, numbers: &[&SpeltNumber]) -> TupleVariables {
        let codes = numbers.iter().map(|number| codes(number)).collect_vec();
        if codes.iter().all(|own| own.len() == 1) {
            return TupleVariables::Values { first: atom.into(), codes };
        }
        let tests = numbers.iter().map(|number| self.equalities(number)).collect_vec();
        let first = i64::from(self.clauses.variables()) + 1;
        for combination in tests.iter().multi_cartesian_product() {
            self.define(combination.iter().flat_map(|pair| **pair).chain([atom]));
            if self.clauses.failed() {
                break;
            }
        }
        TupleVariables::Values { first, codes }
    }

    fn digits(&mut self, atom: Lit, numbers: &[&SpeltNumber]) -> TupleVariables {
        let (first, mut amounts) = (i64::from(self.clauses.variables()) + 1, Vec::new());
        for terms in numbers.iter().map(|number| number.terms()) {
            terms.iter().for_each(|term| self.define([term.literal, atom].into_iter()));
            amounts.push(terms.iter().map(|term| term.weight).collect());
        }
        let least = numbers.iter().map(|number| number.offset as i64).collect();
        TupleVariables::Digits { first, least, amounts }
    }

    /// For each value in turn, two literals that both hold exactly when the number has it.
    fn equalities(&mut self, number: &SpeltNumber) -> Vec<[Lit; 2]> {
        match &number.count {
            CountLiterals::Order(count) => {
                let reached = count.steps().iter().map(|step| step.literal).chain([BOTTOM]);
                reached.tuple_windows().map(|(own, next)| [own, -next]).collect()
            }
            CountLiterals::Binary(bits) => self.patterns(bits, number.most as usize),
        }
    }

    /// The same for the counts from 0 to `most` of some bits.
    fn patterns(&mut self, bits: &[Lit], most: usize) -> Vec<[Lit; 2]> {
        match *bits {
            [] => return vec![[TOP, TOP]],
            [bit] => return [[-bit, TOP], [bit, TOP]][..=most].to_vec(),
            _ => {}
        }
        let half = bits.len() / 2;
        let mask = (1 << half) - 1;
        let [low, high] =
            [(&bits[..half], most.min(mask)), (&bits[half..], most >> half)].map(|(part, most)| {
                let pairs = self.patterns(part, most).into_iter();
                pairs.map(|[a, b]| self.spelt.circuits.and(self.clauses, a, b)).collect_vec()
            });
        (0..=most).map(|count| [high[count >> half], low[count & mask]]).collect()
    }

    /// Makes the next variable the conjunction of some literals.
    fn define(&mut self, parts: impl Iterator<Item = Lit> + Clone) {
        let head = self.clauses.fresh();
        parts.clone().for_each(|part| self.clauses.add([-head, part]));
        self.clauses.add(parts.map(|part| -part).chain([head]));
    }
}

fn count(number: &SpeltNumber) -> i128 {
    number.as_ordered().map_or(number.most + 1, |count| count.steps().len() as i128)
}

fn codes(number: &SpeltNumber) -> Arc<[i64]> {
    let code = |count: i128| (number.offset + count * number.unit) as i64;
    match number.as_ordered() {
        Some(count) => count.steps().iter().map(|step| code(step.weight)).collect(),
        None => (0..=number.most).map(code).collect(),
    }
}
