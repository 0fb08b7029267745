//! DuckDB tries every content of the searched table. The solutions must be exactly those contents
//! for which no condition is false.
//!
//! `GROUNDSEL_CASES` sets how many cases are drawn, and `GROUNDSEL_SEED` the first of them.

use duckdb::Connection;
use groundsel::{Problem, Status, Value};
use itertools::Itertools;

use super::generator::Generator;

const VIEWS: &str = "
    CREATE VIEW later (a, b) AS SELECT s.x, h.b FROM s JOIN h ON h.a = s.y UNION ALL SELECT y, x FROM s;
    CREATE VIEW reach AS WITH RECURSIVE r (a, b) AS (
      SELECT a, b FROM h UNION SELECT s.y, r.a FROM r JOIN s ON s.x = r.b) SELECT * FROM r;";

/// A set of rows of `s`, with a bit for each `x` from 1 to 2 and each of up to three `y`.
type Content = u32;

struct Case {
    given: String,
    /// The values that `y` can have, and what its column says of them.
    ys: Vec<i64>,
    column: String,
    key: &'static str,
    check: String,
    assertion: String,
    /// To be minimised.
    objective: Option<String>,
    lowering: Option<u64>,
}

/// The solutions, and the least value of the objective among them.
#[derive(Debug, PartialEq)]
struct Results(Vec<Content>, Option<i64>);

impl Case {
    fn listed(seed: u64) -> Self {
        let mut draw = Generator::new(seed);
        let given = Self::given(&mut draw);
        let greatest = if draw.below(10) == 0 { 3 } else { 2 };
        Self {
            given,
            ys: (1..=greatest).collect(),
            column: format!("INTEGER CHECK (y BETWEEN 1 AND {greatest})"),
            key: draw.pick(&["x, y", "x, y", "x, y", "x", "y"]),
            check: if draw.below(8) == 0 { draw.check() } else { "true".into() },
            assertion: draw.assertion(),
            objective: None,
            lowering: None,
        }
    }

    /// `x` is the key. `y` has a short range and lowered cutoffs, or a range that cannot be listed.
    fn keyed(seed: u64) -> Self {
        let mut draw = Generator::new(seed);
        let (given, wide) = (Self::given(&mut draw), draw.below(3) > 0);
        draw.unlisted = wide;
        let ys = [[1, 2, 3], [1, 2, 40_000], [-3, 0, 2]][if wide { draw.below(3) } else { 0 }];
        let column = match wide {
            true => draw.pick(&[
                "INTEGER",
                "BIGINT",
                "INTEGER CHECK (y >= -3)",
                "INTEGER CHECK (y BETWEEN -3 AND 20000000)",
                "BIGINT CHECK (y <= 40000 * x)",
            ]),
            false => "INTEGER CHECK (y BETWEEN 1 AND 3)",
        };
        let check = if draw.below(8) == 0 { draw.check() } else { "true".into() };
        let check = match wide {
            true => format!("y + 0 IN ({}) AND {check}", ys.iter().join(", ")),
            false => check,
        };
        Self {
            given,
            ys: ys.into(),
            column: column.into(),
            key: "x",
            check,
            assertion: draw.assertion(),
            objective: (draw.below(2) == 0).then(|| draw.objective()),
            lowering: [Some(0), Some(seed), None][draw.below(if wide { 3 } else { 2 })],
        }
    }

    fn given(draw: &mut Generator) -> String {
        let (g, h) = (draw.table(true), draw.table(false));
        format!("CREATE VIEW g (a, b, t) AS {g};\nCREATE VIEW h (a, b) AS {h};")
    }

    fn specification(&self) -> String {
        let Self { given, column, key, check, assertion, objective, .. } = self;
        let texts = || objective.iter().chain([assertion]);
        let has_views = texts().any(|text| text.contains("later") || text.contains("reach"));
        let views = if has_views { VIEWS } else { "" };
        format!(
            "{given}\nCREATE TABLE s (x INTEGER CHECK (x IN (1, 2)), \
             y {column}, PRIMARY KEY ({key}), CHECK ({check}));\
             {views}\nCREATE ASSERTION drawn CHECK ({assertion});"
        )
    }

    fn expected(&self, database: &Connection) -> duckdb::Result<Results> {
        let Self { given, ys, key, check, assertion, objective, .. } = self;
        let views = format!(
            "CREATE VIEW s AS SELECT (1 + n % 2)::INTEGER AS x, {ys:?}[1 + n // 2]::INTEGER AS y
            FROM range(6) t(n), content WHERE (bits >> n) & 1 = 1; {given}{VIEWS}"
        );
        database.execute_batch(&views.replace("CREATE VIEW", "CREATE OR REPLACE VIEW"))?;
        let mut holds = database.prepare(&format!(
            "SELECT ({assertion}) IS NOT FALSE AND NOT EXISTS (FROM s WHERE NOT ({check}))"
        ))?;
        let cost = |term| database.prepare(&format!("SELECT coalesce({term}, 0)::BIGINT"));
        let mut cost = objective.as_ref().map(cost).transpose()?;
        let (mut solutions, mut costs) = (Vec::new(), Vec::<i64>::new());
        // The rows that share a value of the key.
        let rivals: &[Content] = match *key {
            "x" => &[0b01_0101, 0b10_1010],
            "y" => &[0b11, 0b1100, 0b11_0000],
            _ => &[],
        };
        let keyed =
            |content: &Content| rivals.iter().all(|rows| (content & rows).count_ones() <= 1);
        for content in (0..1 << (2 * ys.len())).filter(keyed) {
            database.execute_batch(&format!("UPDATE content SET bits = {content}"))?;
            if holds.query_row([], |row| row.get(0))? {
                solutions.push(content);
                if let Some(cost) = &mut cost {
                    costs.push(cost.query_row([], |row| row.get(0))?);
                }
            }
        }
        Ok(Results(solutions, costs.into_iter().min()))
    }

    fn found(&self) -> groundsel::Result<Results> {
        let problem = Problem::from_text(self.specification()).threads(1);
        let problem = self.lowering.into_iter().fold(problem, Problem::lower_cutoffs);
        let outcome = problem.clone().models(0).solve()?;
        let bit = |row: &[Value]| match row {
            [Value::Int(x), Value::Int(y)] if self.ys.contains(y) => {
                1 << (x - 1 + 2 * self.ys.partition_point(|less| less < y) as i64)
            }
            other => panic!("{other:?} is no row of s in\n{}", self.specification()),
        };
        let contents =
            outcome.solutions().iter().map(|found| found.tables()[0].rows().map(bit).sum());
        let best = self.objective.as_ref().map(|term| problem.minimize(term).solve());
        let least = best.transpose()?.and_then(|best| match best.objective() {
            [Value::Int(least)] if best.status() == Status::Optimal => Some(*least),
            _ => None,
        });
        Ok(Results(contents.sorted().collect(), least))
    }
}

pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
fn solutions_are_the_contents_that_duckdb_accepts() {
    compare(Case::listed);
}

#[test]
fn a_number_that_a_key_determines_has_the_values_that_duckdb_accepts() {
    compare(Case::keyed);
}

fn compare(draw: fn(u64) -> Case) {
    let database = Connection::open_in_memory().unwrap();
    // In DuckDB 2.0.1 this optimiser gives wrong results over outer joins to empty tables.
    let tables = "SET threads = 1; SET disabled_optimizers = 'statistics_propagation';
        CREATE TABLE content AS SELECT 0 AS bits";
    database.execute_batch(tables).unwrap();
    let (first, count) = (setting("GROUNDSEL_SEED", 0), setting("GROUNDSEL_CASES", 60));
    let (mut compared, mut failures) = (0, 0);
    for seed in first..first + count {
        let case = draw(seed);
        // DuckDB lacks some correlated subqueries, and such a case has no meaning to compare with.
        let expected =
            case.expected(&database).inspect_err(|error| println!("seed {seed}: {error}"));
        let Ok(expected) = expected else { continue };
        compared += 1;

        let found = case.found();
        if !found.as_ref().is_ok_and(|found| *found == expected) {
            failures += 1;
            let (text, Case { objective, lowering, .. }) = (case.specification(), case);
            println!("seed {seed}, lowering {lowering:?}\n{text}\nminimising {objective:?}");
            println!("expected {expected:?}\nfound {found:?}\n");
        }
    }
    println!("{compared} of {count} cases compared");
    assert_eq!(failures, 0);
    assert!(compared * 10 >= count * 9);
}
