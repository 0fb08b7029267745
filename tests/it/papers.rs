//! The worked examples of Patterson, Liu, Ternovska and Gupta, "Grounding for Model Expansion in
//! k-Guarded Formulas with Inductive Definitions". Those of the MXG paper are in `examples/mxg`.

use itertools::Itertools;
use serde_json::json;

use crate::support::{Scratch, solve_all};

const RUNNING_EXAMPLE: &str = "
    vocabulary {
      type N := {0..9}
      R, S, A, B, T: N * N * N -> Bool
      C, D, E: N * N -> Bool
    }
    structure {
      R := {(1, 2, 1), (1, 2, 2), (7, 0, 2), (7, 0, 3)}.
      S := {(2, 2, 5), (2, 3, 9), (4, 0, 2), (6, 7, 8)}.
      A := {(1, 2, 6), (7, 0, 2), (7, 0, 5)}.
      B := {(2, 3, 4), (3, 7, 5)}.
      C := {(1, 2), (2, 2), (5, 2), (6, 2), (6, 3), (9, 6)}.
      D := {(1, 2), (1, 3), (5, 7), (7, 3), (8, 8)}.
    }";

const INNER: &str = "?f g h: A(x, y, f) & B(z, g, h) & (~C(f, z) | D(x, g) & E(y, h))";

/// The rows of an answer: the values of the variables, and the formula.
fn answer(specification: &str, formula: &str) -> Vec<(String, String)> {
    let scratch = Scratch::new();
    scratch.file("spec.idp", specification);
    let run =
        scratch.run(&["answer", "spec.idp", "--formula", formula, "--format", "csv"]).exits(0);
    let rows = csv::Reader::from_reader(run.stdout.as_bytes()).into_records().map(Result::unwrap);
    rows.map(|row| (row.iter().dropping_back(1).join(" "), row[row.len() - 1].to_owned())).collect()
}

/// The formulas need only be equivalent to the paper's, however they are written.
#[track_caller]
fn assert_answer(specification: &str, formula: &str, expected: &[(&str, &str)]) {
    let rows = answer(specification, formula);
    assert_eq!(
        rows.iter().map(|row| &row.0).collect_vec(),
        expected.iter().map(|row| row.0).collect_vec()
    );
    for ((_, found), (_, wanted)) in rows.iter().zip(expected) {
        let differ = format!("{specification} theory {{ ~(({found}) <=> ({wanted})). }}");
        let run = Scratch::new().file("spec.idp", differ).sh("solve spec.idp");
        assert_eq!(run.status, 20, "`{found}` is not `{wanted}`\n{}", run.stderr);
    }
}

#[test]
fn the_first_extended_relations() {
    let text = "vocabulary { type N := {1..5}  P: N * N * N -> Bool  E: N * N -> Bool }
                structure { P := {(1, 2, 3), (3, 4, 5)}. }";
    let body = "P(x, y, z) & E(x, y) & E(y, z)";
    let (first, second) = ("E(1, 2) & E(2, 3)", "E(3, 4) & E(4, 5)");
    assert_answer(text, body, &[("1 2 3", first), ("3 4 5", second)]);
    assert_answer(text, &format!("?z: {body}"), &[("1 2", first), ("3 4", second)]);
    assert_answer(text, &format!("?x y z: {body}"), &[("", &format!("{first} | {second}"))]);
}

#[test]
fn the_inner_answer_of_the_running_example() {
    let expected = [("1 2 2", "E(2, 4)"), ("7 0 2", "E(0, 4)"), ("7 0 3", "true")];
    let expected = expected.map(|(values, formula)| (values.to_owned(), formula.to_owned()));
    assert_eq!(answer(RUNNING_EXAMPLE, INNER), expected);
}

#[test]
fn the_final_answer_of_the_running_example() {
    let formula = format!("?y z u v: R(x, y, z) & S(z, u, v) & ~(T(x, u, v) & ({INNER}))");
    let expected = [
        ("1", "(~T(1, 2, 5) | ~E(2, 4)) | (~T(1, 3, 9) | ~E(2, 4))"),
        ("7", "(~T(7, 2, 5) | ~E(0, 4)) | (~T(7, 3, 9) | ~E(0, 4))"),
    ];
    assert_answer(RUNNING_EXAMPLE, &formula, &expected);
}

/// Gnd copies the inner disjunction into every row of the outer guard. IGnd names it.
#[test]
fn the_formula_that_separates_ignd_from_gnd_is_linear() {
    let scratch = Scratch::new();
    let size = 2000;
    scratch.file("R.csv", format!("odd\n{}", (0..size).map(|i| 2 * i + 1).join("\n")));
    scratch.file("S.csv", format!("even\n{}", (0..size).map(|i| 2 * i).join("\n")));
    // In the second, no rewriting can make the two quantifiers independent.
    for sentence in ["?x: R(x) & (?y: S(y) & E(y)).", "?x: R(x) & (E(x) <=> (?y: S(y) & E(y)))."] {
        let text = format!("vocabulary {{ type N  R, S, E: N -> Bool }} theory {{ {sentence} }}");
        let cnf = scratch.file("spec.idp", text).sh("ground spec.idp R.csv S.csv -o -").exits(0);
        let words = cnf.stdout.split_whitespace().count();
        assert!((size..40 * size).contains(&words), "{words} words for {sentence}");
    }
}

#[test]
fn the_ground_definition() {
    let run = solve_all(
        "vocabulary { type N := {1..3}  C: N -> Bool  E, T: N * N -> Bool }
         theory { { T(x, y) <- E(x, y).  T(x, y) <- ?z: C(y) & E(x, z) & T(z, y). } }
         structure { E := {(1, 2), (2, 3)}.  C := {3}. }",
    );
    assert_eq!(run.solutions(), [json!({"T": [[1, 2], [1, 3], [2, 3]]})]);
}

#[test]
fn a_given_closure_constrains_its_edges() {
    let edges_of = |closure: &str| {
        let run = solve_all(&format!(
            "vocabulary {{ type N := {{1..3}}  E, T: N * N -> Bool }}
             theory {{ {{ T(x, y) <- E(x, y).  T(x, y) <- ?z: E(x, z) & T(z, y). }} }}
             structure {{ T := {closure}. }}"
        ));
        run.solutions().iter().map(|solution| solution["E"].to_string()).sorted().collect_vec()
    };
    assert_eq!(edges_of("{(1, 2), (1, 3), (2, 3)}"), ["[[1,2],[1,3],[2,3]]", "[[1,2],[2,3]]"]);
    assert!(edges_of("{(1, 2), (2, 3)}").is_empty());
}
