//! The tables that belong to a symbol: its atoms, its fixpoint, and its successor relation.

use std::ops::Range;

use itertools::Itertools;

use super::dialect::Dialect;
use super::relations::{all_of, create_table, first_row};
use super::step::{names, with};
use crate::catalogue::TableName;

fn items(width: usize, last: String) -> String {
    names('a', width).into_iter().chain([last]).join(", ")
}

/// The possible tuples in order, those that are certain last.
pub(crate) fn sorted_tuples(
    possible: &TableName,
    certain: Option<&TableName>,
    width: usize,
) -> String {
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

pub(crate) fn count_uncertain(sorted: &TableName) -> String {
    format!("SELECT count(*) FROM {sorted} WHERE NOT certain")
}

/// The sorted tuples, with an id in one more column.
pub(crate) fn numbered(sorted: &TableName, width: usize, first: i64) -> String {
    let id = format!("CASE WHEN certain THEN 1 ELSE {first} + rowid END AS a{width}");
    format!("SELECT {} FROM {sorted}", items(width, id))
}

/// The atoms of a table as the store lists them. With no `ids`, all are true.
pub(crate) fn atoms(table: &TableName, width: usize, ids: bool) -> String {
    let id = if ids { format!("a{width}") } else { "CAST(1 AS BIGINT)".to_owned() };
    format!("SELECT {} FROM {table}", items(width, format!("{id} AS id")))
}

/// The atoms of a grid, for the least code and the size of each column.
pub(crate) fn grid_atoms(dialect: &Dialect, ids: &Range<i64>, columns: &[(i64, i64)]) -> String {
    let mut stride = 1;
    let mut items = vec!["id".to_owned()];
    for (at, (min, size)) in columns.iter().enumerate().rev() {
        let (size, divide) = (*size.max(&1), dialect.divide);
        items
            .insert(0, format!("{min} + (id - {}) {divide} {stride} % {size} AS a{at}", ids.start));
        stride = i64::saturating_mul(stride, size);
    }
    let series = (dialect.series)(&ids.start.to_string(), &(ids.end - 1).to_string());
    format!("SELECT {} FROM {series} t(id)", items.join(", "))
}

/// The tuples of a split symbol as the store lists them, with the id of an integer variable in each
/// column that is a number. `rest` has the atoms for the other columns. With none, there is one
/// number, and a certain tuple for each of its variables.
pub(crate) fn assembled(
    width: usize,
    key: &[usize],
    numbers: &[(usize, &str)],
    rest: Option<&str>,
) -> String {
    let own = |column: usize| column - numbers.iter().filter(|(at, _)| *at < column).count();
    let cell = |column: usize| match numbers.iter().position(|(at, _)| *at == column) {
        Some(number) => format!("n{number}.id AS a{column}"),
        None if rest.is_none() => format!("n0.a{column}"),
        None => format!("r.a{} AS a{column}", own(column)),
    };
    let cells = (0..width).map(cell).join(", ");
    let Some(rest) = rest else {
        return format!("SELECT {cells}, CAST(1 AS BIGINT) AS id FROM ({}) n0", numbers[0].1);
    };
    let joins = numbers.iter().enumerate().map(|(number, (_, variables))| {
        let same = (key.iter().enumerate())
            .map(|(at, &column)| format!(" AND n{number}.a{at} = r.a{}", own(column)));
        format!("\nJOIN ({variables}) n{number} ON true{}", same.format(""))
    });
    format!("SELECT {cells}, r.id FROM ({rest}) r{}", joins.format(""))
}

/// Each defined atom that has a body, and that body. Both end their rows of `width` values.
pub(crate) fn rules(heads: &str, bodies: &TableName, width: usize) -> String {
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
    pub base: &'a TableName,
    pub delta: &'a TableName,
    pub total: &'a TableName,
    pub round: String,
}

/// Where a recursive query stops, if it has not ended.
#[derive(Clone, Copy)]
pub(crate) enum RecursionLimit {
    /// It gives this many tuples.
    Tuples(u64),
    /// It fails with [`TOO_MANY_ROUNDS`]. Its rounds may also read the totals so far.
    Rounds(u64),
}

pub(crate) const TOO_MANY_ROUNDS: &str = "too many rounds";

/// The statements that fill each total with its least fixpoint: one that they share, if there are
/// several, and one for each. `inner` are the steps between the deltas and the rounds.
///
/// Several symbols grow in the one table `tagged`, whose first column says whose tuple a row is.
/// Under a limit on rounds, each round adds one more row to it, which has the tag -1 and counts them.
pub(crate) fn fixpoint(
    symbols: &[Growing],
    inner: &[(TableName, String)],
    tagged: &TableName,
    limit: Option<RecursionLimit>,
) -> (Option<String>, Vec<String>) {
    let (limit, rounds) = match limit {
        Some(RecursionLimit::Tuples(rows)) => (format!(" LIMIT {rows}"), None),
        Some(RecursionLimit::Rounds(most)) => (String::new(), Some(most)),
        None => (String::new(), None),
    };
    let recursive = |name: &TableName, base: &str, round: &str| {
        format!(
            "WITH RECURSIVE {name} AS (\n({base})\nUNION (\n{round}))\nSELECT * FROM {name}{limit}"
        )
    };
    if let ([only], None) = (symbols, rounds) {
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
    let owns = |schema: &'static str| {
        symbols.iter().enumerate().map(move |(tag, symbol)| {
            let columns = names('a', symbol.width).join(", ");
            (symbol, format!("SELECT {columns} FROM {schema}{tagged} WHERE tag = {tag}"))
        })
    };
    let mut steps = owns("").map(|(symbol, rows)| (symbol.delta.clone(), rows)).collect_vec();
    let (mut base, mut round) = (all(&|own| all_of(own.base)), all(&|own| own.round.clone()));
    if let Some(most) = rounds {
        steps.extend(owns("recurring.").map(|(symbol, rows)| (symbol.total.clone(), rows)));
        let (padding, done) = (", 0".repeat(widest - 1), "max(a0) FILTER (WHERE tag = -1)");
        base += &format!("\nUNION ALL\nSELECT -1, 0{padding}");
        round += &format!(
            "\nUNION ALL\nSELECT -1, CASE WHEN {done} < {most} THEN {done} + 1 \
             ELSE error('{TOO_MANY_ROUNDS}') END{padding} FROM {tagged} HAVING count(*) > 1"
        );
    }
    steps.extend_from_slice(inner);
    (
        Some(create_table(tagged, &recursive(tagged, &base, &with(&steps, &round)))),
        owns("").map(|(symbol, rows)| create_table(symbol.total, &rows)).collect(),
    )
}

/// How many tuples differ outside the flagged columns, then the least and greatest in each of those.
pub(crate) fn records(table: &TableName, flagged: &[bool]) -> String {
    let (counters, others): (Vec<_>, Vec<_>) =
        names('a', flagged.len()).into_iter().zip(flagged).partition(|(_, flag)| **flag);
    let others = others.iter().map(|(name, _)| format!(", {name}")).join("");
    let ends =
        counters.iter().map(|(a, _)| format!(", coalesce(min({a}), 0), coalesce(max({a}), 0)"));
    format!("SELECT count(DISTINCT row(0{others})){} FROM {table}", ends.format(""))
}

pub(crate) fn append(table: &TableName, rows: &TableName) -> String {
    format!("INSERT INTO {table} SELECT * FROM {rows}")
}

pub(crate) fn first_of(table: &TableName) -> String {
    first_row(&all_of(table))
}

pub(crate) fn successors(elements: &TableName) -> String {
    format!("SELECT a0, lead(a0) OVER (ORDER BY a0) AS a1 FROM {elements} QUALIFY a1 IS NOT NULL")
}
