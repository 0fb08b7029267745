//! Adders and comparators over bits, with the lowest bit first. Constants are folded, and a gate
//! is made once.
//!
//! A sum is added column by column: three bits of one column become one there and a carry in the
//! next. A comparison is the carry out of `a + ~b + 1`, so it is a chain of majorities. That is
//! monotone, and needs only the polarity in which it is used.

use std::collections::{HashMap, VecDeque};

use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::solve::sat::cnf::nodes::Demand;
use crate::solve::sat::cnf::sum::Unary;

#[derive(Default)]
pub(super) struct BitCircuits {
    /// By their inputs in order, with the polarities that they have.
    majorities: HashMap<[Lit; 3], (Lit, Demand)>,
}

/// How many bits a number takes that is not negative.
pub(super) fn bit_count(most: i128) -> usize {
    (i128::BITS - most.leading_zeros()) as usize
}

pub(super) fn constant_bits(value: i128) -> Vec<Lit> {
    (0..bit_count(value)).map(|place| if value >> place & 1 == 1 { TOP } else { BOTTOM }).collect()
}

/// The bits of a multiple of a number in the order encoding. Each is set by the runs of values in
/// which it does not change.
pub(super) fn bits_of(clauses: &mut Clauses, count: &Unary, factor: i128) -> Vec<Lit> {
    let steps = count.steps();
    let each = |place: usize| {
        let is_set = |weight: i128| (weight * factor) >> place & 1 == 1;
        let runs = steps.chunk_by(|one, other| is_set(one.weight) == is_set(other.weight));
        let starts: Vec<Lit> = runs.map(|run| run[0].literal).collect();
        if starts.len() <= 2 {
            return starts.get(1).copied().unwrap_or(BOTTOM);
        }
        let bit = clauses.fresh();
        for (at, &start) in starts.iter().enumerate() {
            let next = starts.get(at + 1).copied().unwrap_or(BOTTOM);
            clauses.add([-start, next, if at % 2 == 1 { bit } else { -bit }]);
        }
        bit
    };
    (0..bit_count(steps[steps.len() - 1].weight * factor)).map(each).collect()
}

/// The bits of two numbers, place by place.
pub(super) fn paired<'a>(one: &'a [Lit], other: &'a [Lit]) -> impl Iterator<Item = (Lit, Lit)> {
    let bit = |bits: &[Lit], place: usize| bits.get(place).copied().unwrap_or(BOTTOM);
    (0..one.len().max(other.len())).map(move |place| (bit(one, place), bit(other, place)))
}

impl BitCircuits {
    /// The sum of some bits, each with its place. The sum is never more than `most`.
    pub fn add(
        &mut self,
        clauses: &mut Clauses,
        bits: impl IntoIterator<Item = (usize, Lit)>,
        most: i128,
    ) -> Vec<Lit> {
        let mut columns = vec![VecDeque::new(); bit_count(most)];
        for (place, bit) in bits.into_iter().filter(|bit| bit.1 != BOTTOM) {
            columns.get_mut(place).into_iter().for_each(|column| column.push_back(bit));
        }
        for place in 0..columns.len() {
            while columns[place].len() > 1 {
                let inputs = [0; 3].map(|_| columns[place].pop_front().unwrap_or(BOTTOM));
                let sum = parity(clauses, inputs);
                columns[place].push_back(sum);
                if place + 1 < columns.len() {
                    let carry = self.majority(clauses, inputs, Demand::BOTH);
                    columns[place + 1].extend((carry != BOTTOM).then_some(carry));
                }
            }
        }
        columns.iter().map(|column| column.front().copied().unwrap_or(BOTTOM)).collect()
    }

    /// A literal for `one >= other`, or for `one > other` if `strictly`.
    pub fn at_least(
        &mut self,
        clauses: &mut Clauses,
        [one, other]: [&[Lit]; 2],
        strictly: bool,
        need: Demand,
    ) -> Lit {
        let if_equal = if strictly { BOTTOM } else { TOP };
        if paired(one, other).all(|(a, b)| a.abs() == TOP || b.abs() == TOP) {
            return against_constant(clauses, paired(one, other), if_equal, need);
        }
        paired(one, other)
            .fold(if_equal, |lower, (a, b)| self.majority(clauses, [a, -b, lower], need))
    }

    pub fn and(&mut self, clauses: &mut Clauses, one: Lit, other: Lit) -> Lit {
        self.majority(clauses, [one, other, BOTTOM], Demand::BOTH)
    }

    fn majority(&mut self, clauses: &mut Clauses, mut inputs: [Lit; 3], need: Demand) -> Lit {
        inputs.sort_unstable_by_key(|input| (input.abs(), *input));
        let [a, b, c] = inputs;
        match () {
            () if a == b || b == c => return b,
            () if a == -b => return c,
            () if b == -c => return a,
            () => {}
        }
        let (gate, has) =
            self.majorities.entry(inputs).or_insert_with(|| (clauses.fresh(), Demand::NONE));
        for (one, other) in [(a, b), (a, c), (b, c)] {
            // Beside a constant, the clause of the two other inputs may follow from the rest.
            let is_last = one != a;
            if need.positive() && !has.positive() && !(is_last && a == BOTTOM) {
                clauses.add([-*gate, one, other]);
            }
            if need.negative() && !has.negative() && !(is_last && a == TOP) {
                clauses.add([*gate, -one, -other]);
            }
        }
        *has = Demand::new(has.positive() || need.positive(), has.negative() || need.negative());
        *gate
    }
}

/// Where each place has a constant, the chain is `a | (b & (c | ...))` from the highest place down.
/// It then needs no gates: `b` is needed unless `a` holds, and `c` is enough if `b` holds.
fn against_constant(
    clauses: &mut Clauses,
    places: impl Iterator<Item = (Lit, Lit)>,
    mut lowest: Lit,
    need: Demand,
) -> Lit {
    // Each literal, and whether it is enough. Otherwise it is needed.
    let mut chain: Vec<(Lit, bool)> = Vec::new();
    for (a, b) in places {
        let (literal, constant) = if a.abs() == TOP { (-b, a) } else { (a, -b) };
        if literal == constant {
            (chain, lowest) = (Vec::new(), constant);
        } else if literal != -constant && (lowest != constant || !chain.is_empty()) {
            chain.push((literal, constant == TOP));
        }
    }
    if chain.len() < 2 {
        return chain.first().map_or(lowest, |only| only.0);
    }
    let head = clauses.fresh();
    for (sign, _) in [(1, need.positive()), (-1, need.negative())].into_iter().filter(|it| it.1) {
        let mut excuses = vec![-sign * head];
        for &(literal, is_enough) in chain.iter().rev() {
            if is_enough == (sign > 0) {
                excuses.push(sign * literal);
            } else {
                clauses.add(excuses.iter().copied().chain([sign * literal]));
            }
        }
        clauses.add(excuses.into_iter().chain([sign * lowest]));
    }
    head
}

/// An exact literal that says that an odd number of these hold.
pub(super) fn parity(clauses: &mut Clauses, inputs: [Lit; 3]) -> Lit {
    let (mut open, mut sign) = (Vec::with_capacity(3), 1);
    for input in inputs {
        // Each input is taken as a variable that is false by default, so the constant is false.
        let variable = if input.abs() == TOP { BOTTOM } else { input.abs() };
        sign *= if variable == input { 1 } else { -1 };
        match open.iter().position(|&other| other == variable) {
            _ if variable == BOTTOM => {}
            Some(twin) => _ = open.remove(twin),
            None => open.push(variable),
        }
    }
    if open.len() < 2 {
        return sign * open.first().copied().unwrap_or(BOTTOM);
    }
    let odd = clauses.fresh();
    for truths in 0..1_u32 << open.len() {
        let denied =
            open.iter().enumerate().map(|(at, &it)| if truths >> at & 1 == 1 { -it } else { it });
        clauses.add(denied.chain([if truths.count_ones() % 2 == 1 { odd } else { -odd }]));
    }
    sign * odd
}
