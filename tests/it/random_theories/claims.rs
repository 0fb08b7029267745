//! Where an integer has no range, a search may leave the question open, but must say nothing false.
//!
//! The naive evaluator knows some solutions: those among the candidates, of which some lie far from
//! any first guess at a range. They refute a wrong claim that there is no solution, no better one
//! or no other. A solution that the search gives is checked by making its values the candidates.

use std::collections::BTreeSet;

use groundsel::{Outcome, Solution, Status};
use itertools::Itertools;

use super::case::Case;
use super::cnf;
use super::compare::{Agreement, Atoms, Failure, atoms_of, best, costs, project, rank};
use super::terms::result_family;
use crate::naive::{self, Family, Structure, Value};

pub fn check(case: &Case, known: &[Structure]) -> Result<Agreement, Failure> {
    // Two more than are known, so that a search can run out of solutions.
    let wanted = if case.one_solution { 1 } else { best(case, known).len().min(20) + 2 };
    let outcome = case.problem().models(wanted).solve()?;
    let found: Vec<_> = outcome.solutions().iter().map(|one| confirm(case, one)).try_collect()?;
    for atoms in cnf::models(case, None, 3)? {
        as_structure(case, atoms, "not a solution, from the CNF")?;
    }
    let (status, complete) = (outcome.status(), outcome.is_complete());
    match refute(case, known, &found, &outcome) {
        Some(fault) => Err(Failure::new(fault, format!("{status}, and complete is {complete}"))),
        None if complete || status == Status::Optimal => Ok(Agreement::ProvedUnbounded),
        None => Ok(Agreement::LeftOpen),
    }
}

fn refute(
    case: &Case,
    known: &[Structure],
    found: &[Structure],
    outcome: &Outcome,
) -> Option<&'static str> {
    let status = outcome.status();
    let listed = project(case, found.iter());
    let all = [known, found].concat();
    let optimal = project(case, best(case, &all).into_iter());
    let faults = [
        (outcome.stopped().is_some(), "a search that was stopped"),
        (listed.len() < found.len(), "a solution given twice"),
        (
            found.is_empty() != matches!(status, Status::Unknown | Status::Unsatisfiable),
            "a status that does not fit the solutions",
        ),
        (
            status == Status::Unknown && outcome.warnings().is_empty(),
            "no word of what was searched",
        ),
        (status == Status::Unsatisfiable && !known.is_empty(), "a wrong claim of no solution"),
        (status == Status::Optimal && !listed.is_subset(&optimal), "a wrong claim of an optimum"),
        (outcome.is_complete() && !optimal.is_subset(&listed), "a wrong claim of completeness"),
        (!found.iter().map(|one| rank(case, one)).all_equal(), "solutions of different costs"),
    ];
    faults.into_iter().find_map(|(is_there, fault)| is_there.then_some(fault))
}

/// The solution as a structure, if it satisfies the theory and has the costs that it reports.
fn confirm(case: &Case, solution: &Solution) -> Result<Structure, Failure> {
    let structure = as_structure(case, atoms_of(case, solution)?, "not a solution")?;
    let reported = solution.objective().iter().join(", ");
    match costs(case, &structure).map(|costs| costs.iter().join(", ")) {
        Some(costs) if costs == reported => Ok(structure),
        costs => Err(Failure::new("a wrong cost", format!("[{reported}], not {costs:?}"))),
    }
}

fn as_structure(case: &Case, atoms: Atoms, fault: &str) -> Result<Structure, Failure> {
    let mut theory = case.theory.clone();
    let is_int = |id: &_| result_family(&case.theory, *id) == Some(Family::Int);
    for id in case.shown().into_iter().filter(is_int) {
        let symbol = &mut theory.symbols[id.0];
        let tuples = case.theory.tuples(&symbol.arguments);
        for (tuple, candidates) in tuples.iter().zip(&mut symbol.confinement.candidates) {
            let arguments = tuple.iter().map(|argument| format!("{argument}, ")).join("");
            let start = format!("{}({arguments}", symbol.name);
            let values =
                atoms.iter().filter_map(|atom| atom.strip_prefix(&start)?.strip_suffix(')'));
            *candidates = values.map(|value| Value::int(value.parse().unwrap())).collect();
            candidates.retain(|&value| case.theory.admits(id, value));
        }
    }
    let (detail, wanted) = (atoms.iter().join(", "), BTreeSet::from([atoms]));
    let mut solutions = naive::solutions(&theory).expect("no more expansions").into_iter();
    let same = solutions.find(|one| project(case, std::iter::once(one)) == wanted);
    same.ok_or_else(|| Failure::new(fault, detail))
}
