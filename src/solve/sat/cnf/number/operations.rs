//! The numbers that are not linear. Each is one new variable, which a few comparisons define.
//!
//! | number | its variable `n` |
//! |---|---|
//! | cases | equals the case that holds |
//! | the greatest | is at least each that counts, and at most one of them |
//! | a quotient, with its remainder `r` | has `a = n * b + r` and `0 =< r < abs(b)` |
//! | a product | comes from each pair of values if those are few, and else from long multiplication |
//!
//! `wanted` is an interval that the number lies in whenever the clauses have a model that matters.
//! So the variable need have no other values.

use std::rc::Rc;

use itertools::{Itertools, iproduct};

use super::circuits::bit_count;
use super::compare::{self, Slack, SumTest};
use super::spelling::SpeltNumber;
use super::sums::{Lattice, SpeltNumbers};
use crate::diagnostic::Result;
use crate::model::{Interval, LinearSum, too_large};
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::solve::sat::cnf::sum::{WeightedLit, any};

/// A sum of spelt numbers that counts where a literal holds.
pub(super) type SpeltCase = (Lit, LinearSum);

pub(super) struct Operations<'a, 'c> {
    pub clauses: &'a mut Clauses<'c>,
    pub spelt: &'a mut SpeltNumbers,
    pub wanted: Interval,
}

impl Operations<'_, '_> {
    pub fn cases(&mut self, rows: &[SpeltCase], exhaustive: bool) -> Result<SpeltNumber> {
        let weights: Option<Vec<_>> =
            rows.iter().map(|(it, sum)| Some((*it, sum.as_constant()?))).collect();
        if let Some(weights) = weights {
            return Ok(SpeltNumber::of_weights(self.clauses, &weights, exhaustive));
        }
        let rows = self.with_default(rows, exhaustive);
        let (spelling, number) = self.fresh(self.hull(&rows)?)?;
        for (literal, sum) in &rows {
            self.require(*literal, &number.minus(sum)?, Interval::point(0))?;
        }
        Ok(spelling)
    }

    pub fn max(&mut self, rows: &[SpeltCase], exhaustive: bool) -> Result<SpeltNumber> {
        let rows = self.with_default(rows, exhaustive);
        let mut values = self.hull(&rows)?;
        for (_, sum) in rows.iter().filter(|row| row.0 == TOP) {
            values = values.within(Interval::at_least(self.spelt.lattice(sum)?.range.low));
        }
        let ((spelling, number), mut choices) = (self.fresh(values)?, Vec::new());
        for (literal, sum) in &rows {
            let chosen = self.clauses.fresh();
            self.clauses.add([-chosen, *literal]);
            choices.push(chosen);
            let tests = [(*literal, Interval::at_least(0)), (chosen, Interval::at_most(0))];
            let tests = tests.map(|(guard, within)| SumTest::required(guard, within));
            compare::encode(self.clauses, self.spelt, &number.minus(sum)?, &tests, Slack::NONE)?;
        }
        self.clauses.add(choices);
        Ok(spelling)
    }

    pub fn product(&mut self, factors: &[LinearSum; 2]) -> Result<SpeltNumber> {
        let a = self.spelt.single(self.clauses, &factors[0])?;
        let b = self.spelt.single(self.clauses, &factors[1])?;
        if a.range().size().max(a.unit).saturating_mul(b.range().size().max(b.unit)) >= 1 << 112 {
            return Err(too_large());
        }
        if let Some(product) = self.by_pairs(&a, &b) {
            return Ok(product);
        }
        let [one, other] = [&a, &b].map(|factor| self.spelt.register(factor.bare()));
        let bits =
            [&one, &other].map(|count| self.spelt.bits(self.clauses, count.terms.clone(), 0));
        // With no negative factor, the product of the counts is at most the whole product.
        let is_capped = a.offset >= 0 && b.offset >= 0;
        let cap = if is_capped { self.wanted.high.max(0) / (a.unit * b.unit) } else { i128::MAX };
        let both = self.multiplied(&bits, cap, a.most * b.most);
        let both = self.spelt.register(both);
        let product = LinearSum::total([
            (&LinearSum::constant(a.offset), b.offset),
            (&one, a.unit * b.offset),
            (&other, b.unit * a.offset),
            (&both, a.unit * b.unit),
        ])?;
        let values = self.spelt.lattice(&product)?;
        let spelling = if values.within(self.wanted).range.width() >= values.range.width() / 4 {
            self.spelt.single(self.clauses, &product)?
        } else {
            let (spelling, number) = self.fresh(values)?;
            self.require(TOP, &number.minus(&product)?, Interval::point(0))?;
            spelling
        };
        if !is_capped {
            let product = self.spelt.register(spelling.clone());
            self.state_signs([&factors[0], &factors[1], &product])?;
        }
        Ok(spelling)
    }

    /// The sign of a product follows from those of its factors. The bits of numbers that count from
    /// below zero do not show that.
    fn state_signs(&mut self, [a, b, product]: [&LinearSum; 3]) -> Result<()> {
        let mut signs = |sum: &LinearSum| -> Result<[Lit; 2]> {
            let positive = compare::literal(self.clauses, self.spelt, sum, Interval::at_least(1))?;
            Ok([positive, compare::literal(self.clauses, self.spelt, sum, Interval::at_most(-1))?])
        };
        let (a, b, product) = (signs(a)?, signs(b)?, signs(product)?);
        for (i, j) in iproduct!(0..2, 0..2) {
            self.clauses.add([-a[i], -b[j], product[i ^ j]]);
        }
        for (factor, sign) in iproduct!([a, b], product) {
            self.clauses.add([-sign, factor[0], factor[1]]);
        }
        Ok(())
    }

    /// The quotient and the remainder. `wanted` is of the one that is asked for.
    pub fn division(
        &mut self,
        [a, b]: &[LinearSum; 2],
        for_quotient: bool,
    ) -> Result<[SpeltNumber; 2]> {
        let (dividend, divisor) = (self.spelt.lattice(a)?.range, self.spelt.lattice(b)?.range);
        let wanted = std::mem::replace(&mut self.wanted, Interval::ALL);
        let mut values = [dividend.quotients(divisor), dividend.remainders(divisor)];
        values[usize::from(!for_quotient)] = values[usize::from(!for_quotient)].meet(wanted);
        let (quotient, q) = self.fresh(Lattice { range: values[0], stride: 1 })?;
        let (remainder, r) = self.fresh(Lattice { range: values[1], stride: 1 })?;
        let multiple = match divisor.as_point() {
            Some(value) => LinearSum::total([(&q, value)])?,
            None => {
                let product = self.product(&[q.clone(), b.clone()])?;
                self.spelt.register(product)
            }
        };
        let rises = compare::literal(self.clauses, self.spelt, b, Interval::at_least(1))?;
        let falls = compare::literal(self.clauses, self.spelt, b, Interval::at_most(-1))?;
        let divides = if rises == TOP || falls == TOP {
            TOP
        } else {
            any(self.clauses, [rises, falls].into_iter())
        };
        let left = LinearSum::total([(a, 1), (&multiple, -1), (&r, -1)])?;
        self.require(divides, &left, Interval::point(0))?;
        self.require(rises, &r.minus(b)?, Interval::at_most(-1))?;
        self.require(falls, &r.minus(&b.negated())?, Interval::at_most(-1))?;
        self.require(-divides, &q, Interval::point(0))?;
        self.require(-divides, &r, Interval::point(0))?;
        Ok([quotient, remainder])
    }

    /// Long multiplication. The product can be `most`, and no solution makes it more than `cap`.
    fn multiplied(&mut self, [one, other]: &[Rc<[Lit]>; 2], cap: i128, most: i128) -> SpeltNumber {
        let mut partial = Vec::new();
        for ((i, &x), (j, &y)) in iproduct!(one.iter().enumerate(), other.iter().enumerate()) {
            // In a square, each pair of different bits comes twice, which is once in the next place.
            let is_twice = one == other && i != j;
            let place = i + j + usize::from(is_twice);
            if place >= bit_count(cap) {
                self.clauses.add([-x, -y]);
            } else if !is_twice || i < j {
                partial.push((place, self.spelt.circuits.and(self.clauses, x, y)));
            }
        }
        let most = most.min(partial.iter().map(|&(place, _)| 1 << place).sum());
        SpeltNumber::binary(self.spelt.circuits.add(self.clauses, partial, most), most)
    }

    /// If neither factor is negative, bounds on both give a bound on the product.
    fn by_pairs(&mut self, a: &SpeltNumber, b: &SpeltNumber) -> Option<SpeltNumber> {
        let [one, other] = [a, b].map(|factor| {
            let steps = factor.as_ordered()?.steps();
            let above = steps.iter().skip(1).map(|step| step.literal).chain([BOTTOM]);
            let value = |(step, above): (&WeightedLit, Lit)| {
                (factor.offset + factor.unit * step.weight, step.literal, above)
            };
            Some(steps.iter().zip(above).map(value).collect_vec())
        });
        let (one, other) = one.zip(other)?;
        if (one.len() * other.len()) as i128 > self.spelt.budget.min(4 * self.spelt.most_ordered) {
            return None;
        }
        let products = iproduct!(&one, &other).map(|(x, y)| x.0 * y.0);
        let values = products.filter(|&it| self.wanted.has(it)).sorted().dedup().collect_vec();
        if values.is_empty() {
            self.clauses.add([]);
            return Some(SpeltNumber::constant(0));
        }
        let product = SpeltNumber::among(self.clauses, values.iter().copied());
        let steps = product.as_ordered()?.steps();
        let at_least = |bound| {
            steps.get(values.partition_point(|&it| it < bound)).map_or(BOTTOM, |it| it.literal)
        };
        let is_monotone = a.offset >= 0 && b.offset >= 0;
        for (&(x, x_reached, x_passed), &(y, y_reached, y_passed)) in iproduct!(&one, &other) {
            let (less, more) = ([-x_reached, -y_reached], [x_passed, y_passed]);
            let unless = |other: [Lit; 2]| other.into_iter().filter(|_| !is_monotone);
            self.clauses.add(less.into_iter().chain(unless(more)).chain([at_least(x * y)]));
            self.clauses.add(more.into_iter().chain(unless(less)).chain([-at_least(x * y + 1)]));
        }
        Some(product)
    }

    /// The rows that may hold, and one for zero where none does.
    fn with_default(&mut self, rows: &[SpeltCase], exhaustive: bool) -> Vec<SpeltCase> {
        let mut rows = rows.iter().filter(|row| row.0 != BOTTOM).cloned().collect_vec();
        if !exhaustive && rows.iter().all(|row| row.0 != TOP) {
            let some = any(self.clauses, rows.iter().map(|row| row.0));
            rows.push((-some, LinearSum::default()));
        }
        rows
    }

    fn hull(&self, rows: &[SpeltCase]) -> Result<Lattice> {
        let each: Vec<Lattice> = rows.iter().map(|row| self.spelt.lattice(&row.1)).try_collect()?;
        Ok(each.into_iter().reduce(Lattice::hull).unwrap_or(Lattice::point(0)))
    }

    fn fresh(&mut self, values: Lattice) -> Result<(SpeltNumber, LinearSum)> {
        let spelling = self.spelt.fresh(self.clauses, values.within(self.wanted))?;
        Ok((spelling.clone(), self.spelt.register(spelling)))
    }

    fn require(&mut self, guard: Lit, sum: &LinearSum, within: Interval) -> Result<()> {
        compare::require(self.clauses, self.spelt, guard, sum, within)
    }
}
