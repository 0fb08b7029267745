//! A column of `CREATE TABLE` converts exactly, or is refused at the cell.

use super::super::duckdb;
use super::{keep_most, keeping, kept, kept_of, quiet, warns};
use crate::support::Run;

fn declared(kind: &str, cells: [&str; 2], condition: &str) -> Run {
    let table = format!("name;a\nx;{}\ny;{}\n", cells[0], cells[1]);
    kept_of(&table, &format!("CREATE TABLE t (name TEXT, a {kind});"), condition)
}

#[test]
fn local_spellings_are_converted() {
    let cases = [
        ("INTEGER", ["7,0", "008"], "a = 7"),
        ("INTEGER", ["1.200", "950"], "a = 1200"),
        ("DECIMAL(8, 2)", ["1.234,50 €", "3"], "a = 1234.5"),
        ("DECIMAL(8, 2)", ["0.30000000000000004", "3"], "a = 0.3"),
        ("DOUBLE", ["inf", "2,5"], "a > 1e300"),
        ("REAL", ["16777217", "16777216"], "a::BIGINT = 16777217"),
        ("BOOLEAN", ["ja", "0"], "a"),
        ("DATE", ["25.03.2027", "infinity"], "a::TEXT = '2027-03-25'"),
        ("DATE", ["20270325", "20270326"], "a = '2027-03-25'"),
        ("TIME", ["9:30 PM", "9:30 AM"], "a = '21:30'"),
        ("TIMESTAMP", ["25.03.2027 9:30", "25.03.2027"], "hour(a) = 9"),
        ("INTERVAL", ["90 min", "1 month"], "a = INTERVAL 90 MINUTE"),
        ("TEXT", ["1.50", "1.5"], "a = '1.50'"),
    ];
    for (kind, cells, condition) in cases {
        assert_eq!(kept(&quiet(declared(kind, cells, condition))), "x", "{kind} {cells:?}");
    }
}

#[test]
fn nothing_is_rounded_or_guessed() {
    let cases = [
        ("INTEGER", ["7", "7.4"], "not an integer"),
        ("INTEGER", ["7", "0x10"], "not an integer"),
        ("TINYINT", ["7", "300"], "does not fit TINYINT"),
        ("DECIMAL(8, 2)", ["1,5", "1,005"], "does not fit DECIMAL(8,2)"),
        ("DECIMAL(4, 2)", ["1", "100"], "does not fit"),
        ("DOUBLE", ["1", "9007199254740993"], "does not fit DOUBLE"),
        ("BOOLEAN", ["1", "2"], "not a truth value"),
        ("DATE", ["2027-01-25", "25/01/27"], "four digits"),
        ("DATE", ["2027-01-25", "2027-01-25 09:00"], "not a date"),
        ("TIMESTAMP", ["2027-01-25 09:00+01", "2027-06-25 09:00+02"], "another time zone"),
        ("TIME", ["9:00", "25:00"], "not a time"),
        ("DECIMAL(8, 2)", ["5 €", "$5"], "another unit"),
        ("ENUM ('low', 'high')", ["low", "mid"], "not a value of"),
    ];
    for (kind, cells, problem) in cases {
        let place = format!("t.csv:3, column 2 (`a`): `{}`", cells[1]);
        declared(kind, cells, "true").fails_with(&[&place, problem]);
    }
}

#[test]
fn a_mark_for_missing_is_null_and_is_named() {
    let run = warns(declared("INTEGER", ["n/a", "3"], "a IS NULL"), &["t.csv:2", "`n/a`"]);
    assert_eq!(kept(&run), "x");
}

#[test]
fn a_typed_source_is_held_to_the_declaration_too() {
    let run = |kind: &str, value: &str| {
        let scratch = keeping(&format!("CREATE TABLE t (name TEXT, a {kind});"), "true");
        duckdb(
            &scratch,
            "d.duckdb",
            &format!("CREATE TABLE t AS SELECT 'x' AS name, {value} AS a"),
        );
        keep_most(&scratch, "d.duckdb")
    };
    run("INTEGER", "7.4::DOUBLE").fails_with(&["row 1, column 2", "`7.4`"]);
    run("DATE", "TIMESTAMP '2027-03-25 09:00'").fails_with(&["row 1, column 2", "not a date"]);
    for (kind, value) in
        [("INTEGER", "7.0::DOUBLE"), ("INTEGER", "true"), ("INTERVAL", "TIME '01:30'")]
    {
        assert_eq!(kept(&quiet(run(kind, value))), "x");
    }
}
