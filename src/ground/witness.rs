//! Finds values that meet a given condition, to show in a message.

use itertools::Itertools;

use super::execute::Executor;
use crate::diagnostic::Result;
use crate::rewrite::estimate;
use crate::rewrite::form::{Form, Given, Var};
use crate::sql;

/// A message is not worth a query over more rows than this.
const MOST_WORK: f64 = 1e7;

/// Nor is one kind of message worth more queries than this.
pub(super) const MOST_QUERIES: usize = 100;

pub(super) fn is_affordable(condition: &Form<Given>) -> bool {
    estimate::work(condition) <= MOST_WORK
}

/// The first values of the variables that meet a condition, each as `x = 1`.
pub(super) fn first(
    condition: &Form<Given>,
    variables: &[Var],
    executor: &mut Executor,
) -> Result<Option<Vec<String>>> {
    let (rows, engine) = (executor.set(condition, variables)?, executor.engine);
    if rows.rows == 0.0 {
        return Ok(None);
    }
    let codes = engine.integers(&sql::symbol::first_of(&rows.table))?.concat();
    let pair = |(variable, code): (&Var, i64)| {
        Ok(format!("{} = {}", variable.variable.name, engine.spell(&variable.encoding, code)?))
    };
    variables.iter().zip(codes).map(pair).try_collect().map(Some)
}
