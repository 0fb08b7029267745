//! Each step of the plan as one statement.
//!
//! A given step fills a table of its own name. A step with formulas fills a sorted layer of the
//! store, where a node's id is the layer's first id plus a row's position. So no id depends on the
//! order in which threads finish. Its answer is a query over that layer, put where it is read.

use itertools::Itertools;

use super::dialect::Dialect;
use super::join::{scalar, select, sorted};
use super::relations;
use crate::algebra::{Join, Operation, PlannedStep, Scalar};
use crate::catalogue::TableName;
use crate::logic::Aggregate;
use crate::passes::Passes;
use crate::rewrite::form::Op;

/// `a0, a1, ...`, with another letter if asked.
pub(super) fn names(letter: char, count: usize) -> Vec<String> {
    (0..count).map(|at| format!("{letter}{at}")).collect()
}

fn named(
    dialect: &Dialect,
    values: &[Scalar],
    names: impl IntoIterator<Item = String>,
) -> Vec<String> {
    values
        .iter()
        .zip(names)
        .map(|(value, name)| format!("{} AS {name}", scalar(dialect, value)))
        .collect()
}

/// A query, after the answers that it reads.
pub(crate) fn with(answers: &[(TableName, String)], query: &str) -> String {
    if answers.is_empty() {
        return query.to_owned();
    }
    let answers = answers.iter().map(|(name, answer)| format!("{name} AS (\n{answer})"));
    format!("WITH {}\n{query}", answers.format(",\n"))
}

/// The rows that a step writes, or for a constraint its clauses.
pub(crate) fn rows(dialect: &Dialect, step: &PlannedStep, passes: &Passes) -> String {
    let keys = step.keys.len();
    match &*step.operation {
        Operation::Values(rows) => relations::listed_rows(keys, rows),
        Operation::Set(joins) => set(dialect, joins, keys),
        Operation::Series(join) => {
            let (low, high) =
                (scalar(dialect, &join.columns[keys - 1]), scalar(dialect, &join.columns[keys]));
            let last = format!("{} AS a{}", (dialect.spread)(&low, &high), keys - 1);
            select(
                dialect,
                join,
                named(dialect, &join.columns, names('a', keys - 1)).into_iter().chain([last]),
            )
        }
        Operation::Summary(kind, joins) => {
            let function = match kind {
                Aggregate::Sum => "sum",
                Aggregate::Min => "min",
                Aggregate::Max => "max",
            };
            let terms = joins.iter().map(|join| {
                select(dialect, join, named(dialect, &join.columns, names('k', keys + 1)))
            });
            grouped(keys, [format!("CAST({function}(k{keys}) AS BIGINT)")], &union_all(terms))
        }
        Operation::Exists(joins) => {
            let terms = joins.iter().map(|join| {
                let keys = named(dialect, &join.columns, names('k', keys));
                select(dialect, join, keys.into_iter().chain(literals(dialect, join, width(joins))))
            });
            format!("SELECT * FROM {}\nORDER BY ALL", union_all(terms))
        }
        Operation::Sum(parts) => sum(dialect, parts, keys, &["weight"]),
        Operation::Number(_, parts) => sum(dialect, parts, keys, &["weight", "number"]),
        Operation::Threshold(_, join) => nodes(dialect, join, keys, ["summed", "low", "high"]),
        Operation::Comparison { join, .. } => nodes(dialect, join, keys, ["low", "high", "number"]),
        Operation::Ladder { join, .. } => {
            let names = names('k', keys - 1).into_iter().chain(["value".to_owned()]);
            let items =
                named(dialect, &join.columns, names).into_iter().chain(literals(dialect, join, 1));
            format!("{}\nORDER BY ALL", select(dialect, join, items))
        }
        Operation::Clauses(join) if join.literals.is_empty() => {
            format!("{}\nLIMIT 1", select(dialect, join, [scalar(dialect, &Scalar::Constant(-1))]))
        }
        Operation::Clauses(join) => {
            sorted(dialect, join, &join.literals.iter().map(negated).collect_vec(), passes)
        }
    }
}

/// The rows of a satisfying set, for a reader that drops repeats itself.
pub(crate) fn rows_with_repeats(dialect: &Dialect, step: &PlannedStep) -> String {
    let rows = |join: &Join| {
        select(dialect, join, named(dialect, &join.columns, names('a', step.keys.len())))
    };
    step.operation.joins().into_iter().map(rows).join("\nUNION ALL\n")
}

/// The literals in a row of a union.
pub(crate) fn width(joins: &[Join]) -> usize {
    joins.iter().map(|join| join.literals.len()).max().unwrap_or(0).max(1)
}

/// How many rows a join has, counted no further than a limit.
pub(crate) fn count_up_to(dialect: &Dialect, join: &Join, limit: u64) -> String {
    format!("SELECT count(*) FROM ({}\nLIMIT {limit})", select(dialect, join, ["1".to_owned()]))
}

/// How many rows a series would have, counted no further than a limit.
pub(crate) fn series_length(dialect: &Dialect, join: &Join, limit: u64) -> String {
    let [low, high] = [2, 1].map(|back| scalar(dialect, &join.columns[join.columns.len() - back]));
    let wide = dialect.wide_integer;
    let total = format!("sum(greatest(CAST({high} AS {wide}) - {low} + 1, 0))");
    select(dialect, join, [format!("CAST(least(coalesce({total}, 0), {limit}) AS BIGINT)")])
}

fn negated(literal: &Scalar) -> Scalar {
    match literal {
        Scalar::Constant(id) => Scalar::Constant(-id),
        Scalar::Binary(Op::Subtract, pair) if pair.0 == Scalar::Constant(0) => pair.1.clone(),
        _ => Scalar::Binary(Op::Subtract, Box::new((Scalar::Constant(0), literal.clone()))),
    }
}

/// `l0`, `l1`, ..., filled up with true.
fn literals(dialect: &Dialect, join: &Join, width: usize) -> Vec<String> {
    let padded = join.literals.iter().cloned().pad_using(width, |_| Scalar::Constant(1));
    named(dialect, &padded.collect_vec(), names('l', width))
}

fn union_all(mut queries: impl Iterator<Item = String>) -> String {
    format!("(\n{})", queries.join("\nUNION ALL\n"))
}

fn set(dialect: &Dialect, joins: &[Join], keys: usize) -> String {
    if keys == 0 {
        let rows = joins
            .iter()
            .map(|join| select(dialect, join, ["CAST(1 AS BIGINT) AS present".to_owned()]));
        return format!("SELECT * FROM {}\nLIMIT 1", union_all(rows));
    }
    let mut rows = joins
        .iter()
        .map(|join| select(dialect, join, named(dialect, &join.columns, names('a', keys))));
    match joins {
        [only] if only.projects => rows.join("").replacen("SELECT", "SELECT DISTINCT", 1),
        _ => rows.join("\nUNION\n"),
    }
}

/// A layer with a node in each row.
fn nodes(dialect: &Dialect, join: &Join, keys: usize, rest: [&str; 3]) -> String {
    let names = names('k', keys).into_iter().chain(rest.map(str::to_owned));
    format!("{}\nORDER BY ALL", select(dialect, join, named(dialect, &join.columns, names)))
}

/// A layer of summands. `last` names the columns of each join that follow its element's.
fn sum(dialect: &Dialect, parts: &[(Join, bool)], keys: usize, last: &[&str]) -> String {
    let variables = |join: &Join| join.columns.len() - keys - last.len();
    let widest = parts.iter().map(|(join, _)| variables(join)).max().unwrap_or(0).max(1);
    let term = |(part, (join, _)): (usize, &(Join, bool))| {
        let (columns, weight) = join.columns.split_at(join.columns.len() - last.len());
        let columns = columns.iter().cloned().pad_using(keys + widest, |_| Scalar::Constant(0));
        let columns =
            named(dialect, &columns.collect_vec(), [names('k', keys), names('e', widest)].concat());
        let weight = named(dialect, weight, last.iter().map(|&name| name.to_owned()));
        let rest = std::iter::once(format!("{part} AS part")).chain(weight);
        select(dialect, join, columns.into_iter().chain(literals(dialect, join, 1)).chain(rest))
    };
    let element = match (parts.len(), widest) {
        (1, 1) => "e0".to_owned(),
        _ => format!("dense_rank() OVER (ORDER BY part, {})", names('e', widest).join(", ")),
    };
    let items = names('k', keys)
        .into_iter()
        .chain([format!("{element} AS element, l0, {}", last.join(", "))]);
    format!(
        "SELECT {} FROM {}\nORDER BY ALL",
        items.format(", "),
        union_all(parts.iter().enumerate().map(term))
    )
}

/// The keys `k0`, `k1`, ... of some rows and then the values, as `a0`, `a1`, ...
fn per_row(keys: usize, values: impl IntoIterator<Item = String>, rows: &str) -> String {
    let items = names('k', keys).into_iter().chain(values).enumerate();
    format!(
        "SELECT {}\nFROM {rows}",
        items.map(|(at, item)| format!("{item} AS a{at}")).format(", ")
    )
}

/// [`per_row`], once for each key that has rows.
fn grouped(keys: usize, values: impl IntoIterator<Item = String>, rows: &str) -> String {
    let groups = match keys {
        0 => "HAVING count(*) > 0".to_owned(),
        _ => format!("GROUP BY {}", names('k', keys).join(", ")),
    };
    format!("{}\n{groups}", per_row(keys, values, rows))
}

/// The answer to a step, from its layer, which has `rows` rows and owns the ids from `first`.
pub(crate) fn answer(
    dialect: &Dialect,
    step: &PlannedStep,
    layer: &TableName,
    first: i64,
    rows: i64,
) -> String {
    let (keys, own) = (step.keys.len(), format!("{first} + rowid"));
    match &*step.operation {
        Operation::Exists(joins) => {
            let literals = names('l', width(joins));
            let open = literals
                .iter()
                .map(|literal| format!("CAST({literal} <> 1 AS INTEGER)"))
                .join(" + ");
            let row = match literals.len() - 1 {
                0 => "l0".to_owned(),
                others => format!(
                    "CASE WHEN {open} > 1 THEN {own} ELSE {} - {others} END",
                    literals.join(" + ")
                ),
            };
            if matches!(&joins[..], [only] if !only.projects) {
                return per_row(keys, [row], &layer.to_string());
            }
            let any = format!(
                "CASE WHEN bool_or(f = 1) THEN 1 WHEN min(f) = max(f) THEN min(f) ELSE {} + min(r) END",
                first + rows
            );
            grouped(keys, [any], &format!("(SELECT *, rowid AS r, {row} AS f FROM {layer})"))
        }
        Operation::Sum(parts) => sum_answer(parts.iter().any(|part| part.1), keys, layer),
        Operation::Number(..) => {
            grouped(keys, [format!("{first} + min(rowid)")], &layer.to_string())
        }
        Operation::Comparison { .. } => per_row(keys, [own], &layer.to_string()),
        Operation::Threshold(..) => {
            let open = format!(
                "low = {} AND high = {}",
                scalar(dialect, &Scalar::Constant(i64::MIN)),
                i64::MAX
            );
            per_row(keys, [format!("CASE WHEN {open} THEN 1 ELSE {own} END")], &layer.to_string())
        }
        _ => per_row(keys - 1, ["value".to_owned(), own], &layer.to_string()),
    }
}

/// Each group's first row, and the least and the most that it can add up to.
fn sum_answer(exclusive: bool, keys: usize, layer: &TableName) -> String {
    let mut items = names('k', keys);
    let elements = if exclusive {
        let groups = items.iter().map(String::as_str).chain(["element"]).join(", ");
        let sure = "max(weight) FILTER (WHERE l0 = 1)";
        format!(
            "(SELECT {groups}, min(rowid) AS r, coalesce({sure}, least(min(weight), 0)) AS low, \
             coalesce({sure}, greatest(max(weight), 0)) AS high FROM {layer} GROUP BY {groups})"
        )
    } else {
        items.push("rowid AS r".to_owned());
        items.push("CASE WHEN l0 = 1 THEN weight ELSE least(weight, 0) END AS low".to_owned());
        items.push("CASE WHEN l0 = 1 THEN weight ELSE greatest(weight, 0) END AS high".to_owned());
        format!("(SELECT {} FROM {layer})", items.join(", "))
    };
    let values = ["min(r)", "CAST(sum(low) AS BIGINT)", "CAST(sum(high) AS BIGINT)"];
    grouped(keys, values.map(str::to_owned), &elements)
}

/// A step's answer as an extended relation: `k0`, `k1`, ... and `formula`, which is true if the
/// step has no ids.
pub(crate) fn extended(dialect: &Dialect, table: &TableName, keys: usize, ids: bool) -> String {
    let formula = if ids { format!("a{keys}") } else { scalar(dialect, &Scalar::Constant(1)) };
    let keys = (0..keys).map(|at| format!("a{at} AS k{at}, "));
    format!("SELECT {}{formula} AS formula FROM {table}", keys.format(""))
}

/// An extended relation with no variables that is false.
pub(crate) fn no_rows() -> String {
    "SELECT CAST(1 AS BIGINT) AS formula WHERE false".to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::testing::{chosen, edge, integer, vertex};
    use crate::algebra::{Planner, QueryPlan};
    use crate::rewrite::form::{Block, Expr, Form};
    use crate::sql::DUCKDB;

    const MADE_UP: Dialect = Dialect {
        anti_join: "LEFT ANTI JOIN",
        nearest_join: "NEAREST JOIN",
        divide: "DIV",
        wide_integer: "DECIMAL(38)",
        series: |low, high| format!("numbers({low} TO {high})"),
        spread: |low, high| format!("explode(sequence({low}, {high}))"),
    };

    /// The statements that forbid `~edge(x, x) & 0 =< n =< x / 2 + 1 & chosen(x)`, in 128 bits.
    fn statements(dialect: &Dialect) -> Vec<String> {
        let (x, n, passes) = (vertex("x"), integer("n"), Passes::default());
        let half = Expr::binary(Op::Divide, x.expr(), Expr::constant(2));
        let conjuncts = vec![
            !&edge(&x, &x),
            Form::at_most(Expr::constant(0), n.expr()),
            Form::at_most(n.expr(), half + Expr::constant(1)),
            chosen(x.expr()),
        ];
        let mut planner = Planner::new(QueryPlan::new(&passes, Default::default(), true), &passes);
        let root = planner.clauses(&Block { variables: vec![x, n], conjuncts }).unwrap();
        let steps = planner.plan.reached(&[root], |_| true);
        steps.iter().map(|id| rows(dialect, planner.plan.step(*id), &passes)).collect()
    }

    #[test]
    fn a_plan_is_spelt_in_the_dialect_that_it_is_given() {
        let spellings = [
            ("ANTI JOIN", "LEFT ANTI JOIN"),
            ("//", "DIV"),
            ("HUGEINT", "DECIMAL(38)"),
            ("generate_series(0, 999)", "numbers(0 TO 999)"),
            ("unnest(generate_series(", "explode(sequence("),
        ];
        let mut translated = statements(&DUCKDB).join(";");
        for (own, other) in spellings {
            assert!(translated.contains(own), "no {own} in {translated}");
            translated = translated.replace(own, other);
        }
        assert_eq!(statements(&MADE_UP).join(";"), translated);
    }
}
