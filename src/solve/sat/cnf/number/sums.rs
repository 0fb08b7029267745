//! Holds the spelling of each number, and adds spelt numbers up. A sum is added up once, however
//! many comparisons read it.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::circuits::{BitCircuits, bit_count, bits_of, constant_bits};
use super::spelling::{CountLiterals, SpeltNumber};
use crate::diagnostic::Result;
use crate::model::{Interval, LinearSum, NumberId, gcd, too_large};
use crate::solve::sat::cnf::clauses::{Clauses, Lit};
use crate::solve::sat::cnf::nodes::Demand;
use crate::solve::sat::cnf::sum::{Sum, Total, Tree, WeightedLit};

/// Multiples of the counts of some numbers, all positive.
pub(super) type CountMultiples = Vec<(NumberId, i128)>;

pub(super) struct SpeltNumbers {
    /// Those of the model by their ids, and then those that only the encoding has.
    pub spellings: Vec<Option<SpeltNumber>>,
    pub circuits: BitCircuits,
    /// A new number with no more values than this is in the order encoding.
    pub most_ordered: i128,
    /// The clauses that adding up one sum in the order encoding may take.
    pub budget: i128,
    added: HashMap<(CountMultiples, i128), Rc<[Lit]>>,
    singles: HashMap<LinearSum, SpeltNumber>,
}

/// The values of a sum are among those from one end of the range to the other, a stride apart.
#[derive(Clone, Copy)]
pub(super) struct Lattice {
    pub range: Interval,
    /// It is zero for a constant.
    pub stride: i128,
}

impl Lattice {
    pub fn point(value: i128) -> Self {
        Self { range: Interval::point(value), stride: 0 }
    }

    pub fn hull(self, other: Self) -> Self {
        let stride = gcd(gcd(self.stride, other.stride), (self.range.low - other.range.low).abs());
        Self { range: self.range.hull(other.range), stride }
    }

    /// Its values that are in an interval.
    pub fn within(self, other: Interval) -> Self {
        let (wanted, stride) = (self.range.meet(other), self.stride.max(1));
        if wanted.is_empty() {
            return Self { range: wanted, stride };
        }
        let low = wanted.low + (self.range.low - wanted.low).rem_euclid(stride);
        Self {
            range: Interval::new(low, wanted.high - (wanted.high - low).rem_euclid(stride)),
            stride,
        }
    }
}

impl SpeltNumbers {
    pub fn new(numbers: usize, most_ordered: i128, budget: i128) -> Self {
        let (spellings, circuits) = (vec![None; numbers], BitCircuits::default());
        Self {
            spellings,
            circuits,
            most_ordered,
            budget,
            added: HashMap::new(),
            singles: HashMap::new(),
        }
    }

    pub fn get(&self, number: NumberId) -> &SpeltNumber {
        self.spellings[number.0].as_ref().expect("a number is spelt before a sum of it is read")
    }

    /// Gives a spelling an id, so that it can stand in a sum.
    pub fn register(&mut self, spelling: SpeltNumber) -> LinearSum {
        self.spellings.push(Some(spelling));
        LinearSum::of(NumberId(self.spellings.len() - 1))
    }

    /// It fails if the sum is too large to work with. Otherwise none of its arithmetic overflows.
    pub fn lattice(&self, sum: &LinearSum) -> Result<Lattice> {
        let (mut lattice, mut size) = (Lattice::point(sum.constant), sum.constant.abs());
        for &(number, factor) in &sum.terms {
            let own = self.get(number);
            size =
                size.saturating_add(own.range().size().max(own.unit).saturating_mul(factor.abs()));
            if size >= 1 << 116 {
                return Err(too_large());
            }
            lattice.range = lattice.range.plus(own.range().scaled(factor));
            lattice.stride =
                gcd(lattice.stride, if own.most > 0 { own.unit * factor.abs() } else { 0 });
        }
        Ok(lattice)
    }

    /// A new variable over some values. If there are none, there is no solution.
    pub fn fresh(
        &mut self,
        clauses: &mut Clauses,
        Lattice { range, stride }: Lattice,
    ) -> Result<SpeltNumber> {
        if range.is_empty() {
            clauses.add([]);
            return Ok(SpeltNumber::constant(0));
        }
        if range.size() >= 1 << 116 {
            return Err(too_large());
        }
        let (unit, steps) = (stride.max(1), range.width() / stride.max(1));
        if steps < self.most_ordered.max(1) {
            return Ok(SpeltNumber::among(
                clauses,
                (0..=steps).map(|step| range.low + step * unit),
            ));
        }
        // Numbers that count from zero can be compared with no constant added to either.
        let below = if range.low > 0 && range.low / unit <= steps { range.low / unit } else { 0 };
        let (offset, most) = (range.low - below * unit, below + steps);
        let simplest = (range.simplest() - offset) / unit;
        let bit = |place: usize| {
            if simplest >> place & 1 == 1 { clauses.fresh() } else { -clauses.fresh() }
        };
        let bits = (0..bit_count(most)).map(bit).collect_vec();
        for sides in [[&bits[..], &constant_bits(below)], [&constant_bits(most), &bits]] {
            let holds = self.circuits.at_least(clauses, sides, false, Demand::POSITIVE);
            clauses.add([holds]);
        }
        Ok(SpeltNumber { offset, unit, ..SpeltNumber::binary(bits, most) })
    }

    /// The terms of a sum as ladders, if each is in the order encoding.
    pub fn ladders(&self, sum: &LinearSum) -> Option<Sum> {
        sum.numbers().all(|number| self.get(number).as_ordered().is_some()).then(|| {
            let mut ladders = Sum::default();
            ladders.constant = sum.constant;
            sum.terms
                .iter()
                .for_each(|&(it, factor)| self.get(it).scaled(factor).add_to(&mut ladders));
            ladders.reduce();
            ladders
        })
    }

    /// A sum as one number.
    pub fn single(&mut self, clauses: &mut Clauses, sum: &LinearSum) -> Result<SpeltNumber> {
        let Lattice { range, stride } = self.lattice(sum)?;
        let moving = sum.terms.iter().filter(|term| self.get(term.0).most > 0).collect_vec();
        if let Some(known) = self.singles.get(sum) {
            return Ok(known.clone());
        }
        let spelling = match moving[..] {
            [] => SpeltNumber::constant(range.low),
            [&(number, factor)] => {
                let own = self.get(number).scaled(factor);
                let shift = range.low - self.get(number).range().scaled(factor).low;
                SpeltNumber { offset: own.offset + shift, ..own }
            }
            _ => match self.in_order(clauses, sum, range.width() / stride) {
                Some(spelling) => spelling,
                None => self.in_binary(clauses, sum, stride),
            },
        };
        self.singles.insert(sum.clone(), spelling.clone());
        Ok(spelling)
    }

    fn in_order(&self, clauses: &mut Clauses, sum: &LinearSum, steps: i128) -> Option<SpeltNumber> {
        let ladders = self.ladders(sum).filter(|_| steps < self.most_ordered)?;
        if ladders.terms.is_empty() {
            return Some(SpeltNumber::constant(ladders.constant));
        }
        let tree = Tree::new(ladders.parts(), 1..=ladders.most());
        let total = (tree.unary_clauses() <= self.budget)
            .then(|| tree.build(clauses, Demand::BOTH, self.budget));
        let Some(Total::Unary(count)) = total else { return None };
        let step = |step: &WeightedLit| WeightedLit {
            weight: ladders.constant + step.weight * ladders.scale,
            ..*step
        };
        Some(SpeltNumber::ordered(count.steps().iter().map(step).collect()))
    }

    fn in_binary(&mut self, clauses: &mut Clauses, sum: &LinearSum, unit: i128) -> SpeltNumber {
        let (mut offset, mut counts) = (sum.constant, Vec::new());
        for &(number, factor) in &sum.terms {
            let own = self.get(number).scaled(factor);
            offset += own.offset;
            let multiple = own.unit / unit;
            if own.most > 0 {
                counts.push((
                    if factor > 0 { number } else { self.register(own).terms[0].0 },
                    multiple,
                ));
            }
        }
        let most = self.most_of(&counts);
        let count = CountLiterals::Binary(self.bits(clauses, counts, 0));
        SpeltNumber { offset, unit, most, count }
    }

    pub fn most_of(&self, counts: &CountMultiples) -> i128 {
        counts.iter().map(|&(number, factor)| self.get(number).most * factor).sum()
    }

    /// The bits of the sum of some counts, and of a constant that is not negative.
    pub fn bits(
        &mut self,
        clauses: &mut Clauses,
        counts: CountMultiples,
        constant: i128,
    ) -> Rc<[Lit]> {
        let key = (counts, constant);
        if let Some(known) = self.added.get(&key) {
            return Rc::clone(known);
        }
        let (counts, mut addends) = (&key.0, Vec::new());
        if constant > 0 {
            addends.extend(self.bits(clauses, counts.clone(), 0).iter().copied().enumerate());
            addends.extend(constant_bits(constant).into_iter().enumerate());
        }
        for &(number, factor) in counts.iter().filter(|_| constant == 0) {
            match self.get(number).count.clone() {
                CountLiterals::Order(count) => {
                    addends.extend(bits_of(clauses, &count, factor).into_iter().enumerate());
                }
                CountLiterals::Binary(bits) => {
                    for shift in (0..bit_count(factor)).filter(|shift| factor >> shift & 1 == 1) {
                        addends.extend((shift..).zip(bits.iter().copied()));
                    }
                }
            }
        }
        let most = self.most_of(counts) + constant;
        let bits: Rc<[Lit]> = self.circuits.add(clauses, addends, most).into();
        self.added.insert(key, Rc::clone(&bits));
        bits
    }
}
