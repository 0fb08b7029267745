//! `--replace` keeps all that hangs on a table.

use super::super::targets::CLOCKS;
use super::super::{copying, solve, with_spec};
use super::Database;
use crate::support::Scratch;

const SLOTS: &str = "vocabulary { type Job := {1..2}  type Day := {mon, tue}  Slot: Job -> Day }
    theory { !j in Job: Slot(j) = tue. }";
const ROWS: &str = "SELECT string_agg(job || ':' || day, ' ' ORDER BY job) FROM slot";

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_table_that_holds_the_solution_is_kept() {
    let database = Database::new(
        "kept",
        "CREATE TYPE weekday AS ENUM ('mon', 'tue');
         CREATE TABLE Slot (job smallint, day weekday) PARTITION BY LIST (day);
         CREATE TABLE slot_mon PARTITION OF slot FOR VALUES IN ('mon');
         CREATE TABLE slot_rest PARTITION OF slot DEFAULT; INSERT INTO slot VALUES (7, 'mon');
         CREATE INDEX by_day ON slot (day); CREATE VIEW mine AS TABLE slot; GRANT SELECT ON slot TO PUBLIC",
    );
    let reader =
        database.hold("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; TABLE mine LIMIT 0");
    solve(&with_spec(SLOTS), &format!("--out {} --replace", database.url())).exits(0);
    assert_eq!(reader.end(ROWS), "7:mon");
    assert_eq!(database.query(ROWS), "1:tue 2:tue");
    let kept = "SELECT count(*), has_table_privilege('public', 'slot', 'SELECT'), \
        to_regclass('by_day'), to_regclass('\"Slot\"') FROM mine NATURAL JOIN slot_rest";
    assert_eq!(database.query(kept), "2|t|by_day|");
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_table_that_would_change_a_value_is_made_anew_with_its_grants() {
    let database = Database::new("remade", "SELECT 1");
    for columns in ["job int, day varchar(2)", "job int, day int", "job int"] {
        database.query(&format!(
            "DROP TABLE IF EXISTS slot; CREATE TABLE slot ({columns}); GRANT SELECT ON slot TO PUBLIC"
        ));
        solve(&with_spec(SLOTS), &format!("--out {} --replace", database.url())).exits(0);
        assert_eq!(database.query(ROWS), "1:tue 2:tue");
        assert_eq!(database.query("SELECT has_table_privilege('public', 'slot', 'SELECT')"), "t");
    }
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn partitions_and_the_rows_of_other_tables_are_never_lost() {
    let database = Database::new(
        "cascade",
        "CREATE TABLE slot (job int PRIMARY KEY, day text); INSERT INTO slot VALUES (1, 'mon');
         CREATE TABLE note (job int REFERENCES slot ON DELETE CASCADE); INSERT INTO note VALUES (1)",
    );
    let replace = || solve(&with_spec(SLOTS), &format!("--out {} --replace", database.url()));
    replace().fails_with(&["would change rows of `note`"]);
    database.query("DROP TABLE note, slot; CREATE TABLE slot (job int) PARTITION BY LIST (job)");
    replace().fails_with(&["without its partitions"]);
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_specifications_types_give_way_to_its_values() {
    let (database, scratch) = (Database::new("stated", "SELECT 1"), Scratch::new());
    scratch.file("part.csv", "code\n007\nabcd\n").file(
        "spec.sql",
        "CREATE TABLE kit (a VARCHAR(2) REFERENCES part (code), b STRING REFERENCES part (code),
           n INT CHECK (n BETWEEN 1 AND 1));
         CREATE ASSERTION all_of CHECK ((SELECT count(*) FROM kit) = 4);",
    );
    let write =
        || scratch.sh(&format!("solve spec.sql part.csv --out {} --replace", database.url()));
    write().exits(0);
    database.query("CREATE VIEW mine AS TABLE kit");
    write().exits(0);
    assert_eq!(database.query("SELECT * FROM mine WHERE a > b"), "abcd|007|1");
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_target_that_cannot_be_written_is_refused_before_the_search() {
    let database =
        Database::new("refusing", "CREATE ROLE guest; REVOKE CREATE ON SCHEMA public FROM PUBLIC");
    // With no solution nothing is written, so only the check can fail.
    let scratch = copying("type T := {1}", "T");
    scratch.file("never.idp", "theory U { false. }");
    let refused = |option: &str, why: &str| {
        let target = format!("--out {}?options=-c{option} --replace", database.url());
        solve(&scratch, &format!("never.idp --set 'r={{}}' {target}")).fails_with(&[why]);
    };
    refused("default_transaction_read_only%3Don", "read-only");
    refused("role%3Dguest", "CREATE on the schema `public`");
    database.query("CREATE TABLE copy (t int); GRANT INSERT ON copy TO guest");
    refused("role%3Dguest", "INSERT and DELETE");
    database.query("ALTER TABLE copy RENAME t TO old; CREATE VIEW mine AS TABLE copy");
    refused("role%3Dnone", "view mine depends");
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn times_are_written_as_times() {
    let database = Database::new("clocks", "SELECT 1");
    solve(&with_spec(CLOCKS), &format!("--out {}", database.url())).exits(0);
    let row = database.query("SELECT a + c, b + c FROM slot");
    assert_eq!(row, "21:30:00|2027-01-03 15:04:05");
}
