//! A collation is honoured or refused, and never ignored.

use serde_json::json;

use super::super::{solve, sqlite, with_spec};
use super::{copied, keep_most, keeping, kept, quiet};
use crate::support::Scratch;

const FREE: &str = "
    vocabulary { type Name  t, away, copy: Name -> Bool }
    theory { !n in Name: copy(n) <=> t(n) & ~away(n). }";

fn staff(scratch: Scratch, collation: &str, away: &str) -> Scratch {
    let database = rusqlite::Connection::open(scratch.path("d.sqlite")).unwrap();
    database.create_collation("backwards", |a, b| b.cmp(a)).unwrap();
    let tables = format!(
        "CREATE TABLE t (name TEXT COLLATE {collation}); INSERT INTO t VALUES ('Ann'), ('bo'), ('Cy');
         CREATE TABLE away (name TEXT COLLATE {collation}); INSERT INTO away VALUES ('{away}');"
    );
    database.execute_batch(&tables).unwrap();
    scratch
}

#[test]
fn a_type_has_one_element_for_the_names_that_a_collation_equates() {
    let run = solve(&staff(with_spec(FREE), "NOCASE", "ann"), "d.sqlite");
    assert_eq!(copied(run), json!([["bo"], ["Cy"]]));
    let run = solve(&staff(with_spec(FREE), "RTRIM", "Ann  "), "d.sqlite");
    assert_eq!(copied(run), json!([["Cy"], ["bo"]]));
    solve(&staff(with_spec(FREE), "backwards", "Ann"), "d.sqlite").fails_with(&["backwards"]);
}

#[test]
fn sql_runs_as_it_is_where_a_collation_makes_no_difference() {
    let scratch = staff(keeping("", "name NOT IN (SELECT name FROM away)"), "NOCASE", "Ann");
    assert_eq!(kept(&quiet(keep_most(&scratch, "d.sqlite"))), "Cybo");
}

#[test]
fn sql_honours_a_collation_that_makes_a_difference_or_refuses_it() {
    for (collation, away) in [("NOCASE", "ann"), ("RTRIM", "Ann "), ("backwards", "Ann")] {
        let scratch = staff(keeping("", "name NOT IN (SELECT name FROM away)"), collation, away);
        keep_most(&scratch, "d.sqlite").fails_with(&["collation"]);
    }
    let scratch = keeping("", "role IN (SELECT role FROM needed WHERE team = 'RED')");
    scratch.file("t.csv", "name,role\nx,cook\ny,guard\n");
    let needed = "CREATE TABLE needed (role TEXT, team TEXT COLLATE NOCASE);
        INSERT INTO needed VALUES ('cook', 'red'), ('guard', 'blue')";
    sqlite(&scratch, "d.sqlite", needed);
    assert_eq!(kept(&quiet(keep_most(&scratch, "t.csv d.sqlite"))), "x");
}
