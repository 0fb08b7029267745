//! Numeric columns whose values are not listed, and objectives that combine sums.

use groundsel::{ErrorCode, Outcome, Problem, Status};
use itertools::Itertools;
use serde_json::json;

use crate::support::Scratch;

/// Three rows of `t`, with these further columns.
fn three_rows(columns: &str, condition: &str) -> Problem {
    Problem::from_text(format!(
        "CREATE TABLE t (id INTEGER PRIMARY KEY CHECK (id IN (1, 2, 3)), {columns});
        CREATE ASSERTION each_id CHECK (NOT EXISTS (
          SELECT * FROM range(1, 4) r (id) WHERE id NOT IN (SELECT id FROM t)));
        CREATE ASSERTION a CHECK ({condition});"
    ))
}

#[track_caller]
fn optimum(problem: Problem) -> String {
    let outcome = problem.solve().unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(outcome.status(), Status::Optimal);
    outcome.objective()[0].to_string()
}

fn rows(outcome: &Outcome) -> Vec<String> {
    let table = &outcome.solutions()[0].tables()[0];
    table.rows().map(|row| row.iter().join(" ")).collect()
}

#[test]
fn a_column_holds_what_its_type_does() {
    for (kind, least, greatest) in [
        ("TINYINT", "-128", "127"),
        ("USMALLINT", "0", "65535"),
        ("INTEGER", "-2147483648", "2147483647"),
        ("INTEGER CHECK (n > 7)", "8", "2147483647"),
        ("SMALLINT CHECK (n BETWEEN 0 AND 1000000)", "0", "32767"),
        ("BIGINT CHECK (n BETWEEN -5 AND 99999999999)", "-5", "99999999999"),
        ("DECIMAL(6, 2) CHECK (n > 0.001)", "0.01", "9999.99"),
    ] {
        let (problem, n) =
            (three_rows(&format!("n {kind}"), "true"), "SELECT n FROM t WHERE id = 2");
        let found = [problem.clone().minimize(n), problem.maximize(n)].map(optimum);
        assert_eq!(found, [least, greatest], "{kind}");
    }
}

#[test]
fn operators_need_no_list_of_values() {
    let column = "n INTEGER CHECK (n BETWEEN -100000000 AND 100000000)";
    for (test, greatest) in [
        ("3 * n - 1 < 60000000", "20000000"),
        ("n // 1000 = -7", "-7000"),
        ("n % 1000 = -7", "-7"),
        ("n // (id - 5) = 1000", "-3000"),
        ("n % (id + 5) = 6", "99999997"),
        ("CASE WHEN n <> 0 THEN 900 // n END = 2", "450"),
        ("abs(n + 50000000) < 9", "-49999992"),
        ("greatest(n, 5) + least(n, 0) = 5", "5"),
        ("CASE WHEN n > 70000 THEN 1 ELSE n END > 9", "70000"),
        ("n IN (12, 34567890, 200000000)", "34567890"),
        ("n NOT BETWEEN 17 AND 100000000", "16"),
    ] {
        let holds = format!("EXISTS (SELECT * FROM t WHERE id = 2 AND {test})");
        let problem = three_rows(column, &holds).maximize("SELECT n FROM t WHERE id = 2");
        assert_eq!(optimum(problem), greatest, "{test}");
    }
}

#[test]
fn keys_groups_and_unions_need_none_either() {
    let (plain, unique) =
        ("n INTEGER CHECK (n >= 1000000)", "n INTEGER UNIQUE CHECK (n >= 1000000)");
    for (column, condition, least) in [
        (unique, "true", "3000003"),
        (plain, "(SELECT COUNT(DISTINCT n) FROM t) = 2", "3000001"),
        (plain, "(SELECT SUM(DISTINCT n) FROM t) = 2000010", "3000010"),
        (plain, "NOT EXISTS (SELECT 1 FROM t GROUP BY n // 100 HAVING COUNT(*) > 1)", "3000300"),
        (
            plain,
            "(SELECT COUNT(*) FROM (SELECT n FROM t UNION SELECT n + 1 FROM t)) = 6",
            "3000006",
        ),
        (
            plain,
            "(SELECT SUM(n) FROM (SELECT n FROM t UNION ALL SELECT -id FROM t)) > 4000000",
            "4000007",
        ),
        (plain, "(SELECT MAX(n) - MIN(n) FROM t) >= 500000", "3500000"),
    ] {
        let problem = three_rows(column, condition).minimize("SELECT SUM(n) FROM t");
        assert_eq!(optimum(problem), least, "{column}: {condition}");
    }
}

#[test]
fn a_date_is_bounded_by_another_column() {
    let columns =
        "starts DATE CHECK (starts >= '2027-01-01'), ends DATE CHECK (ends >= starts + 30)";
    let in_turn = "NOT EXISTS (SELECT * FROM t a JOIN t b ON a.id < b.id WHERE b.starts <= a.ends)";
    let problem =
        three_rows(columns, in_turn).minimize("SELECT MAX(ends) - DATE '2027-01-01' FROM t");
    assert_eq!(
        rows(&problem.solve().unwrap()),
        ["1 2027-01-01 2027-01-31", "2 2027-02-01 2027-03-03", "3 2027-03-04 2027-04-03"]
    );
}

#[test]
fn a_function_of_duckdb_has_the_range_listed_if_it_can_be() {
    let square = "NOT EXISTS (SELECT * FROM t WHERE sqrt(n) <> 200 + id)";
    let outcome = three_rows("n INTEGER CHECK (n BETWEEN 0 AND 60000)", square).solve().unwrap();
    assert_eq!(rows(&outcome), ["1 40401", "2 40804", "3 41209"]);
    let error = three_rows("n INTEGER CHECK (n >= 0)", square).solve().unwrap_err();
    assert_eq!(error.code(), ErrorCode::Specification);
    assert!(error.to_string().contains("`n` has too many values to list"), "{error}");
}

#[test]
fn a_number_that_no_key_determines_needs_its_values() {
    let id = "id INTEGER CHECK (id IN (1, 2))";
    for table in [format!("{id}, n INTEGER"), format!("{id}, n INTEGER, PRIMARY KEY (id, n)")] {
        let error = Problem::from_text(format!("CREATE TABLE t ({table});")).solve().unwrap_err();
        assert_eq!(error.message(), "cannot tell which values `n` may take");
        assert!(error.to_string().contains("`n` has no such key"), "{error}");
    }
}

const STOCK: &str = "
    CREATE VIEW demand (week, amount) AS VALUES
      (1, 300000), (2, 200000), (3, 700000), (4, 400000);
    CREATE TABLE make (week INTEGER PRIMARY KEY REFERENCES demand (week), qty INTEGER CHECK (qty >= 0));
    CREATE VIEW stock AS SELECT week,
      (SELECT SUM(qty) FROM make m WHERE m.week <= d.week)
      - (SELECT SUM(amount) FROM demand e WHERE e.week <= d.week) AS level FROM demand d;
    CREATE ASSERTION planned CHECK (NOT EXISTS (
      SELECT * FROM demand WHERE week NOT IN (SELECT week FROM make)));
    CREATE ASSERTION stored CHECK (NOT EXISTS (
      SELECT * FROM stock WHERE level NOT BETWEEN 0 AND 250000));";

#[test]
fn a_plan_of_running_stock_is_written_and_verified() {
    let scratch = Scratch::new();
    scratch.file("stock.sql", STOCK);
    let costs = "--minimize 'SELECT MAX(qty) FROM make' --minimize 'SELECT SUM(level) FROM stock'";
    let report = scratch.sh(&format!("solve stock.sql {costs} --out plan --format json")).json();
    assert_eq!(report["objective"], json!([450_000, 250_000]));
    assert_eq!(scratch.read("plan/make.csv"), "week,qty\n1,300000\n2,450000\n3,450000\n4,400000\n");
    scratch.sh("verify stock.sql plan").exits(0);
}

#[test]
fn an_objective_is_zero_where_either_of_its_sums_is_null() {
    let pick = "CREATE TABLE pick (n INTEGER CHECK (n IN (10000, 70000, -300000)));";
    let [gains, losses] =
        [">", "<"].map(|how| format!("(SELECT SUM(n) FROM pick WHERE n {how} 0)"));
    for (objective, least, greatest) in [
        (format!("{gains} + {losses}"), "-290000", "0"),
        (format!("{gains} - {losses}"), "0", "380000"),
        (format!("abs({gains} + 5) * -2"), "-160010", "0"),
        ("SELECT 2 * SUM(n) - SUM(n // 100) FROM pick".to_owned(), "-597000", "159200"),
    ] {
        let problem = Problem::from_text(pick);
        let found = [problem.clone().minimize(&objective), problem.maximize(&objective)];
        assert_eq!(found.map(optimum), [least, greatest], "{objective}");
    }
}
