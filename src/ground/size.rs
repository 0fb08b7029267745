//! Refuses a step that cannot fit, before it fills memory or disk. An estimate only raises the
//! question. The rows are then counted, without being stored, and that decides.

use itertools::Itertools;

use crate::algebra::{Operation, Step};
use crate::diagnostic::{Error, Result};
use crate::rewrite::form::FormKind;
use crate::sql;

/// The most rows in one step, and the most atoms. A solver numbers its variables in 31 bits.
pub(super) const MOST_ROWS: u64 = 1_000_000_000;

/// `count` runs a query that gives one number.
pub(super) fn check(step: &Step, count: impl Fn(&str) -> Result<i64>) -> Result<()> {
    let limit = MOST_ROWS + 1;
    if let Operation::Series(join) = &*step.operation {
        if count(&sql::step::series_length(join, limit))?.cast_unsigned() < limit {
            return Ok(());
        }
        let variable = &step.keys[step.keys.len() - 1].variable;
        return Err(Error::specification(format!(
            "this ranges over more than {MOST_ROWS} numbers"
        ))
        .at(&variable.span, "")
        .hint("give it narrower bounds, or count in a larger unit"));
    }
    if step.estimate <= MOST_ROWS as f64 {
        return Ok(());
    }
    for (join, guard) in step.operation.joins().into_iter().zip(&step.guards) {
        let stored = match *step.operation {
            Operation::Set(_) => !join.projects,
            Operation::Summary(..) => false,
            Operation::Clauses(_) => !join.literals.is_empty(),
            _ => true,
        };
        if !stored || count(&sql::step::count_up_to(join, limit))?.cast_unsigned() < limit {
            continue;
        }
        let mut bare = guard.iter().filter_map(|atom| match atom.kind() {
            FormKind::Member(domain, variable) => {
                Some(format!("`{variable}` ({} values)", domain.size))
            }
            _ => None,
        });
        let cause = match bare.join(", ") {
            none if none.is_empty() => format!("its guard is {}", guard.iter().format(" & ")),
            variables => format!("nothing but a type guards {variables}"),
        };
        let size = step.estimate;
        return Err(Error::specification(format!("this would ground to about {size:.0e} rows, which cannot fit"))
            .hint(cause)
            .hint("add a condition on given symbols, or a sentence such as `!x, y: chosen(x, y) => edge(x, y).`"));
    }
    Ok(())
}
