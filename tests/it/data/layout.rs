//! Headers, totals and the order of columns: the one sensible reading, or a warning.

use serde_json::{Value, json};

use super::{copy, copying, says, solve, sqlite, unwarned, with_spec};
use crate::support::{Run, Scratch};

fn read(sorts: &str, content: &str) -> Run {
    let types = sorts.split(" * ").map(|sort| format!("type {sort} ")).collect::<String>();
    solve(copying(&types, sorts).file("r.csv", content), "r.csv")
}

/// Counts the rows of `r` in SQL, which knows nothing of its columns.
fn count(scratch: &Scratch, data: &str) -> (Value, Run) {
    scratch.file("count.sql", "CREATE TABLE pick (n INTEGER CHECK (n BETWEEN 0 AND 0));");
    let objective = "SELECT COUNT(*) FROM r";
    let run = scratch.sh(&format!("solve count.sql {data} --minimize '{objective}' --format json"));
    (run.json()["objective"][0].clone(), run)
}

fn rows_in(content: &str) -> (Value, Run) {
    count(Scratch::new().file("r.csv", content), "r.csv")
}

#[test]
fn a_code_like_those_below_is_data() {
    assert_eq!(copy(&unwarned(read("Room", "R101\nR102\n"))), json!([["R101"], ["R102"]]));
    assert_eq!(copy(&unwarned(read("Room", "Room\nRoom 1\n"))), json!([["Room 1"]]));
    assert_eq!(copy(&unwarned(read("Room", "Room 1\nRoom 2\n"))), json!([["Room 1"], ["Room 2"]]));
    says(&read("Room", "A1\nB2\nC3\n"), "`A1` is taken as data, though it could be a header");
    assert_eq!(copy(&unwarned(read("A * B", "node1,node2\nn1,n2\n"))), json!([["n1", "n2"]]));
    assert_eq!(rows_in("R101\nR102\nR103\n").0, 3);
}

#[test]
fn a_name_like_those_below_is_in_doubt() {
    says(&read("Nurse", "Ann\nBob\nCy\n"), "`Ann` is taken as a header, though it looks like");
    says(&read("A * B", "Ann,NA\nBob,3\n"), "r.csv:1: `Ann, NA` is taken as a header");
    says(&read("Nurse", "Mary O'Neil\nBob\nCy\n"), "`Mary O'Neil` is taken as a header");
    says(&read("Shift", "Early shift\nLate shift\n"), "`Early shift` is taken as a header");
    unwarned(read("Shift", "Shift\nEarly shift\nLate shift\n"));
    unwarned(read("A * B", "A,B\nX,Y\n"));
    says(&rows_in("Ann\nBob\nCy\n").1, "`Ann` is taken as a header");
    for header in ["Nurse", "Nurses", "Full name", "whom"] {
        unwarned(read("Nurse", &format!("{header}\nBob\nCy\n")));
    }
    let scratch = Scratch::new();
    scratch.file("r.csv", "dish\nsoup\nstew\n");
    scratch.file("menu.sql", "CREATE TABLE menu (course TEXT REFERENCES r (dish));");
    unwarned(scratch.sh("solve menu.sql r.csv").exits(0));
}

#[test]
fn a_header_may_share_a_word_with_the_data() {
    let rows = "employee,role\nAnn,manager\nBob,employee\n";
    let run = unwarned(read("Employee * Role", rows));
    assert_eq!(copy(&run), json!([["Ann", "manager"], ["Bob", "employee"]]));
    assert_eq!(rows_in(rows).0, 2);
    let doubtful = read("A * B", "cook,station\nAnn,grill\nBob,cook\n");
    assert_eq!(copy(&doubtful), json!([["Ann", "grill"], ["Bob", "cook"]]));
    says(&doubtful, "is taken as a header");
    says(&read("A * B", "name,2026\nAnn,3\n"), "is taken as a header");
}

#[test]
fn a_row_of_totals_is_skipped_and_reported() {
    for (rows, line) in [
        ("item,cost\na,120\nb,340\nc,90\n\nTotal,550\n", 6),
        ("item,cost\na,120\nb,340\nc,90\n,550\n", 5),
        ("item;cost\na;1.200,50 €\nb;0,25 €\nc;1 €\nSumme;1.201,75 €\n", 5),
        ("id,hours\n1,7:30\n2,8:00\nSubtotal,15:30\n3,1:00\nGrand total:,16:30\n", 4),
    ] {
        let (count, run) = rows_in(rows);
        assert_eq!(count, 3, "{rows}");
        says(&run, &format!("warning: r.csv:{line}: `"));
        says(&run, "is skipped as a row of totals");
    }
    let many: String = (1..=20_000).map(|row| format!("{row},1\n")).collect();
    assert_eq!(rows_in(&format!("id,n\n{many}TOTAL,20000\n")).0, 20_000);
}

#[test]
fn a_label_alone_makes_no_total() {
    let (companies, run) = rows_in("company,wells\nBP,12\nShell,9\nTotal,11\n");
    assert_eq!(companies, 3);
    unwarned(run);
    unwarned(rows_in("item,cost\na,1\nb,2\nc,3\n").1);
    let (stale, run) = rows_in("item,cost\na,120\nb,340\n\nTotal,400\n");
    assert_eq!(stale, 3);
    says(&run, "r.csv:5: `Total, 400` is read as data, and looks like a total");
}

#[test]
fn a_total_in_a_database_is_reported() {
    let scratch = copying("type A  type B", "A * B");
    let table = "CREATE TABLE r (item TEXT, cost INT); INSERT INTO r VALUES ('a', 1), ('b', 2), ('Total', 3)";
    sqlite(&scratch, "costs.db", table);
    super::duckdb(&scratch, "costs.duckdb", table);
    for data in ["costs.db", "costs.duckdb"] {
        says(&solve(&scratch, data), "row 3: `Total, 3` is read as data");
        says(&count(&scratch, data).1, "row 3: `Total, 3` is read as data");
    }
}

#[test]
fn a_separator_in_some_values_of_one_column_splits_nothing() {
    for rows in ["dishes\nsoup\nsoup;bread\nfish;rice\n", "dishes\nham|egg\nsoup\npie|peas\n"] {
        assert_eq!(rows_in(rows).0, 3, "{rows}");
        assert_eq!(copy(&read("Dish", rows)).as_array().unwrap().len(), 3, "{rows}");
    }
    assert_eq!(rows_in("Menu\ndish;price\nsoup;4\nfish;9\n").0, 2);
}

#[test]
fn a_header_loses_the_apostrophe_that_guards_it() {
    let scratch = Scratch::new();
    scratch.file(
        "trim.sql",
        r#"CREATE TABLE tweak ("+/-" INTEGER CHECK ("+/-" BETWEEN 1 AND 1));
           CREATE ASSERTION is_set CHECK (EXISTS (SELECT * FROM tweak));"#,
    );
    scratch.sh("solve trim.sql --out plan").exits(0);
    assert_eq!(scratch.read("plan/tweak.csv"), "'+/-\n1\n");
    scratch.sh("verify trim.sql plan").exits(0);
}

#[test]
fn headers_that_suggest_another_order_are_reported() {
    for header in ["ward_id,nurse_id", "Ward name,Nurse name", "wards,nurses", "ward,name"] {
        says(&read("Nurse * Ward", &format!("{header}\nicu,Ann\n")), "columns go by position");
    }
    for header in ["nurse_id,ward_id", "name,unit", "ward_sister,unit", "ward_nurse,ward"] {
        unwarned(read("Nurse * Ward", &format!("{header}\nAnn,icu\n")));
    }
    let scratch = with_spec("vocabulary { type Job  hours: Job -> Int }");
    says(&solve(scratch.file("hours.csv", "hours,id\n8,1\n"), "hours.csv"), "go by position");
}

#[test]
fn remarks_above_a_single_column_are_no_values() {
    for top in ["# Exported: 2027-03-01\n# by Ada\nday", "Source: the rota\nday", "# one\n# two"] {
        let run = read("Day", &format!("{top}\nmon_1\nmon_2\n"));
        assert_eq!(copy(&run), json!([["mon_1"], ["mon_2"]]), "{top}");
        says(&run, "is skipped as a title");
    }
    assert_eq!(copy(&unwarned(read("N", "# of shifts\n3\n4\n"))), json!([[3], [4]]));
    let talks = unwarned(read("Talk", "talk\nSAT: a survey\nJoins\n"));
    assert_eq!(copy(&talks), json!([["Joins"], ["SAT: a survey"]]));
}
