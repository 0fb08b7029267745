//! Models in memory go through the CNF and each solver, and are compared with brute force.

use std::ops::Range;

use itertools::Itertools;

use super::*;
use crate::diagnostic::ErrorCode;
use crate::model::testing::{ATOMS, ModelBuilder, NumberModel, VARIABLES, random};
use crate::passes::Pass;

fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("PROPTEST_CASES").map_or(usual, |text| text.parse().unwrap())
}

/// Each solver with every pass, and then with lowered cutoffs too. One of them with no pass.
fn variants(model: &ModelBuilder, seed: u64) -> Vec<SolveOptions> {
    let distinct_on = std::iter::once(2..model.model().last_atom + 1).collect::<Vec<_>>();
    let with = |(_, backend)| SolveOptions {
        backend,
        distinct_on: distinct_on.clone(),
        ..SolveOptions::default()
    };
    let usual = Solver::built_in().map(with).collect_vec();
    let mut plain = usual[seed as usize % usual.len()].clone();
    Pass::ALL.iter().for_each(|&pass| plain.passes.disable(pass));
    let lowered = usual.iter().cartesian_product([0, seed + 1]).map(|(options, lowering)| {
        let mut options = options.clone();
        options.passes.lower_cutoffs(lowering);
        options
    });
    [lowered.collect(), usual, vec![plain]].concat()
}

fn search(model: &ModelBuilder, options: &SolveOptions) -> SolveOutcome {
    solve(&model.model(), options, &mut |_| {}).unwrap()
}

fn bits(outcome: &SolveOutcome, last_atom: i64) -> Vec<u64> {
    let bits = |solution: &Assignment| {
        (2..=last_atom).filter(|&id| solution.holds(id)).map(|id| 1 << id).sum()
    };
    outcome.solutions.iter().map(bits).sorted().collect()
}

#[test]
fn random_models_have_just_their_solutions() {
    for seed in seeds(60) {
        let model = random(seed, 0);
        for options in variants(&model, seed) {
            let outcome = search(&model, &options);
            assert!(outcome.complete);
            assert_eq!(bits(&outcome, 9), model.meaning.solutions(), "seed {seed}, {options:?}");
        }
    }
}

#[test]
fn random_objectives_reach_all_of_their_optima() {
    // The last one draws a faulty core from varisat.
    for seed in seeds(60).chain([1145]) {
        let model = random(seed, 1 + seed as usize % 3);
        let optima = model
            .meaning
            .solutions()
            .into_iter()
            .min_set_by_key(|&atoms| model.meaning.costs(atoms));
        for options in variants(&model, seed) {
            let outcome = search(&model, &options);
            assert_eq!(bits(&outcome, 9), optima, "seed {seed}, {options:?}");
            if let Some(&optimum) = optima.first() {
                assert_eq!(
                    (outcome.status, outcome.objective),
                    (Status::Optimal, model.meaning.costs(optimum))
                );
            }
        }
    }
}

#[test]
fn one_solution_is_an_optimal_one() {
    for seed in seeds(60) {
        let model = random(seed, seed as usize % 3);
        let optima = model
            .meaning
            .solutions()
            .into_iter()
            .min_set_by_key(|&atoms| model.meaning.costs(atoms));
        for options in variants(&model, seed) {
            let found = bits(&search(&model, &SolveOptions { models: 1, ..options.clone() }), 9);
            assert_eq!(found.len(), optima.len().min(1), "seed {seed}, {options:?}");
            assert!(found.iter().all(|one| optima.contains(one)), "seed {seed}, {options:?}");
        }
    }
}

/// The atoms as bits, and the values of the integer variables.
type NumberSolution = (u64, Vec<i64>);

/// The outcome in each encoding with its solutions, unless a number is too large to work with.
/// Open models, of which only some solutions are asked for, are searched with little patience.
fn of_numbers(
    model: &NumberModel,
    seed: u64,
    models: usize,
) -> Vec<(SolveOutcome, Vec<NumberSolution>)> {
    let each = |lowering: Option<u64>| {
        let mut options =
            SolveOptions { models, distinct_on: vec![2..5, 5..8], ..SolveOptions::default() };
        lowering.into_iter().for_each(|seed| options.passes.lower_cutoffs(seed));
        (lowering == Some(seed + 1)).then(|| options.passes.disable(Pass::Naming));
        let (ground, patience) = (model.builder.model(), (models > 0).then_some(500));
        let task = SearchTask { patience, ..options.task() };
        let outcome = NumberAnalysis::of(&ground, &task.control, &task.passes)
            .and_then(|it| boxes::search(&ground, &it, &Solver::Cadical, &task, &mut |_| {}));
        let outcome = outcome.inspect_err(|it| assert_eq!(it.code(), ErrorCode::Overflow)).ok()?;
        if outcome.stopped.as_ref().is_some_and(|it| it.code() == ErrorCode::Overflow) {
            return None;
        }
        let solutions = outcome.solutions.iter().map(|solution| {
            let atoms = ATOMS.into_iter().filter(|&id| solution.holds(id)).map(|id| 1 << id);
            (atoms.sum(), VARIABLES.map(|id| solution.value(id)).to_vec())
        });
        let solutions = solutions.sorted().collect();
        Some((outcome, solutions))
    };
    [None, Some(0), Some(seed + 1), Some(!seed)].into_iter().filter_map(each).collect()
}

#[test]
fn random_numbers_have_just_their_best_solutions() {
    let mut solved = 0;
    for seed in seeds(80) {
        let model = NumberModel::random(seed, seed % 2 == 0, false);
        let best = model.solutions().into_iter().min_set_by_key(|it| model.cost(it.0, &it.1));
        for (outcome, solutions) in of_numbers(&model, seed, 0) {
            assert!(outcome.complete, "seed {seed}");
            assert_eq!(solutions, best, "seed {seed}");
            let cost = best.first().and_then(|it| model.cost(it.0, &it.1));
            assert_eq!(outcome.objective.first().map(|&it| i128::from(it)), cost, "seed {seed}");
            solved += u64::from(!best.is_empty());
        }
    }
    assert!(solved > seeds(80).end, "only {solved} searches found solutions");
}

#[test]
fn nothing_false_is_claimed_of_numbers_with_no_range() {
    let mut claims = 0;
    for seed in seeds(60) {
        let model = NumberModel::random(seed, seed % 3 == 0, true);
        let known = model.solutions().into_iter().min_set_by_key(|it| model.cost(it.0, &it.1));
        for (outcome, solutions) in of_numbers(&model, seed, 1 + seed as usize % 2 * 30) {
            assert!(solutions.iter().all(|it| model.is_solution(it.0, &it.1)), "seed {seed}");
            let [found, least] =
                [&solutions, &known].map(|all| all.first().map(|it| model.cost(it.0, &it.1)));
            match outcome.status {
                Status::Unsatisfiable => assert_eq!(least, None, "seed {seed}"),
                Status::Optimal => assert!(least.is_none() || found <= least, "seed {seed}"),
                _ => {}
            }
            let is_listed = |solution| solutions.contains(solution);
            assert!(
                !outcome.complete || found != least || known.iter().all(is_listed),
                "seed {seed}"
            );
            claims += u64::from(matches!(outcome.status, Status::Unsatisfiable | Status::Optimal));
        }
    }
    assert!(claims > seeds(60).end / 4, "only {claims} searches proved anything");
}

#[test]
fn a_complete_digraph_of_six_vertices_has_120_hamiltonian_cycles() {
    let (reached, arc) = (|x: i64| 2 + x, |x: i64, y: i64| 8 + 6 * x + y);
    let mut model = ModelBuilder::new(42);
    let entering = |y| (0..6).map(|x| [arc(x, y), if x == 0 { 1 } else { reached(x) }]).collect();
    let bodies = model.exists(&(0..6).map(entering).collect_vec());
    model.define(&(0..6).map(|y| [reached(y), bodies[y as usize]]).collect_vec());
    for x in 0..6 {
        let leaves = model.between(&(0..6).map(|y| [arc(x, y), 1]).collect_vec(), 0, 1, 1);
        let enters = model.between(&(0..6).map(|y| [arc(y, x), 1]).collect_vec(), 0, 1, 1);
        model.require(&[[leaves], [enters], [reached(x)]]);
    }
    for options in variants(&model, 0) {
        let outcome = search(&model, &options);
        assert_eq!(outcome.solutions.len(), 120, "{options:?}");
    }
}

#[test]
fn many_solutions_are_each_listed_once() {
    let mut model = ModelBuilder::new(13);
    let few = model.between(&(2..15).map(|atom| [atom, 1]).collect_vec(), 0, 3, 4);
    model.require(&[[few]]);
    for options in variants(&model, 0) {
        let outcome = search(&model, &options);
        assert_eq!(bits(&outcome, 14), model.meaning.solutions());
    }
}

#[test]
fn a_long_odd_cycle_is_covered_by_just_over_half_of_its_vertices() {
    let length = 1201;
    let mut model = ModelBuilder::new(length);
    model.require(&(0..length).map(|at| [2 + at, 2 + (at + 1) % length]).collect_vec());
    model.minimise(&(0..length).map(|at| [2 + at, 1]).collect_vec(), 0);
    let options = SolveOptions { models: 1, ..SolveOptions::default() };
    let outcome = search(&model, &options);
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, vec![601]));
}
