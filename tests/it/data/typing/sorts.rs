//! Columns of FO(·) symbols: those of built-in sorts, and those of plain types.

use serde_json::json;

use super::super::{copy, copying, duckdb, solve, with_spec};
use super::{copied, quiet, warns};
use crate::support::Run;

fn read(declarations: &str, sort: &str, table: &str) -> Run {
    solve(
        copying(&format!("type A {declarations}"), &format!("A * {sort}")).file("r.csv", table),
        "r.csv",
    )
}

/// The first element of the plain type that `r` fills.
const LEAST: &str = "
    vocabulary { type Name  type T  r: Name -> T  copy: T -> Bool }
    theory { !t in T: copy(t) <=> !n in Name: t =< r(n). }";

fn least(cells: &[&str]) -> Run {
    let rows: String = cells.iter().enumerate().map(|(n, cell)| format!("n{n};{cell}\n")).collect();
    solve(with_spec(LEAST).file("r.csv", format!("name;value\n{rows}")), "r.csv")
}

#[test]
fn a_built_in_sort_reads_local_spellings() {
    let cases = [
        ("Int", "\"1,200\"", "950", json!([1200, 950])),
        ("Real", "\"$1,200.50\"", "($3)", json!([1200.5, -3])),
        ("Real", "0.30000000000000004", "125.5", json!([0.3, 125.5])),
        ("Real", "0.3333333333333333", "125.5", json!([0.333_333_333_333_333, 125.5])),
        ("Real", "0.1234567890123456", "1.5", json!([0.123_456_789_012_345_6, 1.5])),
        ("Real", "1.200 €", "950 €", json!([1200, 950])),
        ("Real", "12.5%", "0", json!([0.125, 0])),
        ("Time", "9:00", "1:30 PM", json!(["09:00:00", "13:30:00"])),
        ("Duration", "90 min", "36:00:00.5", json!(["01:30:00", "36:00:00.5"])),
        (
            "Timestamp",
            "2027-03-25T09:00+02:00",
            "2027-03-25T09:00Z",
            json!(["2027-03-25 07:00:00", "2027-03-25 09:00:00"]),
        ),
    ];
    for (sort, one, other, values) in cases {
        let rows = copied(read(
            &format!("type B <: {sort}"),
            "B",
            &format!("name,value\nx,{one}\ny,{other}\n"),
        ));
        assert_eq!(rows, json!([["x", values[0]], ["y", values[1]]]), "{one}");
    }
}

#[test]
fn decimals_that_look_like_thousands_are_warned_of() {
    let run = read("type B <: Real", "B", "name,value\nx,1.200\ny,950\n");
    assert_eq!(copy(&warns(run, &["r.csv:2", "thousands"])), json!([["x", 1.2], ["y", 950]]));
    read("type B <: Real", "B", "name,value\nx,1.205 €\n").fails_with(&["r.csv:2", "thousands"]);
}

#[test]
fn a_rule_may_spell_an_element_in_another_way() {
    let run = |element: &str, cells: &str| {
        let text = format!(
            "vocabulary {{ type T  r, copy: T -> Bool }}
             theory {{ !t in T: copy(t) <=> r(t) & t = '{element}'. }}"
        );
        solve(with_spec(&text).file("r.csv", format!("t\n{cells}\n")), "r.csv")
    };
    assert_eq!(copied(run("9:00", "09:00:00\n10:00:00")), json!([["09:00:00"]]));
    assert_eq!(copied(run("9.50", "9.5\n7")), json!([[9.5]]));
    run("007", "7\n8").fails_with(&["`007` is not in `T`"]);
    run("01/02/2027", "2027-02-01\n2027-02-02").fails_with(&["is not in `T`"]);
}

#[test]
fn a_row_with_a_mark_for_missing_is_skipped_and_named() {
    for (declarations, sort) in [("", "Int"), ("type B", "B")] {
        let run =
            warns(read(declarations, sort, "name,value\nx,3\ny,NA\nz,4\n"), &["r.csv:3", "`NA`"]);
        assert_eq!(copy(&run), json!([["x", 3], ["z", 4]]));
    }
    let names = "name,value\nx,DE\ny,NA\n";
    assert_eq!(copied(read("type B", "B", names)), json!([["x", "DE"], ["y", "NA"]]));
    let listed = read("type B := {3, NA}", "B", "name,value\nx,3\ny,NA\n");
    assert_eq!(copied(listed), json!([["x", "3"], ["y", "NA"]]));
}

#[test]
fn a_plain_type_is_ordered_by_value_and_keeps_its_spelling() {
    let cases = [
        ["9.50", "10.25"],
        ["9,5", "10,5"],
        ["$9", "$10"],
        ["-10%", "-9%"],
        ["9:00", "10:30"],
        ["11:00 AM", "1:00 PM"],
        ["30.12.2026", "15.01.2027"],
        ["2/3/2027", "10/3/2027"],
        ["45 min", "2 h"],
    ];
    for cells in cases {
        assert_eq!(copied(least(&cells)), json!([[cells[0]]]));
    }
}

#[test]
fn a_plain_type_that_is_ordered_as_text_names_the_cell() {
    warns(least(&["9", "10", "tbd"]), &["r.csv:4", "`tbd`", "`T`"]);
    warns(least(&["9", "10", "007"]), &["r.csv:4", "`007`"]);
    warns(least(&["02/01/2027", "01/02/2027"]), &["r.csv:2", "the day or the month"]);
    warns(least(&["1.200", "950"]), &["r.csv:2", "thousands"]);
    warns(least(&["1.255", "950"]), &["r.csv:2", "thousands"]);
    warns(least(&["9.5", "9.50"]), &["`9.50` and `9.5`"]);
    warns(least(&["8:00-9:00", "10:00-11:00"]), &["r.csv:2", "`8:00-9:00`"]);
    warns(least(&["2 months", "10 months"]), &["`2 months`"]);
    warns(least(&["2027-W9", "2027-W10"]), &["`2027-W9`"]);
    warns(least(&["Mon", "Fri"]), &["`Mon` is a name", "list them"]);
    quiet(least(&["08:00-09:00", "10:00-11:00"]));
    quiet(least(&["007", "012"]));
    quiet(least(&["Ann", "Bob", "7"]));
}

#[test]
fn codes_that_look_like_numbers_stay_apart() {
    let rows = copied(read("type B", "B", "name,value\nx,1.1\ny,1.10\n"));
    assert_eq!(rows, json!([["x", "1.1"], ["y", "1.10"]]));
    let scratch = copying("type A", "A * A");
    let chain = "before,after\n1.1,1.9\n1.9,1.10\n";
    assert_eq!(
        copied(solve(scratch.file("r.csv", chain), "r.csv")),
        json!([["1.1", "1.9"], ["1.9", "1.10"]])
    );
}

fn both(declaration: &str, one: &str, other: &str) -> Run {
    let scratch = with_spec(&format!(
        "vocabulary {{ type T {declaration}  one, other, copy: T -> Bool }}
         theory {{ !t in T: copy(t) <=> one(t) & other(t). }}"
    ));
    scratch.file("one.csv", format!("t\n{one}\n")).file("other.csv", format!("t\n{other}\n"));
    solve(&scratch, "one.csv other.csv --header")
}

#[test]
fn two_spellings_of_one_value_are_one_element() {
    assert_eq!(copied(both("", "9:00\n10:30", "09:00:00")), json!([["9:00"]]));
    assert_eq!(copied(both("", "yes\nno", "TRUE")), json!([["true"]]));
    assert_eq!(copied(both("", "0.3\n125.5", "0.30000000000000004")), json!([[0.3]]));
    assert_eq!(copied(both("", "N\nT", "F")), json!([]));
    assert_eq!(copied(both("", "$5", "€5")), json!([]));
    assert_eq!(copied(both("", "25.03.2027", "2027-03-25")), json!([["2027-03-25"]]));
    assert_eq!(copied(both("", "1\n2", "2.0")), json!([[2]]));
    assert_eq!(copied(both(":= {'9:00', '10:30'}", "9:00", "09:00:00")), json!([["9:00"]]));
    both(":= {'7', x}", "7", "007").fails_with(&["other.csv:2", "`007` is not in `T`"]);
}

#[test]
fn one_name_in_two_spellings_is_warned_of() {
    for (one, other) in [
        ("Ann Lee", "ann lee"),
        ("O'Neil", "O’Neil"),
        ("007", "7"),
        ("R101", "r101"),
        ("Ann", "Ann."),
        ("Ann", "Ａｎｎ"),
        ("Ann", "An\u{200b}n"),
    ] {
        warns(
            both("", one, other),
            &[&format!("`{one}` is in one.csv:2"), &format!("`{other}` is in other.csv:2")],
        );
    }
    for (one, other) in [("a", "A"), ("007\n7", "7"), ("がき", "かき")] {
        quiet(both("", one, other));
    }
}

#[test]
fn enums_and_intervals_keep_their_order() {
    let cases = [
        ("ENUM ('trainee', 'it''s', 'expert')", "'expert'", "'it''s'", json!("it's")),
        ("ENUM ('3', '2', '1')", "'1'", "'2'", json!("2")),
        ("INTERVAL", "'2 days'", "'30 hours'", json!("30:00:00")),
        ("TIMESTAMPTZ", "'infinity'", "'2027-03-25 09:00+00'", json!("2027-03-25 09:00:00+00")),
    ];
    for (kind, greater, less, expected) in cases {
        let scratch = with_spec(LEAST);
        let rows = format!(
            "CREATE TABLE r (name TEXT, t {kind}); INSERT INTO r VALUES ('x', {greater}), ('y', {less})"
        );
        duckdb(&scratch, "d.duckdb", &rows);
        assert_eq!(copied(solve(&scratch, "d.duckdb")), json!([[expected]]));
    }
}
