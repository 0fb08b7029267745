//! Structure blocks, and how a type gets its elements and their order.

use serde_json::json;

use super::{copy, copying, says, solve, with_spec};
use crate::support::{Run, solve_all};

fn structure(vocabulary: &str, theory: &str, structure: &str) -> Run {
    solve_all(&format!(
        "vocabulary {{ {vocabulary} }} theory {{ {theory} }} structure {{ {structure} }}"
    ))
}

#[test]
fn a_type_is_numeric_only_where_its_values_come_back_unchanged() {
    for (cells, expected) in [
        ("10\n9\n-1", json!([[-1], [9], [10]])),
        ("10\n9\n007", json!([["007"], ["10"], ["9"]])),
        ("10\n9\n1e3", json!([["10"], ["1e3"], ["9"]])),
        ("10\n-0", json!([["-0"], ["10"]])),
        ("10\n9.5\n-0.25", json!([[-0.25], [9.5], [10]])),
        ("10\n9.50", json!([["10"], ["9.50"]])),
        ("1\n9223372036854775808", json!([["1"], ["9223372036854775808"]])),
        ("9223372036854775807\n-9223372036854775808", json!([[i64::MIN], [i64::MAX]])),
        ("9223372036854775806\n9223372036854775807", json!([[i64::MAX - 1], [i64::MAX]])),
        ("2024-02-29\n2023-01-01", json!([["2023-01-01"], ["2024-02-29"]])),
        ("b\nB\né\na", json!([["B"], ["a"], ["b"], ["é"]])),
    ] {
        let scratch = copying("type T", "T");
        scratch.file("r.csv", format!("value\n{cells}\n"));
        assert_eq!(copy(&solve(&scratch, "r.csv")), expected, "{cells}");
    }
}

#[test]
fn listed_names_keep_their_order() {
    let run = structure("type T  c: () -> T", "c() = MIN.", "T := {pear, apple}.");
    assert_eq!(run.solutions(), [json!({"c": [["pear"]]})]);
}

#[test]
fn else_fills_the_arguments_that_are_not_listed() {
    let run = structure(
        "type T := {a, b, c}  f, g: T -> Int  p, q: T -> Bool",
        "{ !x in T: g(x) = f(x). } !x in T: q(x) <=> p(x) & ~(f(x) is enumerated).",
        "f := {b -> 5} else 1. p := {c -> false} else true.",
    );
    assert_eq!(run.solutions(), [json!({"g": [["a", 1], ["b", 5], ["c", 1]], "q": [["a"]]})]);
}

#[test]
fn partial_statements_add_up_and_must_agree() {
    let vocabulary = "type T := {1..3}  p: T -> Bool";
    assert_eq!(structure(vocabulary, "", "p :> {1}. p :> {2 -> false}.").solutions().len(), 2);
    structure(vocabulary, "", "p :> {1}. p :> {1 -> false}.")
        .fails_with(&["disagree about `p(1)`"]);
    structure(vocabulary, "", "p :> {1}. p := {2}.").fails_with(&["disagree about `p(1)`"]);
    structure("type T := {1..3}  f: T -> T", "", "f :> {1 -> 2}. f :> {1 -> 3}.")
        .fails_with(&["`f(1)`"]);
}

#[test]
fn a_function_has_exactly_one_value() {
    let vocabulary = "type T := {a, b}  f: T -> T";
    structure(vocabulary, "", "f := {a -> b}.").fails_with(&["`f(b)` has no value", "else"]);
    structure(vocabulary, "", "f := {a -> b, b -> a, a -> a}.")
        .fails_with(&["`f(a)` has two values"]);
    let scratch = with_spec(&format!("vocabulary {{ {vocabulary} }}"));
    solve(scratch.file("f.csv", "x,y\na,b\n"), "f.csv")
        .fails_with(&["`f(b)` has no value", "f.csv"]);
    solve(scratch.file("f.csv", "x,y\na,b\nb,a\na,b\n"), "f.csv").exits(0);
    solve(scratch.file("f.csv", "x,y\na,b\nb,a\n\na,a\n"), "f.csv").fails_with(&[
        "f.csv:5",
        "two values",
        "f.csv:2",
    ]);
}

#[test]
fn a_value_outside_its_type_is_shown_with_the_nearest_name() {
    structure("type T := {apple, pear}  p: T -> Bool", "", "p := {aple}.")
        .fails_with(&["aple", "`apple`"]);
    structure("type T := {1..3}  p: T -> Bool", "", "p := {2..4}.")
        .fails_with(&["`4` is not in `T`"]);
    let scratch = with_spec("vocabulary { type T  p: T -> Bool } theory { p(aple). }");
    solve(scratch.file("T.csv", "name\napple\npear\n"), "T.csv")
        .fails_with(&["spec.idp:1", "`apple`"]);
}

#[test]
fn a_subtype_shares_its_parents_codes() {
    let scratch = with_spec(
        "vocabulary { type T  type S <: T  copy: T -> Bool } theory { !x in T: copy(x) <=> ~S(x). }",
    );
    scratch.file("T.csv", "name\na\nb\nc\n").file("S.csv", "c\na\n");
    assert_eq!(copy(&solve(&scratch, "T.csv S.csv")), json!([["b"]]));
    solve(scratch.file("S.csv", "c\nd\n"), "T.csv S.csv")
        .fails_with(&["S.csv:2", "`d` is not in `T`"]);
}

#[test]
fn a_type_with_no_table_is_taken_from_tables_and_structures_together() {
    let scratch = with_spec(
        "vocabulary { type T  p, q, copy: T -> Bool } theory { !x in T: copy(x). } structure { q := {7, b}. }",
    );
    let run = solve(scratch.file("p.csv", "7\n8\n"), "p.csv");
    assert_eq!(copy(&run), json!([["7"], ["8"], ["b"]]));
    says(&run, "T (3 elements from the columns)");
    solve(&copying("type T", "T"), "").fails_with(&["the type `T` has no elements"]);
}

#[test]
fn a_type_is_a_predicate_on_other_types() {
    let run = structure(
        "type A  type B  p: B -> Bool",
        "!x in B: p(x) <=> A(x).",
        "A := {1, 2}. B := {two, 2, 3}.",
    );
    assert_eq!(run.solutions(), [json!({"p": [["2"]]})]);
}

#[test]
fn a_long_range_is_never_spelt_out() {
    let run = structure(
        "type T := {1..1000000000000}  p: T -> Bool  q: () -> Bool",
        "q() <=> p(7).",
        "p := {7}.",
    );
    assert_eq!(run.solutions(), [json!({"q": [[]]})]);
}

#[test]
fn long_lists_are_loaded_whole() {
    let names: Vec<String> = (0..300).map(|i| format!("n{i}")).collect();
    let pairs: Vec<String> = names.iter().map(|name| format!("({name}, n0)")).collect();
    let scratch = copying("type T", "T * T");
    scratch.file(
        "more.idp",
        format!("structure {{ T := {{{}}}. r := {{{}}}. }}", names.join(", "), pairs.join(", ")),
    );
    assert_eq!(
        copy(&solve(&scratch, "more.idp")),
        names.iter().map(|name| json!([name, "n0"])).collect::<serde_json::Value>()
    );
}
