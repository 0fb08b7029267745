//! How the SQL front end reaches the data.

use super::{Bag, BagId, Recipe};
use crate::diagnostic::Result;

/// The DATA sources, as the SQL front end sees them.
pub(crate) trait Database {
    fn table_names(&self) -> Vec<String>;

    fn table(&mut self, name: &str) -> Result<Option<BagId>>;

    /// The names of the tables that a query reads.
    fn reads(&mut self, query: &str) -> Result<Vec<String>>;

    /// Fails if DuckDB would not run it.
    fn check(&mut self, recipe: &Recipe) -> Result<()>;

    /// Each recipe is run once.
    fn compute(&mut self, recipe: Recipe) -> Result<BagId>;

    fn bag(&self, id: BagId) -> &Bag;

    /// Notes the primary key that a specification declares for a bag.
    fn set_key(&mut self, id: BagId, key: Vec<usize>);

    /// Whether two rows agree on all these fields.
    fn repeats(&mut self, id: BagId, fields: &[usize]) -> Result<bool>;
}
