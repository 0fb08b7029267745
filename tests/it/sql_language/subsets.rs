//! Any subset of the four rows of `item` may be `picked`, and DuckDB tries all sixteen.

use duckdb::Connection;
use groundsel::{Problem, Value};
use itertools::Itertools;

const PICKED: &str = "CREATE VIEW picked AS SELECT * FROM pick JOIN item USING (id);";

pub struct Subsets(Connection);

impl Subsets {
    pub fn new() -> Self {
        let database = Connection::open_in_memory().unwrap();
        let settings = "SET threads = 1; SET disabled_optimizers = 'statistics_propagation';
            CREATE TABLE pick (id INTEGER); CREATE TABLE item (id INTEGER);";
        database.execute_batch(&format!("{settings} {PICKED}")).unwrap();
        Self(database)
    }

    /// `item` is the columns and the query of a view, with the ids 1 to 4.
    pub fn specification(item: &str, assertion: &str) -> String {
        format!(
            "CREATE VIEW item {item};\nCREATE TABLE pick (id INTEGER REFERENCES item (id));\n\
             {PICKED}\nCREATE ASSERTION a CHECK ({assertion});"
        )
    }

    /// The solutions of `assertion` are the subsets on which DuckDB does not find `meaning` false.
    /// Gives their number.
    #[track_caller]
    pub fn agree(&self, item: &str, assertion: &str, meaning: &str) -> usize {
        let rows = format!("CREATE OR REPLACE TABLE item AS WITH own {item}) FROM own");
        let rows = rows.replacen(" AS VALUES", " AS (VALUES", 1);
        self.0.execute_batch(&format!("{rows}; DELETE FROM pick")).unwrap();
        let query = format!("SELECT ({meaning}) IS NOT FALSE");
        let accepts = |bits: &i64| {
            let ids = format!("SELECT n + 1 FROM range(4) t(n) WHERE ({bits} >> n) & 1 = 1");
            self.0.execute_batch(&format!("DELETE FROM pick; INSERT INTO pick {ids}")).unwrap();
            self.0.query_row(&query, [], |row| row.get(0)).expect(&query)
        };
        let expected = (0..16).filter(accepts).collect_vec();

        let text = Self::specification(item, assertion);
        let outcome = Problem::from_text(&text).threads(1).models(0).solve();
        let outcome = outcome.unwrap_or_else(|error| panic!("{text}\n{error}"));
        let bit = |row: &[Value]| match row {
            [Value::Int(id)] => 1 << (id - 1),
            other => panic!("{other:?} is no row of pick"),
        };
        let found =
            outcome.solutions().iter().map(|one| one.tables()[0].rows().map(bit).sum::<i64>());
        assert_eq!(found.sorted().collect_vec(), expected, "{text}");
        expected.len()
    }
}
