//! The tables that belong to a symbol: its atoms, its fixpoint, and its successor relation.

use std::ops::Range;

use itertools::Itertools;

use super::dialect::DIALECT;
use super::relations::{all_of, create_table, first_row};
use super::step::{names, with};
use crate::catalogue::Table;

fn items(width: usize, last: String) -> String {
    names('a', width).into_iter().chain([last]).join(", ")
}

/// The possible tuples in order, those that are certain last.
pub(crate) fn sorted_tuples(possible: &Table, certain: Option<&Table>, width: usize) -> String {
    let columns = (0..width).map(|at| format!(", p.a{at}")).join("");
    let Some(certain) = certain else {
        return format!("SELECT false AS certain{columns} FROM {possible} p ORDER BY ALL");
    };
    let same = (0..width).map(|at| format!(" AND c.a{at} = p.a{at}")).join("");
    format!(
        "SELECT c.found IS NOT NULL AS certain{columns}\n\
         FROM {possible} p LEFT JOIN (SELECT *, 1 AS found FROM {certain}) c ON true{same}\n\
         ORDER BY ALL"
    )
}

pub(crate) fn count_uncertain(sorted: &Table) -> String {
    format!("SELECT count(*) FROM {sorted} WHERE NOT certain")
}

/// The sorted tuples, with an id in one more column.
pub(crate) fn numbered(sorted: &Table, width: usize, first: i64) -> String {
    let id = format!("CASE WHEN certain THEN 1 ELSE {first} + rowid END AS a{width}");
    format!("SELECT {} FROM {sorted}", items(width, id))
}

/// The atoms of a table as the store lists them. With no `ids`, all are true.
pub(crate) fn atoms(table: &Table, width: usize, ids: bool) -> String {
    let id = if ids { format!("a{width}") } else { "CAST(1 AS BIGINT)".to_owned() };
    format!("SELECT {} FROM {table}", items(width, format!("{id} AS id")))
}

/// The atoms of a grid, for the least code and the size of each column.
pub(crate) fn grid_atoms(ids: &Range<i64>, columns: &[(i64, i64)]) -> String {
    let mut stride = 1;
    let mut items = vec!["id".to_owned()];
    for (at, (min, size)) in columns.iter().enumerate().rev() {
        let (size, divide) = (*size.max(&1), DIALECT.divide);
        items
            .insert(0, format!("{min} + (id - {}) {divide} {stride} % {size} AS a{at}", ids.start));
        stride = i64::saturating_mul(stride, size);
    }
    let series = (DIALECT.series)(&ids.start.to_string(), &(ids.end - 1).to_string());
    format!("SELECT {} FROM {series} t(id)", items.join(", "))
}

/// Each defined atom that has a body, and that body. Both end their rows of `width` values.
pub(crate) fn rules(heads: &str, bodies: &Table, width: usize) -> String {
    let same = (0..width).map(|at| format!(" AND h.a{at} = b.a{at}")).join("");
    format!(
        "SELECT h.id AS head, b.a{width} AS body FROM ({heads}) h JOIN {bodies} b ON true{same}"
    )
}

pub(crate) fn all_rules(rules: &[String]) -> String {
    format!("SELECT * FROM ({}) ORDER BY ALL", rules.join("\nUNION ALL\n"))
}

/// One symbol of a linear recursion. `round` reads the newest tuples, which are named `delta`.
pub(crate) struct Growing<'a> {
    pub width: usize,
    pub base: &'a Table,
    pub delta: &'a Table,
    pub total: &'a Table,
    pub round: String,
}

/// The statements that fill each total with its least fixpoint: one that they share, if there are
/// several, and one for each. `inner` are the steps between the deltas and the rounds.
///
/// Several symbols grow in the one table `tagged`, whose first column says whose tuple a row is.
pub(crate) fn fixpoint(
    symbols: &[Growing],
    inner: &[(Table, String)],
    tagged: &Table,
    limit: Option<u64>,
) -> (Option<String>, Vec<String>) {
    let limit = limit.map(|rows| format!(" LIMIT {rows}")).unwrap_or_default();
    let recursive = |name: &Table, base: &str, round: &str| {
        format!(
            "WITH RECURSIVE {name} AS (\n({base})\nUNION (\n{round}))\nSELECT * FROM {name}{limit}"
        )
    };
    if let [only] = symbols {
        let query = recursive(only.delta, &all_of(only.base), &with(inner, &only.round));
        return (None, vec![create_table(only.total, &query)]);
    }
    let widest = symbols.iter().map(|symbol| symbol.width).max().unwrap_or(0);
    let all = |rows: &dyn Fn(&Growing) -> String| {
        let tag = |(tag, symbol): (usize, &Growing)| {
            let padding = (symbol.width..widest).map(|at| format!(", CAST(0 AS BIGINT) AS a{at}"));
            format!("SELECT {tag} AS tag, *{} FROM ({})", padding.format(""), rows(symbol))
        };
        symbols.iter().enumerate().map(tag).join("\nUNION ALL\n")
    };
    let own = |(tag, symbol): (usize, &Growing)| {
        format!("SELECT {} FROM {tagged} WHERE tag = {tag}", names('a', symbol.width).join(", "))
    };
    let owns = || symbols.iter().zip(symbols.iter().enumerate().map(own));
    let steps = owns().map(|(symbol, rows)| (symbol.delta.clone(), rows)).chain(inner.to_vec());
    let round = with(&steps.collect_vec(), &all(&|symbol| symbol.round.clone()));
    let query = recursive(tagged, &all(&|symbol| all_of(symbol.base)), &round);
    (
        Some(create_table(tagged, &query)),
        owns().map(|(symbol, rows)| create_table(symbol.total, &rows)).collect(),
    )
}

pub(crate) fn append(table: &Table, rows: &Table) -> String {
    format!("INSERT INTO {table} SELECT * FROM {rows}")
}

pub(crate) fn first_of(table: &Table) -> String {
    first_row(&all_of(table))
}

pub(crate) fn successors(elements: &Table) -> String {
    format!("SELECT a0, lead(a0) OVER (ORDER BY a0) AS a1 FROM {elements} QUALIFY a1 IS NOT NULL")
}
