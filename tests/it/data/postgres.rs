//! PostgreSQL as a source and a target, on the real server that `make test-postgres` starts.

mod connecting;
mod reading;
mod writing;

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};

use serde_json::json;

use super::{
    AWKWARD, AWKWARD_VALUES, TWO_TABLES, awkward_rows, copy, copying, says, solve, survives_kills,
    with_spec,
};
use crate::sql_language::{CHECKED, FORBIDDEN};
use crate::support::{Run, Scratch};

/// A database of one test's own.
struct Database(&'static str);

/// Another client, in the middle of a transaction.
struct Holder(Child);

impl Holder {
    /// Runs the last statements and commits, and gives what they print.
    fn end(mut self, statements: &str) -> String {
        writeln!(self.0.stdin.take().unwrap(), "{statements}; COMMIT;").unwrap();
        String::from_utf8(self.0.wait_with_output().unwrap().stdout).unwrap().trim_end().to_owned()
    }
}

fn variable(name: &str) -> String {
    std::env::var(name).expect("run these tests with `make test-postgres`")
}

impl Database {
    fn new(name: &'static str, statements: &str) -> Self {
        variable("THROWAWAY_POSTGRES");
        Self("postgres").query(&format!("CREATE DATABASE {name}"));
        Self(name).query(statements);
        Self(name)
    }

    fn psql(&self) -> Command {
        let mut psql = Command::new("psql");
        psql.args(["--no-psqlrc", "--quiet", "--tuples-only", "--no-align", "--dbname", self.0]);
        psql
    }

    fn query(&self, statements: &str) -> String {
        Run::of(self.psql().args(["--command", statements])).exits(0).stdout.trim_end().to_owned()
    }

    fn url(&self) -> String {
        format!("postgres:///{}", self.0)
    }

    fn hold(&self, statements: &str) -> Holder {
        let psql = self.psql().stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut holder = Holder(psql.unwrap());
        writeln!(holder.0.stdin.as_ref().unwrap(), "BEGIN; {statements}; SELECT 'held';").unwrap();
        let mut lines = BufReader::new(holder.0.stdout.as_mut().unwrap()).lines();
        lines.find(|line| line.as_ref().unwrap() == "held");
        holder
    }

    /// Runs groundsel, and does `meanwhile` while it waits for the table `r`. `last` is the last
    /// statement of the transaction that holds it up.
    fn while_blocked(&self, scratch: &Scratch, meanwhile: &str, last: &str) -> Run {
        let holder = self.hold("LOCK r");
        std::thread::scope(|scope| {
            let run = scope.spawn(|| solve(scratch, &self.url()));
            let waiting = "FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
            while !run.is_finished()
                && self.query(&format!("SELECT {meanwhile} {waiting}")).is_empty()
            {}
            holder.end(last);
            run.join().unwrap()
        })
    }
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_windows_line_break_in_the_first_row_is_kept() {
    let table = r"CREATE TABLE r (name text); INSERT INTO r VALUES (E'a\r\nb'), ('c')";
    let database = Database::new("line_break", table);
    let run = solve(&copying("type T", "T"), &database.url());
    assert_eq!(copy(&run), json!([["a\r\nb"], ["c"]]));
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn awkward_values_go_there_and_back() {
    let table = format!(
        "CREATE TABLE \"order\" (name varchar(20), number bigint); INSERT INTO \"order\" {AWKWARD_VALUES}"
    );
    let (database, scratch) = (Database::new("awkward", &table), with_spec(AWKWARD));
    let arguments = format!("{0} --find copy --out {0}", database.url());
    assert_eq!(copy(&solve(&scratch, &arguments)), awkward_rows());
    assert_eq!(database.query("SELECT count(*) FROM copy NATURAL JOIN \"order\""), "9");
    solve(&scratch, &arguments).fails_with(&["--replace"]);
    database
        .query("CREATE VIEW mine AS SELECT * FROM copy; DELETE FROM \"order\" WHERE number > 1");
    solve(&scratch, &format!("{arguments} --replace")).exits(0);
    assert_eq!(database.query("SELECT * FROM mine"), "007|1");
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn columns_keep_their_types() {
    let database =
        Database::new("types", "CREATE TYPE mood AS ENUM ('sad'); CREATE TABLE one AS SELECT 1");
    let (scratch, uuid) = (copying("type T", "T"), "6ba7b810-9dad-11d1-80b4-00c04fd430c8");
    for (expression, expected) in [
        ("7::smallint", json!(7)),
        ("'7'::text", json!(7)),
        ("'ab'::char(4)", json!("ab")),
        ("1.50::numeric(4,2)", json!(1.5)),
        ("0.1::real", json!(0.1)),
        ("true", json!(true)),
        ("'2024-01-02'::date", json!("2024-01-02")),
        ("'2024-01-02 03:04:05.5'::timestamp", json!("2024-01-02 03:04:05.5")),
        ("'2024-01-02 03:04:05+02'::timestamptz", json!("2024-01-02 01:04:05+00")),
        (&format!("'{uuid}'::uuid"), json!(uuid)),
        ("'sad'::mood", json!("sad")),
        ("'9:30'::time", json!("09:30:00")),
        ("'9:30+02'::timetz", json!("09:30:00+02")),
        ("'90 min'::interval", json!("01:30:00")),
        ("'1 mon -2 days 3 hours'::interval", json!("1 month -2 days 03:00:00")),
        ("'0044-03-15 BC'::date", json!("0044-03-15 (BC)")),
        ("1200.5::money", json!(1200.5)),
        ("'10.0.0.0/8'::cidr", json!("10.0.0.0/8")),
    ] {
        let run = solve(
            &scratch,
            &format!(
                "{0} --bind \"r=SELECT {expression} FROM one\" --find copy --out {0} --replace",
                database.url()
            ),
        );
        assert_eq!(copy(&run), json!([[expected]]), "{expression}");
        let same =
            format!("SELECT t = {expression} AND pg_typeof(t) = pg_typeof({expression}) FROM copy");
        assert_eq!(database.query(&same), "t", "{expression}");
    }
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn schemas_views_keys_and_nulls_are_understood() {
    let database = Database::new(
        "schemas",
        "CREATE SCHEMA \"HR\"; CREATE TABLE \"HR\".\"T\" (name text, id int PRIMARY KEY);
         INSERT INTO \"HR\".\"T\" VALUES ('a', 1), (NULL, 2), ('', 3);
         CREATE VIEW r AS SELECT CASE WHEN name <> '' THEN id END FROM \"HR\".\"T\"",
    );
    let scratch = copying("type T", "T");
    let run = solve(&scratch, &database.url());
    assert_eq!(copy(&run), json!([[1]]));
    says(&run, "T (3 elements");
    says(&run, "skipped 2 rows");
    let joined = "--bind \"r=SELECT id FROM HR.T, n WHERE id >= column0 AND name = ''\"";
    assert_eq!(
        copy(&solve(scratch.file("n.csv", "2\n"), &format!("{} n.csv {joined}", database.url()))),
        json!([[3]])
    );
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_binding_can_only_read_the_tables() {
    let database = Database::new(
        "reading",
        "CREATE TABLE t AS SELECT 1 AS v; CREATE FUNCTION wipe() RETURNS int AS 'DELETE FROM t RETURNING v' LANGUAGE sql",
    );
    let scratch = copying("type T", "T");
    for (query, reason) in [
        ("SELECT wipe() FROM t", "read-only"),
        ("SELECT pg_read_file('PG_VERSION') FROM t", "calls `pg_read_file`"),
        ("SELECT ('PG_VERSION'::text).pg_read_file FROM t", "calls `pg_read_file`"),
        ("WITH gone AS (DELETE FROM t RETURNING v) SELECT v FROM gone", "can only read"),
        ("SELECT v FROM t; COMMIT; DROP TABLE t", "can only read"),
    ] {
        solve(&scratch, &format!("{} --bind \"r={query}\"", database.url())).fails_with(&[reason]);
    }
    assert_eq!(database.query("SELECT v FROM t"), "1");
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn connections_follow_libpq() {
    let database = Database::new("connecting", "CREATE TABLE r AS SELECT 1");
    let [folder, password, port] = ["THROWAWAY_POSTGRES", "PGPASSWORD", "PGPORT"].map(variable);
    let scratch = copying("type T", "T");
    scratch.file(
        "pgpass",
        format!("localhost:{port}:other:*:wrong\nlocalhost:{port}:*:groundsel:{password}\n"),
    );
    std::fs::set_permissions(scratch.path("pgpass"), PermissionsExt::from_mode(0o600)).unwrap();
    scratch.file("services", format!("[shop]\ndbname={}\npassword={password}\n", database.0));
    let connect = |url: &str, without: &[&str]| {
        let mut command = scratch.command();
        command
            .args(["solve", "spec.idp", url, "--keep", "kept.duckdb"])
            .env("HOME", scratch.path(""))
            .env("PGSERVICEFILE", "services");
        let run =
            Run::of(without.iter().fold(&mut command, |command, name| command.env_remove(name)));
        assert!(
            !run.stderr.contains(&password) && !run.stderr.contains("hunter2"),
            "{}",
            run.stderr
        );
        run
    };
    connect(
        &format!("postgresql://groundsel:{password}@localhost:{port}/connecting"),
        &["PGPASSWORD"],
    )
    .exits(0);
    let kept = std::fs::read(scratch.path("kept.duckdb")).unwrap();
    assert!(memchr::memmem::find(&kept, password.as_bytes()).is_none());
    connect("postgres:///connecting?passfile=pgpass", &["PGPASSWORD"]).exits(0);
    connect("postgres://?service=shop", &["PGPASSWORD"]).exits(0);
    connect(&format!("postgres:///connecting?host={folder}"), &["PGHOSTADDR"]).exits(0);
    connect("postgres:///connecting", &["PGSSLMODE", "PGSSLROOTCERT"]).exits(0);
    connect("postgres://127.0.0.1/connecting?sslmode=verify-ca", &[]).exits(0);
    connect("postgres://127.0.0.1/connecting", &[]).fails_with(&["certificate"]);
    connect(&format!("postgres:///connecting?sslrootcert={folder}/stranger.crt"), &[])
        .fails_with(&["certificate"]);
    connect("postgres:///connecting?sslmode=disable", &[]).fails_with(&["no encryption"]);
    connect("postgres://groundsel:hunter2@localhost/connecting", &[])
        .fails_with(&["password authentication failed"]);
    connect("postgres:///connecting", &["PGPASSWORD"]).fails_with(&["PGPASSWORD"]);
    connect("postgres:///absent", &[]).fails_with(&["\"absent\" does not exist"]);
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn tables_come_from_one_snapshot_and_a_lost_connection_is_an_error() {
    let database =
        Database::new("snapshot", "CREATE TABLE t AS SELECT 1; CREATE TABLE r AS SELECT 1");
    let scratch = copying("type T", "T");
    let run = database.while_blocked(
        &scratch,
        "pid",
        "INSERT INTO t VALUES (2); INSERT INTO r VALUES (2)",
    );
    assert_eq!(copy(&run), json!([[1], [2]]));
    database
        .while_blocked(&scratch, "pg_terminate_backend(pid)", "SELECT 1")
        .fails_with(&["connection"]);
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_failed_or_killed_run_leaves_the_database_as_it_was_or_complete() {
    let database = Database::new(
        "atomic",
        "CREATE TABLE two AS SELECT 1 AS v; CREATE VIEW mine AS SELECT v FROM two",
    );
    let scratch = with_spec(TWO_TABLES);
    solve(&scratch, &format!("--set 'T={{1}}' --out {} --replace", database.url()))
        .fails_with(&["view mine depends"]);
    assert_eq!(database.query("SELECT to_regclass('one') IS NULL; DROP VIEW mine"), "t");
    survives_kills(&scratch, &database.url(), || {
        let sizes = database.query("SELECT (SELECT count(*) FROM one), (SELECT count(*) FROM two)");
        <[&str; 2]>::from(sizes.split_once('|').unwrap()).map(|size| size.parse().unwrap())
    });
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn a_table_of_a_sql_specification_keeps_its_checks() {
    let (database, scratch) = (Database::new("declared", "SELECT 1"), Scratch::new());
    scratch
        .file("spec.sql", CHECKED)
        .sh(&format!("solve spec.sql --out {}", database.url()))
        .exits(0);
    assert_eq!(database.query("SELECT * FROM shift"), "2027-01-01|O'Neil|1|t");
    for change in FORBIDDEN {
        let run =
            Run::of(database.psql().args(["--command", &format!("UPDATE shift SET {change}")]));
        assert!(run.stderr.contains("check constraint"), "{change}: {}", run.stderr);
    }
}
