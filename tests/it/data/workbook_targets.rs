//! `--out plan.xlsx`: cells of the right types, which read back as they were.

use calamine::{Data, Reader, Xlsx, open_workbook};
use serde_json::json;

use super::{AWKWARD, AWKWARD_VALUES, TWO_TABLES, awkward_rows, copy, copying, solve};
use super::{survives_kills, with_spec, workbook};
use crate::support::Scratch;

fn book(scratch: &Scratch) -> Xlsx<std::io::BufReader<std::fs::File>> {
    open_workbook(scratch.path("plan.xlsx")).unwrap()
}

fn cells(scratch: &Scratch, sheet: &str) -> Vec<Vec<Data>> {
    book(scratch).worksheet_range(sheet).unwrap().rows().map(<[Data]>::to_vec).collect()
}

#[test]
fn awkward_values_come_back_exactly() {
    let scratch = with_spec(AWKWARD);
    let bind = format!("order={AWKWARD_VALUES}");
    scratch.run(&["solve", "spec.idp", "--bind", &bind, "--out", "plan.xlsx"]).exits(0);
    assert!(book(&scratch).worksheet_formula("copy").unwrap().is_empty());
    assert_eq!(copy(&solve(&scratch, "order=plan.xlsx")), awkward_rows());
    scratch.run(&["verify", "spec.idp", "--bind", &bind, "plan.xlsx"]).exits(0);
}

#[test]
fn text_that_looks_like_markup_stays_text() {
    let scratch = copying("type T", "T");
    let values = ["<r><t>a</t></r>", "_x0041_", "a\u{1}b", "http://example.org", "{=A1}"];
    scratch.file("r.json", json!(values).to_string());
    solve(&scratch, "r.json --out plan.xlsx").exits(0);
    assert_eq!(copy(&solve(&scratch, "r=plan.xlsx")), json!(values.map(|value| [value])));
}

#[test]
fn numbers_dates_and_times_are_real_ones() {
    let scratch = Scratch::new();
    let row = "7, 2.50, DATE '2026-03-25', TIME '09:00', TIMESTAMP '2026-03-25 18:00', \
               INTERVAL '36 hours', true, '007', 1234567890123456789, DATE '1850-01-01'";
    let types = "INTEGER DECIMAL(4,2) DATE TIME TIMESTAMP INTERVAL BOOLEAN TEXT BIGINT DATE";
    let tables = types.split(' ').enumerate().map(|(at, kind)| {
        format!(
            "CREATE TABLE t{at} (v {kind} PRIMARY KEY REFERENCES given (col{at}));
             CREATE ASSERTION a{at} CHECK (EXISTS (SELECT * FROM t{at} JOIN given ON v = col{at}));"
        )
    });
    scratch.file("all.sql", tables.collect::<String>());
    let bind = format!("given=VALUES ({row})");
    scratch.run(&["solve", "all.sql", "--bind", &bind, "--out", "plan.xlsx"]).exits(0);
    let kind = |at| match &cells(&scratch, &format!("t{at}"))[1][0] {
        Data::DateTime(days) => format!("{} days", days.as_f64()),
        Data::String(text) => format!("'{text}'"),
        other => other.to_string(),
    };
    assert_eq!(
        (0..10).map(kind).collect::<Vec<_>>().join(", "),
        "7, 2.5, 46106 days, 0.375 days, 46106.75 days, 1.5 days, true, '007', \
         '1234567890123456789', '1850-01-01'"
    );
    scratch.run(&["verify", "all.sql", "--bind", &bind, "plan.xlsx"]).exits(0);
}

#[test]
fn the_header_is_frozen() {
    let scratch = with_spec(TWO_TABLES);
    solve(&scratch, "--set T={1} --out plan.xlsx").exits(0);
    let file = std::fs::File::open(scratch.path("plan.xlsx")).unwrap();
    let mut archive = zip::ZipArchive::new(file).unwrap();
    let sheet = std::io::read_to_string(archive.by_name("xl/worksheets/sheet2.xml").unwrap());
    assert!(
        sheet
            .unwrap()
            .contains(r#"ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen""#)
    );
}

#[test]
fn no_sheet_is_ever_lost() {
    let scratch = with_spec(TWO_TABLES);
    workbook(&scratch, "plan.xlsx", &[("one", "T\n9"), ("notes", "keep me")]);
    let before = std::fs::read(scratch.path("plan.xlsx")).unwrap();
    solve(&scratch, "--set T={1} --out plan.xlsx --replace").fails_with(&["lost: `notes`"]);
    assert_eq!(std::fs::read(scratch.path("plan.xlsx")).unwrap(), before);

    workbook(&scratch, "plan.xlsx", &[("one", "T\n9")]);
    solve(&scratch, "--set T={1} --out plan.xlsx").fails_with(&["--replace"]);
    solve(&scratch, "--set T={1} --out plan.xlsx --replace").exits(0);
    assert_eq!(cells(&scratch, "one"), [[Data::String("T".into())], [Data::Float(1.0)]]);

    solve(scratch.file("plan.xlsx", "notes"), "--set T={1} --out plan.xlsx --replace").exits(1);
    assert_eq!(scratch.read("plan.xlsx"), "notes");
}

#[test]
fn what_a_sheet_cannot_hold_is_refused() {
    let long = with_spec(&format!("vocabulary {{ {}: () -> Bool }}", "p".repeat(32)));
    assert_eq!(solve(&long, "--out plan.xlsx").fails_with(&["31 characters"]).stdout, "");
    let scratch = copying("type T", "T");
    scratch.file("r.csv", format!("name\n{}\n", "a".repeat(32_768)));
    solve(&scratch, "r.csv --out plan.xlsx").fails_with(&["32,767 characters"]);
    assert!(!scratch.path("plan.xlsx").exists());
}

#[test]
fn a_killed_run_leaves_the_old_workbook_or_the_new() {
    let scratch = with_spec(TWO_TABLES);
    let sizes = || ["one", "two"].map(|sheet| cells(&scratch, sheet).len() - 1);
    survives_kills(&scratch, "plan.xlsx", sizes);
}
