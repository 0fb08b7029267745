//! One join of the plan as SQL. JoinSource `n` has the alias `tn`, and every scalar is a `BIGINT`.

use itertools::Itertools;

use super::dialect::Dialect;
use crate::algebra::{Join, JoinSource, RowTest, Scalar};
use crate::catalogue::TableName;
use crate::logic::Comparison;
use crate::passes::{Cutoff, Pass, Passes};
use crate::rewrite::form::Op;

/// A range with more values than this is joined, not spread over the rows of the rest.
const LONGEST_SPREAD: Cutoff<u64> = Cutoff { name: "longest spread", usual: 10_000, low: 2 };

/// `SELECT` these items from a join.
pub(super) fn select(
    dialect: &Dialect,
    join: &Join,
    items: impl IntoIterator<Item = String>,
) -> String {
    format!("SELECT {}{}", items.into_iter().join(", "), from(dialect, join, None))
}

/// The items, in an order that depends on nothing but the data.
///
/// Sorting is the dearest part of a large join. So a range that only the items read is left out of
/// it, and spread over the sorted rows afterwards, at one addition for each item.
pub(super) fn sorted(dialect: &Dialect, join: &Join, items: &[Scalar], passes: &Passes) -> String {
    let spread = late_range(join, passes.cutoff(LONGEST_SPREAD))
        .filter(|_| join.sources.len() > 1 && passes.has(Pass::Spreading))
        .and_then(|range| {
            let lines: Option<Vec<_>> =
                items.iter().map(|item| line(item, range.0, range.1)).collect();
            Some((range, lines?))
        });
    let Some(((late, low, high), lines)) = spread else {
        return format!(
            "{}\nORDER BY ALL",
            select(dialect, join, items.iter().map(|item| scalar(dialect, item)))
        );
    };
    let starts =
        lines.iter().enumerate().map(|(at, line)| format!("{} AS s{at}", scalar(dialect, &line.0)));
    let items = lines.iter().enumerate().map(|(at, (_, slope))| match slope {
        0 => format!("s{at}"),
        1 => format!("s{at} + n"),
        -1 => format!("s{at} - n"),
        _ => format!("s{at} + n * {slope}"),
    });
    format!(
        "SELECT {}\nFROM (SELECT *, {} AS n FROM (\nSELECT {}{}\nORDER BY ALL))",
        items.format(", "),
        (dialect.spread)("0", &(high - low).to_string()),
        starts.format(", "),
        from(dialect, join, Some(late)),
    )
}

/// If an item is linear in a range: its value at the range's first number, and its slope.
fn line(item: &Scalar, range: usize, first: i64) -> Option<(Scalar, i64)> {
    let mut read = Vec::new();
    item.columns(&mut read);
    match item {
        _ if read.iter().all(|(source, _)| *source != range) => Some((item.clone(), 0)),
        Scalar::Column(..) => Some((Scalar::Constant(first), 1)),
        Scalar::Binary(op, pair) => {
            let (a, b) = (line(&pair.0, range, first)?, line(&pair.1, range, first)?);
            let slope = match (op, &pair.1) {
                (Op::Add, _) => a.1.checked_add(b.1),
                (Op::Subtract, _) => a.1.checked_sub(b.1),
                (Op::Multiply, Scalar::Constant(factor)) => a.1.checked_mul(*factor),
                _ => None,
            };
            Some((Scalar::Binary(*op, Box::new((a.0, b.0))), slope?))
        }
        _ => None,
    }
}

fn late_range(join: &Join, longest: u64) -> Option<(usize, i64, i64)> {
    let mut tested = Vec::new();
    join.filters.iter().for_each(|filter| filter.columns(&mut tested));
    for source in &join.sources {
        if let JoinSource::Outer(_, key) | JoinSource::AtLeast(_, key) | JoinSource::Anti(_, key) =
            source
        {
            key.iter().for_each(|value| value.columns(&mut tested));
        }
    }
    join.sources.iter().enumerate().rev().find_map(|(at, source)| match source {
        JoinSource::Range(low, high) if high.abs_diff(*low) < longest => {
            tested.iter().all(|(source, _)| *source != at).then_some((at, *low, *high))
        }
        _ => None,
    })
}

/// `FROM` and `WHERE`. The inner sources are a product, which the engine orders and joins.
fn from(dialect: &Dialect, join: &Join, without: Option<usize>) -> String {
    let sources = || join.sources.iter().enumerate().filter(|(at, _)| Some(*at) != without);
    let mut inner = sources().filter_map(|(at, source)| match source {
        JoinSource::Range(low, high) => {
            Some(format!("{} t{at}(a0)", (dialect.series)(&low.to_string(), &high.to_string())))
        }
        JoinSource::Inner(table) => Some(format!("{table} t{at}")),
        _ => None,
    });
    let mut text = match inner.join("\n  CROSS JOIN ") {
        none if none.is_empty() => "\nFROM (SELECT 1) one".to_owned(),
        product => format!("\nFROM {product}"),
    };
    for (at, source) in sources() {
        let equal = |key: &[Scalar]| -> Vec<String> {
            key.iter()
                .enumerate()
                .map(|(i, value)| format!("t{at}.a{i} = {}", bare(dialect, value)))
                .collect()
        };
        let (kind, table, on) = match source {
            JoinSource::Range(..) | JoinSource::Inner(_) => continue,
            JoinSource::Outer(table, key) => ("LEFT JOIN", table, equal(key)),
            JoinSource::Anti(table, key) => (dialect.anti_join, table, equal(key)),
            JoinSource::AtLeast(table, key) => {
                let (last, mut read) = (key.len() - 1, Vec::new());
                key[last].columns(&mut read);
                if read.is_empty() {
                    let first = first_from(table, last, &bare(dialect, &key[last]));
                    text += &join_on("LEFT JOIN", &first, at, &equal(&key[..last]));
                    continue;
                }
                let reached = format!("{} <= t{at}.a{last}", bare(dialect, &key[last]));
                (dialect.nearest_join, table, [equal(&key[..last]), vec![reached]].concat())
            }
        };
        text += &join_on(kind, &table.to_string(), at, &on);
    }
    if !join.filters.is_empty() {
        let filters = join.filters.iter().map(|filter| condition(dialect, filter, false));
        text += &format!("\nWHERE {}", filters.format(" AND "));
    }
    text
}

fn join_on(kind: &str, table: &str, alias: usize, on: &[String]) -> String {
    let on = if on.is_empty() { "true".to_owned() } else { on.join(" AND ") };
    format!("\n  {kind} {table} t{alias} ON {on}")
}

/// For each key, the first row whose next column reaches a constant. A nearest join needs a column.
fn first_from(table: &TableName, keys: usize, bound: &str) -> String {
    let groups = (0..keys).map(|at| format!("a{at}")).chain(["true".to_owned()]).join(", ");
    let first = format!("row_number() OVER (PARTITION BY {groups} ORDER BY a{keys}) = 1");
    format!("(SELECT * FROM {table} WHERE a{keys} >= {bound} QUALIFY {first})")
}

/// A bare literal would be a 32-bit integer, and overflow early.
pub(super) fn scalar(dialect: &Dialect, value: &Scalar) -> String {
    match value {
        Scalar::Constant(number) => format!("CAST({number} AS BIGINT)"),
        _ => bare(dialect, value),
    }
}

fn bare(dialect: &Dialect, value: &Scalar) -> String {
    match value {
        Scalar::Column(source, Some(at)) => format!("t{source}.a{at}"),
        Scalar::Column(source, None) => format!("t{source}.present"),
        Scalar::Constant(number) if *number == i64::MIN => scalar(dialect, value),
        Scalar::Constant(number) => number.to_string(),
        Scalar::Null => "CAST(NULL AS BIGINT)".to_owned(),
        Scalar::Binary(op, pair) => binary(dialect, *op, &pair.0, &pair.1),
        Scalar::Wide(a) => format!("CAST({} AS {})", bare(dialect, a), dialect.wide_integer),
        Scalar::Narrow(a) => format!("CAST({} AS BIGINT)", bare(dialect, a)),
        Scalar::Abs(a) => format!("abs({})", scalar(dialect, a)),
        Scalar::Or(a, otherwise) => format!("coalesce({}, {otherwise})", scalar(dialect, a)),
        Scalar::If(parts) => {
            let (test, a, b) = (
                condition(dialect, &parts.0, false),
                scalar(dialect, &parts.1),
                bare(dialect, &parts.2),
            );
            format!("CASE WHEN {test} THEN {a} ELSE {b} END")
        }
    }
}

fn binary(dialect: &Dialect, op: Op, a: &Scalar, b: &Scalar) -> String {
    let a = if matches!(b, Scalar::Constant(_)) { scalar(dialect, a) } else { bare(dialect, a) };
    let (divisor, size) = match b {
        Scalar::Constant(number @ 1..) => (number.to_string(), number.to_string()),
        _ => (
            format!("nullif({}, 0)", scalar(dialect, b)),
            format!("abs(nullif({}, 0))", scalar(dialect, b)),
        ),
    };
    let remainder = || format!("(({a} % {size} + {size}) % {size})");
    let divide = dialect.divide;
    match op {
        Op::Add => format!("({a} + {})", bare(dialect, b)),
        Op::Subtract => format!("({a} - {})", bare(dialect, b)),
        Op::Multiply => format!("({a} * {})", bare(dialect, b)),
        Op::Divide => format!("(({a} - {}) {divide} {divisor})", remainder()),
        Op::Remainder => remainder(),
        Op::DivideExactly => {
            format!("CASE WHEN {a} % {divisor} = 0 THEN {a} {divide} {divisor} END")
        }
    }
}

/// Unless it must be `exact`, a test may be NULL in place of false.
fn condition(dialect: &Dialect, test: &RowTest, exact: bool) -> String {
    match test {
        RowTest::Compare { how, sides: (a, b), partial } => {
            let sign = match how {
                Comparison::Equal => "=",
                Comparison::NotEqual => "<>",
                Comparison::Less => "<",
                Comparison::AtMost => "<=",
                Comparison::Greater => ">",
                Comparison::AtLeast => ">=",
            };
            let text = format!("{} {sign} {}", bare(dialect, a), bare(dialect, b));
            if exact && *partial { format!("coalesce({text}, false)") } else { text }
        }
        RowTest::HasValue(value) => format!("{} IS NOT NULL", bare(dialect, value)),
        RowTest::Not(inner) => format!("NOT ({})", condition(dialect, inner, true)),
        RowTest::And(parts) if parts.is_empty() => "true".to_owned(),
        RowTest::And(parts) => {
            format!(
                "({})",
                parts.iter().map(|part| condition(dialect, part, exact)).format(" AND ")
            )
        }
        RowTest::Iff(pair) => {
            format!(
                "(({}) = ({}))",
                condition(dialect, &pair.0, true),
                condition(dialect, &pair.1, true)
            )
        }
    }
}
