//! One typed table, in every format and local spelling, must give one answer by every route.
//!
//! The table is `t(name, a, b)`. The question is which rows have `a < b` and which have `a = b`,
//! and the values that were drawn answer it. The one excuse is a message that names a cell, and
//! only text that has two readings, or that a database declares to be text, may use it.

use std::process::Command;

use chrono::{NaiveDate, NaiveTime, TimeDelta};
use fastrand::Rng;
use itertools::Itertools;
use rust_xlsxwriter::{Format, Workbook};

use super::super::{duckdb, sqlite};
use crate::support::{Run, Scratch};

const ROWS: usize = 8;

type Spell = fn(i64) -> String;

/// A value is a number of steps: cents, days, or minutes.
struct Kind {
    sort: &'static str,
    sql: &'static str,
    steps: std::ops::Range<i64>,
    /// Its value in a cell of a sheet, and that cell's format.
    in_sheet: (fn(i64) -> f64, &'static str),
    /// Each with the separator that goes with it. The first is SQL's own.
    spellings: &'static [(char, Spell)],
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Store {
    Csv,
    Json,
    Sheet,
    Sqlite,
    DuckDb,
    Postgres,
}

/// Cents, with these marks between thousands and before decimals.
fn amount(cents: i64, thousands: &str, decimal: char) -> String {
    let digits = (cents.abs() / 100).to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(|group| str::from_utf8(group).unwrap());
    let sign = if cents < 0 { "-" } else { "" };
    format!("{sign}{}{decimal}{:02}", groups.format(thousands), cents.abs() % 100)
}

fn day(days: i64) -> NaiveDate {
    NaiveDate::from_ymd_opt(2026, 11, 1).unwrap() + TimeDelta::days(days)
}

fn time(minutes: i64, format: &str) -> String {
    (NaiveTime::MIN + TimeDelta::minutes(minutes)).format(format).to_string()
}

fn stamp(minutes: i64, format: &str) -> String {
    (day(0).and_time(NaiveTime::MIN) + TimeDelta::minutes(minutes)).format(format).to_string()
}

/// 2026-11-01, as a spreadsheet counts days.
const SERIAL: f64 = 46_327.0;

const MONEY: Kind = Kind {
    sort: "Real",
    sql: "DECIMAL(12, 2)",
    steps: -20_000..300_000,
    in_sheet: (|n| n as f64 * 0.01, "#,##0.00"),
    spellings: &[
        (',', |n| amount(n, "", '.')),
        (',', |n| (n as f64 / 100.0).to_string()),
        (',', |n| (n as f64 * 0.01).to_string()),
        (',', |n| format!("{:e}", n as f64 / 100.0)),
        (',', |n| amount(n, "", '.') + &"0".repeat(2 * (n.unsigned_abs() as usize % 3))),
        (',', |n| amount(n, ",", '.')),
        (',', |n| {
            if n < 0 {
                format!("(${})", amount(-n, ",", '.'))
            } else {
                format!("${}", amount(n, ",", '.'))
            }
        }),
        (',', |n| format!("{n}%")),
        (';', |n| amount(n, "", ',')),
        (';', |n| amount(n, ".", ',') + " €"),
        (';', |n| amount(n, "\u{202f}", ',')),
        (';', |n| format!("CHF {}", amount(n, "'", '.'))),
    ],
};

const DATES: Kind = Kind {
    sort: "Date",
    sql: "DATE",
    steps: 0..120,
    in_sheet: (|n| SERIAL + n as f64, "dd/mm/yy"),
    spellings: &[
        (',', |n| day(n).to_string()),
        (';', |n| day(n).format("%d.%m.%Y").to_string()),
        (',', |n| day(n).format("%d/%m/%Y").to_string()),
        (',', |n| day(n).format("%-m/%-d/%Y").to_string()),
        (',', |n| day(n).format("%-d %b %Y").to_string()),
        (',', |n| day(n).format("%A, %B %-d, %Y").to_string()),
    ],
};

const TIMES: Kind = Kind {
    sort: "Time",
    sql: "TIME",
    steps: 0..1440,
    in_sheet: (|n| n as f64 / 1440.0, "h:mm"),
    spellings: &[
        (',', |n| time(n, "%H:%M:%S")),
        (',', |n| time(n, "%-H:%M")),
        (',', |n| time(n, "%-I:%M %p")),
        (';', |n| time(n, "%-Hh%M")),
    ],
};

const TIMESTAMPS: Kind = Kind {
    sort: "Timestamp",
    sql: "TIMESTAMP",
    steps: 0..120 * 1440,
    in_sheet: (|n| SERIAL + n as f64 / 1440.0, "yyyy-mm-dd hh:mm"),
    spellings: &[
        (',', |n| stamp(n, "%Y-%m-%d %H:%M:%S")),
        (',', |n| stamp(n, "%Y-%m-%dT%H:%MZ")),
        (';', |n| stamp(n, "%d.%m.%Y %-H:%M")),
        (',', |n| stamp(n, "%-m/%-d/%Y %-I:%M %p")),
    ],
};

const DURATIONS: Kind = Kind {
    sort: "Duration",
    sql: "INTERVAL",
    steps: 1..9000,
    in_sheet: (|n| n as f64 / 1440.0, "[h]:mm"),
    spellings: &[
        (',', |n| format!("{}:{:02}:00", n / 60, n % 60)),
        (',', |n| format!("{n} min")),
        (',', |n| format!("{}h {}m", n / 60, n % 60)),
        (',', |n| format!("P{}DT{}H{}M", n / 1440, n / 60 % 24, n % 60)),
    ],
};

const TRUTHS: Kind = Kind {
    sort: "Bool",
    sql: "BOOLEAN",
    steps: 0..2,
    in_sheet: (|n| n as f64, "0"),
    spellings: &[
        (',', |n| (n == 1).to_string()),
        (',', |n| ["No", "Yes"][n as usize].to_owned()),
        (';', |n| ["FALSCH", "WAHR"][n as usize].to_owned()),
    ],
};

struct Case<'a> {
    kind: &'a Kind,
    rows: Vec<[i64; 2]>,
    /// With none, the store holds the values in a type of its own.
    spelling: Option<usize>,
    store: Store,
    scratch: Scratch,
}

impl<'a> Case<'a> {
    fn draw(kind: &'a Kind, spelling: Option<usize>, store: Store, rng: &mut Rng) -> Self {
        let mut value =
            || rng.i64(kind.steps.clone()) / if rng.bool() || kind.steps.end < 9 { 1 } else { 10 };
        let mut rows = (0..ROWS).map(|_| [value(), value()]).collect_vec();
        rows[0][1] = rows[0][0];
        rows[1] = [kind.steps.start, kind.steps.end - 1];
        Self { kind, rows, spelling, store, scratch: Scratch::new() }
    }

    fn texts(&self) -> impl Iterator<Item = [String; 3]> {
        let spell = self.kind.spellings[self.spelling.unwrap_or(0)].1;
        self.rows
            .iter()
            .enumerate()
            .map(move |(n, &[a, b])| [format!("row{n}"), spell(a), spell(b)])
    }

    /// Writes the table, and gives its argument.
    fn write(&self) -> &'static str {
        let kind = if self.spelling.is_some() { "TEXT" } else { self.kind.sql };
        let row = |cells: [String; 3]| {
            format!("('{}')", cells.map(|c| c.replace('\'', "''")).join("', '"))
        };
        let statements = format!(
            "DROP TABLE IF EXISTS t; CREATE TABLE t (name TEXT, a {kind}, b {kind}); INSERT INTO t VALUES {}",
            self.texts().map(row).format(", ")
        );
        match self.store {
            Store::Csv => {
                let separator = self.kind.spellings[self.spelling.unwrap_or(0)].0;
                let mut text =
                    csv::WriterBuilder::new().delimiter(separator as u8).from_writer(Vec::new());
                text.write_record(["name", "a", "b"]).unwrap();
                self.texts().for_each(|row| text.write_record(row).unwrap());
                self.scratch.file("t.csv", text.into_inner().unwrap());
                "t.csv"
            }
            Store::Json => {
                let record = |[name, a, b]: [String; 3]| {
                    format!(r#"{{"name": "{name}", "a": "{a}", "b": "{b}"}}"#)
                };
                self.scratch.file("t.jsonl", self.texts().map(record).join("\n"));
                "t.jsonl"
            }
            Store::Sheet => self.write_sheet(),
            Store::Sqlite => {
                sqlite(&self.scratch, "d.sqlite", &statements);
                "d.sqlite"
            }
            Store::DuckDb => {
                duckdb(&self.scratch, "d.duckdb", &statements);
                "d.duckdb"
            }
            Store::Postgres => {
                psql("spellings", &statements);
                "postgres:///spellings"
            }
        }
    }

    fn write_sheet(&self) -> &'static str {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet().set_name("t").unwrap();
        sheet.write_row(0, 0, ["name", "a", "b"]).unwrap();
        let (number, format) =
            (self.kind.in_sheet.0, Format::new().set_num_format(self.kind.in_sheet.1));
        for ((row, texts), values) in (1..).zip(self.texts()).zip(&self.rows) {
            sheet.write_row(row, 0, texts).unwrap();
            for (column, &value) in (1..).zip(values).filter(|_| self.spelling.is_none()) {
                match self.kind.sort {
                    "Bool" => sheet.write_boolean(row, column, value == 1).unwrap(),
                    _ => {
                        sheet.write_number_with_format(row, column, number(value), &format).unwrap()
                    }
                };
            }
        }
        book.save(self.scratch.path("d.xlsx")).unwrap();
        "d.xlsx"
    }

    /// The name of each route, with its specification and its further arguments.
    fn routes(&self) -> Vec<(&'static str, &'static str, String, String)> {
        let Kind { sort, sql, .. } = self.kind;
        let logic = |sort: &str, declaration: &str| {
            format!(
                "vocabulary {{ type Name {declaration}  a, b: Name -> {sort}  less, same: Name -> Bool }}
                 theory {{ !n in Name: less(n) <=> a(n) < b(n).  !n in Name: same(n) <=> a(n) = b(n). }}"
            )
        };
        let table = |name: &str, operator: &str| {
            format!(
                "CREATE TABLE {name} (name TEXT REFERENCES t (name));
                 CREATE ASSERTION {name}_holds CHECK (NOT EXISTS (
                   SELECT * FROM t WHERE (a {operator} b) <> (name IN (SELECT name FROM {name}))));"
            )
        };
        let undeclared = table("less", "<") + &table("same", "=");
        let declared = format!("CREATE TABLE t (name TEXT, a {sql}, b {sql}); {undeclared}");
        let copies = "vocabulary { type Name  lt, eq, less, same: Name -> Bool }
            theory { !n in Name: (less(n) <=> lt(n)) & (same(n) <=> eq(n)). }";
        let bindings =
            "--bind 'lt=SELECT name FROM t WHERE a < b' --bind 'eq=SELECT name FROM t WHERE a = b'";
        let columns = || "--columns t".to_owned();
        vec![
            ("a sort", "spec.idp", logic(sort, ""), columns()),
            ("a plain type", "spec.idp", logic("Value", "type Value"), columns()),
            ("declared SQL", "spec.sql", declared, String::new()),
            ("undeclared SQL", "spec.sql", undeclared, String::new()),
            ("a binding", "spec.idp", copies.to_owned(), bindings.to_owned()),
        ]
    }

    fn check(&self) {
        let data = self.write();
        let names = |holds: fn(&i64, &i64) -> bool| {
            let rows = self.rows.iter().positions(|[a, b]| holds(a, b));
            serde_json::json!(rows.map(|n| [format!("row{n}")]).collect_vec())
        };
        for (route, file, specification, arguments) in self.routes() {
            let run = self
                .scratch
                .file(file, specification)
                .sh(&format!("solve {file} {data} {arguments} --format json"));
            let is_right = run.status == 0 && {
                let solution = &run.solutions()[0];
                solution["less"] == names(i64::lt) && solution["same"] == names(i64::eq)
            };
            let is_clean = is_right && !run.stderr.contains("warning");
            let rows = self.texts().map(|row| row.join(" | ")).join("\n");
            assert!(
                is_clean || self.is_excused(route, &run),
                "{route}, {:?}:\n{rows}\n{run:#?}",
                self.store
            );
        }
    }

    fn is_excused(&self, route: &str, run: &Run) -> bool {
        let is_database = matches!(self.store, Store::Sqlite | Store::DuckDb | Store::Postgres);
        // SQLite has no type for a duration, so a binding that runs there sees text.
        let is_text = is_database && self.spelling.is_some()
            || self.store == Store::Sqlite && route == "a binding";
        let is_open = matches!(route, "undeclared SQL" | "a binding");
        let names_a_cell =
            self.texts().flatten().any(|cell| run.stderr.contains(&format!("`{cell}`")));
        names_a_cell && is_text && is_open && run.stderr.contains("as text")
    }
}

fn psql(database: &str, statements: &str) {
    std::env::var("THROWAWAY_POSTGRES").expect("run this test with `make test-postgres`");
    Run::of(Command::new("psql").args([
        "--no-psqlrc",
        "--dbname",
        database,
        "--command",
        statements,
    ]))
    .exits(0);
}

/// `GROUNDSEL_SEED` draws other values. With `GROUNDSEL_CASES` every spelling goes into every store,
/// that many times. Otherwise each goes into the first, or into one that is drawn.
fn check(kind: &Kind, stores: &[Store]) {
    let variable = |name| std::env::var(name).ok().map(|number| number.parse::<u64>().unwrap());
    let mut rng = Rng::with_seed(variable("GROUNDSEL_SEED").unwrap_or(0));
    let rounds = variable("GROUNDSEL_CASES");
    for _ in 0..rounds.unwrap_or(1) {
        for &store in stores.iter().filter(|store| !matches!(store, Store::Csv | Store::Json)) {
            Case::draw(kind, None, store, &mut rng).check();
        }
        for spelling in 0..kind.spellings.len() {
            let drawn = [stores[if rng.bool() { 0 } else { rng.usize(..stores.len()) }]];
            for &store in if rounds.is_some() { stores } else { &drawn } {
                Case::draw(kind, Some(spelling), store, &mut rng).check();
            }
        }
    }
}

const FILES: [Store; 5] = [Store::Csv, Store::Json, Store::Sheet, Store::Sqlite, Store::DuckDb];

#[test]
fn amounts() {
    check(&MONEY, &FILES);
}

#[test]
fn dates_and_timestamps() {
    check(&DATES, &FILES);
    check(&TIMESTAMPS, &FILES);
}

#[test]
fn times_and_durations() {
    check(&TIMES, &FILES);
    check(&DURATIONS, &FILES);
}

#[test]
fn truth_values() {
    check(&TRUTHS, &FILES);
}

#[test]
#[ignore = "needs a server: make test-postgres"]
fn in_postgres() {
    psql("postgres", "CREATE DATABASE spellings");
    for kind in [MONEY, DATES, TIMESTAMPS, TIMES, DURATIONS, TRUTHS] {
        check(&kind, &[Store::Postgres]);
    }
}
