//! Columns that nothing declares, in SQL specifications and in bindings.

use serde_json::json;

use super::super::{copy, copying, duckdb, solve, sqlite};
use super::{bound, copied, keep_most, keeping, kept, kept_of, quiet, warns};
use crate::support::Scratch;

const TALKS: &str = "name,a,b\nx,9:00,10:30\ny,11:00,9:30\n";

#[test]
fn a_column_has_the_type_that_its_use_calls_for() {
    let cases = [
        (TALKS, "b - a > INTERVAL 1 HOUR"),
        (TALKS, "date_diff('minute', a, b) = 90"),
        (TALKS, "a < '10:00'"),
        ("name,a\nx,01:30\ny,00:45\n", "a > INTERVAL 1 HOUR"),
        ("name,a,b\nx,9:00,90 min\ny,10:00,2 h\n", "a + b <= TIME '11:00'"),
        ("name,a,b\nx,1,\ny,9,\n", "a + coalesce(b, 0) < 5"),
        ("name,a,b\nx,2027-03-01,\ny,,\n", "a IS NOT NULL AND (b IS NULL OR b > a)"),
        (TALKS, "a + b = TIME '19:30' AND a >= TIME '08:00'"),
        (TALKS, "a = (SELECT min(a) FROM t)"),
        (TALKS, "name = (SELECT name FROM t ORDER BY a LIMIT 1)"),
        ("name,a\nx,\"$1,200\"\ny,$9\n", "a * 2 = 2400"),
        ("name,a\nx,12.5%\ny,5%\n", "a > 0.1"),
        ("name,a\nx,25.03.2027\ny,02.04.2027\n", "isodow(a) = 4"),
        ("name,a\nx,25.03.2027\ny,02.04.2027\n", "a = '2027-03-25'"),
        ("name,a\nx,\"9,5\"\ny,\"3,5\"\n", "a::DOUBLE > 9"),
        ("name,a\nx,Yes\ny,no\n", "a"),
        ("name,a,b\nx,yes,TRUE\ny,no,TRUE\n", "a = b"),
        ("name,a,b\nx,9.5,9.50\ny,1,2.00\n", "a = b"),
        ("name,a\nx,0.30000000000000004\ny,125.5\n", "a <= 0.3"),
        (
            "name,a,b\nx,2027-03-25T09:00+02:00,2027-03-25T08:00Z\ny,2027-03-25T09:00Z,2027-03-25T08:00Z\n",
            "a < b",
        ),
        ("name,a,b\nx,02/01/2027,03/02/2027\ny,01/03/2027,25/01/2027\n", "a < b"),
        ("name;a;b\nx;1.200;9,5\ny;950;3\n", "a > 1000"),
    ];
    for (table, condition) in cases {
        assert_eq!(kept(&quiet(kept_of(table, "", condition))), "x", "{condition}");
    }
}

#[test]
fn a_column_that_a_query_takes_as_text_stays_text() {
    let cases = [
        (TALKS, "a LIKE '9%'"),
        (TALKS, "length(a) = 4"),
        (TALKS, "a || 'h' = '9:00h'"),
        ("name,a\nx,$12\ny,$9\n", "replace(a, '$', '')::INTEGER > 10"),
        ("name,a\nx,25.03.2027\ny,02.04.2027\n", "month(strptime(a, '%d.%m.%Y')) = 3"),
        ("name,a\nx,25.03.2027\ny,02.04.2027\n", "a = '25.03.2027'"),
        ("name,a\nx,12\ny,NA\n", "nullif(a, 'NA')::INTEGER > 10"),
        ("name,a\nx,yes\ny,no\n", "upper(a) = 'YES'"),
        ("name,a\nx,NA\ny,DE\n", "a IS NOT NULL AND a > 'E'"),
        ("name,a,b\nx,N,N\ny,F,N\n", "a = b"),
    ];
    for (table, condition) in cases {
        assert_eq!(kept(&quiet(kept_of(table, "", condition))), "x", "{condition}");
    }
}

#[test]
fn text_that_sorts_as_its_values_do_comes_back_as_it_was_written() {
    let pairs = "SELECT s.a, u.a FROM t s, t u WHERE s.a < u.a";
    assert_eq!(copied(bound("a\n09:00\n10:30\n", pairs)), json!([["09:00", "10:30"]]));
    assert_eq!(copied(bound("a\n007\n012\n", pairs)), json!([["007", "012"]]));
    let week = "a\n01/03/2027\n02/03/2027\n";
    assert_eq!(copied(bound(week, pairs)), json!([["01/03/2027", "02/03/2027"]]));
    assert_eq!(
        copied(bound(TALKS, "SELECT name, a FROM t")),
        json!([["x", "9:00"], ["y", "11:00"]])
    );
}

#[test]
fn a_searched_column_of_text_gives_its_codes_back() {
    for codes in [["1.1", "1.10"], ["1.25", "1.5"], ["10:30", "9:00"], ["007", "7"], ["1e3", "2e1"]]
    {
        let table = format!("name\n{}\n", codes.join("\n"));
        assert_eq!(kept(&quiet(kept_of(&table, "", "true"))), codes.concat());
    }
}

#[test]
fn text_that_is_ordered_though_it_looks_like_values_is_warned_of() {
    let cases = [
        (
            "name,a,b\nx,9,10\ny,tbd,3\nz,12,tbd\n",
            "a < b",
            &["t.csv:3, column 2 (`a`)", "`tbd`"][..],
        ),
        ("name,a,b\nx,9 kg,12 kg\n", "a < b", &["t.csv:2", "`9 kg`"]),
        ("name,a,b\nx,25/01/27,03/02/27\n", "a < b", &["`25/01/27`", "four digits"]),
        ("name,a,b\nx,Mar 2027,Apr 2027\n", "a < b", &["`Mar 2027`"]),
        ("name,a,b\nx,08,09\ny,10,7\n", "a < b", &["`08`", "ordered as text"]),
        ("name,a,b\nx,$9,10 €\n", "a < b", &["€", "$"]),
        (TALKS, "trim(a) < trim(b)", &["ordered as text", "`trim`"]),
        (TALKS, "name || a < name || b", &["ordered as text", "`||`"]),
        (TALKS, "a = '9 AM'", &["compared as text", "9 AM"]),
        ("name,a,b\nx,8:00-9:00,10:00-11:00\n", "a < b", &["`8:00-9:00`"]),
        (TALKS, "a < b AND a LIKE '9%'", &["ordered as text", "LIKE"]),
    ];
    for (table, condition, fragments) in cases {
        warns(kept_of(table, "", condition), fragments);
    }
    let declared = "CREATE TABLE t (name TEXT, a TEXT, b TEXT);";
    warns(
        kept_of("name,a,b\nx,9,10\n", declared, "a < b"),
        &["t.csv:2", "`9`", "declared as text"],
    );
    let late = format!(
        "name,a,b\n{}last,lots,1\n",
        (0..5000).map(|n| format!("n{n},{n}.5,2\n")).collect::<String>()
    );
    warns(bound(&late, "SELECT name, a FROM t ORDER BY a LIMIT 1"), &["t.csv:5002", "`lots`"]);
}

#[test]
fn what_could_be_read_in_two_ways_is_refused() {
    let days = "name,a,b\nx,01/03/2027,05/01/2027\n";
    kept_of(days, "", "a < b").fails_with(&["t.csv:2", "the day or the month"]);
    let costs = "name;a\nx;1.200\ny;950\n";
    kept_of(costs, "", "a > 1000").fails_with(&["t.csv:2", "`1.200`", "thousands"]);
    kept_of("name,a\nx,25/01/27\n", "", "a::DATE < DATE '2026-01-01'").fails_with(&["`25/01/27`"]);
    warns(kept_of("name;a\nx;1.200\ny;1.900\n", "", "a > 1000"), &["`1.200`", "thousands"]);
}

#[test]
fn a_mark_for_missing_is_null_among_numbers() {
    let run = warns(
        kept_of("name,a\nx,n/a\ny,3\nz,-\n", "", "a IS NULL"),
        &["t.csv:2", "`n/a`", "2 such"],
    );
    assert_eq!(kept(&run), "xz");
}

#[test]
fn a_column_that_is_not_used_is_not_typed() {
    let table = "name,a,junk\nx,2,01/02/2027\ny,0,NA\n";
    assert_eq!(kept(&quiet(kept_of(table, "", "a > 1"))), "x");
}

#[test]
fn a_number_in_one_file_is_a_name_in_another() {
    let scratch = keeping("", "room IN (SELECT room FROM open)");
    scratch.file("t.csv", "name,room\nx,101\ny,102\n").file("open.csv", "room\n101\nHall\nYard\n");
    assert_eq!(kept(&quiet(keep_most(&scratch, "t.csv open.csv"))), "x");
}

#[test]
fn a_column_is_followed_through_views_and_reshaping() {
    let views = "CREATE VIEW v (who, began) AS WITH w AS (SELECT * FROM t) SELECT name, a FROM w;";
    let late = "name IN (SELECT who FROM v WHERE began > (SELECT min(b) FROM t))";
    assert_eq!(kept(&quiet(kept_of(TALKS, views, late))), "y");
    let stacked = "SELECT name, k FROM t UNPIVOT (v FOR k IN (a, b)) WHERE v > TIME '10:00'";
    assert_eq!(copied(bound(TALKS, stacked)), json!([["x", "b"], ["y", "a"]]));
}

#[test]
fn a_cell_that_came_through_a_binding_is_named_in_its_file() {
    let scratch = copying("type A  type B <: Real", "A * B");
    let run = |table: &str, query: &str| {
        solve(scratch.file("t.csv", table), &format!("t.csv --bind 'r={query}'"))
    };
    let all = "SELECT name, cost FROM t";
    run("name;n;cost\nx;a;1.200\ny;b;950\n", all).fails_with(&["t.csv:2, column 3", "thousands"]);
    run("name,n,cost\nx,a,3\ny,b,lots\n", all).fails_with(&["t.csv:3, column 3", "`lots`"]);
    let some = "SELECT name, cost FROM t WHERE n < $$b$$";
    assert_eq!(copied(run("name;n;cost\nx;a;3,5\ny;b;lots\n", some)), json!([["x", 3.5]]));
}

#[test]
fn a_database_keeps_its_text_as_text_and_is_warned_of() {
    let rows = "CREATE TABLE t (name TEXT, a TEXT, b TEXT, day TEXT);
        INSERT INTO t VALUES ('x', '9', '10', '2027-03-25'), ('y', '2', '3', '2027-03-26')";
    let scratch = keeping("", "a < b");
    sqlite(&scratch, "d.sqlite", rows);
    duckdb(&scratch, "d.duckdb", rows);
    for source in ["d.sqlite", "d.duckdb"] {
        assert_eq!(kept(&warns(keep_most(&scratch, source), &["ordered as text", "`10`"])), "y");
    }
    let scratch = keeping("", "isodow(day) = 4 AND a > 5");
    sqlite(&scratch, "d.sqlite", rows);
    assert_eq!(kept(&quiet(keep_most(&scratch, "d.sqlite"))), "x");
    let scratch = copying("type A", "A");
    sqlite(&scratch, "d.sqlite", rows);
    let run = solve(&scratch, "d.sqlite --bind 'r=SELECT name FROM t WHERE a < b'");
    assert_eq!(copy(&warns(run, &["ordered as text", "in the database"])), json!([["y"]]));
}

#[test]
fn a_binding_that_runs_in_sqlite_is_warned_of_a_blank_among_numbers() {
    let scratch = copying("type A", "A");
    let rows = "CREATE TABLE t (name TEXT, a INTEGER); INSERT INTO t VALUES ('x', 9), ('y', '')";
    sqlite(&scratch, "d.sqlite", rows);
    let run = |rest: &str| {
        solve(&scratch, &format!("d.sqlite --bind \"r=SELECT name FROM t WHERE a > 5{rest}\""))
    };
    warns(run(""), &["`a` has a blank", "typeof(a) <> 'text'"]);
    assert_eq!(copied(run(" AND typeof(a) <> 'text'")), json!([["x"]]));
}

#[test]
fn a_rule_can_look_for_the_blanks_of_sqlite() {
    let rows = "CREATE TABLE t (name TEXT, a INTEGER); INSERT INTO t VALUES ('x', 9), ('y', '')";
    for (condition, names) in
        [("a = ''", "y"), ("nullif(a, '')::INTEGER > 5", "x"), ("a IS NULL", "y")]
    {
        let scratch = keeping("", condition);
        sqlite(&scratch, "d.sqlite", rows);
        assert_eq!(kept(&quiet(keep_most(&scratch, "d.sqlite"))), names, "{condition}");
    }
}

#[test]
fn floating_point_noise_in_a_database_is_not_compared() {
    let scratch = keeping("", "a <= 0.3");
    let rows =
        "CREATE TABLE t (name TEXT, a REAL); INSERT INTO t VALUES ('x', 0.1 + 0.2), ('y', 0.31)";
    sqlite(&scratch, "d.sqlite", rows);
    assert_eq!(kept(&quiet(keep_most(&scratch, "d.sqlite"))), "x");
}

#[test]
fn one_name_in_two_spellings_is_warned_of() {
    let scratch: Scratch = keeping("", "name NOT IN (SELECT who FROM away)");
    scratch.file("t.csv", "name,n\nAnn Lee,1\nZoë,2\n007,3\n");
    for other in ["ann lee", "Ann  Lee", "Zoe\u{308}", "Zoe", "7"] {
        scratch.file("away.csv", format!("who,n\n{other},1\nBo,2\n"));
        warns(
            keep_most(&scratch, "t.csv away.csv"),
            &[&format!("`{other}` is in away.csv:2"), "t.csv:"],
        );
    }
}

#[test]
fn the_last_cell_of_a_long_column_counts_as_much_as_the_first() {
    let long = |usual: &str, last: &str| {
        let rows: String = (0..5000).map(|row| format!("r{row},{usual}\n")).collect();
        format!("name,a\n{rows}x,{last}\n")
    };
    let cents = "CREATE TABLE t (name TEXT, a DECIMAL(6, 2));";
    let dates = "CREATE TABLE t (name TEXT, a DATE);";
    assert_eq!(kept(&quiet(kept_of(&long("1.5", "1.501"), "", "a > 1.5"))), "x");
    assert_eq!(kept(&quiet(kept_of(&long("1.5", "1234.25"), cents, "a > 1.5"))), "x");
    let last_day = long("2027-03-01", "25.03.2027");
    assert_eq!(kept(&quiet(kept_of(&last_day, dates, "a > DATE '2027-03-20'"))), "x");
    for (declaration, usual, last) in
        [(cents, "1.5", "1.501"), (cents, "1.5", "12345.5"), (dates, "2027-03-01", "2027-02-30")]
    {
        let run = kept_of(&long(usual, last), declaration, "a IS NULL");
        assert!(run.status == 1 && run.stderr.contains("t.csv:5002"), "{}", run.stderr);
    }
}
