//! `--bind` and files of views.

use serde_json::json;

use super::{copy, copying, duckdb, says, solve, sqlite};
use crate::support::{Run, Scratch};

fn shop() -> Scratch {
    let scratch = copying("type T", "T");
    let items = "CREATE TABLE item (id INTEGER, name TEXT); INSERT INTO item VALUES (1, 'tea'), (2, 'jam');";
    sqlite(&scratch, "shop.db", items);
    duckdb(&scratch, "shop.duckdb", &format!("CREATE SCHEMA old; USE old; {items}"));
    scratch.file("sale.csv", "item,price,day,code\n1,9.50,2024-01-02,007\n2,10.25,2024-02-03,8\n");
    scratch
}

fn bind(scratch: &Scratch, data: &str, query: &str) -> Run {
    solve(scratch, &format!("{data} --bind {}", shell_words::quote(&format!("r={query}"))))
}

#[test]
fn a_binding_over_one_database_runs_in_its_dialect() {
    let scratch = shop();
    let query = "WITH t AS (SELECT [Name] FROM Item WHERE id = 1) SELECT typeof(name) || sqlite_version() GLOB 'text3*' FROM t; ";
    assert_eq!(copy(&bind(&scratch, "shop.db", query)), json!([[1]]));
    bind(&scratch, "shop.db", "SELECT \"nmae\" FROM item").fails_with(&["no such column"]);
}

#[test]
fn a_binding_joins_sources_and_sees_typed_columns() {
    let scratch = shop();
    for (data, table) in [("shop.db", "item"), ("shop.duckdb", "old.item")] {
        let query = format!(
            "SELECT name || code FROM {table} JOIN sale ON id = sale.item WHERE price < 10 AND month(day) = 1 -- cheap"
        );
        assert_eq!(copy(&bind(&scratch, &format!("{data} sale.csv"), &query)), json!([["tea007"]]));
    }
    says(
        &bind(&scratch, "sale.csv", "SELECT item FROM sale"),
        "sale.csv, header `item,price,day,code`",
    );
    solve(scratch.file("n.dat", "5\n6\n"), "n.dat").fails_with(&["NAME=n.dat"]);
    assert_eq!(
        copy(&bind(&scratch, "n=n.dat", "SELECT column0 + 1 FROM n; -- next")),
        json!([[6], [7]])
    );
}

#[test]
fn a_failure_of_duckdb_keeps_its_remedy() {
    let scratch = shop();
    let run = bind(&scratch, "sale.csv", "SELECT st_area(item) FROM sale");
    run.fails_with(&["--bind r", "extension `spatial`", "make the table in DuckDB first"]);
    let run = bind(&scratch, "sale.csv", "SELECT item + 9223372036854775807 FROM sale");
    run.fails_with(&["--bind r", "overflow", "use smaller numbers"]);
}

#[test]
fn views_build_on_each_other() {
    let scratch = shop();
    scratch.file("views.sql", "-- Crème; brûlée\nCREATE VIEW dear (which) AS SELECT item FROM sale WHERE price > 10;\nCREATE OR REPLACE VIEW \"r\" AS\n  SELECT name || ';' FROM item, dear WHERE id = which");
    assert_eq!(copy(&solve(&scratch, "views.sql shop.db sale.csv")), json!([["jam;"]]));
    solve(scratch.file("views.sql", "\nDROP TABLE item;"), "views.sql shop.db")
        .fails_with(&["views.sql:2", "not a view"]);
}

#[test]
fn a_mistake_in_a_binding_is_explained() {
    let scratch = shop();
    bind(&scratch, "shop.db", "SELECT id FROM items")
        .fails_with(&["`items`", "did you mean `item`"]);
    bind(&scratch, "sale.csv", "SELECT cost FROM sale")
        .fails_with(&["cost", "item BIGINT, price DECIMAL"]);
    bind(&scratch, "sale.csv", "SELECT FROM WHERE").fails_with(&["--bind r"]);
    bind(&scratch, "sale.csv", "SELECT item, day FROM sale").fails_with(&["2 columns", "needs 1"]);
    solve(&scratch, "--bind 'rr=SELECT 1'").fails_with(&["gives no symbol", "`r`"]);
}

#[test]
fn a_binding_reads_the_sources_and_nothing_else() {
    let scratch = shop();
    scratch.file("other.csv", "v\nprivate\n");
    let before = std::fs::read(scratch.path("shop.db")).unwrap();
    for query in [
        "SELECT * FROM 'other.csv'",
        "SELECT * FROM read_csv('other.csv')",
        "SELECT (SELECT content FROM read_text('other.csv')) FROM item",
        "SELECT * FROM (WITH \"other.csv\" AS (SELECT 1) SELECT 1 WHERE false) UNION FROM \"other.csv\"",
        "SELECT * FROM query('FROM ''other.csv''')",
        "DELETE FROM item RETURNING id",
        "WITH gone AS (DELETE FROM item RETURNING id) SELECT * FROM gone",
        "SELECT id FROM item; DROP TABLE item",
        "COPY item TO 'made.csv'",
    ] {
        for data in ["shop.db", "shop.duckdb"] {
            let run = bind(&scratch, data, query).exits(1);
            assert!(!(run.stdout + &run.stderr).contains("private"), "{query}");
        }
    }
    assert_eq!(std::fs::read(scratch.path("shop.db")).unwrap(), before);
    assert!(!scratch.path("made.csv").exists());
}
