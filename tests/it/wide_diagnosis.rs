//! `--explain`, `verify`, `--stats` and the warning about a box, where numbers are integer variables.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::Scratch;

const TABLES: &str = "CREATE TABLE job (id TEXT PRIMARY KEY, len INTEGER NOT NULL);
CREATE TABLE prec (x TEXT, y TEXT);
CREATE TABLE starts (job TEXT PRIMARY KEY REFERENCES job,
  t INTEGER NOT NULL CHECK (t BETWEEN 0 AND 500000));
CREATE ASSERTION all_started CHECK (NOT EXISTS (SELECT * FROM job WHERE id NOT IN (SELECT job FROM starts)));
CREATE ASSERTION in_order CHECK (NOT EXISTS (SELECT * FROM prec JOIN starts a ON a.job = x
  JOIN starts b ON b.job = y JOIN job ON id = x WHERE a.t + len > b.t));";

fn schedule(time: &str, rules: &str, before: &str) -> Scratch {
    let scratch = Scratch::new();
    let text = format!(
        "vocabulary {{ type Job := {{a, b, c, d}}  type Time := {{0..1000000}}
           start: Job -> {time}  before: Job * Job -> Bool }}
         theory {{ !x, y in Job: before(x, y) => start(x) + 300000 =< start(y).
           {rules} }}
         structure {{ before := {{(a, b), (b, c), (a, d){before}}}. }}"
    );
    scratch.file("spec.idp", text);
    scratch
}

fn tables(rules: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.file("spec.sql", rules).file("prec.csv", "x,y\na,b\nb,c\na,d\n");
    scratch.file("job.csv", "id,len\na,300000\nb,300000\nc,300000\nd,5\n");
    scratch
}

/// The line and the values of each item of a conflict, and whether it is minimal.
fn conflict(scratch: &Scratch, input: &str) -> (String, bool) {
    let found = scratch.sh(&format!("solve {input} --explain --format json")).exits(20).json();
    let item = |item: &Value| {
        let values = item["bindings"].as_object().unwrap().values().filter_map(Value::as_str);
        format!("{}:{}", item["line"], values.sorted().dedup().join(""))
    };
    (found["conflict"].as_array().unwrap().iter().map(item).join(" "), found["minimal"] == true)
}

#[test]
fn a_short_horizon_and_a_cycle_are_explained() {
    let late = "!x in Job: start(x) =< 599999.";
    let by_value = "!x in Job, t in Time: start(x) = t => t =< 599999.";
    for (time, rules, before, expected) in [
        ("Time", late, "", "3:ab 3:bc 4:c"),
        ("Time", by_value, "", "3:ab 3:bc 4:c"),
        ("Int", &format!("{late}\n!x in Job: start(x) >= 0."), "", "3:ab 3:bc 4:c 5:a"),
        ("Int", "!x in Job: start(x) >= 0.", ", (c, a)", "3:ab 3:bc 3:ac"),
    ] {
        assert_eq!(
            conflict(&schedule(time, rules, before), "spec.idp"),
            (expected.to_owned(), true)
        );
    }
}

#[test]
fn a_budget_in_cents_is_explained() {
    let rules =
        "vocabulary { type I := {a, b, c}  price: I -> Int  buy: I -> Bool  total: () -> Int }
        theory { total() = sum{{ price(i) | i in I: buy(i) }}.
          total() =< 10005000.
          !i in I: i ~= c => buy(i).
          ~buy(c). }
        structure { price := {a -> 7002500, b -> 3002501, c -> 9999999}. }";
    let scratch = Scratch::new();
    assert_eq!(
        conflict(scratch.file("spec.idp", rules), "spec.idp"),
        ("2: 3: 4:a 4:b".to_owned(), true)
    );
}

#[test]
fn a_key_is_in_a_conflict_only_if_a_second_row_might_help() {
    let input = "spec.sql job.csv prec.csv";
    assert_eq!(
        conflict(&tables(TABLES), input),
        ("4:a 4:c 5:a 5:b 5:c 6:ab 6:bc".to_owned(), true)
    );

    let at = |t| {
        format!(
            "\nCREATE ASSERTION at_{t} CHECK (EXISTS (SELECT * FROM starts WHERE job = 'd' AND t = {t}));"
        )
    };
    let twice = TABLES.lines().take(4).join("\n") + &at(1) + &at(2);
    assert_eq!(conflict(&tables(&twice), input).0.split(' ').map(|it| &it[..1]).join(""), "356");
}

#[test]
fn verify_names_the_rows_whose_numbers_break_a_rule() {
    let scratch = tables(TABLES);
    scratch.file("starts.csv", "job,t\na,0\nb,300000\nc,500000\nd,400000\n");
    let run = scratch.sh("verify spec.sql job.csv prec.csv starts.csv").exits(20);
    assert!(run.stdout.contains("t = 300000, job_1 = c, t_1 = 500000"), "{}", run.stdout);

    let scratch = schedule("Int", "!x in Job: start(x) =< 599999.", "");
    scratch.file("start.csv", "Job,value\na,0\nb,300000\nc,600000\nd,400000\n");
    let run = scratch.sh("verify spec.idp start.csv").exits(20);
    assert!(run.stdout.contains("x = c\n\nfails: 1 of 2"), "{}", run.stdout);
}

#[test]
fn statistics_count_integer_variables() {
    let scratch = schedule("Time", "", "");
    let found = scratch.sh("solve spec.idp --stats --format json").exits(0).json();
    assert_eq!(found["stats"]["integer_variables"], 4);
    assert!(
        scratch
            .sh("ground spec.idp -o /dev/null --stats")
            .stderr
            .contains(", 4 integer variables;")
    );
}

#[test]
fn what_is_not_proved_beyond_a_box_is_said_even_quietly() {
    let scratch = Scratch::new();
    let solve = |rules: &str, options: &str| {
        scratch.file("spec.idp", format!("vocabulary {{ x, y: () -> Int }} theory {{ {rules} }}"));
        scratch.sh(&format!("solve spec.idp -q --format json {options}"))
    };
    let run = solve("x() % 4 = 1. x() % 2 = 0. y() = 0.", "").exits(124);
    assert_eq!(run.json(), json!({"status": "unknown", "complete": false, "solutions": []}));
    assert!(run.stderr.contains("there may still be a solution: `x`"), "{}", run.stderr);

    let run = solve("x() >= 0. y() = 0.", "--maximize 'x()'").exits(0);
    assert_eq!(run.json()["status"], "satisfiable");
    assert!(run.stderr.contains("there may be better solutions: `x`"), "{}", run.stderr);

    let run = solve("x() >= 7. y() = 0.", "--minimize 'x()'").exits(0);
    assert_eq!((&run.json()["status"], &*run.stderr), (&json!("optimal"), ""));
}
