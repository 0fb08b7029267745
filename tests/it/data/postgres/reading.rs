//! Types, privileges and the snapshot.

use std::process::Stdio;

use serde_json::{Value, json};

use super::super::{copy, copying, says, solve, with_spec};
use super::Database;
use crate::support::{Run, Scratch};

/// The ids of the rows of `t` that a SQL rule lets through, and those that PostgreSQL does.
#[track_caller]
fn agrees(database: &Database, condition: &str) {
    let specification = format!(
        "CREATE TABLE chosen (id INTEGER PRIMARY KEY REFERENCES t (id));
         CREATE ASSERTION a CHECK (NOT EXISTS (
           SELECT * FROM chosen JOIN t USING (id) WHERE ({condition}) IS NOT TRUE));"
    );
    let run = Scratch::new().file("spec.sql", specification).sh(&format!(
        "solve spec.sql {} --maximize 'SELECT count(*) FROM chosen' --format json",
        database.url()
    ));
    let own =
        format!("SELECT coalesce(json_agg(ARRAY[id] ORDER BY id), '[]') FROM t WHERE {condition}");
    let own: Value = database.query(&own).parse().unwrap();
    assert_eq!(run.solutions()[0]["chosen"], own, "{condition}");
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn values_compare_as_they_do_in_postgres() {
    let database = Database::new(
        "comparing",
        r"CREATE TYPE grade AS ENUM ('trainee', 'o''ld\', 'expert');
          ALTER TYPE grade ADD VALUE 'able' AFTER 'trainee';
          CREATE DOMAIN amount AS numeric(6, 2); CREATE DOMAIN price AS amount;
          CREATE TABLE t (id int PRIMARY KEY, has grade, needs grade, starts time, lasts interval,
            cost price, fee money, cap numeric, lack numeric(8, 2), day date, at timestamp, code char(4));
          INSERT INTO t VALUES
            (1, 'trainee', 'o''ld\', '9:00', '-1 day +30 hours', 9.5, 900, 'Infinity', NULL, '0044-03-15 BC', '0044-03-15 10:00 BC', 'a'),
            (2, 'expert', 'trainee', '10:30', '45 min', 10.5, 1200.5, 900, NULL, 'infinity', '0040-01-01', 'ab'),
            (3, 'expert', 'o''ld\', '24:00', '1 mon', 100, -3, 1200.25, NULL, '2024-01-02', '-infinity', 'b')",
    );
    database.query("ALTER DATABASE comparing SET IntervalStyle = iso_8601");
    database.query("ALTER DATABASE comparing SET DateStyle = German");
    for condition in [
        "has < needs",
        "starts > '09:30'",
        "lasts > INTERVAL '2 hours'",
        "cost > 10",
        "fee > '1000'",
        "cap > 1000",
        "coalesce(lack, 0) < 50",
        "day < DATE '0001-01-01'",
        "day > DATE '2030-01-01'",
        "t.at < TIMESTAMP '0001-01-01 00:00:00'",
        "code = 'ab'",
    ] {
        agrees(&database, condition);
    }
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_number_that_no_type_holds_is_named() {
    let table = "CREATE TABLE r (v numeric); INSERT INTO r VALUES (1), (10::numeric ^ 40 + 1)";
    let (database, scratch) = (Database::new("wide", table), copying("type T", "T"));
    says(&solve(&scratch, &database.url()).exits(0), "row 2, column 1 (`v`)");
    database.query("INSERT INTO r VALUES ('NaN')");
    solve(&scratch, &database.url()).fails_with(&["row 2, column 1 (`v`)", "NaN"]);
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn what_the_role_cannot_read_is_anothers_unless_it_is_on_its_path() {
    let database = Database::new(
        "closed",
        "CREATE ROLE reader; CREATE TABLE t (id int PRIMARY KEY, pay int); INSERT INTO t VALUES (1, 9);
         GRANT SELECT (id) ON t TO reader; CREATE TABLE r AS SELECT 1;
         CREATE SCHEMA shut; CREATE TABLE shut.copy (v int);
         CREATE SCHEMA ajar; GRANT USAGE ON SCHEMA ajar TO reader; CREATE TABLE ajar.copy (v int)",
    );
    let scratch = copying("type T", "T");
    let url = format!("{}?options=-crole%3Dreader", database.url());
    solve(&scratch, &url).fails_with(&["`r`", "permission denied"]);
    database.query("GRANT SELECT ON r TO reader");
    assert_eq!(copy(&solve(&scratch, &url)), json!([[1]]));
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_column_may_have_the_name_of_a_function() {
    let table = "CREATE TABLE v AS SELECT 1 AS lastval, 'am' AS timeofday";
    let database = Database::new("namesake", table);
    let binding = "--bind \"r=SELECT v.lastval FROM v WHERE v.timeofday = 'am'\"";
    let run = solve(&copying("type T", "T"), &format!("{} {binding}", database.url()));
    assert_eq!(copy(&run), json!([[1]]));
}

/// `T` is read first, and waits until the test lets it go on. `old` is empty only if a reload is
/// seen from a snapshot that is older.
const SLOW: &str = "CREATE TABLE old AS SELECT 1 AS v; CREATE TABLE unread ();
    CREATE VIEW t AS SELECT 1 AS v FROM pg_advisory_xact_lock_shared(1)";
const RELOADS: [&str; 2] = [
    "TRUNCATE old; INSERT INTO old VALUES (1)",
    "CREATE TABLE new AS SELECT 1 AS v; ALTER TABLE old RENAME TO gone; ALTER TABLE new RENAME TO old",
];

impl Database {
    /// Runs groundsel, and starts a reload while it reads `t`. `unread` is locked all along.
    fn while_reloading(&self, arguments: &str, reload: &str) -> Run {
        let scratch =
            with_spec("vocabulary { type T  r, copy: T -> Bool } theory { !x: copy(x) <=> r(x). }");
        let holder = self.hold("LOCK unread; SELECT pg_advisory_xact_lock(1)");
        let waits = |kind: &str| {
            let all = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database()";
            !self.query(&format!("{all} AND wait_event = '{kind}'")).is_empty()
        };
        std::thread::scope(|scope| {
            let run = scope.spawn(|| solve(&scratch, &format!("{} {arguments}", self.url())));
            while !run.is_finished() && !waits("advisory") {}
            let mut reloader = self.psql();
            let mut reloader = reloader.args(["-c", reload]).stdout(Stdio::null()).spawn().unwrap();
            while reloader.try_wait().unwrap().is_none() && !waits("relation") {}
            holder.end("SELECT");
            assert!(reloader.wait().unwrap().success());
            self.query("DROP TABLE IF EXISTS gone");
            run.join().unwrap()
        })
    }
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_reload_under_a_function_is_noticed() {
    let function = "CREATE FUNCTION f() RETURNS SETOF int LANGUAGE plpgsql \
        AS 'BEGIN RETURN QUERY TABLE old; END'; CREATE VIEW r AS SELECT f()";
    let database = Database::new("hidden", &format!("{SLOW}; {function}"));
    for reload in RELOADS {
        database.while_reloading("", reload).fails_with(&["`old` was reloaded"]);
    }
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_reload_never_makes_a_table_look_empty() {
    let database = Database::new("reloaded", &format!("{SLOW}; CREATE VIEW r AS TABLE old"));
    assert_eq!(copy(&database.while_reloading("", RELOADS[0])), json!([[1]]));
    database.query("DROP VIEW r; CREATE MATERIALIZED VIEW r AS SELECT 1 AS v");
    let refresh = "REFRESH MATERIALIZED VIEW r";
    assert_eq!(copy(&database.while_reloading("", refresh)), json!([[1]]));
    for reload in RELOADS.into_iter().chain(["INSERT INTO old VALUES (2)"]) {
        let run = database.while_reloading("--bind 'r=SELECT v FROM old'", reload);
        assert_eq!(copy(&run), json!([[1]]));
    }
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_reload_that_has_begun_is_waited_for() {
    let tables = "CREATE TABLE t AS SELECT 1 AS v; CREATE TABLE r AS SELECT 1 AS v";
    let database = Database::new("waiting", tables);
    let reload = "INSERT INTO t VALUES (2); DROP TABLE r; CREATE TABLE r AS SELECT 2 AS v";
    let run = database.while_blocked(&copying("type T", "T"), "pid", reload);
    assert_eq!(copy(&run), json!([[2]]));
}
