//! Stores built by hand go through the CNF and each solver, and are compared with brute force.

mod model;

use clap::ValueEnum;
use itertools::Itertools;

use super::supervise::solve;
use super::*;
use crate::control::Control;
use crate::engine::{Limits, Workspace};
use crate::passes::Pass;
use model::Model;

fn workspace() -> Workspace {
    Workspace::open(&Limits { threads: Some(1), ..Limits::default() }, Control::default()).unwrap()
}

fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("PROPTEST_CASES").map_or(usual, |text| text.parse().unwrap())
}

/// Each solver with every pass, and one of them with none.
fn variants(model: &Model, seed: u64) -> [Options; 3] {
    let distinct_on = std::iter::once(2..model.store.last_atom + 1).collect();
    let options = Options { distinct_on, ..Options::default() };
    let varisat = Options { backend: Backend::Varisat, ..options.clone() };
    let mut plain = if seed.is_multiple_of(2) { options.clone() } else { varisat.clone() };
    Pass::value_variants().iter().for_each(|&pass| plain.passes.disable(pass));
    [options, varisat, plain]
}

fn bits(outcome: &Outcome, last_atom: i64) -> Vec<u64> {
    let bits = |solution: &Assignment| {
        (2..=last_atom).filter(|&id| solution.holds(id)).map(|id| 1 << id).sum()
    };
    outcome.solutions.iter().map(bits).sorted().collect()
}

#[test]
fn random_stores_have_just_their_solutions() {
    let workspace = workspace();
    for seed in seeds(60) {
        let model = model::random(&workspace, seed, 0);
        for options in variants(&model, seed) {
            let outcome = solve(&model.store, &workspace, &options, &mut |_| {}).unwrap();
            assert!(outcome.complete);
            assert_eq!(bits(&outcome, 9), model.solutions(), "seed {seed}, {options:?}");
        }
    }
}

#[test]
fn random_objectives_reach_all_of_their_optima() {
    let workspace = workspace();
    // The last one draws a faulty core from varisat.
    for seed in seeds(60).chain([1145]) {
        let model = model::random(&workspace, seed, 1 + seed as usize % 3);
        let optima = model.solutions().into_iter().min_set_by_key(|&atoms| model.costs(atoms));
        for options in variants(&model, seed) {
            let outcome = solve(&model.store, &workspace, &options, &mut |_| {}).unwrap();
            assert_eq!(bits(&outcome, 9), optima, "seed {seed}, {options:?}");
            if let Some(&optimum) = optima.first() {
                assert_eq!(
                    (outcome.status, outcome.objective),
                    (Status::Optimal, model.costs(optimum))
                );
            }
        }
    }
}

#[test]
fn a_complete_digraph_of_six_vertices_has_120_hamiltonian_cycles() {
    let workspace = workspace();
    let (reached, arc) = (|x: i64| 2 + x, |x: i64, y: i64| 8 + 6 * x + y);
    let mut model = Model::new(&workspace, 42);
    let entering = |y| (0..6).map(|x| [arc(x, y), if x == 0 { 1 } else { reached(x) }]).collect();
    let bodies = model.exists(&(0..6).map(entering).collect_vec());
    model.define(&(0..6).map(|y| [reached(y), bodies[y as usize]]).collect_vec());
    for x in 0..6 {
        let leaves = model.between(&(0..6).map(|y| [arc(x, y), 1]).collect_vec(), 0, 1, 1);
        let enters = model.between(&(0..6).map(|y| [arc(y, x), 1]).collect_vec(), 0, 1, 1);
        model.require(&[[leaves], [enters], [reached(x)]]);
    }
    for options in variants(&model, 0) {
        let outcome = solve(&model.store, &workspace, &options, &mut |_| {}).unwrap();
        assert_eq!(outcome.solutions.len(), 120, "{options:?}");
    }
}

#[test]
fn many_solutions_are_each_listed_once() {
    let workspace = workspace();
    let mut model = Model::new(&workspace, 13);
    let few = model.between(&(2..15).map(|atom| [atom, 1]).collect_vec(), 0, 3, 4);
    model.require(&[[few]]);
    for options in variants(&model, 0) {
        let outcome = solve(&model.store, &workspace, &options, &mut |_| {}).unwrap();
        assert_eq!(bits(&outcome, 14), model.solutions());
    }
}

#[test]
fn a_long_odd_cycle_is_covered_by_just_over_half_of_its_vertices() {
    let (workspace, length) = (workspace(), 1201);
    let mut model = Model::new(&workspace, length);
    model.require(&(0..length).map(|at| [2 + at, 2 + (at + 1) % length]).collect_vec());
    model.minimise(&(0..length).map(|at| [2 + at, 1]).collect_vec(), 0);
    let options = Options { models: 1, ..Options::default() };
    let outcome = solve(&model.store, &workspace, &options, &mut |_| {}).unwrap();
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, vec![601]));
}
