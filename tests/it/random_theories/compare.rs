//! Grounds a case once, then compares whole solution sets: the search's, and the CNF's.
//! A search for one solution grounds it again, since it may keep fewer atoms.

use std::collections::BTreeSet;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use groundsel::{Grounding, Outcome, Status};
use itertools::Itertools;
use varisat::dimacs::DimacsParser;
use varisat::{ExtendFormula, Lit};

use super::case::Case;
use crate::naive::{Evaluator, Structure, Value};

/// A solution, as its true atoms. A function's value is its last argument.
type Atoms = BTreeSet<String>;

pub struct Failure {
    /// What a smaller case must share, to count as the same failure.
    pub kind: String,
    detail: String,
}

pub fn compare(case: &Case, solutions: &[Structure]) -> Result<(), Failure> {
    let run = || {
        let grounding = case.problem().ground()?;
        compare_search(case, solutions, &grounding)?;
        compare_cnf(case, solutions, &grounding)?;
        if case.one_solution { compare_one(case, solutions) } else { Ok(()) }
    };
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied());
        Err(Failure::new("a panic", text.unwrap_or_default()))
    })
}

/// The values of the objectives, unless one has none.
pub fn costs(case: &Case, solution: &Structure) -> Option<Vec<Value>> {
    let mut evaluator = Evaluator::new(&case.theory, solution);
    case.objectives.iter().map(|objective| evaluator.value(&objective.term)).collect()
}

fn compare_search(
    case: &Case,
    solutions: &[Structure],
    grounding: &Grounding,
) -> Result<(), Failure> {
    let best = best(case, solutions);
    let outcome = grounding.solve()?;
    same("solve", &project(case, best.iter().copied()), optimal_atoms(case, &best, &outcome)?)?;
    let status = status(case, solutions);
    match (outcome.status(), outcome.is_complete()) {
        (said, true) if said == status => Ok(()),
        said => Err(Failure::new("a wrong status", format!("{said:?}, not ({status:?}, true)"))),
    }
}

/// A search for one solution gives one of the best, if there is any.
fn compare_one(case: &Case, solutions: &[Structure]) -> Result<(), Failure> {
    let best = best(case, solutions);
    let outcome = case.problem().models(1).solve()?;
    let (said, status) = (outcome.status(), status(case, solutions));
    if said != status {
        return Err(Failure::new("a wrong status from -n 1", format!("{said:?}, not {status:?}")));
    }
    let expected = project(case, best.iter().copied());
    match &optimal_atoms(case, &best, &outcome)?[..] {
        [] if expected.is_empty() => Ok(()),
        [one] if expected.contains(one) => Ok(()),
        found => Err(Failure::new("a wrong solution from -n 1", format!("{found:?}"))),
    }
}

fn status(case: &Case, solutions: &[Structure]) -> Status {
    match (solutions.is_empty(), case.objectives.is_empty()) {
        (true, _) => Status::Unsatisfiable,
        (false, true) => Status::Satisfiable,
        (false, false) => Status::Optimal,
    }
}

/// The solutions of a search. Each must report the costs that the best ones have.
fn optimal_atoms(
    case: &Case,
    best: &[&Structure],
    outcome: &Outcome,
) -> Result<Vec<Atoms>, Failure> {
    let optimum = best.first().and_then(|solution| costs(case, solution)).unwrap_or_default();
    let optimum = optimum.iter().join(", ");
    let mut found = Vec::new();
    for solution in outcome.solutions() {
        let reached = solution.objective().iter().join(", ");
        if reached != optimum && !best.is_empty() {
            return Err(Failure::new("a wrong optimum", format!("[{reached}], not [{optimum}]")));
        }
        let mut atoms = Atoms::new();
        for name in shown_names(case) {
            let table = solution.table(name).ok_or_else(|| Failure::new("no table", name))?;
            atoms.extend(table.rows().map(|row| format!("{name}({})", row.iter().join(", "))));
        }
        found.push(atoms);
    }
    Ok(found)
}

fn best<'a>(case: &Case, solutions: &'a [Structure]) -> Vec<&'a Structure> {
    solutions.iter().min_set_by_key(|solution| {
        let costs = costs(case, solution).expect("objectives have values").into_iter();
        let signed = costs.zip(&case.objectives).map(|(cost, objective)| {
            cost.map(|size| if objective.maximize { -size } else { size })
        });
        signed.collect_vec()
    })
}

fn compare_cnf(case: &Case, solutions: &[Structure], grounding: &Grounding) -> Result<(), Failure> {
    let (mut dimacs, mut map) = (Vec::new(), Vec::new());
    grounding.write_dimacs(&mut dimacs)?;
    grounding.write_map(&mut map)?;
    let formula = DimacsParser::parse(dimacs.as_slice())
        .map_err(|error| Failure::new("malformed DIMACS", error.to_string()))?;
    let atoms = read_map(&map, &shown_names(case));
    let mut solver = varisat::Solver::new();
    solver.add_formula(&formula);
    // A variable in no clause is free, and the solver must know of it.
    atoms.iter().for_each(|&(literal, _)| solver.add_clause(&[literal, !literal]));
    let expected = project(case, solutions.iter());
    let mut found = Vec::new();
    while found.len() <= 2 * expected.len() && solver.solve().unwrap() {
        let model = solver.model().unwrap();
        let holds = |literal: &Lit| model.contains(literal);
        found.push(atoms.iter().filter(|atom| holds(&atom.0)).map(|atom| atom.1.clone()).collect());
        let other = atoms.iter().map(|&(literal, _)| literal ^ holds(&literal));
        solver.add_clause(&other.collect_vec());
    }
    same("the CNF", &expected, found)
}

fn read_map(map: &[u8], names: &[&str]) -> Vec<(Lit, String)> {
    let mut atoms = Vec::new();
    for row in csv::Reader::from_reader(map).records().map(Result::unwrap) {
        if names.contains(&&row[1]) {
            let arguments: Vec<serde_json::Value> = serde_json::from_str(&row[2]).unwrap();
            let mut cells = arguments.iter().map(|argument| match argument.as_f64() {
                Some(number) => number.to_string(),
                None => argument.as_str().expect("a number or a text").to_owned(),
            });
            let atom = format!("{}({})", &row[1], cells.join(", "));
            atoms.push((Lit::from_dimacs(row[0].parse().unwrap()), atom));
        }
    }
    atoms
}

fn shown_names(case: &Case) -> Vec<&str> {
    case.shown().into_iter().map(|id| case.theory.symbol(id).name.as_str()).collect()
}

fn project<'a>(case: &Case, solutions: impl Iterator<Item = &'a Structure>) -> BTreeSet<Atoms> {
    let theory = &case.theory;
    let shown = case.shown().into_iter();
    let shown = shown.map(|id| (id, theory.tuples(&theory.symbol(id).arguments))).collect_vec();
    let atoms = |solution: &Structure| {
        let mut atoms = Atoms::new();
        for (id, tuples) in &shown {
            for (cell, tuple) in tuples.iter().enumerate() {
                let Some(value) = solution.value(*id, cell) else { continue };
                let mut row = tuple.iter().chain((value != Value::True).then_some(&value));
                atoms.insert(format!("{}({})", theory.symbol(*id).name, row.join(", ")));
            }
        }
        atoms
    };
    solutions.map(atoms).collect()
}

fn same(route: &str, expected: &BTreeSet<Atoms>, found: Vec<Atoms>) -> Result<(), Failure> {
    let (count, found) = (found.len(), BTreeSet::from_iter(found));
    if count == found.len() && found == *expected {
        return Ok(());
    }
    let mut detail =
        format!("{count} found ({} distinct), {} expected", found.len(), expected.len());
    for (label, has, lacks) in [("lost", expected, &found), ("not a solution", &found, expected)] {
        for atoms in has.difference(lacks).take(3) {
            detail += &format!("\n  {label}: {{{}}}", atoms.iter().join(", "));
        }
    }
    Err(Failure::new(format!("wrong solutions from {route}"), detail))
}

impl Failure {
    fn new(kind: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { kind: kind.into(), detail: detail.into() }
    }
}

impl From<groundsel::Error> for Failure {
    fn from(error: groundsel::Error) -> Self {
        let words = error.message().split_whitespace();
        let mut words = words.filter(|word| word.chars().all(char::is_alphabetic)).take(5);
        Self::new(format!("an error ({})", words.join(" ")), error.to_string())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "---- {}: {}", self.kind, self.detail)
    }
}
