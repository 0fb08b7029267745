//! An expression that fails for some values matters only on the rows that its guards let through.

use super::subsets::Subsets;
use crate::support::Scratch;

/// Each of the expressions below fails where `ok` is false, which is in the second row.
const ITEMS: &str = "(id, wanted, per_box, code, month, ok) AS VALUES
    (1, 120, 40, '12', 3, true), (2, 75, 0, 'n/a', 13, false), (3, 50, 12, '7', 2, true),
    (4, 18, NULL, NULL, 12, true)";

/// Conditions on the row `p`.
const FALLIBLE: [&str; 5] = [
    "p.wanted % p.per_box <> 0",
    "p.wanted // p.per_box > 3",
    "CAST(p.code AS INTEGER) < 10",
    "make_date(2027, p.month, 1) > DATE '2027-02-15'",
    "(p.month * 10)::TINYINT > 25",
];

/// `?` is such a condition.
const GUARDED: [&str; 16] = [
    "NOT EXISTS (SELECT * FROM picked p WHERE ok AND ?)",
    "NOT EXISTS (SELECT * FROM picked p WHERE ? AND ok)",
    "NOT EXISTS (SELECT * FROM pick k JOIN item p ON k.id = p.id AND ? WHERE ok)",
    "NOT EXISTS (SELECT * FROM picked p JOIN (SELECT id FROM item WHERE ok) USING (id) WHERE ?)",
    "NOT EXISTS (SELECT * FROM picked p, picked q WHERE ? AND p.id = q.id + 2)",
    "NOT EXISTS (SELECT * FROM picked p, picked q WHERE q.id = 1 AND (? OR NOT p.ok))",
    "NOT EXISTS (SELECT * FROM picked p WHERE NOT (? AND ok))",
    "NOT EXISTS (SELECT * FROM picked p WHERE NOT (? OR NOT ok))",
    "NOT EXISTS (SELECT * FROM picked p, picked q WHERE CASE WHEN p.id > q.id + 1 THEN ? END)",
    "NOT EXISTS (SELECT * FROM picked p, picked q WHERE CASE WHEN p.id <= q.id + 1 THEN false ELSE ? END)",
    "NOT EXISTS (SELECT * FROM picked p, picked q WHERE coalesce(nullif(p.id > q.id + 1, true), ?))",
    "NOT EXISTS (SELECT * FROM (SELECT ok, ? AS odd FROM picked p) WHERE odd AND ok)",
    "NOT EXISTS (SELECT * FROM (SELECT * FROM picked p WHERE ?) WHERE ok)",
    "(SELECT count(?) FILTER (WHERE ok) FROM picked p) < 2",
    "NOT EXISTS (SELECT ok FROM picked p WHERE ok AND ? GROUP BY ok HAVING count(*) > 0)",
    "NOT EXISTS (SELECT * FROM item p WHERE ok AND EXISTS (SELECT * FROM pick k WHERE k.id = p.id AND ?))",
];

const UNGUARDED: [&str; 9] = [
    "NOT EXISTS (SELECT * FROM picked p WHERE ?)",
    "NOT EXISTS (SELECT * FROM picked p WHERE id > 1 AND NOT (?))",
    "NOT EXISTS (SELECT * FROM picked p WHERE id = 1 OR ?)",
    "NOT EXISTS (SELECT * FROM (SELECT ? AS odd FROM picked p) WHERE odd)",
    "NOT EXISTS (SELECT ok FROM picked p WHERE ? GROUP BY ok HAVING count(*) > 1)",
    "NOT EXISTS (SELECT ok FROM picked p GROUP BY ok HAVING count(?) > 1)",
    "NOT EXISTS (SELECT * FROM (SELECT ? AS k FROM picked p GROUP BY k HAVING count(*) > 1))",
    "(SELECT count(*) FROM (SELECT ? FROM picked p UNION SELECT true)) < 3",
    "true NOT IN (SELECT ? FROM picked p)",
];

/// DuckDB may itself try a condition before its guard, so there `TRY` stands for the guard's effect.
#[test]
fn a_row_that_a_guard_removes_does_not_fail() {
    let subsets = Subsets::new();
    for (at, assertion) in GUARDED.iter().enumerate() {
        for condition in [FALLIBLE[0], FALLIBLE[1 + at % 4]] {
            let meaning = assertion.replace('?', &format!("TRY({condition})"));
            subsets.agree(ITEMS, &assertion.replace('?', condition), &meaning);
        }
    }
}

#[test]
fn guards_work_across_tables_and_on_each_other() {
    let subsets = Subsets::new();
    for assertion in [
        "NOT EXISTS (SELECT * FROM picked p, picked q WHERE {p.wanted % q.per_box} = 0 AND q.per_box > 0 AND p.id <> q.id)",
        "NOT EXISTS (SELECT * FROM picked p, picked q WHERE {12 % (p.id - q.id)} = 0 AND p.id > q.id + 1)",
        "NOT EXISTS (SELECT * FROM picked p, pick q WHERE {36 % (code::INT - 7)} = 1 AND {code::INT} <> 7 AND ok)",
        "NOT EXISTS (SELECT * FROM picked p, picked q WHERE {p.code = q.month} AND p.ok)",
        "(SELECT sum({wanted // per_box}) FROM picked WHERE per_box <> 0) < 5",
        "(SELECT CASE WHEN min(per_box) > 0 THEN max(wanted) % min(per_box) END FROM picked) = 0",
        "NOT EXISTS (SELECT * FROM picked p WHERE ok AND {wanted % (SELECT max(per_box) FROM item WHERE id = p.id)} > 0)",
    ] {
        let tried = match assertion.contains("(SELECT max") {
            true => assertion.replace("(SELECT max(per_box) FROM item WHERE id = p.id)", "per_box"),
            false => assertion.to_owned(),
        };
        let meaning = tried.replace('{', "TRY(").replace('}', ")");
        subsets.agree(ITEMS, &assertion.replace(['{', '}'], ""), &meaning);
    }
}

#[test]
fn only_a_row_that_could_get_through_is_an_error() {
    let scratch = Scratch::new();
    let run = |assertion: &str, condition: &str| {
        let text = Subsets::specification(ITEMS, &assertion.replace('?', condition));
        scratch.file("a.sql", text).sh("solve a.sql")
    };
    for assertion in GUARDED {
        let run = run(assertion, FALLIBLE[0]).exits(0);
        assert!(!run.stderr.contains("warning"), "{assertion}: {run:?}");
    }
    let values = ["per_box = 0", "per_box = 0", "n/a", "month = 13", "month = 13"];
    for (at, assertion) in UNGUARDED.iter().enumerate() {
        run(assertion, FALLIBLE[at % 5]).fails_with(&["this fails when", values[at % 5]]);
    }
    for condition in ["p.wanted <> 'NA'", "DATE '2027-01-01' + p.month <= '01.03.2027'"] {
        run(UNGUARDED[0], condition).fails_with(&["Conversion Error"]);
    }
}

#[test]
fn answer_fails_where_its_query_could() {
    let scratch = Scratch::new();
    let line = "answer a.sql --formula 'SELECT id FROM picked WHERE wanted % per_box = 2'";
    scratch.file("a.sql", Subsets::specification(ITEMS, "true"));
    scratch.sh(line).fails_with(&["per_box = 0"]);
}
