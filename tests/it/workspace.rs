//! A kept workspace answers the same queries in `groundsel sql` and in a plain DuckDB client.

use std::fs;

use duckdb::Connection;
use serde_json::{Value, json};

use crate::support::{Run, Scratch, repository};

const COVER: &str = "vocabulary {
  type Item := {tea, 'O Neil'}
  type Price := {0.5, 2.25} <: Real
  type Day := {#2020-02-28, #2020-02-29} <: Date
  sells: Item * Price * Day -> Bool
  buy, fresh: Item -> Bool
  done: () -> Bool
}
theory {
  done() <=> ?i in Item, p in Price, d in Day: sells(i, p, d) & buy(i) & ~fresh(i).
  #{i in Item: buy(i)} = 1.
  (buy(tea) | done()) & (buy(tea) | ~done()).
}
structure { sells := {(tea, 0.5, #2020-02-29), ('O Neil', 2.25, #2020-02-28)}. }";

fn kept() -> Scratch {
    let scratch = Scratch::new();
    scratch.file("spec.idp", COVER).sh("solve spec.idp --keep work.duckdb").exits(0);
    scratch
}

fn rows(scratch: &Scratch, query: &str) -> Value {
    scratch.run(&["sql", "work.duckdb", query, "--format", "json"]).exits(0).json()["rows"].clone()
}

#[test]
fn data_and_solution_are_in_the_users_values() {
    let query = "SELECT Item, Price, Day FROM solution.buy JOIN given.sells USING (Item)";
    assert_eq!(rows(&kept(), query), json!([["tea", 0.5, "2020-02-29"]]));
}

#[test]
fn every_step_has_a_view_whose_formulas_print() {
    let scratch = kept();
    let steps = rows(&scratch, "SELECT answer, row_count FROM step");
    let client = Connection::open(scratch.path("work.duckdb")).unwrap();
    assert!(!steps.as_array().unwrap().is_empty());
    for step in steps.as_array().unwrap() {
        let query =
            format!("SELECT count(formula_text(formula)) FROM {}", step[0].as_str().unwrap());
        assert_eq!(step[1], client.query_row(&query, [], |row| row.get::<_, i64>(0)).unwrap());
    }
}

#[test]
fn the_dag_is_closed_and_prints_as_answer_does() {
    let scratch = kept();
    let orphans = "SELECT count(*) FROM node_child WHERE abs(child) NOT IN (SELECT id FROM node)";
    assert_eq!(rows(&scratch, orphans), json!([[0]]));
    let formula = "done() | ~(#{i in Item: buy(i) & ~fresh(i)} = 1)";
    let answer =
        ["answer", "spec.idp", "--formula", formula, "--keep", "work.duckdb", "--format=json"];
    let printed = scratch.run(&answer).exits(0).json()["rows"][0].clone();
    let texts = rows(&scratch, "SELECT formula_text(s * id) FROM node, (VALUES (1), (-1)) t(s)");
    assert!(texts.as_array().unwrap().contains(&printed), "{printed}: {texts}");
}

#[test]
fn it_is_kept_when_there_is_no_solution() {
    let scratch = kept();
    scratch.sh("solve spec.idp --set 'buy={}' --keep work.duckdb").exits(20);
    assert_eq!(rows(&scratch, "SELECT status FROM run"), json!([["unsatisfiable"]]));
    scratch.run(&["sql", "work.duckdb", "FROM solution.done"]).fails_with(&["done"]);
}

#[test]
fn no_other_file_is_replaced() {
    let scratch = kept();
    let other = Connection::open(scratch.path("mine.duckdb")).unwrap();
    other.execute_batch("CREATE TABLE step AS SELECT 1").unwrap();
    drop(other);
    scratch.file("notes.txt", "mine");
    for name in ["notes.txt", "mine.duckdb"] {
        let before = fs::read(scratch.path(name)).unwrap();
        let refusal = format!("{name} is not a groundsel workspace");
        scratch.run(&["solve", "spec.idp", "--keep", name]).fails_with(&[&refusal]);
        scratch.run(&["sql", name, "SELECT 1"]).fails_with(&[&refusal]);
        assert_eq!(fs::read(scratch.path(name)).unwrap(), before);
    }
}

#[test]
fn a_later_format_and_an_open_file_are_refused() {
    let scratch = kept();
    let client = Connection::open(scratch.path("work.duckdb")).unwrap();
    client.execute_batch("INSERT INTO groundsel_migration VALUES (1000, 'future')").unwrap();
    scratch.sh("solve spec.idp --keep work.duckdb").fails_with(&["open in another program"]);
    drop(client);
    scratch.sh("sql work.duckdb 'SELECT 1'").fails_with(&["later version"]);
    scratch.sh("solve spec.idp --keep work.duckdb").fails_with(&["later version"]);
}

#[test]
fn a_script_is_read_from_standard_input_and_cannot_write() {
    let scratch = kept();
    let script = "CREATE TEMP TABLE t AS SELECT ';' AS a, NULL AS b; FROM t; SELECT sum(2) AS n;";
    let input = fs::File::open(scratch.file("script.sql", script).path("script.sql")).unwrap();
    let run = Run::of(scratch.command().args(["sql", "work.duckdb", "--format=csv"]).stdin(input));
    assert_eq!(run.exits(0).stdout, "a,b\n;,\n\nn\n2\n");
    scratch.sh("sql work.duckdb 'DELETE FROM step'").fails_with(&["read-only"]);
}

const NUMBERS: &str = "vocabulary {
  type Job := {a, b}
  type Time := {0..100000}
  start: Job -> Time
  due: Job -> Date
  price: Job -> Real
  cost: () -> Real
  p: Job -> Bool
}
theory {
  { cost() = sum{{ price(j) | j in Job: p(j) }}. }
  !j in Job: #2020-01-01 =< due(j) =< #2030-01-01.
}
structure { price := {a -> 1000.25, b -> 70.5}. }";

#[test]
fn numbers_print_in_the_users_values_in_answer_and_in_sql() {
    let scratch = Scratch::new();
    scratch.file("spec.idp", NUMBERS);
    for formula in [
        "start(a) + 300 =< start(b)",
        "start(a) = 2 * start(b) + 7",
        "2 * abs(start(a) - start(b)) >= 5",
        "max{start(a), start(b) + 20} =< 90",
        "min{start(a), start(b) + 20} >= 90",
        "start(a) * (start(b) + 1) = 12",
        "start(a) / 7 + start(b) % 3 =< 4",
        "(if p(a) then start(a) else 5) >= 3",
        "p(b) & start(a) ~= 4",
        "cost() =< 99.95",
        "cost() >= start(a) + 0.5",
        "due(a) =< #2024-02-29",
        "due(a) + 14 =< due(b)",
        "max{0, due(a) - #2024-01-01} =< 3",
    ] {
        let answer =
            ["answer", "spec.idp", "--formula", formula, "--keep", "work.duckdb", "--format=json"];
        assert_eq!(scratch.run(&answer).exits(0).json()["rows"], json!([[formula]]));
        let texts =
            rows(&scratch, "SELECT formula_text(s * id) FROM node, (VALUES (1), (-1)) t(s)");
        assert!(texts.as_array().unwrap().contains(&json!([formula])), "{formula}: {texts}");
    }
}

#[test]
fn integer_variables_and_what_is_made_of_them_are_kept() {
    let scratch = Scratch::new();
    let rules =
        "vocabulary { type T := {0..100000} x, y: () -> T } theory { 3 * x() + 300 =< y(). }";
    scratch
        .file("spec.idp", rules)
        .sh("solve spec.idp --minimize 'y()' --keep work.duckdb")
        .exits(0);
    let query = "SELECT c.low, c.high, t.weight, v.text, v.arguments FROM node c
        JOIN operand o ON o.node = c.id JOIN operand t ON t.node = o.number
        JOIN integer_variable v ON v.id = t.number WHERE c.kind = 'comparison' ORDER BY v.id";
    let expected = json!([[null, -300, 3, "x()", "[]"], [null, -300, -1, "y()", "[]"]]);
    assert_eq!(rows(&scratch, query), expected);
    assert_eq!(rows(&scratch, "FROM solution.y"), json!([[300]]));
    assert_eq!(rows(&scratch, "SELECT max(version) FROM groundsel_migration"), json!([[2]]));
    assert_eq!(
        rows(&scratch, "SELECT count(*) > 0 FROM step WHERE kind = 'number'"),
        json!([[true]])
    );
}

#[test]
fn the_migration_from_format_1_keeps_every_formula() {
    let scratch = Scratch::new();
    let run = |script: &str| {
        let script = fs::read_to_string(repository(script)).unwrap();
        Connection::open(scratch.path("work.duckdb")).unwrap().execute_batch(&script).unwrap();
        rows(
            &scratch,
            "SELECT formula_text(s * id) FROM node, (VALUES (1), (-1)) t(s) ORDER BY id, s",
        )
    };
    let before = run("fixtures/workspace-format-1.sql");
    assert!(before.as_array().unwrap().len() > 10);
    assert_eq!(run("migrations/0002_numbers.sql"), before);
    assert_eq!(rows(&scratch, "SELECT count(*) FROM integer_variable, operand"), json!([[0]]));
}

#[test]
fn format_1_still_opens() {
    let scratch = Scratch::new();
    let dump = fs::read_to_string(repository("fixtures/workspace-format-1.sql")).unwrap();
    Connection::open(scratch.path("work.duckdb")).unwrap().execute_batch(&dump).unwrap();
    let query = "SELECT Item, Price, Day FROM solution.buy JOIN given.sells USING (Item)";
    assert_eq!(rows(&scratch, query), json!([["tea", 0.5, "2020-02-29"]]));
    let texts = rows(&scratch, "SELECT formula_text(id) FROM node WHERE kind = 'and' ORDER BY id");
    assert_eq!(texts[0], json!(["buy(tea) & ~fresh(tea)"]));
    scratch.file("spec.idp", COVER).sh("solve spec.idp --keep work.duckdb").exits(0);
    assert_eq!(rows(&scratch, "SELECT max(version) FROM groundsel_migration"), json!([[2]]));
}
