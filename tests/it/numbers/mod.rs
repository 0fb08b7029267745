//! Problems in cents, seconds and bytes cost what the same problems in small numbers do.
//!
//! With one atom for each value, most of these would not end. The limits only make such a run fail.

mod phrasings;
mod ranges;
mod scaling;
mod totals;
mod wide;

use serde_json::Value as Json;

use crate::support::{Run, Scratch};

const LIMITS: &str = "--memory-limit 2GB --time-limit 120 --format json";

/// Solves a text in FO(·).
fn solve(text: &str, options: &str) -> Run {
    Scratch::new().file("spec.idp", text).sh(&format!("solve spec.idp {options} {LIMITS}"))
}

/// The value of the one objective, which must be proved the best.
#[track_caller]
fn optimum(run: Run) -> Json {
    let report = run.exits(0).json();
    assert_eq!(report["status"], "optimal", "{report}");
    report["objective"][0].clone()
}

/// The values of a function to integers, in the order of its arguments.
#[track_caller]
fn values(solution: &Json, name: &str) -> Vec<i64> {
    let rows = solution[name].as_array().expect(name).iter();
    rows.map(|row| row.as_array().unwrap().last().unwrap().as_i64().unwrap()).collect()
}

/// Each solution as the values of these functions, sorted. The list must be said to be complete.
#[track_caller]
fn all_values(text: &str, names: &[&str]) -> Vec<Vec<i64>> {
    let run = solve(text, "-n 0");
    let of_one = |solution| names.iter().flat_map(|name| values(solution, name)).collect();
    let solutions = run.solutions();
    let mut all: Vec<_> = solutions.iter().map(of_one).collect();
    assert_eq!(run.json()["complete"], true, "{}", run.stderr);
    all.sort();
    all
}

/// The values of these functions in the first solution.
#[track_caller]
fn some_values(text: &str, names: &[&str]) -> Vec<i64> {
    let solutions = solve(text, "").exits(0).solutions();
    names.iter().flat_map(|name| values(&solutions[0], name)).collect()
}

/// A function of `1..`, as a structure writes it.
fn table(values: impl IntoIterator<Item = i64>) -> String {
    let entries: Vec<_> = (1..).zip(values).map(|(at, value)| format!("{at} -> {value}")).collect();
    format!("{{{}}}", entries.join(", "))
}

/// The size of the CNF that `ground` writes.
#[track_caller]
fn clauses(text: &str) -> u64 {
    let scratch = Scratch::new();
    scratch.file("spec.idp", text);
    scratch.sh("ground spec.idp -o spec.cnf --memory-limit 2GB --time-limit 120").exits(0);
    let cnf = scratch.read("spec.cnf");
    let header = cnf.lines().find(|line| line.starts_with("p cnf")).expect("a header");
    header.rsplit(' ').next().unwrap().parse().unwrap()
}
