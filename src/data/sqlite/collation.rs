//! How SQLite compares the text of a query's column.
//!
//! SQLite names the collation only of a table's own column, and a view may say `COLLATE`. So it is
//! given a few texts to compare under the column's collation. One that a program has added is never
//! stood in for: SQLite then refuses every comparison that needs it.

use rusqlite::{Connection, Statement};

use super::connection::missing_collation;
use super::statements;
use crate::catalogue::{Collation, Equates};

/// `statement` is `query`, prepared.
pub(super) fn of(
    connection: &Connection,
    (query, statement): (&str, &Statement),
    column: usize,
) -> Option<Collation> {
    let probe = statements::distinct_samples(query, statement.column_count(), column);
    let name = match connection.query_row(&probe, [], |row| row.get(0)) {
        Ok(statements::SAMPLES_WITHOUT_CASE) => "NOCASE".to_owned(),
        Ok(statements::SAMPLES_WITHOUT_SPACES) => "RTRIM".to_owned(),
        Ok(_) => return None,
        // The collation that is missing may be another column's.
        Err(error) => match statement.column_metadata(column).ok().flatten() {
            Some((_, _, _, _, name, ..)) => name?.to_string_lossy().into_owned(),
            None => missing_collation(&error)?.to_owned(),
        },
    };
    let equates = match name.to_ascii_uppercase().as_str() {
        "BINARY" => return None,
        "NOCASE" => Equates::AsciiCase,
        "RTRIM" => Equates::TrailingSpaces,
        _ => Equates::Unknown,
    };
    Some(Collation { name, equates })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_collation_is_found_through_a_view_and_an_unknown_one_is_named() {
        let connection = Connection::open_in_memory().unwrap();
        connection.create_collation("backwards", |a, b| b.cmp(a)).unwrap();
        let tables = "CREATE TABLE t (a COLLATE nocase, b COLLATE RTRIM, c);
            CREATE VIEW v AS SELECT *, c COLLATE NOCASE, a COLLATE BINARY, a || '' FROM t ORDER BY 1;
            CREATE TABLE u (a COLLATE backwards, b COLLATE NOCASE, c)";
        connection.execute_batch(tables).unwrap();
        connection.remove_collation("backwards").unwrap();
        let names = |query| {
            let statement = connection.prepare(query).unwrap();
            let name = |at| of(&connection, (query, &statement), at).map(|it| it.name);
            (0..statement.column_count()).map(|at| name(at).unwrap_or_default()).collect::<Vec<_>>()
        };
        assert_eq!(names("SELECT * FROM v"), ["NOCASE", "RTRIM", "", "NOCASE", "", ""]);
        assert_eq!(names("SELECT * FROM u"), ["backwards", "NOCASE", ""]);
        assert_eq!(names("SELECT c COLLATE backwards FROM u"), ["backwards"]);
    }
}
