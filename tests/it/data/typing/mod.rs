//! How a column gets its type.

mod collations;
mod declared;
mod queries;
mod sorts;
mod spellings;

use serde_json::Value;

use super::{copy, copying, solve};
use crate::support::{Run, Scratch};

/// Runs a binding over `t.csv`, and copies its two columns.
fn bound(table: &str, query: &str) -> Run {
    let scratch = copying("type One  type Other", "One * Other");
    scratch.file("t.csv", table);
    solve(&scratch, &format!("t.csv --bind {}", shell_words::quote(&format!("r={query}"))))
}

/// A specification whose table `kept` holds the names in `t` that meet a condition.
fn keeping(declarations: &str, condition: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.file(
        "spec.sql",
        format!(
            "{declarations}
             CREATE TABLE kept (name TEXT PRIMARY KEY REFERENCES t (name));
             CREATE ASSERTION only_those CHECK (NOT EXISTS (
               SELECT * FROM kept JOIN t USING (name) WHERE ({condition}) IS NOT TRUE));"
        ),
    );
    scratch
}

fn keep_most(scratch: &Scratch, data: &str) -> Run {
    scratch
        .sh(&format!("solve spec.sql {data} --format json --maximize 'SELECT count(*) FROM kept'"))
}

/// [`keeping`], over `t.csv`.
fn kept_of(table: &str, declarations: &str, condition: &str) -> Run {
    keep_most(keeping(declarations, condition).file("t.csv", table), "t.csv")
}

/// The names in the table `kept`, one after another.
#[track_caller]
fn kept(run: &Run) -> String {
    assert_eq!(run.status, 0, "{}", run.stderr);
    let rows = run.solutions()[0]["kept"].as_array().unwrap().clone();
    rows.iter().map(|row| row[0].as_str().unwrap()).collect()
}

#[track_caller]
fn quiet(run: Run) -> Run {
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    run
}

#[track_caller]
fn warns(run: Run, fragments: &[&str]) -> Run {
    let warning = run.stderr.find("warning").map_or("", |at| &run.stderr[at..]);
    assert!(fragments.iter().all(|part| warning.contains(part)), "{fragments:?}:\n{}", run.stderr);
    run
}

#[track_caller]
fn copied(run: Run) -> Value {
    copy(&quiet(run))
}
