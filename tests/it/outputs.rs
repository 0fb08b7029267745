//! No output replaces an input, and each is checked before any long work.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::Command;

use crate::support::{Run, Scratch};

const BANDS: &str = "vocabulary {
  type Mast  type Band := {1..2}  link: Mast * Mast -> Bool  band: Mast -> Band }
theory { !(a, b) in link: band(a) ~= band(b). }";
const LINKS: &str = "from,to\nhill,dale\ndale,moor\n";

/// It loads, and then fails in grounding. So any other failure came before that.
const UNGROUNDABLE: &str =
    "vocabulary { p: () -> Bool } theory { p() <=> (?x in Int: x * x = 2). }";

fn masts() -> Scratch {
    let scratch = Scratch::new();
    scratch.file("spec.idp", BANDS).file("data/link.csv", LINKS);
    scratch
}

#[test]
fn no_spelling_or_link_hides_an_input() {
    let scratch = masts();
    symlink("data/link.csv", scratch.path("soft")).unwrap();
    symlink("data", scratch.path("alias")).unwrap();
    fs::hard_link(scratch.path("data/link.csv"), scratch.path("hard")).unwrap();
    for arguments in [
        "ground spec.idp data -o a.cnf --map data/link.csv",
        "ground spec.idp data/ -o data/../data/link.csv",
        "ground spec.idp alias -o soft",
        "ground spec.idp data -o hard",
        "ground spec.idp link=hard -o alias/link.csv",
        "solve spec.idp data --proof data/link.csv",
        "solve spec.idp data --keep data/link.csv",
        "answer spec.idp data --formula 'link(x, y)' --keep soft",
    ] {
        scratch.sh(arguments).fails_with(&["would be overwritten"]);
        assert_eq!(scratch.read("data/link.csv"), LINKS, "{arguments}");
    }
}

#[test]
fn two_outputs_are_not_one_file() {
    let scratch = masts();
    scratch.sh("ground spec.idp data -o new --map data/../new").fails_with(&["named twice"]);
    scratch.sh("solve spec.idp data --out data --keep data/band.csv").fails_with(&["named twice"]);
}

#[test]
fn a_file_in_a_data_folder_that_is_not_read_may_be_replaced() {
    let scratch = masts();
    for _ in 0..2 {
        scratch.sh("solve spec.idp data --find band --out data --replace").exits(0);
        scratch.sh("ground spec.idp data --find band -o data/a.cnf --map data/atoms.csv").exits(0);
    }
}

#[test]
fn a_solution_does_not_replace_a_table_that_it_came_from() {
    let scratch = masts();
    let old = "mast,band\nhill,1\ndale,2\nmoor,1\n";
    scratch.file("data/band.csv", old);
    let out = "--find band --out data --replace";
    scratch
        .sh(&format!("solve spec.idp data {out} --bind 'Mast=SELECT mast FROM band'"))
        .fails_with(&["data/band.csv", "would be overwritten"]);
    assert_eq!(scratch.read("data/band.csv"), old);
    scratch.file("spec.idp", BANDS.replace(" := {1..2}", "")).file("data/band.csv", "low\nhigh\n");
    scratch.sh(&format!("solve spec.idp data {out}")).fails_with(&["would be overwritten"]);
}

#[test]
fn a_table_of_a_sql_specification_is_kept() {
    let scratch = masts();
    scratch.file("spec.sql", "CREATE TABLE lit (mast TEXT REFERENCES link (\"to\"));");
    scratch.sh("ground spec.sql data -o data/link.csv").fails_with(&["would be overwritten"]);
    scratch.file("spec.sql", "CREATE TABLE lit (mast TEXT REFERENCES far (mast));");
    scratch.file("views.sql", "CREATE VIEW far AS SELECT \"to\" AS mast FROM range(1), link;");
    scratch
        .sh("ground spec.sql data views.sql -o data/link.csv")
        .fails_with(&["would be overwritten"]);
}

#[test]
fn a_workbook_and_a_parquet_part_are_kept() {
    let scratch = masts();
    fs::create_dir_all(scratch.path("parts/link.parquet")).unwrap();
    let part = scratch.path("parts/link.parquet/part-0.parquet");
    let copy = format!("COPY (SELECT 'hill' AS a, 'dale' AS b) TO '{}'", part.display());
    duckdb::Connection::open_in_memory().unwrap().execute_batch(&copy).unwrap();
    for data in ["parts", "parts/link.parquet", "link=parts/link.parquet"] {
        let arguments = format!("ground spec.idp {data} -o parts/link.parquet/part-0.parquet");
        scratch.sh(&arguments).fails_with(&["would be overwritten"]);
    }
    scratch.sh("solve spec.idp data --out data/office.xlsx").exits(0);
    for data in ["data", "data/link.csv data/office.xlsx"] {
        let arguments = format!("solve spec.idp {data} --out data/office.xlsx --replace");
        scratch.sh(&arguments).fails_with(&["would be overwritten"]);
    }
    scratch.sh("solve spec.idp data --find band --out data/office.xlsx --replace").exits(0);
}

#[test]
fn a_target_that_cannot_be_made_is_refused_before_grounding() {
    let scratch = Scratch::new();
    scratch.file("spec.idp", UNGROUNDABLE).file("plan/p.csv", "");
    scratch.sh("solve spec.idp").fails_with(&["no guard"]);
    symlink("nowhere", scratch.path("dangling")).unwrap();
    let long = "x".repeat(300);
    for option in ["solve --proof", "solve --keep", "ground -o", "ground -o /dev/null --map"] {
        for path in ["missing/file", "plan", "new/", "spec.idp/file", &long] {
            scratch.sh(&format!("{option} {path} spec.idp")).fails_with(&["cannot write"]);
        }
    }
    let (database, inside) = (format!("{long}.duckdb"), format!("new/{long}"));
    for path in ["missing/a.sqlite", "spec.idp/plan", "dangling", &long, &database, &inside] {
        scratch.sh(&format!("solve spec.idp --out {path}")).fails_with(&["cannot write"]);
    }
    scratch.sh("solve spec.idp --out plan").fails_with(&["already has"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_folder_that_cannot_be_written_is_refused_before_grounding() {
    let scratch = masts();
    fs::create_dir(scratch.path("shut")).unwrap();
    for database in ["shut/a.duckdb", "shut/a.sqlite"] {
        scratch.sh(&format!("solve spec.idp data --out {database}")).exits(0);
    }
    scratch.file("spec.idp", UNGROUNDABLE);
    fs::set_permissions(scratch.path("shut"), Permissions::from_mode(0o555)).unwrap();
    // Root may write anywhere, until it gives that up.
    let start: &[&str] = match scratch.path("shut").metadata().unwrap().uid() {
        0 => &["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"],
        _ => &["env"],
    };
    for option in [
        ["--out", "shut"],
        ["--out", "shut/a.duckdb"],
        ["--out", "shut/a.sqlite"],
        ["--proof", "shut/proof"],
        ["--keep", "shut/kept"],
    ] {
        let mut command = Command::new(start[0]);
        command.args(&start[1..]).args([env!("CARGO_BIN_EXE_groundsel"), "solve", "spec.idp"]);
        Run::of(command.args(option).current_dir(scratch.path(""))).fails_with(&["cannot write"]);
    }
    fs::set_permissions(scratch.path("shut"), Permissions::from_mode(0o755)).unwrap();
}
