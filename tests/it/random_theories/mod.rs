//! Random theories have the solutions that the naive evaluator finds, whichever passes are on, with
//! any number of threads, and by the plans of large inputs as well as those of small ones.
//!
//! The seed alone decides a case. `docs/testing.md` lists the variables that steer a run.

mod case;
mod claims;
mod clocks;
mod cnf;
mod compare;
mod definitions;
mod diagnosis;
mod equations;
mod formulas;
mod generator;
mod plans;
mod rules;
mod shapes;
mod shrink;
mod terms;
mod vocabulary;
mod wide;

use std::collections::BTreeMap;

use generator::{Kind, generate};
use plans::Plans;

#[test]
fn first_order() {
    run(Kind::FirstOrder);
}

#[test]
fn numbers() {
    run(Kind::Numbers);
}

#[test]
fn plain_definitions() {
    run(Kind::Definitions);
}

#[test]
fn nested_definitions() {
    run(Kind::NestedDefinitions);
}

#[test]
fn equations() {
    run(Kind::Equations);
}

#[test]
fn wide_numbers() {
    run(Kind::WideNumbers);
}

fn run(kind: Kind) {
    let usual = if kind == Kind::WideNumbers { 12 } else { 100 };
    let (first, cases) = (setting("GROUNDSEL_SEED", 0), setting("GROUNDSEL_CASES", usual));
    let mut failed = Vec::new();
    // How many cases have no solution, one, and more.
    let mut sizes = [0_u64; 3];
    let mut agreements = BTreeMap::new();
    let mut plans = Plans::default();
    for seed in first..first + cases {
        let (case, solutions) = generate(kind, seed);
        // One that crashes the process can then still be seen.
        if cases == 1 {
            eprintln!("{case}");
        }
        sizes[solutions.len().min(2)] += 1;
        let compared = plans.watch(|| compare::compare(&case, &solutions));
        if let Ok(agreement) = compared {
            *agreements.entry(agreement).or_insert(0_u64) += 1;
        }
        if let Err(failure) = compared {
            let (case, failure) = shrink::shrink(case, failure, setting("GROUNDSEL_SHRINK", 400));
            eprintln!("==== {kind:?}, GROUNDSEL_SEED={seed}\n{case}{failure}\n");
            failed.push(seed);
            if failed.len() as u64 >= setting("GROUNDSEL_FAILURES", 1) {
                break;
            }
        }
        if (seed + 1 - first) % 1000 == 0 {
            eprintln!("{kind:?}: done up to seed {seed}, {} failed", failed.len());
        }
    }
    let [none, one, more] = sizes;
    eprintln!("{kind:?}: {none} theories with no solution, {one} with one, {more} with more");
    eprintln!("{kind:?}: {agreements:?}");
    eprintln!("{kind:?}: how many theories took each plan:\n{plans}");
    assert!(failed.is_empty(), "{kind:?}: these seeds failed: {failed:?}");
    assert!(cases < usual || more * 5 > cases * 2, "too few theories have solutions to compare");
    let missed = plans.missed(kind);
    assert!(first > 0 || cases < usual || missed.is_empty(), "no theory took these: {missed:?}");
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect(name))
}
