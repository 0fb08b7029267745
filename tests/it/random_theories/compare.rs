//! Grounds a case once, then compares whole solution sets: the search's, and the CNF's.
//! A search for one solution grounds it again, since it may keep fewer atoms.

use std::collections::BTreeSet;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use groundsel::{ErrorCode, Grounding, Outcome, Solution, Status};
use itertools::Itertools;

use super::case::{Case, Promise};
use super::{claims, cnf};
use crate::naive::{Evaluator, Structure, Value};

/// A solution, as its true atoms. A function's value is its last argument.
pub type Atoms = BTreeSet<String>;

pub struct Failure {
    /// What a smaller case must share, to count as the same failure.
    pub kind: String,
    detail: String,
    code: Option<ErrorCode>,
}

/// How a case passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Agreement {
    Exact,
    ExactNear64Bits,
    Overflow,
    /// With no stated range, the search claimed that it was complete, optimal or in vain.
    ProvedUnbounded,
    /// It claimed none of those.
    LeftOpen,
}

pub fn compare(case: &Case, solutions: &[Structure]) -> Result<Agreement, Failure> {
    let exactly = || {
        let grounding = case.problem().ground()?;
        compare_search(case, solutions, &grounding)?;
        compare_cnf(case, solutions, &grounding)?;
        if case.one_solution { compare_one(case, solutions) } else { Ok(()) }
    };
    let run = || match case.promise {
        Promise::Exact => exactly().map(|()| Agreement::Exact),
        Promise::ExactOrOverflow => match exactly() {
            Err(Failure { code: Some(ErrorCode::Overflow), .. }) => Ok(Agreement::Overflow),
            other => other.map(|()| Agreement::ExactNear64Bits),
        },
        Promise::Sound => claims::check(case, solutions),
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
    let found = optimal_atoms(case, &best, &outcome)?;
    let (said, status) = (outcome.status(), status(case, solutions));
    if said != status {
        return Err(Failure::new("a wrong status from -n 1", format!("{said:?}, not {status:?}")));
    }
    let expected = project(case, best.iter().copied());
    match &found[..] {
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
    outcome.stopped().map_or(Ok(()), |error| Err(Failure::from(error)))?;
    let optimum = best.first().and_then(|solution| costs(case, solution)).unwrap_or_default();
    let optimum = optimum.iter().join(", ");
    let mut found = Vec::new();
    for solution in outcome.solutions() {
        let reached = solution.objective().iter().join(", ");
        if reached != optimum && !best.is_empty() {
            return Err(Failure::new("a wrong optimum", format!("[{reached}], not [{optimum}]")));
        }
        found.push(atoms_of(case, solution)?);
    }
    Ok(found)
}

pub fn atoms_of(case: &Case, solution: &Solution) -> Result<Atoms, Failure> {
    let mut atoms = Atoms::new();
    for name in shown_names(case) {
        let table = solution.table(name).ok_or_else(|| Failure::new("no table", name))?;
        atoms.extend(table.rows().map(|row| format!("{name}({})", row.iter().join(", "))));
    }
    Ok(atoms)
}

pub fn best<'a>(case: &Case, solutions: &'a [Structure]) -> Vec<&'a Structure> {
    solutions.iter().min_set_by_key(|solution| rank(case, solution))
}

/// The better of two solutions has the lower rank.
pub fn rank(case: &Case, solution: &Structure) -> Vec<Value> {
    let costs = costs(case, solution).expect("objectives have values").into_iter();
    let signed = costs
        .zip(&case.objectives)
        .map(|(cost, objective)| cost.map(|size| if objective.maximize { -size } else { size }));
    signed.collect()
}

fn compare_cnf(case: &Case, solutions: &[Structure], grounding: &Grounding) -> Result<(), Failure> {
    let expected = project(case, solutions.iter());
    same("the CNF", &expected, cnf::models(case, Some(grounding), 2 * expected.len() + 1)?)
}

fn shown_names(case: &Case) -> Vec<&str> {
    case.shown().into_iter().map(|id| case.theory.symbol(id).name.as_str()).collect()
}

pub fn project<'a>(case: &Case, solutions: impl Iterator<Item = &'a Structure>) -> BTreeSet<Atoms> {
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
    pub fn new(kind: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { kind: kind.into(), detail: detail.into(), code: None }
    }
}

impl From<groundsel::Error> for Failure {
    fn from(error: groundsel::Error) -> Self {
        Self::from(&error)
    }
}

impl From<&groundsel::Error> for Failure {
    fn from(error: &groundsel::Error) -> Self {
        let words = error.message().split_whitespace();
        let mut words = words.filter(|word| word.chars().all(char::is_alphabetic)).take(5);
        let kind = format!("an error ({})", words.join(" "));
        Self { kind, detail: error.to_string(), code: Some(error.code()) }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "---- {}: {}", self.kind, self.detail)
    }
}
