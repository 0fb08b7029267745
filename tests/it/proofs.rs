//! `--proof` is checked against the file of `ground`, by a checker that shares nothing with the solver.

use std::collections::HashSet;

use crate::support::Scratch;

const PIGEONS: &str = "
vocabulary { type Pigeon := {1..6} type Hole := {1..5} nest: Pigeon -> Hole }
theory { !p, q in Pigeon: p < q => nest(p) ~= nest(q). }";

/// Two triangles that are joined one way have a cover by cycles, but no Hamiltonian cycle.
const NO_CYCLE: &str = "
vocabulary { type V := {1..6} arc, next: V * V -> Bool  reached: V -> Bool }
theory {
  !x, y in V: next(x, y) => arc(x, y).
  !x in V: (?=1 y in V: next(x, y)) & (?=1 y in V: next(y, x)) & reached(x).
  { reached(1). !x, y in V: reached(y) <- reached(x) & next(x, y). }
}
structure { arc := {(1,2), (2,3), (3,1), (4,5), (5,6), (6,4), (3,4), (2,5), (5,4), (4,6), (6,5)}. }";

fn clause(line: &str) -> Vec<i32> {
    let mut literals: Vec<i32> =
        line.split_whitespace().map(|word| word.parse().unwrap()).collect();
    assert_eq!(literals.pop(), Some(0));
    literals.sort_unstable();
    literals.dedup();
    literals
}

/// Whether unit propagation refutes the negation of a clause.
fn follows(clauses: &[Vec<i32>], lemma: &[i32]) -> bool {
    let mut true_literals: HashSet<i32> = lemma.iter().map(|literal| -literal).collect();
    loop {
        let before = true_literals.len();
        for clause in clauses {
            let mut open = clause.iter().filter(|&literal| !true_literals.contains(&-literal));
            match (open.next(), open.next()) {
                (None, _) => return true,
                (Some(&unit), None) => _ = true_literals.insert(unit),
                _ => {}
            }
        }
        if true_literals.len() == before {
            return false;
        }
    }
}

fn refutes(cnf: &str, proof: &str) -> bool {
    let mut clauses: Vec<_> =
        cnf.lines().filter(|line| !line.starts_with(['c', 'p'])).map(clause).collect();
    for line in proof.lines() {
        if let Some(deleted) = line.strip_prefix("d ").map(clause) {
            let Some(position) = clauses.iter().position(|known| *known == deleted) else {
                return false;
            };
            clauses.swap_remove(position);
        } else if follows(&clauses, &clause(line)) {
            clauses.push(clause(line));
        } else {
            return false;
        }
    }
    proof.lines().last() == Some("0")
}

/// The CNF and the proof.
fn prove(specification: &str, options: &str) -> (String, String) {
    let scratch = Scratch::new();
    scratch.file("spec.idp", specification).sh("ground spec.idp -o spec.cnf");
    scratch.sh(&format!("solve spec.idp --proof spec.drat {options}")).exits(20);
    (scratch.read("spec.cnf"), scratch.read("spec.drat"))
}

#[test]
fn a_proof_refutes_the_cnf_of_ground() {
    let at_once = "vocabulary { p: () -> Bool } theory { p(). ~p(). }";
    for specification in [PIGEONS, NO_CYCLE, at_once] {
        for options in ["", "--solver varisat"] {
            let (cnf, proof) = prove(specification, options);
            assert!(refutes(&cnf, &proof), "{specification} {options}");
        }
    }
}

#[test]
fn an_objective_does_not_change_the_cnf_that_is_refuted() {
    let (cnf, proof) = prove(PIGEONS, "--minimize '#{p in Pigeon: nest(p) > 2}'");
    assert!(refutes(&cnf, &proof));
}

#[test]
fn the_checker_refuses_a_proof_with_steps_missing() {
    let (cnf, _) = prove(PIGEONS, "");
    assert!(!refutes(&cnf, "0\n"));
}

#[test]
fn a_solution_leaves_no_proof() {
    let scratch = Scratch::new();
    scratch.file("spec.idp", PIGEONS.replace("1..6", "1..5"));
    scratch.sh("solve spec.idp --proof spec.drat").exits(0);
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 1);
}

#[test]
fn a_proof_about_wide_numbers_refutes_the_cnf_with_or_without_a_map() {
    let rules = "vocabulary { type Job := {1..3}  type Time := {0..70}  start: Job -> Time  span: () -> Int }
        theory { !a, b in Job: a < b => start(a) + 40 =< start(b) | start(b) + 40 =< start(a).
                 span() = start(1) + start(2) + start(3). }";
    let scratch = Scratch::new();
    scratch.file("spec.idp", rules).sh("ground spec.idp -o spec.cnf --map map.csv").exits(0);
    for options in ["", "-n 0"] {
        let (cnf, proof) = prove(rules, options);
        assert!(refutes(&cnf, &proof), "{options}");
        assert!(refutes(&scratch.read("spec.cnf"), &proof), "{options}");
    }
}
