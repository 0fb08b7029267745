//! Numbers of solutions that are known from combinatorics, with each solver.
//!
//! They are too large for the naive evaluator, and one lost or extra solution changes them.
//! The A-numbers are those of the On-Line Encyclopedia of Integer Sequences.

use groundsel::{Problem, Solver};

#[track_caller]
fn assert_count(size: usize, symbols: &str, theory: &str, expected: usize) {
    let text = format!("vocabulary {{ type T := {{1..{size}}} {symbols} }} theory {{ {theory} }}");
    let grounding = Problem::from_text(text).models(0).ground().unwrap();
    for solver in [Solver::Cadical, Solver::Varisat] {
        let outcome = grounding.solve_with(&solver).unwrap();
        assert!(outcome.is_complete());
        assert_eq!(outcome.solutions().len(), expected, "{solver:?}");
    }
}

const GRAPH: &str = "edge: T * T -> Bool  good: T -> Bool";
const UNDIRECTED: &str = "!x, y in T: edge(x, y) => x ~= y & edge(y, x).";
const CONNECTED: &str =
    "{ good(1). !x, y in T: good(y) <- good(x) & edge(x, y). } !x in T: good(x).";

/// A003024.
#[test]
fn acyclic_digraphs_by_their_closure() {
    let theory = "{ !x, y in T: path(x, y) <- edge(x, y).
                    !x, y, z in T: path(x, z) <- path(x, y) & path(y, z). }
                  !x in T: ~path(x, x).";
    assert_count(4, "edge, path: T * T -> Bool", theory, 543);
}

/// A003024.
#[test]
fn acyclic_digraphs_by_recursion_under_a_universal() {
    let theory = "{ !y in T: good(y) <- !x in T: edge(x, y) => good(x). } !x in T: good(x).";
    assert_count(4, GRAPH, theory, 543);
}

/// A001187.
#[test]
fn connected_graphs() {
    assert_count(5, GRAPH, &format!("{UNDIRECTED} {CONNECTED}"), 728);
}

/// Cayley's formula.
#[test]
fn trees() {
    let theory = format!("{UNDIRECTED} {CONNECTED} #{{x, y in T: edge(x, y)}} = 8.");
    assert_count(5, GRAPH, &theory, 125);
}

#[test]
fn cyclic_permutations() {
    let theory = "{ seen(next(1)). !x in T: seen(next(x)) <- seen(x). } !x in T: seen(x).";
    assert_count(6, "next: T -> T  seen: T -> Bool", theory, 120);
}

/// A001035. A strict order is a relation that has no loop and is the closure of itself.
#[test]
fn partial_orders() {
    let theory = "{ !x, y in T: path(x, y) <- edge(x, y).
                    !x, y, z in T: path(x, z) <- path(x, y) & edge(y, z). }
                  !x, y in T: path(x, y) <=> edge(x, y) & x ~= y.";
    assert_count(4, "edge, path: T * T -> Bool", theory, 219);
}

/// A000170.
#[test]
fn queens() {
    let theory = "!x, y in T: x < y => row(x) ~= row(y) & abs(row(x) - row(y)) ~= y - x.";
    assert_count(8, "row: T -> T", theory, 92);
}

/// The one magic square of order 3, turned and mirrored.
#[test]
fn magic_squares() {
    let theory = "!n in T: ?x, y in I: at(x, y) = n.
                  !x in I: sum{{ at(x, y) | y in I }} = 15 & at(1, x) + at(2, x) + at(3, x) = 15.
                  sum{{ at(x, x) | x in I }} = 15 & sum{{ at(x, 4 - x) | x in I }} = 15.";
    assert_count(9, "type I := {1..3} at: I * I -> T", theory, 8);
}

/// A000009.
#[test]
fn partitions_into_distinct_parts() {
    assert_count(20, "part: T -> Bool", "sum{{ x | x in T: part(x) }} = 20.", 64);
}

/// A000041.
#[test]
fn partitions() {
    let theory = "sum{{ x * times(x) | x in T }} = 10.";
    assert_count(10, "type N := {0..10} times: T -> N", theory, 42);
}

/// A063865: the ways to put signs before 1, ..., 12 so that they add up to nothing.
#[test]
fn signed_sums() {
    let theory = "sum{{ (if plus(x) then x else -x) | x in T }} = 0.";
    assert_count(12, "plus: T -> Bool", theory, 124);
}

/// Catalan's numbers.
#[test]
fn balanced_brackets() {
    let theory = "!x in T: 2 * #{y in T: y =< x & opens(y)} >= x. ?=6 x in T: opens(x).";
    assert_count(12, "opens: T -> Bool", theory, 132);
}

/// A game with one move from each position but the last has a winner at every position exactly
/// when its moves form a tree. So Cayley's formula counts the two-valued well-founded models.
#[test]
fn games_without_a_draw() {
    let theory = "next(5) = 5. { !x in T: wins(x) <- x < 5 & ~wins(next(x)). }";
    assert_count(5, "next: T -> T  wins: T -> Bool", theory, 125);
}

/// Perrin's numbers count the maximal independent sets of a cycle, which are its stable models.
#[test]
fn kernels_of_a_cycle() {
    let rule = "!x in T: chosen(x) <- ~chosen(x % 12 + 1) & ~chosen((x + 10) % 12 + 1).";
    assert_count(12, "chosen: T -> Bool", &format!("{{ (stable) {rule} }}"), 29);
    assert_count(12, "chosen: T -> Bool", &format!("{{ {rule} }}"), 0);
}
