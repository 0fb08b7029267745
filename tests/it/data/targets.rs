//! `--out`: a solution comes back whole, and a target changes all at once or not at all.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::json;

use super::{
    AWKWARD, AWKWARD_VALUES, TWO_TABLES, awkward_rows, copy, copying, duckdb, solve, sqlite,
    survives_kills, with_spec,
};

use crate::support::{Run, Scratch};

pub(super) const CLOCKS: &str = "
    vocabulary {
      type A := {#09:30}  type B := {#2027-01-02T03:04:05}  type C := {#36h}
      slot: A * B * C -> Bool
    }
    theory { !a, b, c: slot(a, b, c). }";

const TARGETS: [&str; 3] = ["out", "out.duckdb", "out.sqlite"];

#[test]
fn awkward_values_come_back_from_every_kind_of_target() {
    let scratch = with_spec(AWKWARD);
    sqlite(&scratch, "in.db", &format!("CREATE VIEW \"order\" AS {AWKWARD_VALUES}"));
    for target in TARGETS {
        solve(&scratch, &format!("in.db --out {target}")).exits(0);
        let again =
            solve(&scratch, &format!("{target} --bind 'order=SELECT * FROM copy' --find copy"));
        assert_eq!(copy(&again), awkward_rows(), "{target}");
    }
    assert!(scratch.read("out/copy.csv").starts_with("Name,Number\n"));
    assert!(scratch.read("out/copy.csv").contains("\n'=1+1,4\n"));
    solve(&scratch, "in.db --out out --replace --verbatim").exits(0);
    assert!(scratch.read("out/copy.csv").contains("\n=1+1,4\n"));
}

#[test]
fn columns_keep_the_types_that_their_values_came_with() {
    let scratch = copying("type A  type B  type C", "A * B * C");
    let table = "CREATE TABLE r (a VARCHAR(5), b DECIMAL(4,2), c DATE); INSERT INTO r VALUES ('7', 1.5, '2024-01-02');";
    sqlite(&scratch, "a.sqlite", table);
    duckdb(&scratch, "b.duckdb", table);
    solve(&scratch, "a.sqlite --out a.sqlite").exits(0);
    solve(&scratch, "b.duckdb --out b.duckdb").exits(0);
    let query = "SELECT (SELECT group_concat(name || ' ' || type, ', ') FROM pragma_table_info('copy')) FROM r NATURAL JOIN copy";
    let columns: String =
        sqlite(&scratch, "a.sqlite", "").query_row(query, [], |row| row.get(0)).unwrap();
    assert_eq!(columns, "A VARCHAR(5), B DECIMAL(4,2), C DATE");
    let columns: String =
        duckdb(&scratch, "b.duckdb", "SELECT 1").query_row(query, [], |row| row.get(0)).unwrap();
    assert_eq!(columns, "A VARCHAR, B DECIMAL(4,2), C DATE");
}

#[test]
fn propositions_and_constants_can_be_read_back() {
    let scratch = with_spec(
        "vocabulary { type T := {1..3}  p, q: () -> Bool  c: () -> T } theory { p() & ~q() & c() = 2. }",
    );
    for target in TARGETS {
        solve(&scratch, &format!("--out {target}")).exits(0);
        scratch.sh(&format!("verify spec.idp {target}")).exits(0);
    }
    assert_eq!(
        [scratch.read("out/q.csv"), scratch.read("out/c.csv")],
        ["value\nfalse\n", "T\n2\n"]
    );
}

#[test]
fn a_table_is_replaced_only_when_asked() {
    let scratch = copying("type T := {1..3}", "T");
    for target in TARGETS {
        let back = || {
            copy(&solve(&scratch, &format!("{target} --bind 'r=SELECT * FROM copy' --find copy")))
        };
        solve(&scratch, &format!("--set 'r={{1}}' --out {target}")).exits(0);
        solve(&scratch, &format!("--set 'r={{2}}' --out {target}"))
            .fails_with(&["`copy`", "--replace"]);
        solve(
            &scratch,
            &format!("--set 'r={{2}}' --set 'copy={{}}' --find copy --out {target} --replace"),
        )
        .exits(20);
        assert_eq!(back(), json!([[1]]));
        solve(&scratch, &format!("--set 'r={{2}}' --out {target} --replace")).exits(0);
        assert_eq!(back(), json!([[2]]));
    }
}

#[test]
fn what_is_not_the_solutions_is_never_replaced() {
    let scratch = with_spec("vocabulary { type Colour  colour: () -> Colour }");
    sqlite(&scratch, "a.db", "CREATE TABLE Colour (name); INSERT INTO Colour VALUES ('red')");
    solve(&scratch, "a.db --out a.db --replace").fails_with(&["`Colour`", "letter case"]);
    sqlite(&scratch, "b.db", "CREATE VIEW colour AS SELECT 1");
    solve(&scratch, "a.db --out b.db --replace").fails_with(&["only a table"]);
    solve(&scratch, "a.db --out spec.idp --replace")
        .fails_with(&["neither a folder nor a database"]);
    solve(&scratch, "a.db --out colour.csv").fails_with(&["takes a folder"]);
    solve(&scratch, "a.db --out out -n 2").exits(2);
    let _writer = sqlite(&scratch, "c.db", "CREATE TABLE t (v); BEGIN IMMEDIATE");
    solve(&scratch, "a.db --out c.db").fails_with(&["c.db is locked"]);
}

#[test]
fn a_folder_stays_the_same_folder_with_its_other_files() {
    let scratch = with_spec(TWO_TABLES);
    scratch.file("out/notes/mine.txt", "mine").file("out/one.csv", "old");
    let inode = || scratch.path("out").metadata().unwrap().ino();
    let before = inode();
    solve(&scratch, "--set 'T={1}' --out out --replace").exits(0);
    assert_eq!(inode(), before);
    assert_eq!(
        ["notes/mine.txt", "one.csv", "two.csv"].map(|file| scratch.read(&format!("out/{file}"))),
        ["mine", "T\n1\n", "T\n1\n"]
    );
    assert_eq!(scratch.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn a_killed_run_leaves_each_target_as_it_was_or_complete() {
    let scratch = with_spec(TWO_TABLES);
    let count = |table| format!("SELECT count(*) FROM {table}");
    survives_kills(&scratch, "out", || {
        ["one", "two"].map(|table| scratch.read(&format!("out/{table}.csv")).lines().count() - 1)
    });
    survives_kills(&scratch, "out.sqlite", || {
        let database = sqlite(&scratch, "out.sqlite", "");
        ["one", "two"].map(|table| {
            database.query_row(&count(table), [], |row| row.get::<_, u32>(0)).unwrap() as usize
        })
    });
    survives_kills(&scratch, "out.duckdb", || {
        let database = duckdb(&scratch, "out.duckdb", "SELECT 1");
        ["one", "two"].map(|table| database.query_row(&count(table), [], |row| row.get(0)).unwrap())
    });
}

#[test]
fn a_full_disk_leaves_each_target_as_it_was() {
    let scratch = with_spec(TWO_TABLES);
    for target in TARGETS {
        solve(&scratch, &format!("--set 'T={{1}}' --out {target}")).exits(0);
        // A limit on the size of files fails a write just as a full disk does.
        let limited = "trap '' XFSZ; ulimit -f 40; exec \"$@\" >/dev/null";
        let mut shell = Command::new("bash");
        shell.current_dir(scratch.path("")).args([
            "-c",
            limited,
            "-",
            env!("CARGO_BIN_EXE_groundsel"),
        ]);
        shell.args(["solve", "spec.idp", "--set", "T={1..20000}", "--replace", "--out", target]);
        Run::of(&mut shell).fails_with(&["error", target]);
        scratch.sh(&format!("verify spec.idp --set 'T={{1}}' {target}")).exits(0);
    }
}

#[test]
fn sqlites_affinity_changes_no_value() {
    let scratch = Scratch::new();
    scratch.file("part.csv", "code\n007\n1e3\n7\nab\n");
    for kind in ["STRING", "VARCHAR(3)"] {
        let specification = format!(
            "CREATE TABLE kit (code {kind} PRIMARY KEY REFERENCES part (code));
             CREATE ASSERTION every_part CHECK ((SELECT count(*) FROM kit) = 4);"
        );
        scratch.file("spec.sql", specification);
        scratch.sh("solve spec.sql part.csv --out a.db --replace").exits(0);
        let query = "SELECT group_concat(quote(code), ' ' ORDER BY code) FROM kit";
        let codes: String =
            sqlite(&scratch, "a.db", "").query_row(query, [], |it| it.get(0)).unwrap();
        assert_eq!(codes, "'007' '1e3' '7' 'ab'");
    }
}

#[test]
fn each_of_duckdbs_types_goes_back_into_it() {
    let scratch = copying("type T", "T");
    for value in [
        "INTERVAL 45 MINUTE",
        "INTERVAL '1 month -2 days'",
        "TIME '09:00:00.5'",
        "TIMETZ '09:00:00+02'",
        "TIMESTAMP_NS '2024-01-02 03:04:05.123456789'",
        "'it''s'::ENUM('z', 'it''s')",
        "'a\\x00'::BLOB",
        "'101'::BIT",
        "[1, 2]",
        "{'a': 'b, c'}",
        "170141183460469231731687303715884105727::HUGEINT",
    ] {
        duckdb(&scratch, "a.duckdb", &format!("CREATE OR REPLACE TABLE r AS SELECT {value} AS v"));
        solve(&scratch, "a.duckdb --find copy --out a.duckdb --replace").exits(0);
        let query = "SELECT t = v AND typeof(t) = typeof(v) FROM r, copy";
        let same = duckdb(&scratch, "a.duckdb", "SELECT 1").query_row(query, [], |row| row.get(0));
        assert_eq!(same, Ok(true), "{value}");
    }
}

#[test]
fn a_view_is_not_left_broken() {
    let scratch = with_spec(TWO_TABLES);
    let tables = "CREATE TABLE one (T INT); CREATE VIEW fine AS SELECT T FROM one;
        CREATE TABLE two (old INT); CREATE VIEW mine AS SELECT old FROM two";
    sqlite(&scratch, "a.db", tables);
    duckdb(&scratch, "a.duckdb", tables);
    for target in ["a.db", "a.duckdb"] {
        let arguments = format!("--set 'T={{1}}' --out {target} --replace");
        // With no solution nothing is written, so only the check before the search can fail.
        solve(scratch.file("never.idp", "theory U { false. }"), &format!("never.idp {arguments}"))
            .fails_with(&["the view `mine`", "`two`"]);
        solve(&scratch, &format!("{arguments} --find one")).exits(0);
    }
}

#[test]
fn no_message_repeats_a_password() {
    let scratch = with_spec(TWO_TABLES);
    for url in [
        "postgres:/me:plum@host/db",
        "postgres//me:plum=tart,tart@host/db",
        "POSTGRES://me:plum tart'/tart@host/db",
        "jdbc:postgresql://host/db?user=me&Password=plum&tart",
        "me:plum=tart@host:5432/db",
        "host=host password = 'plum tart'",
    ] {
        scratch.run(&["solve", "spec.idp", "--set", "T={1}", "--out", url]).exits(1);
        for place in
            ["URL", "r=URL", "--out URL", "--keep URL", "--find URL", "--set URL", "-n URL"]
        {
            let words = ["solve", "spec.idp", "--set", "T={1}"].into_iter().chain(place.split(' '));
            let words = words.map(|word| word.replace("URL", url));
            let run = Run::of(scratch.command().args(words));
            let shows = |piece| run.stderr.contains(piece) || run.stdout.contains(piece);
            assert!(!shows("plum") && !shows("tart"), "{place}, {url}: {}", run.stderr);
        }
        let run = scratch.run(&["check", url]).exits(1);
        assert!(!run.stderr.contains("plum"), "{}", run.stderr);
    }
}

#[test]
fn times_are_written_as_times() {
    let scratch = with_spec(CLOCKS);
    for target in ["a.db", "a.duckdb"] {
        solve(&scratch, &format!("--out {target}")).exits(0);
    }
    let query = "SELECT concat_ws('|', typeof(a), a, b, c) FROM slot";
    let row: String = sqlite(&scratch, "a.db", "").query_row(query, [], |it| it.get(0)).unwrap();
    assert_eq!(row, "text|09:30:00|2027-01-02 03:04:05|36:00:00");
    let row: String =
        duckdb(&scratch, "a.duckdb", "SELECT 1").query_row(query, [], |it| it.get(0)).unwrap();
    assert_eq!(row, "TIME|09:30:00|2027-01-02 03:04:05|36:00:00");
}
