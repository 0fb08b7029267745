//! Statements that list, describe and read the tables of a PostgreSQL database.

use itertools::Itertools;

use super::sources::subquery;

pub(crate) const TABLES: &str = include_str!("../../sql/sources/postgres_tables.sql");
pub(crate) const KEY: &str = include_str!("../../sql/sources/postgres_key.sql");
pub(crate) const EFFECTS: &str = include_str!("../../sql/sources/postgres_effects.sql");
pub(crate) const TYPE_NAME: &str = "SELECT format_type($1, $2)";
/// One snapshot, in which values print exactly and a quote has one meaning.
pub(crate) const SNAPSHOT: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; \
    SET LOCAL DateStyle = ISO; SET LOCAL extra_float_digits = 3; \
    SET LOCAL standard_conforming_strings = on";

/// Sends a query's rows as CSV in which only `\N` is NULL. The columns marked are sent as text.
pub(crate) fn copy_out(query: &str, as_text: &[bool]) -> String {
    let names = (0..as_text.len()).map(|i| format!("a{i}")).collect_vec();
    let pairs = || names.iter().zip(as_text);
    let columns =
        pairs().map(|(name, &text)| if text { format!("{name}::text") } else { name.clone() });
    let quoted = pairs().filter(|(_, text)| **text).map(|(name, _)| name).join(", ");
    format!(
        "COPY (SELECT {} FROM {} t({})) TO STDOUT (FORMAT csv, NULL '\\N'{})",
        columns.format(", "),
        subquery(query),
        names.join(", "),
        if quoted.is_empty() { quoted } else { format!(", FORCE_QUOTE ({quoted})") }
    )
}
