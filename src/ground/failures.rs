//! An expression of SQL that fails on a row which no guard removes is an error, as it is in DuckDB.
//!
//! `sqrt(x)` over a column that holds -1 gets "this fails when x = -1", unless a condition such as
//! `x >= 0` stands beside it. A sentence also rules such rows out. That is what holds where the
//! search for one is too costly, and there is then a warning.

use itertools::Itertools;

use super::execute::Executor;
use super::setting::Setting;
use super::witness::{self, MOST_QUERIES};
use crate::diagnostic::{Error, ErrorCode, Result, Warning};
use crate::logic::TypedSpecification;
use crate::rewrite::failures::{Exposure, exposures};

const REMEDY: &str = "add a condition that removes such a row, or write TRY(...) for NULL";

/// Gives a warning for the first expression that was not checked. It reads the specification as it
/// was written, in which the column of a searched table is still a variable.
pub(super) fn check(
    specification: &TypedSpecification,
    setting: &Setting,
    executor: &mut Executor,
) -> Result<Option<Warning>> {
    let Setting { signature, passes, .. } = *setting;
    let vocabulary = &specification.vocabulary;
    if vocabulary.failures.is_empty() {
        return Ok(None);
    }
    let sentences = specification.sentences.iter().map(|sentence| &sentence.formula);
    let formulas = sentences.chain(specification.query.iter().map(|query| &query.formula));
    let found =
        formulas.flat_map(|formula| exposures(formula, signature, passes, || setting.lowering()));
    let mut unchecked = None;
    for (count, Exposure { failure, condition, variables }) in found.enumerate() {
        let reason = vocabulary.failures[&failure].split(". ").next().unwrap_or_default();
        let fails = |text: String| {
            Error::new(ErrorCode::Evaluation, text).at(&vocabulary[failure].span, reason)
        };
        if count >= MOST_QUERIES || !witness::is_affordable(&condition) {
            let text = "this fails for some values, and no solution lets them reach it";
            unchecked.get_or_insert_with(|| fails(text.to_owned()));
        } else if let Some(binding) = witness::first(&condition, &variables, executor)? {
            let mut shown = binding.iter().filter(|pair| !pair.ends_with(" IS NOT NULL = true"));
            return Err(fails(format!("this fails when {}", shown.join(", "))).hint(REMEDY));
        }
    }
    Ok(unchecked.map(Error::into_warning))
}
