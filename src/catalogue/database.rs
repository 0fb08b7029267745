//! How the SQL front end reaches the data.

use super::{Bag, BagId, Recipe};
use crate::diagnostic::Result;

/// One statement or constraint of a specification. Each `String` of SQL is as the user wrote it.
pub(crate) enum Outlined {
    /// Its columns have a name and a type. It is `sought` even if the data have it.
    Table {
        name: String,
        columns: Vec<(String, String)>,
        key: Vec<String>,
        sought: bool,
    },
    View {
        name: String,
        columns: Vec<String>,
        query: String,
    },
    Query(String),
    Check {
        table: String,
        condition: String,
    },
    /// Columns that are matched with those of a table. With none named, those are its key.
    Match {
        table: String,
        columns: Vec<String>,
        other: String,
        others: Vec<String>,
    },
}

/// The DATA sources, as the SQL front end sees them.
pub(crate) trait Database {
    /// Learns what will be done with the tables, which decides the types of their columns.
    fn prepare(&mut self, outline: &[Outlined]) -> Result<()>;

    fn table_names(&self) -> Vec<String>;

    fn table(&mut self, name: &str) -> Result<Option<BagId>>;

    /// The names of the tables that a query reads.
    fn reads(&mut self, query: &str) -> Result<Vec<String>>;

    /// Fails if DuckDB would not run it.
    fn check(&mut self, recipe: &Recipe) -> Result<()>;

    /// Each recipe is run once.
    fn compute(&mut self, recipe: Recipe) -> Result<BagId>;

    /// The value of a bag that is one integer.
    fn number(&mut self, id: BagId) -> Result<i64>;

    fn bag(&self, id: BagId) -> &Bag;

    /// Notes the primary key that a specification declares for a bag.
    fn set_key(&mut self, id: BagId, key: Vec<usize>);

    /// Whether two rows agree on all these fields.
    fn repeats(&mut self, id: BagId, fields: &[usize]) -> Result<bool>;
}
