//! Statements about the database as a whole.

use super::text;

/// Puts a new database in memory in the place of the one in use.
pub(crate) const EMPTY: &str = "ATTACH ':memory:' AS idle; USE idle; DETACH memory; \
    ATTACH ':memory:' AS memory; USE memory; DETACH idle";

pub(crate) fn spill_into(folder: &str) -> String {
    format!("USE memory; SET temp_directory = {}", text(folder))
}
