//! SQLite as a source. A connection of the test's own is the judge.

use serde_json::{Value, json};

use super::{copy, copying, solve, sqlite};
use crate::support::Scratch;

/// Asserts that a SQL rule lets through those rows of `t` that SQLite does.
#[track_caller]
fn agrees(tables: &str, condition: &str) {
    let scratch = Scratch::new();
    let own = format!("SELECT json_group_array(json_array(id)) FROM t WHERE {condition}");
    let own: String = sqlite(&scratch, "a.db", tables).query_row(&own, [], |it| it.get(0)).unwrap();
    let specification = format!(
        "CREATE TABLE chosen (id INTEGER PRIMARY KEY REFERENCES t (id));
         CREATE ASSERTION a CHECK (NOT EXISTS (
           SELECT * FROM chosen JOIN t USING (id) WHERE ({condition}) IS NOT TRUE));"
    );
    let run = scratch
        .file("spec.sql", specification)
        .sh("solve spec.sql a.db --maximize 'SELECT count(*) FROM chosen' --format json");
    assert_eq!(run.solutions()[0]["chosen"], own.parse::<Value>().unwrap(), "{condition}");
}

#[test]
fn a_blank_among_numbers_leaves_them_numbers() {
    let tables = "CREATE TABLE t (id INTEGER PRIMARY KEY, a INTEGER, b REAL, c, note, name TEXT);
        INSERT INTO t VALUES (1, 9, 30.5, 9, '', ''), (2, 120, 40, 10, 'x', 'y'), (3, '', '  ', '', 'z', '')";
    for condition in ["id < 3 AND a < b", "id < 3 AND c > 9", "note = ''", "name = ''"] {
        agrees(tables, condition);
    }
}

#[test]
fn a_column_with_no_values_has_the_type_that_it_declares() {
    let tables = "CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT, fee DECIMAL(6, 2), day DATE);
        INSERT INTO t VALUES (1, 'Eli', NULL, NULL); CREATE TABLE none (name VARCHAR(9), id INT, loose)";
    for condition in [
        "name NOT IN (SELECT name FROM none)",
        "id NOT IN (SELECT id FROM none)",
        "name NOT IN (SELECT loose FROM none) AND id NOT IN (SELECT loose FROM none)",
        "coalesce(fee, 0.5) > 0.25",
        "coalesce(day, '2024-01-02') > '2024-01-01'",
    ] {
        agrees(tables, condition);
    }
}

#[test]
fn the_maths_functions_are_sqlite3s() {
    let scratch = copying("type T", "T");
    sqlite(&scratch, "a.db", "CREATE TABLE one AS SELECT 1");
    for (calls, expected) in [
        ("ceil(1.2), ceiling(-1.2), floor(7), trunc('-2.7'), floor(' 8 ')", "2.0,-1.0,7,-2.0,8"),
        ("ln(1), log(1000), log10(0.01), log2(8), log(2, 64), exp(0)", "0.0,3.0,-2.0,3.0,6.0,1.0"),
        ("pow(2, 10), power('9', 0.5), mod(-7, 2), sqrt(6.25)", "1024.0,3.0,-1.0,2.5"),
        (
            "sin(0), cos(pi()), tan(0), degrees(asin(1)), acos(1), atan(0)",
            "0.0,-1.0,0.0,90.0,0.0,0.0",
        ),
        ("degrees(atan2(1, 0)), radians(180) = pi()", "90.0,1"),
        ("sinh(0), cosh(0), tanh(0), asinh(0), acosh(1), atanh(0)", "0.0,1.0,0.0,0.0,0.0,0.0"),
        ("sqrt(-1), ln(0), log(1, 5), mod(1, 0), acos(2)", "null,null,null,null,null"),
        (
            "sqrt(NULL), sqrt('4x'), floor(x'34'), pow(2, 'nan'), exp('')",
            "null,null,null,null,null",
        ),
    ] {
        let run =
            solve(&scratch, &format!("a.db --bind \"r=SELECT json_array({calls}) FROM one\""));
        assert_eq!(copy(&run), json!([[format!("[{expected}]")]]));
    }
}

#[test]
fn a_generated_column_may_use_them() {
    let scratch = copying("type T", "T");
    let connection = sqlite(&scratch, "a.db", "");
    let flags = rusqlite::functions::FunctionFlags::SQLITE_DETERMINISTIC;
    connection.create_scalar_function("sqrt", 1, flags, |_| Ok(0)).unwrap();
    let tables = "CREATE TABLE square (area, side AS (sqrt(area))); INSERT INTO square VALUES (9);
        CREATE VIEW r AS SELECT side FROM square";
    connection.execute_batch(tables).unwrap();
    assert_eq!(copy(&solve(&scratch, "a.db")), json!([[3]]));
}

#[test]
fn a_collation_that_a_program_added_is_never_stood_in_for() {
    let scratch = copying("type T", "T");
    let connection = sqlite(&scratch, "a.db", "");
    connection.create_collation("backwards", |a, b| b.cmp(a)).unwrap();
    let tables = "CREATE TABLE n (v TEXT COLLATE backwards); INSERT INTO n VALUES ('a'), ('b')";
    connection.execute_batch(tables).unwrap();
    solve(&scratch, "a.db --bind 'r=SELECT min(v) FROM n'").fails_with(&["backwards", "COLLATE"]);
}
