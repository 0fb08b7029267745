//! Every encoding of a sum is compared with arithmetic, on every assignment of its inputs.

use std::cell::RefCell;

use proptest::collection::vec;
use proptest::prelude::*;
use varisat::ExtendFormula;

use super::count;
use super::library::{Shape, Templates};
use super::normal::Sum;
use super::threshold::{Thresholds, UsedThreshold};
use super::total::Tree;
use crate::model::{SumBounds, SumGroup};
use crate::passes::Passes;
use crate::solve::sat::cnf::clauses::{BOTTOM, Chunk, Clauses, Lit, TOP};
use crate::solve::sat::cnf::nodes::{Demand, Nodes};

const ATOMS: Lit = 7;

fn atoms() -> std::ops::RangeInclusive<Lit> {
    2..=ATOMS + 1
}

/// The clauses that `build` makes, in a solver.
struct Built(varisat::Solver<'static>);

impl Built {
    /// With a seed, some cutoffs are lowered.
    fn of<T>(
        last_atom: Lit,
        lowering: Option<u64>,
        build: impl FnOnce(&mut Nodes) -> T,
    ) -> (Self, T) {
        let mut passes = Passes::default();
        lowering.into_iter().for_each(|seed| passes.lower_cutoffs(seed));
        let solver = RefCell::new(varisat::Solver::new());
        let sink = |chunk: Chunk| {
            chunk.clauses().for_each(|clause| solver.borrow_mut().add_clause(&native(clause)));
            Ok(())
        };
        let mut nodes = Nodes::new(Clauses::new(last_atom, &passes, Box::new(sink)), 0);
        let made = build(&mut nodes);
        nodes.clauses.flush().unwrap();
        drop(nodes);
        (Self(solver.into_inner()), made)
    }

    fn allows(&mut self, assignment: &[Lit], more: &[Lit]) -> bool {
        self.0.assume(&native(&[assignment, more].concat()));
        self.0.solve().unwrap()
    }
}

fn native(literals: &[Lit]) -> Vec<varisat::Lit> {
    literals.iter().map(|&literal| varisat::Lit::from_dimacs(literal as isize)).collect()
}

/// Each assignment of the atoms that keeps the elements exclusive, with its sum.
fn assignments(rows: &[[i64; 3]]) -> impl Iterator<Item = (Vec<Lit>, i128)> {
    (0..1 << ATOMS).filter_map(move |bits: u32| {
        let signed = |atom: Lit| if bits >> (atom - 2) & 1 == 1 { atom } else { -atom };
        let assignment: Vec<_> = atoms().map(signed).chain([TOP]).collect();
        let chosen: Vec<_> =
            rows.iter().filter(|row| assignment.contains(&(row[1] as Lit))).collect();
        let exclusive = chosen.windows(2).all(|pair| pair[0][0] != pair[1][0]);
        exclusive.then(|| (assignment, chosen.iter().map(|row| i128::from(row[2])).sum()))
    })
}

/// The rows of a group, with repeated, opposite and true literals, and weights of any size.
fn rows() -> impl Strategy<Value = Vec<[i64; 3]>> {
    let weights = prop_oneof![
        3 => Just(Just(1_i64).boxed()),
        1 => Just(prop_oneof![Just(3_i64), Just(-3)].boxed()),
        3 => Just((-6..9_i64).boxed()),
        2 => Just((-500..2000_i64).boxed()),
        1 => Just(prop_oneof![any::<i64>(), Just(i64::MIN), Just(i64::MAX)].boxed()),
    ];
    (weights, prop_oneof![Just(1.0), Just(0.6)]).prop_flat_map(|(weight, apart)| {
        let literal = (-i64::from(ATOMS) - 1..=i64::from(ATOMS) + 1)
            .prop_map(|n| if n.abs() < 2 { 1 } else { n });
        vec((proptest::bool::weighted(apart), literal, weight), 1..14).prop_map(|rows| {
            let number = |element: &mut i64, (apart, literal, weight)| {
                *element += i64::from(apart);
                Some([*element, literal, weight])
            };
            rows.into_iter().scan(0, number).collect()
        })
    })
}

fn group(rows: &[[i64; 3]]) -> SumGroup<'_> {
    SumGroup::new(0, rows)
}

/// A bound at or next to the sum of some rows, or none.
fn bound(rows: &[[i64; 3]], (subset, shift): (u16, i64), open: i64) -> i64 {
    let chosen = rows.iter().enumerate().filter(|(position, _)| subset >> position & 1 == 1);
    let sum = chosen.map(|(_, row)| i128::from(row[2])).sum::<i128>() + i128::from(shift);
    if shift > 1 { open } else { sum.clamp((i64::MIN + 1).into(), (i64::MAX - 1).into()) as i64 }
}

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |text| text.parse().unwrap());
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn thresholds_mean_their_bounds(
        rows in rows(),
        wanted in vec(((any::<u16>(), -1..4_i64), (any::<u16>(), -1..4_i64), 0..6_usize), 1..4),
        layer_rows in prop_oneof![Just(20_i64), Just(1 << 40)],
        lowering in proptest::option::of(0..50_u64),
    ) {
        let thresholds = (ATOMS + 2..).zip(wanted).map(|(free, (low, high, usage))| {
            let (positive, negative) = (Demand::POSITIVE, Demand::NEGATIVE);
            let usages = [(TOP, positive), (TOP, positive), (BOTTOM, negative), (free, positive), (free, negative), (free, Demand::BOTH)];
            let bounds = SumBounds::new(bound(&rows, low, i64::MIN), bound(&rows, high, i64::MAX));
            UsedThreshold { summed: 0, bounds, head: usages[usage].0, need: usages[usage].1 }
        });
        let thresholds: Vec<_> = thresholds.collect();
        let (mut built, ()) = Built::of(ATOMS + 4, lowering, |nodes| {
            Thresholds::default().encode(nodes, group(&rows), &thresholds, layer_rows);
        });
        for (assignment, sum) in assignments(&rows) {
            let holds = |one: &UsedThreshold| {
                one.bounds.low().is_none_or(|low| sum >= low.into()) && one.bounds.high().is_none_or(|high| sum <= high.into())
            };
            let heads: Vec<_> = thresholds.iter().map(|one| if holds(one) { one.head } else { -one.head }).collect();
            prop_assert_eq!(built.allows(&assignment, &heads), !heads.contains(&BOTTOM));
            for (one, &head) in thresholds.iter().zip(&heads) {
                if if holds(one) { one.need.negative() } else { one.need.positive() } {
                    prop_assert!(!built.allows(&assignment, &[-head]));
                }
            }
        }
    }

    #[test]
    fn counters_of_every_radix_are_exact(rows in rows(), budget in 0..3000_i128, place in 0..=100_i128) {
        let (mut built, made) = Built::of(ATOMS + 1, None, |nodes| {
            let mut sum = Sum::default();
            sum.read(nodes, group(&rows), Demand::BOTH);
            let bound = (sum.most() * place / 100).max(1);
            let mut total = Tree::new(sum.parts(), bound..=bound).build(&mut nodes.clauses, Demand::BOTH, budget);
            (sum.most() > 0).then(|| (total.at_least(&mut nodes.clauses, bound), sum.constant + sum.scale * bound))
        });
        for ((assignment, sum), (reaches, bound)) in assignments(&rows).zip(made.iter().cycle()) {
            prop_assert_eq!(built.allows(&assignment, &[*reaches]), sum >= *bound);
            prop_assert_eq!(built.allows(&assignment, &[-reaches]), sum < *bound);
        }
    }
}

#[test]
fn networks_allow_just_the_counts_within_the_bound() {
    for (inputs, most) in [(7, 2), (9, 6), (10, 5), (33, 4), (40, 31), (64, 32), (101, 17)] {
        let literals: Vec<Lit> = (2..).take(inputs).collect();
        let shape = Shape { inputs, most: most as i64 };
        let (mut built, ()) = Built::of(inputs as Lit + 1, None, |nodes| {
            Templates::default().at_most(&mut nodes.clauses, &literals, shape);
        });
        for (count, stride) in itertools::iproduct!([0, most - 1, most, most + 1, inputs], 1..40) {
            let mut order = literals.clone();
            order.sort_by_key(|&literal| literal * stride % 103);
            order[count..].iter_mut().for_each(|literal| *literal *= -1);
            assert_eq!(built.allows(&order, &[]), count <= most, "{shape:?} {order:?}");
        }
    }
}

#[test]
fn at_most_one_of_any_size_allows_each_literal_and_no_pair() {
    for (size, lowering) in itertools::iproduct!([2, 4, 5, 8, 9, 17, 50, 90], [None, Some(0)]) {
        let literals: Vec<Lit> = (2..size + 2).collect();
        let (mut built, ()) = Built::of(size + 1, lowering, |nodes| {
            count::at_most(&mut nodes.clauses, TOP, &literals, 1)
        });
        for (&one, &other) in itertools::iproduct!(&literals, &literals) {
            assert_eq!(built.allows(&[one], &[other]), one == other);
        }
    }
}
