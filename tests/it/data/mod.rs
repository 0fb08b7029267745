//! Sources and targets. Most tests look at what was loaded through a theory that copies it.

mod arrow;
mod bindings;
mod layout;
mod matching;
mod overlooked;
mod places;
mod postgres;
mod shapes;
mod sources;
mod sqlite;
mod structures;
mod targets;
mod text_files;
mod typing;
mod workbook_targets;
mod workbooks;

use std::time::{Duration, Instant};

use rust_xlsxwriter::{Format, Workbook, Worksheet};
use serde_json::{Value, json};

use crate::support::{Run, Scratch};

/// Copies `order` to `copy`. Its values are the awkward ones of [`awkward_rows`].
const AWKWARD: &str = "
    vocabulary { type Name  type Number <: Int  order, copy: Name * Number -> Bool }
    theory { !x, y: copy(x, y) <=> order(x, y). }";

const AWKWARD_VALUES: &str = "VALUES ('007', 1), ('O''Neil', 2), ('Zoë', 3), ('=1+1', 4), \
    ('two\nlines', 5), ('say \"hi\"', 6), (' a, b ', 7), ('\\N', 8), ('7', 1234567890123456789)";

/// In the order of their code points.
fn awkward_rows() -> Value {
    json!([
        [" a, b ", 7],
        ["007", 1],
        ["7", 1_234_567_890_123_456_789_i64],
        ["=1+1", 4],
        ["O'Neil", 2],
        ["Zoë", 3],
        ["\\N", 8],
        ["say \"hi\"", 6],
        ["two\nlines", 5]
    ])
}

/// A folder whose `spec.idp` copies `r`, over these declarations and sorts, to `copy`.
fn copying(declarations: &str, sorts: &str) -> Scratch {
    let variables = ["x", "y", "z"][..sorts.split('*').count()].join(", ");
    let theory = format!("!{variables}: copy({variables}) <=> r({variables}).");
    with_spec(&format!(
        "vocabulary {{ {declarations}  r, copy: {sorts} -> Bool }} theory {{ {theory} }}"
    ))
}

fn with_spec(specification: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.file("spec.idp", specification);
    scratch
}

fn solve(scratch: &Scratch, arguments: &str) -> Run {
    scratch.sh(&format!("solve spec.idp --format json {arguments}"))
}

#[track_caller]
fn copy(run: &Run) -> Value {
    assert_eq!(run.status, 0, "{}", run.stderr);
    run.solutions()[0]["copy"].clone()
}

#[track_caller]
fn says(run: &Run, fragment: &str) {
    assert!(run.stderr.contains(fragment), "`{fragment}` is not in:\n{}", run.stderr);
}

#[track_caller]
fn unwarned(run: Run) -> Run {
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    run
}

/// Writes a workbook. A sheet is its name and its rows, whose cells are between bars. A cell that
/// reads as a number is one, and `0.5 as h:mm` has a format.
fn workbook(scratch: &Scratch, file: &str, sheets: &[(&str, &str)]) {
    let mut book = Workbook::new();
    for (name, rows) in sheets {
        book.push_worksheet(sheet(name, rows));
    }
    std::fs::create_dir_all(scratch.path(file).parent().unwrap()).unwrap();
    book.save(scratch.path(file)).unwrap();
}

fn sheet(name: &str, rows: &str) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap();
    for (row, line) in (0..).zip(rows.split('\n')) {
        for (column, cell) in (0..).zip(line.split('|')).filter(|(_, cell)| !cell.is_empty()) {
            let (value, format) = cell.split_once(" as ").unwrap_or((cell, "General"));
            let format = Format::new().set_num_format(format);
            match (value.parse::<f64>(), value.parse::<bool>()) {
                (Ok(number), _) => sheet.write_with_format(row, column, number, &format),
                (_, Ok(truth)) => sheet.write(row, column, truth),
                _ => sheet.write(row, column, value),
            }
            .unwrap();
        }
    }
    sheet
}

fn sqlite(scratch: &Scratch, file: &str, statements: &str) -> rusqlite::Connection {
    let connection = rusqlite::Connection::open(scratch.path(file)).unwrap();
    connection.execute_batch(statements).unwrap();
    connection
}

fn duckdb(scratch: &Scratch, file: &str, statements: &str) -> duckdb::Connection {
    let connection = duckdb::Connection::open(scratch.path(file)).unwrap();
    connection
        .execute_batch(&statements.replace("$HERE", &scratch.path("").to_string_lossy()))
        .unwrap();
    connection
}

/// Two tables with a row for each element of `T`.
const TWO_TABLES: &str = "
    vocabulary { type T <: Int  one, two: T -> Bool }
    theory { !x in T: one(x) & two(x). }";

/// Writes [`TWO_TABLES`] over an older solution, killing the run at moments spread over its whole
/// length. `sizes` gives the two tables' numbers of rows.
fn survives_kills(scratch: &Scratch, target: &str, sizes: impl Fn() -> [usize; 2]) {
    const MOMENTS: u32 = 8;
    let arguments =
        |size: usize| format!("solve spec.idp --set T={{1..{size}}} --replace --out {target}");
    let start = Instant::now();
    scratch.sh(&arguments(5000)).exits(0);
    let length: Duration = start.elapsed();
    for moment in 1..=MOMENTS {
        let [before, size] = [sizes()[0], 5000 + moment as usize];
        let mut command = scratch.command();
        command.args(arguments(size).split(' ')).env("TMPDIR", scratch.path(""));
        let silent = std::process::Stdio::null;
        let mut child = command.stdout(silent()).stderr(silent()).spawn().unwrap();
        std::thread::sleep(length * moment / MOMENTS);
        child.kill().unwrap();
        child.wait().unwrap();
        let after = sizes();
        assert!(
            after == [before; 2] || after == [size; 2],
            "{after:?} is neither {before} nor {size}"
        );
    }
}
