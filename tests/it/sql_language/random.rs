//! DuckDB tries every content of the searched table. The solutions must be exactly those contents
//! for which no condition is false.
//!
//! `GROUNDSEL_CASES` sets how many cases are drawn, and `GROUNDSEL_SEED` the first of them.

use std::collections::BTreeSet;

use duckdb::Connection;
use groundsel::{Problem, Value};
use itertools::Itertools;

use super::generator::Generator;

const VIEWS: &str = "
    CREATE VIEW later (a, b) AS SELECT s.x, h.b FROM s JOIN h ON h.a = s.y UNION ALL SELECT y, x FROM s;
    CREATE VIEW reach AS WITH RECURSIVE r (a, b) AS (
      SELECT a, b FROM h UNION SELECT s.y, r.a FROM r JOIN s ON s.x = r.b) SELECT * FROM r;";

/// A set of rows of `s`, with a bit for each `x` from 1 to 2 and `y` from 1 to 3.
type Content = u32;

struct Case {
    given: String,
    greatest_y: u32,
    key: &'static str,
    check: String,
    assertion: String,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut draw = Generator::new(seed);
        let (g, h) = (draw.table(true), draw.table(false));
        Self {
            given: format!("CREATE VIEW g (a, b, t) AS {g};\nCREATE VIEW h (a, b) AS {h};"),
            greatest_y: if draw.below(10) == 0 { 3 } else { 2 },
            key: draw.pick(&["x, y", "x, y", "x, y", "x", "y"]),
            check: if draw.below(8) == 0 { draw.check() } else { "true".into() },
            assertion: draw.assertion(),
        }
    }

    fn specification(&self) -> String {
        let Self { given, greatest_y, key, check, assertion } = self;
        let views =
            if assertion.contains("later") || assertion.contains("reach") { VIEWS } else { "" };
        format!(
            "{given}\nCREATE TABLE s (x INTEGER CHECK (x IN (1, 2)), \
             y INTEGER CHECK (y BETWEEN 1 AND {greatest_y}), PRIMARY KEY ({key}), CHECK ({check}));\
             {views}\nCREATE ASSERTION drawn CHECK ({assertion});"
        )
    }

    fn expected(&self, database: &Connection) -> duckdb::Result<BTreeSet<Content>> {
        let Self { given, key, check, assertion, .. } = self;
        let views = format!("{given}{VIEWS}").replace("CREATE VIEW", "CREATE OR REPLACE VIEW");
        database.execute_batch(&views)?;
        let mut holds = database.prepare(&format!(
            "SELECT ({assertion}) IS NOT FALSE AND NOT EXISTS (FROM s WHERE NOT ({check}))"
        ))?;
        let mut solutions = BTreeSet::new();
        // The rows that share a value of the key.
        let rivals: &[Content] = match *key {
            "x" => &[0b01_0101, 0b10_1010],
            "y" => &[0b11, 0b1100, 0b11_0000],
            _ => &[],
        };
        let keyed =
            |content: &Content| rivals.iter().all(|rows| (content & rows).count_ones() <= 1);
        for content in (0..1 << (2 * self.greatest_y)).filter(keyed) {
            database.execute_batch(&format!("UPDATE content SET bits = {content}"))?;
            if holds.query_row([], |row| row.get(0))? {
                solutions.insert(content);
            }
        }
        Ok(solutions)
    }

    fn found(&self) -> groundsel::Result<Vec<Content>> {
        let outcome = Problem::from_text(self.specification()).threads(1).models(0).solve()?;
        let bit = |row: &[Value]| match row {
            [Value::Int(x), Value::Int(y)] => 1 << (x - 1 + 2 * (y - 1)),
            other => panic!("{other:?} is no row of s"),
        };
        let contents =
            outcome.solutions().iter().map(|found| found.tables()[0].rows().map(bit).sum());
        Ok(contents.sorted().collect())
    }
}

pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
fn solutions_are_the_contents_that_duckdb_accepts() {
    let database = Connection::open_in_memory().unwrap();
    // In DuckDB 2.0.1 this optimiser gives wrong results over outer joins to empty tables.
    let tables = "SET threads = 1; SET disabled_optimizers = 'statistics_propagation';
        CREATE TABLE content AS SELECT 0 AS bits;
        CREATE VIEW s AS SELECT (1 + n % 2)::INTEGER AS x, (1 + n // 2)::INTEGER AS y
        FROM range(6) t(n), content WHERE (bits >> n) & 1 = 1";
    database.execute_batch(tables).unwrap();
    let (first, count) = (setting("GROUNDSEL_SEED", 0), setting("GROUNDSEL_CASES", 60));
    let (mut compared, mut failures) = (0, 0);
    for seed in first..first + count {
        let case = Case::new(seed);
        // DuckDB lacks some correlated subqueries, and such a case has no meaning to compare with.
        let expected =
            case.expected(&database).inspect_err(|error| println!("seed {seed}: {error}"));
        let Ok(expected) = expected else { continue };
        compared += 1;

        let found = case.found();
        if !found.as_ref().is_ok_and(|found| found.iter().eq(&expected)) {
            failures += 1;
            println!(
                "seed {seed}\n{}\nexpected {expected:?}\nfound {found:?}\n",
                case.specification()
            );
        }
    }
    println!("{compared} of {count} cases compared");
    assert_eq!(failures, 0);
    assert!(compared * 10 >= count * 9);
}
