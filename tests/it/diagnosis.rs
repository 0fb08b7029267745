//! `--explain` and `verify` point at the sentences and the rows that are to blame.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Run, Scratch, repository};

const COLOURING: &str = "vocabulary {
  type V
  type Colour := {red, blue}
  edge: V * V -> Bool
  colour: V -> Colour
}
theory {
  ?x in V: colour(x) = red.
  !x, y in V: edge(x, y) => colour(x) ~= colour(y).
}";

const REACH: &str = "vocabulary {
  type V := {1..4}
  edge: V * V -> Bool
  reach: V -> Bool
}
theory {
  { reach(1). !x, y in V: reach(y) <- reach(x) & edge(x, y). }
  !x in V: reach(x).
}";

/// The line and the bindings of each entry.
fn places(entries: &Value) -> Value {
    let entries = entries.as_array().unwrap().iter();
    entries.map(|entry| json!([entry["line"], entry["bindings"]])).collect()
}

fn explain(specification: &str) -> Value {
    let scratch = Scratch::new();
    let run = scratch.file("spec.idp", specification).sh("solve spec.idp --explain --format json");
    run.exits(20).json()
}

#[test]
fn three_conflicting_rows_among_many_come_back_alone() {
    let mut edges = "from,to\n1,2\n2,3\n1,3\n".to_owned();
    (10..100_010).for_each(|n| writeln!(edges, "{n},{}", n + 200_000).unwrap());
    let scratch = Scratch::new();
    scratch.file("spec.idp", COLOURING).file("edge.csv", edges);
    let report = scratch.sh("solve spec.idp edge.csv --explain --format json").exits(20).json();
    let triangle = [(1, 2), (1, 3), (2, 3)].map(|(x, y)| json!([9, {"x": x, "y": y}]));
    assert_eq!((places(&report["conflict"]), &report["minimal"]), (json!(triangle), &json!(true)));
}

#[test]
fn a_conflict_is_found_through_a_definition() {
    let report = explain(&format!("{REACH} structure {{ edge := {{(1, 2), (2, 4)}}. }}"));
    assert_eq!(places(&report["conflict"]), json!([[7, {}], [8, {"x": 3}]]));
}

#[test]
fn a_conflict_is_found_through_an_all_different_and_a_count() {
    let vocabulary = "vocabulary { type P := {1..3}  type H := {1..2}  hole: P -> H }\n";
    let pairs =
        explain(&format!("{vocabulary}theory {{ !p, q in P: p < q => hole(p) ~= hole(q). }}"));
    let expected = [(1, 2), (1, 3), (2, 3)].map(|(p, q)| json!([2, {"p": p, "q": q}]));
    assert_eq!(places(&pairs["conflict"]), json!(expected));
    let counts =
        explain(&format!("{vocabulary}theory {{ !h in H: #{{p in P: hole(p) = h}} =< 1. }}"));
    assert_eq!(places(&counts["conflict"]), json!([[2, {"h": 1}], [2, {"h": 2}]]));
}

#[test]
fn a_guarded_integer_variable_gets_its_value_too() {
    let report = explain(
        "vocabulary { type T := {0..2}  p: T -> Bool  w: T -> Int }
         theory { p(1) | p(2).
                  !x in Int, y in T: w(y) = x & 10 / x < 3 => ~p(y). }
         structure { w := {0 -> 0, 1 -> 5, 2 -> 7}. }",
    );
    let expected = json!([[2, {}], [3, {"x": 5, "y": 1}], [3, {"x": 7, "y": 2}]]);
    assert_eq!(places(&report["conflict"]), expected);
}

#[test]
fn a_function_into_an_empty_type_is_a_conflict_by_itself() {
    let report = explain("vocabulary {\n type T := {}\n c: () -> T }\ntheory { true. }");
    assert_eq!(places(&report["conflict"]), json!([[3, {}]]));
    assert_eq!(report["conflict"][0]["note"], "`c` needs a value, but the type `T` is empty");
}

#[test]
fn a_bound_on_an_integer_is_dropped_if_no_integer_will_do() {
    let report = explain(
        "vocabulary { type T := {1..3}  f: T -> Int }
         theory { !x in T: 0 =< f(x) =< 5.
                  !x in T: f(x) * f(x) = x * x + x / 3. }",
    );
    assert_eq!(places(&report["conflict"]), json!([[3, {"x": 3}]]));
    assert_eq!(report["minimal"], true);
}

#[test]
fn verify_lists_each_false_sentence_with_its_values() {
    let scratch = Scratch::new();
    scratch.file("spec.idp", COLOURING).file("edge.csv", "from,to\na,b\nb,c\n");
    let verify = |colours: &str| {
        scratch.file("colour.csv", colours).sh("verify spec.idp edge.csv colour.csv --format json")
    };
    assert_eq!(verify("V,Colour\na,red\nb,blue\nc,red\n").exits(0).json()["violations"], json!([]));
    let report = verify("V,Colour\na,blue\nb,blue\nc,blue\n").exits(20).json();
    let expected = json!([[8, {}], [9, {"x": "a", "y": "b"}], [9, {"x": "b", "y": "c"}]]);
    assert_eq!(places(&report["violations"]), expected);
}

#[test]
fn verify_computes_a_defined_symbol_or_compares_it_with_its_data() {
    let scratch = Scratch::new();
    scratch.file("spec.idp", REACH);
    let verify = |more: &str| {
        let edges = "--set 'edge={(1, 2), (3, 4), (4, 3)}'";
        scratch.sh(&format!("verify spec.idp {edges} --format json {more}")).exits(20).json()
    };
    assert_eq!(places(&verify("")["violations"]), json!([[8, {"x": 3}], [8, {"x": 4}]]));
    let unfounded = verify("--set 'reach={1..4}'");
    assert_eq!(places(&unfounded["violations"]), json!([[7, {"V": 3}], [7, {"V": 4}]]));
}

#[test]
fn verify_says_what_it_had_to_search_for() {
    let scratch = Scratch::new();
    scratch.file("spec.idp", COLOURING).file("edge.csv", "from,to\na,b\nb,c\n");
    let run = scratch.sh("verify spec.idp edge.csv").exits(0);
    assert_eq!(run.stdout, "holds: 2 sentences, for some value of colour\n");
    assert!(run.stderr.contains("the data do not give `colour`"), "{}", run.stderr);
}

/// `GROUNDSEL_CASES` is the most solutions of one example that are tried beside the written one.
#[test]
fn verify_accepts_the_solutions_of_every_example() {
    let most = std::env::var("GROUNDSEL_CASES").unwrap_or("2".into());
    let page = fs::read_to_string(repository("examples/README.md")).unwrap().replace("\\\n", "");
    let (scratch, mut verified) = (Scratch::with_examples(), 0);
    for (number, line) in page.lines().enumerate() {
        let Some(arguments) = line.strip_prefix("$ groundsel solve ") else { continue };
        let problem = problem(arguments);
        let out = format!("solution-{number}");
        let solved = Run::of(scratch.command().args(["solve", "--out", &out]).args(&problem));
        let tables = fs::read_dir(scratch.path(&out)).is_ok_and(|mut files| files.next().is_some());
        let mut verify = scratch.command();
        verify.arg("verify").args(&problem).args(tables.then_some(&out));
        assert!(matches!(solved.status, 0 | 20), "{line}: {solved:?}");
        let run = Run::of(&mut verify).exits(solved.status);
        assert!(!tables || !run.stderr.contains("the data do not give"), "{line}: {run:?}");
        if !tables {
            continue;
        }
        let mut list = scratch.command();
        list.args(["solve", "--format=json", "-n", &most]).args(&problem);
        for solution in Run::of(&mut list).solutions() {
            replace_rows(&scratch, &out, &solution);
            Run::of(&mut verify).exits(0);
            verified += 1;
        }
    }
    println!("{verified} solutions verified");
    assert!(verified >= 10, "{verified}");
}

/// Puts a solution under the headers that `--out` wrote.
fn replace_rows(scratch: &Scratch, folder: &str, solution: &Value) {
    let cell = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    for (symbol, rows) in solution.as_object().unwrap() {
        let file = format!("{folder}/{symbol}.csv");
        let mut text = scratch.read(&file).split_inclusive('\n').next().unwrap().to_owned();
        for row in rows.as_array().unwrap() {
            text +=
                &(row.as_array().unwrap().iter().map(cell).collect::<Vec<_>>().join(",") + "\n");
        }
        scratch.file(&file, text);
    }
}

/// The files and the `--set` options of a command, as a shell would expand them.
fn problem(arguments: &str) -> Vec<String> {
    let words = Run::of(Command::new("bash").args(["-c", &format!("printf '%s\\n' {arguments}")]));
    let (mut words, mut kept) = (words.stdout.lines(), Vec::new());
    while let Some(word) = words.next() {
        match word {
            "--set" | "--columns" | "--matrix" => {
                kept.push(format!("{word}={}", words.next().unwrap()))
            }
            option if option.starts_with('-') => _ = words.next(),
            file => kept.push(file.to_owned()),
        }
    }
    kept
}

#[test]
fn two_variables_of_one_name_get_two_keys() {
    let text = "vocabulary { type T := {1..2}  type R := {1..1}  room: T -> R }
                theory { distinct{{ room(s) | s in T }}. }";
    let scratch = Scratch::new();
    scratch.file("spec.idp", text);
    for (command, list) in
        [("solve --explain", "conflict"), ("verify --set 'room={1 -> 1, 2 -> 1}'", "violations")]
    {
        let report = scratch.sh(&format!("{command} spec.idp --format json")).exits(20).json();
        let pair = &report[list][0]["bindings"];
        assert_eq!(pair["s"].as_i64().unwrap() + pair["s_2"].as_i64().unwrap(), 3);
    }
}

#[test]
fn null_is_shown_as_null() {
    let scratch = Scratch::new();
    scratch
        .file("member.csv", "id,paid,age,fee,name,active\n1,,,,,\n2,1970-01-01,0,0.5,Bo,false\n")
        .file("renewal.csv", "id\n1\n2\n")
        .file(
            "spec.sql",
            "CREATE TABLE renewal (id INTEGER PRIMARY KEY REFERENCES member (id));
             CREATE ASSERTION none CHECK (NOT EXISTS (SELECT * FROM member m WHERE
               (m.id IN (SELECT id FROM renewal) OR m.id = 1) AND (m.paid IS NULL OR m.age = 0)));",
        );
    let report = scratch.sh("verify spec.sql member.csv renewal.csv --format json").json();
    let [empty, filled] = [0, 1].map(|at| &report["violations"][at]["bindings"]);
    for column in ["paid", "age", "fee", "name", "active"] {
        assert_eq!(empty.get(column), Some(&json!(null)), "{empty}");
        assert_eq!(empty[format!("{column} IS NOT NULL")], false);
    }
    assert_eq!((&filled["paid"], &filled["age"]), (&json!("1970-01-01"), &json!(0)));
    let text = scratch.sh("solve spec.sql member.csv --explain").exits(20).stdout;
    assert!(text.contains("m.id = 1, m.paid = NULL, m.age = NULL\n"), "{text}");
    let query = "SELECT id, age FROM renewal JOIN member USING (id)";
    let answer =
        scratch.sh(&format!("answer spec.sql member.csv --format json --formula '{query}'"));
    assert_eq!([0, 1].map(|at| answer.json()["rows"][at][1].clone()), [json!(null), json!(0)]);
}
