//! Sparse data ground to a size that is linear in them, however the sentence is phrased.
//!
//! Rows, nodes and clauses are counted, since time differs from run to run. A product of two types
//! would be fifty times over the bound.

use itertools::Itertools;

use crate::support::Scratch;

const VERTICES: u64 = 3000;
const EDGES: u64 = 2 * VERTICES;

/// A graph with two edges out of each vertex and two into it, and the sentences over it.
fn instance(sentences: &str) -> Scratch {
    let edges =
        (0..VERTICES).flat_map(|x| [1, 3].map(|step| format!("{x},{}", (x + step) % VERTICES)));
    let scratch = Scratch::new();
    scratch.file("edge.csv", format!("from,to\n{}\n", edges.format("\n")));
    let vocabulary = "type V  type Colour := {1..3}  edge: V * V -> Bool";
    let searched = "colour: V -> Colour  p, q: V -> Bool";
    let sparse = if sentences.contains("chosen") { "chosen: V * V -> Bool" } else { "" };
    let text =
        format!("vocabulary {{ {vocabulary} {searched} {sparse} }} theory {{ {sentences} }}");
    scratch.file("spec.idp", text);
    scratch
}

/// Gives the number of clauses.
#[track_caller]
fn assert_linear(sentences: &str) -> u64 {
    let report = instance(sentences).sh("solve spec.idp edge.csv --stats --format json").exits(0);
    let stats = &report.json()["stats"];
    for measure in ["rows", "nodes", "clauses"] {
        let each = stats["sentences"].as_array().unwrap().iter();
        let total: u64 = each.map(|sentence| sentence[measure].as_u64().unwrap()).sum();
        assert!(total <= 30 * EDGES, "{total} {measure} for {EDGES} edges: {sentences}");
    }
    assert!(stats["variables"].as_u64().unwrap() <= 30 * EDGES, "{stats}");
    stats["clauses"].as_u64().unwrap()
}

#[test]
fn every_phrasing_of_a_constraint_has_the_same_clauses() {
    let phrasings = [
        "!x, y in V: edge(x, y) => colour(x) ~= colour(y).",
        "!x, y in V: colour(x) = colour(y) => ~edge(x, y).",
        "!x, y in V: colour(x) ~= colour(y) | ~edge(x, y).",
        "!x, y in V: ~(colour(x) = colour(y) & edge(x, y)).",
        "!x, y in V: colour(x) ~= colour(y) <= edge(x, y).",
        "~?x, y in V: colour(x) = colour(y) & edge(x, y).",
        "!(x, y) in edge: colour(x) ~= colour(y).",
        "!x in V: ~?y in V: edge(x, y) & colour(x) = colour(y).",
        "!x, y in V, c in Colour: colour(x) = c & colour(y) = c => ~edge(x, y).",
    ];
    let clauses = phrasings.map(assert_linear);
    assert!(clauses.iter().all_equal() && clauses[0] >= 3 * EDGES, "{clauses:?}");
}

#[test]
fn a_guard_is_found_wherever_it_stands() {
    for sentence in [
        "!x in V: p(x) => (!y in V: q(y) => ~edge(x, y)).",
        "!x, y in V: p(x) => (q(y) => (edge(x, y) => colour(x) = 1)).",
        "!x, y in V: edge(x, y) | edge(y, x) => p(x) | q(y).",
        "!x, y in V: (edge(x, y) & p(x)) | (edge(y, x) & q(x)) => p(y).",
        "!x, y in V: (edge(x, y) => p(x) | p(y)) & (edge(y, x) => q(x) | q(y)).",
        "!x, y in V: (?z in V: edge(x, z) & edge(z, y)) => p(x) | q(y).",
        "!x in V: ?y in V: p(y) & edge(x, y).",
        "!x in V: ?y in V: p(x) | (q(y) & edge(y, x)).",
        "!x in V: p(x) <=> (!y in V: edge(x, y) => q(y)).",
        "!x in V: ?y in V: !z in V: edge(x, y) & (edge(y, z) => p(z)).",
        "!x in V: #{y in V: p(y) & edge(x, y)} = 1.",
    ] {
        assert_linear(sentence);
    }
}

#[test]
fn a_searched_relation_is_as_small_as_its_bound() {
    assert_linear(
        "!x in V: ?y in V: chosen(x, y).
         !x, y, z in V: chosen(x, z) & chosen(y, z) => x = y.
         !x, y in V: chosen(x, y) => edge(x, y).",
    );
    assert_linear(
        "{ !x, y in V: chosen(x, y) <- p(x) & edge(x, y). } !y in V: ?x in V: chosen(x, y).",
    );
}

#[test]
fn a_chain_of_six_variables_has_small_guards() {
    let chain = "edge(a, b) & edge(b, c) & edge(c, d) & edge(d, e) & edge(e, f)";
    for sentence in [
        format!("!a, b, c, d, e, f in V: {chain} => p(a) | q(f)."),
        format!("?a, b, c, d, e, f in V: {chain} & p(a) & p(b) & p(c) & p(d) & p(e) & p(f)."),
        format!("!a in V: ?b, c, d, e, f in V: q(f) & {chain}."),
    ] {
        let report =
            instance(&sentence).sh("check spec.idp edge.csv --format json").exits(0).json();
        assert!(matches!(report["k"].as_u64(), Some(1 | 2)), "{report}");
        assert_linear(&sentence);
    }
}

#[test]
fn an_order_on_all_pairs_costs_what_its_neighbours_do() {
    let clauses = |sentence: &str| {
        let vocabulary = "type I := {1..40}  type V := {1..50}  f: I -> V";
        let text = format!("vocabulary {{ {vocabulary} }} theory {{ {sentence} }}");
        let report =
            Scratch::new().file("spec.idp", text).sh("solve spec.idp --stats --format json");
        report.exits(0).json()["stats"]["clauses"].as_u64().unwrap()
    };
    let neighbours = clauses("!i, j in I: SUCC(i, j) => f(i) < f(j).");
    // Four for each value of the order encoding, which is also the at-most-one, and one to compare.
    assert!(neighbours <= 5 * 40 * 50, "{neighbours}");
    for sentence in [
        "!i, j in I: i < j => f(i) < f(j).",
        "!i in I: !j in I: f(j) > f(i) | ~(i < j).",
        "~?i, j in I: 2 * i > 2 * j & f(i) =< f(j).",
    ] {
        assert_eq!(clauses(sentence), neighbours, "{sentence}");
    }
}
