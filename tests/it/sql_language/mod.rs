//! SQL specifications: their examples, their meaning at the edges, and what they refuse.

mod generator;
mod guards;
mod numbers;
mod ordered;
mod random;
mod subsets;

use groundsel::{ErrorCode, Problem};
use serde_json::json;

use crate::support::{Run, Scratch};

fn example(name: &str, form: &str, options: &str) -> Run {
    let folder = format!("examples/sql/{name}");
    let views = if form == "idp" && name != "network" {
        format!("{folder}/views.sql")
    } else {
        String::new()
    };
    let line =
        format!("solve {folder}/{name}.{form} {folder}/data {views} {options} --format json");
    Scratch::with_examples().sh(&line)
}

#[test]
fn the_examples_agree_with_their_twins() {
    for (name, table, count) in [("seating", "seat", 24), ("network", "cable", 17)] {
        let solutions = |form| {
            let found = example(name, form, &format!("-n 0 --find {table}")).solutions();
            found.iter().map(ToString::to_string).collect::<std::collections::BTreeSet<_>>()
        };
        let of_sql = solutions("sql");
        assert_eq!(of_sql.len(), count);
        assert_eq!(of_sql, solutions("idp"));
    }
    let cost = "sum{{ fee(n) * (if d >= #2027-03-06 then 1.5 else 1) | (n, d, s) in works }}";
    for (form, cost) in [("sql", "SELECT total FROM cost"), ("idp", cost)] {
        let report = example("roster", form, &format!("--minimize '{cost}'")).json();
        assert_eq!(
            (&report["status"], report["objective"][0].as_f64()),
            (&json!("optimal"), Some(1820.0))
        );
    }
}

/// A given table, and any subset of its three ids to search for.
const PICK: &str = "
    CREATE VIEW item (id, name, price, weight, starts) AS VALUES
      (1, '10', 0.10, 0.1::DOUBLE, TIMESTAMP '2027-01-01 09:00'),
      (2, '9', 0.25, 0.2, TIMESTAMP '2027-01-01 10:30'),
      (3, 'O''''Neil', NULL, 1 / 3, TIMESTAMP '2027-01-02 08:00');
    CREATE TABLE pick (id INTEGER REFERENCES item (id));
    CREATE VIEW picked AS SELECT * FROM pick NATURAL JOIN item;";

fn count(statements: &str) -> groundsel::Result<usize> {
    let text = match statements.starts_with("CREATE") {
        true => format!("{PICK}\n{statements}"),
        false => format!("{PICK}\nCREATE ASSERTION a CHECK ({statements});"),
    };
    Problem::from_text(text).models(0).solve().map(|outcome| outcome.solutions().len())
}

#[test]
fn a_subquery_that_only_duckdb_can_run_keeps_the_faults_before_it() {
    let one = "(SELECT id FROM pick)";
    let cheapest = "(SELECT price FROM item i WHERE i.id >= p.id ORDER BY price LIMIT 1)";
    // No row meets either test, so the solutions are the sets on which `one` does not fail.
    for test in [format!("{one} + {cheapest} = 9"), format!("{one} = 9 AND {cheapest} > 0")] {
        let found = count(&format!("NOT EXISTS (SELECT * FROM pick p WHERE {test})"));
        assert_eq!(found.unwrap(), 4, "{test}");
    }
}

#[test]
fn each_refusal_has_a_code_and_a_place() {
    let wide = (0..65).map(|n| format!("c{n} BOOLEAN")).collect::<Vec<_>>().join(", ");
    for (statements, code) in [
        ("1 +", ErrorCode::Syntax),
        ("EXISTS (SELECT nothing FROM pick)", ErrorCode::Specification),
        ("EXISTS (SELECT * FROM pick LIMIT 1)", ErrorCode::Specification),
        ("EXISTS (SELECT * FROM pick WHERE no_such_function(id) = 1)", ErrorCode::Query),
        (&format!("CREATE TABLE wide ({wide});"), ErrorCode::TooLarge),
    ] {
        let error = count(statements).unwrap_err();
        let line = error.place().and_then(|place| place.line());
        assert_eq!((error.code(), line), (code, Some(8)), "{error}");
    }
}

#[test]
fn an_expression_is_not_tabulated_for_too_many_combinations() {
    let statements = "CREATE VIEW many AS SELECT range AS n FROM range(8000);
        CREATE ASSERTION a CHECK (EXISTS (SELECT * FROM pick, many a, many b WHERE gcd(a.n, b.n) = id));";
    let error = count(statements).unwrap_err();
    assert_eq!(error.message(), "this would be worked out for 6.4e7 combinations of values");
}

#[test]
fn values_and_clauses_mean_what_they_mean_in_duckdb() {
    for (statements, expected) in [
        // The sum of no prices is NULL, and a condition that is unknown passes.
        ("(SELECT SUM(price) FROM picked) > 0.3", 4),
        ("(SELECT MAX(name) FROM picked) IS NOT DISTINCT FROM '9'", 2),
        ("EXISTS (SELECT * FROM picked WHERE name = 'O''''Neil' AND length(name) = 7)", 4),
        ("NOT EXISTS (SELECT * FROM picked a, picked b WHERE a.weight * 2 = b.weight)", 6),
        (
            "NOT EXISTS (SELECT * FROM picked a, picked b WHERE a.starts < b.starts AND b.starts < a.starts + INTERVAL 2 HOUR)",
            6,
        ),
        ("(SELECT MIN(starts) FROM picked) >= '2027-01-01 10:00'", 4),
        (
            "NOT EXISTS (SELECT starts::DATE AS d, COUNT(*) AS n FROM picked GROUP BY d HAVING n > 1)",
            6,
        ),
        ("NOT EXISTS (SELECT * FROM picked WHERE CASE WHEN id <> 2 THEN 4 % (id - 2) END = 0)", 2),
        (
            "NOT EXISTS (SELECT * FROM picked p, (SELECT 'o''''neil' AS s) WHERE p.name COLLATE NOCASE = s)",
            4,
        ),
        ("(SELECT COUNT(*) FROM pick) % 2 = 1", 4),
        ("(SELECT id FROM pick) >= 2", 3),
        ("(SELECT COUNT(*) FROM pick JOIN range(3) r (n) ON id > n) = 3", 2),
        (
            "(WITH RECURSIVE run (n) AS (SELECT 0 UNION SELECT n + 1 FROM run JOIN pick ON id = n + 1) SELECT MAX(n) FROM run) = 2",
            1,
        ),
        (
            "(WITH RECURSIVE t (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 2) SELECT COUNT(*) FROM t JOIN pick ON id = n) = 2",
            2,
        ),
        (
            "CREATE VIEW odd AS SELECT x: id FROM item WHERE id IN [y FOR y IN [1, 3]]; CREATE ASSERTION a CHECK (NOT EXISTS (SELECT id FROM pick EXCEPT SELECT x FROM odd));",
            4,
        ),
        ("CREATE TABLE note (id INTEGER PRIMARY KEY REFERENCES pick, good BOOLEAN);", 64),
        (
            "CREATE TABLE pair (a INTEGER UNIQUE CHECK (a > 0 AND a < 3), b TEXT CHECK (b IN ('x', 'y')), CHECK (a = 1 OR b = 'x'));",
            48,
        ),
        (
            "CREATE TABLE tree (node INTEGER PRIMARY KEY CHECK (node IN (1, 2)), up INTEGER REFERENCES tree CHECK (up BETWEEN 1 AND 2));",
            56,
        ),
    ] {
        assert_eq!(count(statements).unwrap(), expected, "{statements}");
    }
}

#[test]
fn what_is_outside_the_subset_is_refused_by_name() {
    for (statements, words) in [
        ("NOT EXISTS (SELECT * FROM item LEFT JOIN pick USING (id))", "LEFT JOIN"),
        ("(SELECT AVG(id) FROM pick) > 1", "SUM(x) < 3 * COUNT(x)"),
        ("EXISTS (SELECT median(id) FROM pick)", "aggregate"),
        ("(SELECT id FROM pick ORDER BY id LIMIT 1) = 1", "LIMIT"),
        ("EXISTS (SELECT rank() OVER (ORDER BY id) FROM pick)", "window"),
        ("EXISTS (SELECT id FROM pick EXCEPT ALL SELECT 1)", "EXCEPT ALL"),
        ("(SELECT SUM(id) FROM pick) / 2 > 1", "multiply the other side"),
        ("(SELECT SUM(weight) FROM picked) > 1", "DECIMAL"),
        ("EXISTS (SELECT name FROM picked GROUP BY id)", "GROUP BY"),
        ("EXISTS (SELECT nmae FROM picked)", "did you mean `name`?"),
        ("EXISTS (SELECT id FROM pick, item)", "`pick.id` or `item.id`"),
        ("EXISTS (SELECT * FROM pikc)", "did you mean `pick`?"),
        ("EXISTS (SELECT * FROM pick WHERE)", "expected an expression"),
        (
            "EXISTS (WITH RECURSIVE r AS (SELECT id FROM pick UNION ALL SELECT id FROM r) SELECT * FROM r)",
            "UNION ALL",
        ),
        (
            "EXISTS (WITH RECURSIVE r AS (SELECT 1 AS id UNION SELECT id FROM pick WHERE id NOT IN (SELECT id FROM r)) SELECT * FROM r)",
            "through NOT",
        ),
        (
            "EXISTS (SELECT * FROM picked JOIN (SELECT 'a' COLLATE NOCASE AS name) USING (name))",
            "collation",
        ),
        ("CREATE TABLE t (n INTEGER);", "which values `n` may take"),
        ("CREATE TABLE t (n INTEGER CHECK (n IN (1, NULL)));", "which values `n` may take"),
        ("CREATE TABLE t (n BIGINT CHECK (n BETWEEN 1 AND 99999999999));", "more than 10000000"),
        ("CREATE TABLE t AS SELECT 1;", "CREATE VIEW"),
        ("CREATE VIEW v AS SELECT 1; DELETE FROM item;", "`DELETE` is not supported"),
        (&format!("{}true{}", "(".repeat(500), ")".repeat(500)), "levels deep"),
    ] {
        let message = count(statements).unwrap_err().to_string();
        assert!(
            message.contains(words) && message.contains("specification:"),
            "{statements}\n{message}"
        );
    }
}

#[test]
fn an_assertion_reads_only_the_data() {
    let scratch = Scratch::new();
    scratch.file("other.csv", "n\n1\n");
    for from in ["read_csv('other.csv')", "'other.csv'"] {
        scratch
            .file("spec.sql", format!("CREATE ASSERTION a CHECK (EXISTS (SELECT * FROM {from}));"));
        scratch.sh("solve spec.sql").fails_with(&["spec.sql:1", "DATA"]);
    }
}

#[test]
fn a_table_is_written_as_declared_and_is_given_from_then_on() {
    let scratch = Scratch::new();
    let database = || duckdb::Connection::open(scratch.path("shop.duckdb")).unwrap();
    let stock =
        "CREATE SCHEMA stock; CREATE TABLE stock.item (code TEXT PRIMARY KEY, size INTEGER);
                 INSERT INTO stock.item VALUES ('007', 1), ('', NULL)";
    database().execute_batch(stock).unwrap();
    scratch.file(
        "spec.sql",
        "
        CREATE TABLE shelf (code TEXT PRIMARY KEY REFERENCES stock.item,
                            place SMALLINT NOT NULL UNIQUE CHECK (place IN (1, 2)));
        CREATE ASSERTION placed CHECK (NOT EXISTS (SELECT code, coalesce(size, 2) FROM stock.item
                                                   EXCEPT SELECT * FROM shelf));",
    );
    let run = scratch.sh("solve spec.sql shop.duckdb --out shop.duckdb --format json");
    assert_eq!(run.solutions(), [json!({"shelf": [["", 2], ["007", 1]]})]);
    let declared: String = (database())
        .query_row("SELECT sql FROM duckdb_tables() WHERE table_name = 'shelf'", [], |row| {
            row.get(0)
        })
        .unwrap();
    assert!(
        ["place SMALLINT NOT NULL", "PRIMARY KEY(code)", "UNIQUE(place)"]
            .iter()
            .all(|part| declared.contains(part)),
        "{declared}"
    );

    scratch.sh("verify spec.sql shop.duckdb").exits(0);
    let misplace = "UPDATE shelf SET place = 7 WHERE code = '007'";
    assert!(database().execute_batch(misplace).unwrap_err().to_string().contains("CHECK"));
    database().execute_batch("CREATE OR REPLACE TABLE shelf AS FROM shelf").unwrap();
    database().execute_batch(misplace).unwrap();
    let report = scratch.sh("verify spec.sql shop.duckdb").exits(20).stdout;
    assert!(report.contains("placed") && report.contains("shelf.place = 7"), "{report}");
    assert_eq!(
        scratch.sh("solve spec.sql shop.duckdb --find shelf -n 0 --format json").solutions().len(),
        1
    );
}

/// Its one solution is a row that each check allows. The last two checks are not portable.
pub const CHECKED: &str = "
    CREATE TABLE shift (
      Day DATE CHECK (day BETWEEN DATE '2027-01-01' AND '2027-01-01'),
      who TEXT CHECK (who IN ('O''Neil', 'a\\b')) CHECK (NOT who = 'a\\b'),
      hours SMALLINT CHECK (hours > -2 AND hours <= 1), paid BOOLEAN CHECK (paid OR hours = 5),
      CHECK (hours * 2 = 2), CHECK (who < 'a'));
    CREATE ASSERTION one CHECK (EXISTS (SELECT * FROM shift));";

/// Changes that the written table of [`CHECKED`] must refuse.
pub const FORBIDDEN: [&str; 4] =
    ["day = '2027-01-02'", "who = 'a\\b'", "hours = -2", "paid = false"];

#[test]
fn checks_are_declared_again_in_sqlite() {
    let scratch = Scratch::new();
    scratch.file("spec.sql", CHECKED).sh("solve spec.sql --out plan.sqlite").exits(0);
    let database = rusqlite::Connection::open(scratch.path("plan.sqlite")).unwrap();
    assert_eq!(database.execute("UPDATE shift SET hours = -1", []), Ok(1));
    for change in FORBIDDEN {
        let refusal = database.execute(&format!("UPDATE shift SET {change}"), []).unwrap_err();
        assert!(refusal.to_string().contains("CHECK"), "{change}: {refusal}");
    }
}

#[test]
fn data_that_do_not_fit_the_specification_are_refused() {
    let scratch = Scratch::new();
    scratch.file("spec.sql", PICK).file("picks.csv", "id\n1\n");
    scratch.sh("solve spec.sql picks.csv").fails_with(&["picks.csv", "meant for `pick`"]);
    scratch
        .file("pick.csv", "n\n1\n")
        .sh("solve spec.sql pick.csv")
        .fails_with(&["no column `id`"]);
    scratch.sh("solve spec.sql --set n=1").fails_with(&["--set", "--bind"]);
}

#[test]
fn answer_lists_the_rows_that_a_query_may_have() {
    let scratch = Scratch::new();
    let run = scratch
        .file("spec.sql", PICK)
        .sh("answer spec.sql --format csv --formula 'SELECT name FROM picked WHERE id < 3'");
    assert_eq!(run.exits(0).stdout, "name,formula\n10,pick(1)\n9,pick(2)\n");
}

#[test]
fn a_foreign_key_holds_on_a_truth_value() {
    let scratch = Scratch::new();
    scratch.file("spec.sql", "CREATE TABLE t (v BOOLEAN REFERENCES g (c));");
    let run = scratch.sh("solve spec.sql --bind 'g=SELECT true AS c' -n 0 --format json");
    let tables: Vec<String> = run.solutions().iter().map(|one| one["t"].to_string()).collect();
    assert!(tables.len() == 2 && !tables.concat().contains("false"), "{tables:?}");
}
