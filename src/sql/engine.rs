//! Statements about the database as a whole.

use super::text;

/// Puts a new database in memory in the place of the one in use.
pub(crate) const EMPTY: &str = "ATTACH ':memory:' AS idle; USE idle; DETACH memory; \
    ATTACH ':memory:' AS memory; USE memory; DETACH idle";

/// The rows of the query that is passed as the parameter. DuckDB plans a prepared statement twice,
/// and planning is most of a small one. Behind a parameter, a query is planned only when it runs.
pub(crate) const ROWS_OF_PARAMETER: &str = "FROM query(?)";

pub(crate) fn spill_into(folder: &str) -> String {
    format!("USE memory; SET temp_directory = {}", text(folder))
}
