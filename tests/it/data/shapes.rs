//! Wide tables, matrices, columns of truth values, and folders of Parquet parts.

use serde_json::{Value, json};

use super::{copy, copying, duckdb, says, solve, sqlite, unwarned, with_spec, workbook};
use crate::support::{Run, Scratch};

/// `copy` holds the seniors, `paid` those with a fee, and `all` everyone.
fn staff() -> Scratch {
    with_spec(
        "vocabulary { type Nurse  top_fee: partial Nurse -> Int  senior, copy, paid, all: Nurse -> Bool }
         theory { !n in Nurse: all(n) & (copy(n) <=> senior(n)) & (paid(n) <=> dom_top_fee(n) & top_fee(n) > 0). }",
    )
}

fn staff_rows() -> Value {
    json!({"copy": [["Ben"]], "paid": [["Ada"], ["Ben"]], "all": [["Ada"], ["Ben"], ["Cyd"]]})
}

#[test]
fn each_column_of_a_wide_table_gives_its_symbol() {
    let scratch = staff();
    let rows = "VALUES ('Ada', NULL, false, 30), ('Ben', '1', true, 45), ('Cyd', '2', NULL, NULL)";
    let table = format!(
        "CREATE TABLE staff (name TEXT, phone TEXT, senior BOOLEAN, top_fee INT); INSERT INTO staff {rows}"
    );
    sqlite(&scratch, "hr.sqlite", &table);
    duckdb(&scratch, "hr.duckdb", &table);
    workbook(
        &scratch,
        "hr.xlsx",
        &[("staff", "Staff\n\nName|Top fee|Senior\nAda|30\nBen|45|X\nCyd")],
    );
    scratch.file("staff.csv", "name,phone,senior,top_fee\nAda,,no,30\nBen,1,yes,45\nCyd,2,,\n");
    for data in ["staff.csv", "hr.sqlite", "hr.duckdb", "hr.xlsx"] {
        let run = unwarned(solve(&scratch, &format!("{data} --columns staff -n 0")));
        assert_eq!(run.solutions(), [staff_rows()], "{data}");
    }
    let as_type = solve(&scratch, "nurse=staff.csv --columns nurse -n 0");
    assert_eq!(unwarned(as_type).solutions(), [staff_rows()]);
}

#[test]
fn the_library_has_both_options() {
    let scratch = staff();
    scratch.file("staff.csv", "name,top_fee,senior\nAda,30,x\n").file("m.csv", "a,b\n1,x\n");
    let problem = groundsel::Problem::from_file(scratch.path("spec.idp"));
    let problem = problem.data(scratch.path("staff.csv")).columns("staff").models(0);
    assert_eq!(problem.solve().unwrap().solutions().len(), 1);
    let unused = problem.data(scratch.path("m.csv")).matrix("n").solve().err().unwrap();
    assert!(unused.message().starts_with("--matrix: no DATA source has the table `n`"));
}

#[test]
fn a_fault_in_a_wide_table_names_its_own_column() {
    let run = |rows: &str, more: &str| {
        solve(staff().file("staff.csv", rows), &format!("staff.csv --columns staff {more}"))
    };
    run("name,senior,top_fee\nAda,no,1\nBen,no,lots\n", "").fails_with(&["staff.csv:3, column 3"]);
    run("name,top_fee,senior\nAda,1,maybe\n", "").fails_with(&["staff.csv:2, column 3", "`maybe`"]);
    run("name,age\nAda,1\n", "").fails_with(&["no column of staff.csv gives a symbol"]);
    run("name,senior,Senior \nAda,x,x\n", "").fails_with(&["column 2", "column 3"]);
    says(&run("name,top_fee,seniour\nAda,1,x\n", ""), "the column `seniour` of staff.csv");
    says(&run("phone,nurse,senior\n1,Ada,x\n", ""), "and not from `nurse`");
    says(&run("top_fee,name,senior\n1,Ada,x\n", ""), "`Nurse` is read from `top_fee`");
    let bound = run("name,top_fee,senior\nAda,1,x\n", "--bind \"senior=SELECT 'Zed'\"");
    assert_eq!(copy(&bound), json!([["Zed"]]));
}

fn matrix(scratch: &Scratch, rows: &str) -> Run {
    solve(scratch.file("r.csv", rows), "r.csv --matrix r")
}

#[test]
fn a_matrix_of_marks_gives_its_marked_pairs() {
    let scratch = copying("type A  type B", "A * B");
    for rows in [
        "name,mon,tue\nAda,x,\nBen,,X\nCyd,,\n",
        ";mon;tue\nAda;1;0\nBen;0;1\nCyd;0;0\n",
        "name,mon,tue,\nAda,yes,no,\nBen,-,✓,\nCyd,FALSE,,\n",
    ] {
        let run = unwarned(matrix(&scratch, rows));
        assert_eq!(copy(&run), json!([["Ada", "mon"], ["Ben", "tue"]]), "{rows}");
        says(&run, "A (3 elements");
    }
    let summed = matrix(&scratch, "name,mon,tue,Total\nAda,x,x,2\nBen,,x,1\nTotal,1,2,3\n");
    assert_eq!(copy(&summed), json!([["Ada", "mon"], ["Ada", "tue"], ["Ben", "tue"]]));
    says(&summed, "`Total`, is skipped");
    matrix(&scratch, "name,mon,tue\nAda,x,late\n").fails_with(&["r.csv:2, column 3 (`tue`)"]);
    matrix(&scratch, "name,mon,mon\nAda,x,\n").fails_with(&["`mon` twice"]);
    matrix(&scratch, "name,,mon\nAda,x,\n").fails_with(&["r.csv:2, column 2", "no header"]);
    matrix(&copying("type A  type B := {mon}", "A * B"), "name,mon,teu\nAda,x,x\n")
        .fails_with(&["the header `teu`", "not in `B`"]);
}

#[test]
fn a_matrix_may_have_values_and_any_header() {
    let numbers = copying("type A  type B <: Int  type C <: Real", "A * B * C");
    let run = unwarned(matrix(&numbers, "0,1,2\n1,,2.5\n2,7,0\n"));
    assert_eq!(copy(&run), json!([[1, 2, 2.5], [2, 1, 7], [2, 2, 0]]));

    // The unmarked column is what shows that the day comes first.
    let days = copying("type A  type B <: Date", "A * B");
    let run = matrix(&days, "name,01/03/2026,25/03/2026\nAda,x,\n");
    assert_eq!(copy(&run), json!([["Ada", "2026-03-01"]]));

    let times = copying("type A  type B <: Time", "A * B");
    workbook(&times, "r.xlsx", &[("r", "Rooms\n|0.375 as h:mm|0.5 as h:mm\nhall||x")]);
    assert_eq!(copy(&solve(&times, "r.xlsx --matrix r")), json!([["hall", "12:00:00"]]));

    sqlite(
        &numbers,
        "m.db",
        "CREATE TABLE r (a, \"1\", \"2\"); INSERT INTO r VALUES ('p', 3, NULL)",
    );
    assert_eq!(copy(&solve(&numbers, "m.db --matrix r")), json!([["p", 1, 3]]));
}

#[test]
fn sql_reads_a_matrix_as_a_long_table() {
    let scratch = Scratch::new();
    scratch.file("free.csv", "nurse/day,mon,tue\nAda,x,no\nBen,,x\n");
    scratch.file("fee.csv", "nurse,mon,tue\nAda,9,20\nBen,,10\n").file(
        "pick.sql",
        "CREATE TABLE pick (nurse TEXT, day TEXT, FOREIGN KEY (nurse, day) REFERENCES free (nurse, day));",
    );
    let total = "SELECT SUM(value) FROM pick JOIN fee ON pick.nurse = fee.nurse AND day = header";
    let run = scratch.sh(&format!(
        "solve pick.sql free.csv fee.csv --matrix free --matrix fee --maximize '{total}' --format json"
    ));
    assert_eq!(run.solutions()[0]["pick"], json!([["Ada", "mon"], ["Ben", "tue"]]));
    assert_eq!(unwarned(run).json()["objective"], json!([19]));
}

#[test]
fn a_last_column_of_truth_values_says_which_rows_hold() {
    let scratch = copying("type T", "T");
    for rows in ["name,r\nAnn,no\nBob,yes\n", "name,is_r\nAnn,\nBob,x\n", "Ann,0\nBob,1\n"] {
        let run = unwarned(solve(scratch.file("r.csv", rows), "r.csv"));
        assert_eq!(copy(&run), json!([["Bob"]]), "{rows}");
        says(&run, "T (2 elements");
    }
    says(&solve(scratch.file("r.csv", "name,left\nAnn,no\n"), "r.csv"), "where `left` is true");
    solve(scratch.file("r.csv", "name,notes\nAnn,\n"), "r.csv").fails_with(&["2 columns"]);
    let wide = solve(scratch.file("r.csv", "name,age,r\nAnn,3,no\n"), "r.csv");
    assert!(!wide.fails_with(&["--columns r"]).stderr.contains("--bind"));
}

#[test]
fn a_folder_of_parquet_parts_is_one_table() {
    let scratch = copying("type A  type B", "A * B");
    scratch.file("data/r.parquet/_SUCCESS", "").file("data/r.parquet/.part-0.parquet.crc", "?");
    duckdb(
        &scratch,
        "maker.duckdb",
        "COPY (SELECT 1 AS a, 'x' AS b) TO '$HERE/data/r.parquet/part-0.parquet';
         COPY (SELECT 'y z' AS b, 2 AS a) TO '$HERE/data/r.parquet/part-1.parquet';
         COPY (FROM read_parquet('$HERE/data/r.parquet/part*', union_by_name = true))
           TO '$HERE/split' (FORMAT parquet, PARTITION_BY b);
         COPY (SELECT 1 AS a, '007' AS b) TO '$HERE/both'
           (FORMAT parquet, PARTITION_BY b, WRITE_PARTITION_COLUMNS true)",
    );
    for data in ["data", "data/r.parquet", "r=split", "data --bind 'r=FROM r'"] {
        assert_eq!(copy(&unwarned(solve(&scratch, data))), json!([[1, "x"], [2, "y z"]]), "{data}");
    }
    assert_eq!(copy(&solve(&scratch, "r=both")), json!([[1, "007"]]));
    solve(scratch.file("none/r.parquet/_SUCCESS", ""), "none").fails_with(&["no Parquet files"]);
    solve(scratch.file("split/_delta_log/0.json", ""), "r=split").fails_with(&["_delta_log"]);
}
