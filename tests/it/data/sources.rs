//! Each kind of file and database gives the same instance.

use serde_json::json;

use super::{
    AWKWARD, AWKWARD_VALUES, awkward_rows, copy, copying, duckdb, says, solve, sqlite, with_spec,
};

#[test]
fn awkward_values_come_whole_from_every_kind_of_source() {
    let scratch = with_spec(AWKWARD);
    let table = format!(
        "CREATE TABLE \"order\" (name TEXT, number BIGINT); INSERT INTO \"order\" {AWKWARD_VALUES};"
    );
    sqlite(&scratch, "sqlite.anything", &table);
    scratch.file("odd [*]/notes.txt", "");
    let exports = "COPY \"order\" TO '$HERE/odd [*]/order.parquet';
        COPY \"order\" TO '$HERE/order.csv.gz' (FORCE_QUOTE *);
        COPY \"order\" TO '$HERE/order.tsv' (FORCE_QUOTE *, DELIMITER '\t');
        COPY \"order\" TO '$HERE/order.json' (ARRAY true);
        COPY \"order\" TO '$HERE/order.jsonl.gz' (FORMAT json);";
    duckdb(&scratch, "duck.anything", &(table + exports));
    for source in [
        "sqlite.anything",
        "duck.anything",
        "'odd [*]'",
        "order.csv.gz",
        "order.tsv",
        "order.json",
        "order.jsonl.gz",
    ] {
        assert_eq!(copy(&solve(&scratch, source)), awkward_rows(), "{source}");
    }
}

#[test]
fn the_usual_column_types_come_back_as_they_went_in() {
    let scratch = copying("type T", "T");
    let uuid = "6ba7b810-9dad-11d1-80b4-00c04fd430c8";
    for (expression, expected) in [
        ("7::UTINYINT", json!(7)),
        ("18446744073709551615::UBIGINT", json!("18446744073709551615")),
        ("0.50::DECIMAL(2, 2)", json!(0.5)),
        ("100.00::DECIMAL(9, 2)", json!(100)),
        ("1e-7::DOUBLE", json!(1e-7)),
        ("0.1::FLOAT", json!(0.1)),
        ("DATE '1969-12-31'", json!("1969-12-31")),
        ("TIMESTAMP '2024-01-02 03:04:05'", json!("2024-01-02 03:04:05")),
        ("TIMESTAMPTZ '2024-01-02 03:04:05+02'", json!("2024-01-02 01:04:05+00")),
        (&format!("'{uuid}'::UUID"), json!(uuid)),
        ("'sad'::ENUM('glad', 'sad')", json!("sad")),
        ("true", json!(true)),
    ] {
        let run = solve(&scratch, &format!("--bind \"r=SELECT {expression}\""));
        assert_eq!(copy(&run), json!([[expected]]), "{expression}");
    }
}

#[test]
fn the_integer_of_one_source_is_the_text_of_another() {
    let scratch = copying("type T", "T");
    sqlite(
        &scratch,
        "a.db",
        "CREATE TABLE t (id TEXT); INSERT INTO t VALUES ('7'), ('007'), ('x')",
    );
    duckdb(
        &scratch,
        "b.duckdb",
        "CREATE SCHEMA \"Other\"; CREATE VIEW \"Other\".\"R\" AS SELECT 7",
    );
    assert_eq!(copy(&solve(&scratch, "a.db b.duckdb")), json!([["7"]]));
}

#[test]
fn a_sqlite_column_may_change_its_kind_in_any_row() {
    let scratch = copying("type T", "T");
    sqlite(&scratch, "a.db", "CREATE TABLE r (v); INSERT INTO r VALUES (1), (NULL), (2.5)");
    let run = solve(&scratch, "a.db");
    assert_eq!(copy(&run), json!([[1], [2.5]]));
    says(&run, "`r` in a.db, row 2");
    sqlite(&scratch, "a.db", "INSERT INTO r VALUES ('007'), (x'00ff')");
    assert_eq!(copy(&solve(&scratch, "a.db")), json!([["007"], ["1"], ["2.5"], ["\\x00ff"]]));
    solve(&scratch, "a.db --set 'T={1..3}'")
        .fails_with(&["`r` in a.db, row 3, column 1 (`v`)", "`2.5`"]);
}

#[test]
fn json_records_are_objects_arrays_or_values() {
    let scratch = copying("type A  type B", "A * B");
    for content in
        [r#"[{"b": "007"}, {"z": 1, "b": "007"}, {"b": "x", "z": 2}]"#, r#"[[1, "007"], [2, "x"]]"#]
    {
        assert_eq!(
            copy(&solve(scratch.file("r.json", content), "r.json")),
            json!([[1, "007"], [2, "x"]])
        );
    }
    solve(scratch.file("r.json", "[[1, 2], [3]]"), "r.json").fails_with(&["r.json, row 2"]);
    solve(scratch.file("r.json", r#"{"r": [[1, 2]]}"#), "r.json").fails_with(&["nested"]);
    solve(scratch.file("r.json", "[[1, 2], [3,"), "r.json").fails_with(&["cannot read r.json"]);
    assert_eq!(
        copy(&solve(copying("type T", "T").file("r.json", "[3, 1]"), "r.json")),
        json!([[1], [3]])
    );
}

#[test]
fn a_locked_or_damaged_file_gets_a_plain_error() {
    let scratch = copying("type T", "T");
    let _writer = sqlite(&scratch, "a.db", "CREATE TABLE r (v); BEGIN EXCLUSIVE");
    solve(&scratch, "a.db").fails_with(&["a.db is locked"]);
    let _writer = duckdb(&scratch, "b.duckdb", "CREATE TABLE r (v INT)");
    solve(&scratch, "b.duckdb").fails_with(&["b.duckdb is locked"]);
    solve(scratch.file("r.parquet", "PAR1 and no more"), "r.parquet")
        .fails_with(&["cannot read r.parquet"]);
    solve(scratch.file("r.csv.gz", b"\x1f\x8b\x08"), "r.csv.gz")
        .fails_with(&["cannot read r.csv.gz"]);
    solve(scratch.file("c.sqlite", ""), "c.sqlite")
        .fails_with(&["not a DuckDB or SQLite database"]);
}

#[test]
fn a_mistyped_url_does_not_show_its_password() {
    let scratch = copying("type T", "T");
    for argument in [
        "postgress://me:hunter2@here/db",
        "r=postgres://me:hunter2@here/db",
        "'host=here password=hunter2'",
        "--out mysql://me:hunter2@here/db",
    ] {
        let run = solve(&scratch, argument).exits(1);
        assert!(!run.stderr.contains("hunter2"), "{}", run.stderr);
    }
}
