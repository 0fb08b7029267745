//! Times, timestamps, intervals, enums and other values that DuckDB orders unlike their text.

use groundsel::{Problem, Value};
use serde_json::json;

use super::generator::Generator;
use super::random::setting;
use super::subsets::Subsets;
use crate::support::Scratch;

/// A type, some of its values, and expressions in which `$` is such a value.
const TYPES: [(&str, &[&str], &[&str]); 9] = [
    (
        "TIME",
        &["9:00", "09:00:00.5", "10:30", "23:30", "24:00"],
        &["$ + INTERVAL 1 HOUR", "hour($)"],
    ),
    (
        "TIMESTAMP",
        &["999-01-01", "2027-03-01", "2027-03-01 09:00", "12027-01-01", "-infinity"],
        &["$ + INTERVAL 9 HOUR", "$::DATE"],
    ),
    (
        "TIMESTAMP_NS",
        &["2027-03-01", "2027-03-01 00:00:00.000000001", "2027-03-01 09:00", "1969-12-31"],
        &["$::TIMESTAMP", "$ - TIMESTAMP '2027-03-01'"],
    ),
    ("TIMESTAMP_S", &["2027-03-01", "2027-03-01 09:00", "999-01-01"], &["$::TIMESTAMP_MS"]),
    (
        "TIMESTAMPTZ",
        &["2027-03-01 09:00:00+02", "2027-03-01 07:00:00+00", "2027-03-01 08:00:00+00"],
        &["$::TIMESTAMP"],
    ),
    (
        "INTERVAL",
        &[
            "1 day",
            "24 hours",
            "25 hours",
            "3 hours",
            "1 month",
            "30 days",
            "-2 hours",
            "1 day -1 hour",
            "100 hours",
        ],
        &["$ + INTERVAL 1 HOUR", "$ * 2", "day($)", "TIMESTAMP '2027-02-01' + $"],
    ),
    ("ENUM('low', 'mid', 'high')", &["low", "mid", "high"], &["$::VARCHAR", "enum_code($)"]),
    (
        "DOUBLE",
        &["0.0", "-0.0", "0.30000000000000004", "1e30", "9.5", "10", "nan"],
        &["-$", "$ > 1"],
    ),
    ("INTEGER[]", &["[9]", "[10]", "[]", "[9, 1]"], &["$[1]"]),
];

/// `$` applies one expression to what follows it, `?` is a comparison, and `!` a constant.
const ASSERTIONS: [&str; 16] = [
    "NOT EXISTS (SELECT * FROM picked a, picked b WHERE a.id <> b.id AND $a.v ? $b.w)",
    "NOT EXISTS (SELECT * FROM picked WHERE $v ? $!)",
    "(SELECT min($v) FROM picked) ? (SELECT max($w) FROM picked)",
    "(SELECT $max(v) ? $min(w) FROM picked)",
    "(SELECT max(v) FROM picked) ? !",
    "$(SELECT min(v) FROM picked) ? $!",
    "(SELECT count(DISTINCT $v) FROM picked) ? 2",
    "NOT EXISTS (SELECT $v AS k FROM picked GROUP BY k HAVING count(*) > 1)",
    "NOT EXISTS (SELECT v FROM picked GROUP BY v HAVING v ? max(w))",
    "(SELECT count(*) FROM (SELECT DISTINCT v, w FROM picked)) ? 2",
    "(SELECT count(*) FROM (SELECT v FROM picked UNION SELECT w FROM picked)) ? 2",
    "EXISTS (SELECT $v FROM picked EXCEPT SELECT $w FROM picked)",
    "NOT EXISTS (SELECT * FROM item WHERE $v ? ANY (SELECT $w FROM picked))",
    "NOT EXISTS (SELECT * FROM picked a JOIN picked b USING (v) WHERE a.id < b.id)",
    "NOT EXISTS (SELECT * FROM picked a, picked b WHERE $greatest(a.v, b.w) ? $coalesce(a.w, b.v))",
    "NOT EXISTS (SELECT * FROM picked a WHERE v ? (SELECT w FROM picked b WHERE b.id = a.id + 1))",
];

/// An assertion with the expression put round each operand that follows a `$`.
fn filled(assertion: &str, expression: &str) -> String {
    let Some((before, rest)) = assertion.split_once('$') else { return assertion.to_owned() };
    let mut depth = 0;
    let end = rest.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth < 0 || depth == 0 && c == ' '
    });
    let (operand, after) = rest.split_at(end.unwrap_or(rest.len()));
    format!("{before}({}){}", expression.replace('$', operand), filled(after, expression))
}

#[test]
fn solutions_are_the_contents_that_duckdb_accepts() {
    let subsets = Subsets::new();
    let first = setting("GROUNDSEL_SEED", 0);
    for seed in first..first + setting("GROUNDSEL_CASES", 60) {
        let mut draw = Generator::new(seed);
        let (native, values, expressions) = TYPES[draw.below(TYPES.len())];
        let mut value = |nulls: usize| match draw.below(6) < nulls {
            true => format!("NULL::{native}"),
            false => format!("'{}'::{native}", draw.pick(values)),
        };
        let rows = [1, 2, 3, 4].map(|id| format!("({id}, {}, {})", value(id / 4), value(1)));
        let constant = format!("({})", value(0));
        // A `DOUBLE` column is exact or not by its digits, and set operations refuse to mix the two.
        // This row, which cannot be picked, makes both columns inexact.
        let inexact = if native == "DOUBLE" { ", (NULL, 1e30, 1e30)" } else { "" };
        let expression = if draw.below(2) == 0 { "$" } else { draw.pick(expressions) };
        let assertion = filled(draw.pick(&ASSERTIONS), expression)
            .replace('?', draw.pick(&["=", "<>", "<", "<=", ">", ">="]))
            .replace('!', &constant);
        subsets.agree(
            &format!("(id, v, w) AS VALUES {}{inexact}", rows.join(", ")),
            &assertion,
            &assertion,
        );
    }
}

const SHIFTS: &str = "(id, day, starts, ends, takes, needs, has, open) AS VALUES
    (1, DATE '2027-03-01', TIMESTAMP '2027-03-01 06:00', TIMESTAMP_MS '2027-03-01 14:00',
     INTERVAL '8 hours', 'mid'::ENUM('low', 'mid', 'high'), 'high', 1),
    (2, '2027-03-01', '2027-03-01 00:00', '2027-03-01 06:00',
     '6 hours', 'high'::ENUM('low', 'mid', 'high'), 'none', 0),
    (3, '2027-03-02', '2027-03-01 22:00', '2027-03-02 22:00',
     '1 day', 'low'::ENUM('low', 'mid', 'high'), 'mid', 1),
    (4, '2027-03-02', '2027-03-02 09:00', '2027-03-02 09:30',
     '30 minutes', 'low'::ENUM('low', 'mid', 'high'), 'low', NULL)";

#[test]
fn values_of_different_types_meet_as_in_duckdb() {
    let subsets = Subsets::new();
    for assertion in [
        "NOT EXISTS (SELECT day FROM picked GROUP BY day HAVING max(ends) - min(starts) > INTERVAL 13 HOUR)",
        "(SELECT date_diff('hour', min(starts), max(ends)) FROM picked) <= 24",
        "(SELECT sum(epoch(takes)) FROM picked) <= epoch(INTERVAL 14 HOUR)",
        "NOT EXISTS (SELECT starts::DATE FROM picked GROUP BY starts::DATE HAVING day(starts::DATE) > count(*))",
        "NOT EXISTS (SELECT * FROM picked WHERE starts IN (SELECT ends FROM picked))",
        "NOT EXISTS (SELECT * FROM picked WHERE starts <= ALL (SELECT day FROM picked))",
        "NOT EXISTS (SELECT * FROM picked WHERE has IN (SELECT needs FROM picked))",
        "NOT EXISTS (SELECT * FROM picked a, picked b WHERE a.needs < b.has)",
        "(SELECT max(needs) FROM picked) <> 'none' AND (SELECT max(takes) FROM picked) < '9 hours'",
        "NOT EXISTS (SELECT * FROM picked WHERE needs < cast_to_type('mid', needs))",
        "NOT EXISTS (SELECT * FROM picked WHERE NOT open)",
        "NOT EXISTS (SELECT * FROM picked a, picked b WHERE a.open AND b.open IS NOT TRUE AND a.id < b.id)",
        "(SELECT count(*) FILTER (WHERE open) + sum(CASE WHEN open THEN 0 ELSE 2 END) FROM picked) < 4",
        "(SELECT max(open) FROM picked) AND true IN (SELECT open FROM picked)",
    ] {
        subsets.agree(SHIFTS, assertion, assertion);
    }
}

#[test]
fn an_enum_that_is_ordered_by_the_alphabet_gets_a_warning() {
    let warnings = |condition: &str| {
        let assertion = format!("NOT EXISTS (SELECT * FROM picked WHERE id > 0 AND {condition})");
        let scratch = Scratch::new();
        let text = Subsets::specification(SHIFTS, &assertion);
        scratch
            .file("a.sql", text)
            .sh("solve a.sql")
            .exits(0)
            .stderr
            .matches("cast_to_type('mid', needs)`")
            .count()
    };
    assert_eq!(warnings("needs < 'mid'"), 1);
    assert_eq!(warnings("needs = 'mid'"), 0);
}

#[test]
fn a_searched_column_has_each_value_once_and_as_duckdb_spells_it() {
    let specification = "
        CREATE VIEW lasts (t) AS VALUES (INTERVAL '1 day'), ('24 hours'), ('3 hours'), ('1 month');
        CREATE TABLE plan (
          starts TIME PRIMARY KEY CHECK (starts IN ('9:00', '10:30:00.5')),
          takes INTERVAL UNIQUE REFERENCES lasts (t));
        CREATE ASSERTION both_start CHECK ((SELECT count(*) FROM plan) = 2);";
    let solve = |text: &str| Problem::from_text(text).models(0).solve().unwrap();
    assert_eq!(solve(specification).solutions().len(), 6);

    let one = format!(
        "{specification} CREATE ASSERTION apart CHECK (NOT EXISTS (SELECT * FROM plan a, plan b
           WHERE a.starts < b.starts AND b.takes - a.takes < INTERVAL 29 DAY + INTERVAL 1 HOUR));"
    );
    let outcome = solve(&one);
    let first = outcome.solutions()[0].tables()[0].rows().next().unwrap();
    assert_eq!(first, ["09:00:00", "03:00:00"].map(|text| Value::Text(text.into())));
    let found = Scratch::new().file("a.sql", one).sh("solve a.sql -n 0 --format json").solutions();
    assert_eq!(found, [json!({"plan": [["09:00:00", "03:00:00"], ["10:30:00.5", "1 month"]]})]);
}

#[test]
fn a_key_of_a_given_table_is_broken_by_two_spellings_of_one_value() {
    let scratch = Scratch::new();
    let rows =
        "CREATE TABLE task (takes INTERVAL); INSERT INTO task VALUES ('1 day'), ('24 hours')";
    duckdb::Connection::open(scratch.path("d.duckdb")).unwrap().execute_batch(rows).unwrap();
    scratch
        .file("a.sql", "CREATE TABLE task (takes INTERVAL UNIQUE);")
        .sh("solve a.sql d.duckdb")
        .exits(20);
}
