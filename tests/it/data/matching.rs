//! Which table gives which name.

use serde_json::json;

use super::{copy, copying, says, solve, sqlite, with_spec};
use crate::support::Scratch;

fn colouring() -> Scratch {
    with_spec(
        "vocabulary { type Vertex  type Colour  edge: Vertex * Vertex -> Bool  colour: Vertex -> Colour }
         theory { !x, y: edge(x, y) => colour(x) ~= colour(y). }",
    )
}

const EDGES: &str = "from,to\na,b\n";

#[test]
fn a_misspelt_file_never_leaves_its_symbol_unknown() {
    let scratch = colouring();
    scratch
        .file("data/edges.csv", EDGES)
        .file("data/Vertex.csv", "id\na\nb\n")
        .file("data/Colour.csv", "1\n2\n");
    solve(&scratch, "data/edges.csv").fails_with(&["gives no symbol", "`edge`"]);
    solve(&scratch, "data").fails_with(&["data/edges.csv", "`edge` has no table"]);
    solve(&scratch, "data/edge.csv").fails_with(&["no such file", "data/edges.csv"]);
    says(&solve(&scratch, "data --find edge").exits(0), "not read: data/edges.csv");
    assert_eq!(solve(&scratch, "data edge=data/edges.csv -n 0").solutions().len(), 2);
    assert_eq!(solve(&scratch, "data --bind 'edge=SELECT * FROM edges' -n 0").solutions().len(), 2);
    std::fs::rename(scratch.path("data/edges.csv"), scratch.path("data/edge.txt")).unwrap();
    solve(&scratch, "data").fails_with(&["edge=data/edge.txt"]);
}

#[test]
fn letter_case_is_ignored_where_that_is_unambiguous() {
    let scratch = colouring();
    scratch.file("EDGE.CSV", EDGES).file("Colour.csv", "1\n2\n").file("upper/COLOUR.csv", "1\n2\n");
    assert_eq!(solve(&scratch, "EDGE.CSV Colour.csv -n 0").solutions().len(), 2);
    solve(&scratch, "EDGE.CSV upper/COLOUR.csv").fails_with(&["`Colour` or `colour`"]);
}

#[test]
fn a_symbol_that_is_asked_for_takes_no_table() {
    let scratch = colouring();
    scratch.file("data/edge.csv", EDGES).file("data/colour.csv", "v,c\na,1\nb,1\n");
    solve(&scratch, "data").exits(20);
    assert_eq!(
        solve(&scratch, "data --set 'Colour={1..2}' --find colour -n 0").solutions().len(),
        2
    );
    scratch.file("data/colour.csv", "name\nred\nblue\nteal\n");
    solve(&scratch, "data").fails_with(&["--find colour"]);
    assert_eq!(solve(&scratch, "data --find colour -n 0").solutions().len(), 6);
}

#[test]
fn two_sources_for_one_name_must_be_settled() {
    let scratch = copying("type T := {1..3}", "T");
    scratch
        .file("a/r.csv", "1\n")
        .file("b/r.csv", "2\n")
        .file("more.idp", "structure { r := {1}. }");
    solve(&scratch, "a b").fails_with(&["a/r.csv", "b/r.csv"]);
    assert_eq!(copy(&solve(&scratch, "a b/r.csv")), json!([[2]]));
    assert_eq!(copy(&solve(&scratch, "a more.idp")), json!([[1]]));
    solve(&scratch, "b more.idp").fails_with(&["disagree about `r(1)`", "b/r.csv"]);
    assert_eq!(copy(&solve(&scratch, "a --set 'r={3}'")), json!([[3]]));
}

#[test]
fn a_type_takes_its_tables_primary_key() {
    let scratch = with_spec("vocabulary { type T  copy: T -> Bool } theory { !x in T: copy(x). }");
    sqlite(
        &scratch,
        "keyed.db",
        "CREATE TABLE t (name TEXT, id INTEGER PRIMARY KEY); INSERT INTO t VALUES ('a', 4)",
    );
    super::duckdb(
        &scratch,
        "keyed.duckdb",
        "CREATE TABLE t (name TEXT, id INT PRIMARY KEY); INSERT INTO t VALUES ('a', 4)",
    );
    sqlite(&scratch, "plain.db", "CREATE TABLE t (name TEXT, id INTEGER)");
    assert_eq!(copy(&solve(&scratch, "keyed.db")), json!([[4]]));
    assert_eq!(copy(&solve(&scratch, "keyed.duckdb")), json!([[4]]));
    solve(&scratch, "plain.db").fails_with(&["2 columns (name, id)", "--bind"]);
}

#[test]
fn a_symbol_that_must_be_given_needs_data() {
    let scratch = with_spec("Given: type T; P(T)\nFind: Q(T)\nSatisfying: !x: (Q(x) <=> P(x))");
    solve(&scratch, "--set 'T={1..2}'").fails_with(&["`P` must be given"]);
    scratch.sh("check spec.idp").exits(0);
}
