//! Refuses a step that cannot fit, before it fills memory or disk. An estimate only raises the
//! question. The rows are then counted, without being stored, and that decides.

use itertools::Itertools;

use crate::algebra::{Operation, PlannedStep};
use crate::diagnostic::{Error, Result};
use crate::passes::{Cutoff, Passes};
use crate::rewrite::form::FormKind;
use crate::sql::{self, Dialect};

/// The most rows in one step, and the most atoms. A solver numbers its variables in 31 bits.
pub(super) const MOST_ROWS: u64 = 1_000_000_000;

/// The rows of a step are counted first if its estimate is above this.
const SUSPECT: Cutoff<f64> = Cutoff { name: "counted first", usual: MOST_ROWS as f64, low: 0.0 };

/// `count` runs a query that gives one number.
pub(super) fn check(
    step: &PlannedStep,
    dialect: &Dialect,
    passes: &Passes,
    count: impl Fn(&str) -> Result<i64>,
) -> Result<()> {
    let limit = MOST_ROWS + 1;
    if let Operation::Series(join) = &*step.operation {
        if count(&sql::step::series_length(dialect, join, limit))?.cast_unsigned() < limit {
            return Ok(());
        }
        let variable = &step.keys[step.keys.len() - 1].variable;
        return Err(Error::too_large(format!("this ranges over more than {MOST_ROWS} numbers"))
            .at(&variable.span, "")
            .hint("give it narrower bounds, or count in a larger unit"));
    }
    if step.estimate <= passes.cutoff(SUSPECT) {
        return Ok(());
    }
    for (join, guard) in step.operation.joins().into_iter().zip(&step.guards) {
        let stored = match *step.operation {
            Operation::Set(_) => !join.projects,
            Operation::Summary(..) => false,
            Operation::Clauses(_) => !join.literals.is_empty(),
            _ => true,
        };
        if !stored || count(&sql::step::count_up_to(dialect, join, limit))?.cast_unsigned() < limit
        {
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
        return Err(Error::too_large(format!("this would ground to about {size:.0e} rows, which cannot fit"))
            .hint(cause)
            .hint("add a condition on given symbols, or a sentence such as `!x, y: chosen(x, y) => edge(x, y).`"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::testing::Sample;
    use crate::diagnostic::ErrorCode;

    #[test]
    fn a_range_of_too_many_numbers_is_refused_before_it_is_listed() {
        let sample = Sample::new("", "?n in Int: 0 < n < 9000000000 & n % 7 = 3.", "");
        let error = sample.ground(&Default::default()).unwrap_err();
        assert_eq!(error.code(), ErrorCode::TooLarge);
        assert_eq!(error.message(), "this ranges over more than 1000000000 numbers");
    }
}
