//! Data that were meant for a symbol never leave it to be searched for in silence.

use std::io::Write;

use super::{duckdb, says, solve, sqlite, unwarned, workbook};
use crate::support::{Run, Scratch};

const AWAY: &str = "name\nOla\nPim\n";

/// The same problem in both languages, with a folder of data that lacks `away`.
fn keepers() -> Scratch {
    let scratch = Scratch::new();
    scratch.file("data/keeper.csv", AWAY).file(
        "spec.idp",
        "vocabulary { type Keeper  away: Keeper -> Bool  opens: () -> Keeper } theory { ~away(opens()). }",
    );
    scratch.file(
        "spec.sql",
        "CREATE TABLE away (name TEXT REFERENCES keeper (name));
         CREATE ASSERTION someone CHECK (EXISTS (SELECT * FROM keeper WHERE name NOT IN (SELECT name FROM away)));",
    );
    scratch
}

fn both(scratch: &Scratch, arguments: &str) -> [Run; 2] {
    ["idp", "sql"].map(|language| scratch.sh(&format!("solve spec.{language} {arguments}")))
}

#[track_caller]
fn reports(scratch: &Scratch, what: &str) {
    for run in both(scratch, "data") {
        says(&run.exits(0), &format!("warning: {what} is not read, and `away` is searched for"));
    }
    for run in both(scratch, "data --find away") {
        unwarned(run);
    }
}

#[test]
fn a_file_with_a_longer_name_or_in_another_place_is_reported() {
    for file in [
        "Rota - away.csv",
        "away (1).csv",
        "away_2026.tsv",
        "keepers away.csv",
        "away (2).dat",
        "2026/may/away.csv",
    ] {
        reports(keepers().file(&format!("data/{file}"), AWAY), &format!("data/{file}"));
    }
    reports(keepers().file("data/away/may.csv", AWAY), "data/away");
    says(&keepers().file("data/away.txt", AWAY).sh("solve spec.sql data"), "data/away.txt is not");
}

#[test]
fn a_sheet_or_a_database_in_a_folder_is_reported() {
    let [sheet, file, lite, duck] = [(); 4].map(|()| keepers());
    workbook(&sheet, "data/rota.xlsx", &[("Away in May", "name\nOla")]);
    reports(&sheet, "data/rota.xlsx, sheet `Away in May`");
    workbook(&file, "data/away.xlsx", &[("May", "name\nOla"), ("June", "name\nPim")]);
    reports(&file, "data/away.xlsx");
    sqlite(&lite, "data/hr.db", "CREATE TABLE away (name TEXT)");
    reports(&lite, "`away` in data/hr.db");
    duckdb(&duck, "data/hr.duckdb", "CREATE TABLE away (name TEXT)");
    reports(&duck, "`away` in data/hr.duckdb");
}

#[test]
fn a_sheet_of_a_workbook_that_cannot_be_read_is_reported() {
    let scratch = keepers();
    let mut ods = zip::ZipWriter::new(std::fs::File::create(scratch.path("data/hr.ods")).unwrap());
    for (part, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", "<table:table table:name=\"Away\"></table:table>"),
    ] {
        ods.start_file(part, zip::write::SimpleFileOptions::default()).unwrap();
        ods.write_all(text.as_bytes()).unwrap();
    }
    ods.finish().unwrap();
    reports(&scratch, "`Away` in data/hr.ods");
}

#[test]
fn a_column_with_a_symbols_name_is_reported() {
    let rows = "name,phone,Away\nOla,1,yes\n";
    reports(keepers().file("data/staff.csv", rows), "the column `Away` of data/staff.csv");
    let scratch = keepers();
    scratch.file("staff.csv", rows);
    let bound = solve(&scratch, "staff.csv --bind 'Keeper=SELECT name FROM staff'");
    says(&bound, "the column `Away` of staff.csv is not read");
    says(&bound, "--columns staff");
    sqlite(
        &scratch,
        "hr.db",
        "CREATE TABLE keeper (name TEXT PRIMARY KEY, is_away); INSERT INTO keeper VALUES ('Ola', 1)",
    );
    for run in both(&scratch, "hr.db") {
        says(&run, "the column `is_away` of `keeper` in hr.db is not read");
    }
}

#[test]
fn files_that_are_meant_for_nothing_raise_no_warning() {
    let scratch = keepers();
    scratch.file("data/takeaway.csv", AWAY).file("data/notes/away.md", "Ask Ola.");
    scratch.file("data/away_matches.csv", "date,home,guest,score\n").file("data/README", "");
    sqlite(&scratch, "data/hr.db", "CREATE TABLE payroll (name TEXT)");
    for run in both(&scratch, "data") {
        unwarned(run.exits(0));
    }
}
