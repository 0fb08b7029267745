//! An expression of SQL that fails on a row which no guard removes is an error, as it is in DuckDB.
//!
//! A sentence also rules such rows out. That is what holds where the search for one is too costly.

use super::Grounder;
use super::valueless::{MOST_QUERIES, MOST_WORK};
use crate::diagnostic::{Error, Result, Warning};
use crate::rewrite::estimate;
use crate::rewrite::failures::{Exposure, exposures};

const REMEDY: &str = "add a condition that removes such a row, or write TRY(...) for NULL";

impl Grounder<'_> {
    pub(super) fn check_failures(&mut self, warnings: &mut Vec<Warning>) -> Result<()> {
        let specification = self.specification;
        let vocabulary = &specification.vocabulary;
        let sentences = specification.sentences.iter().map(|sentence| &sentence.formula);
        let formulas = sentences.chain(specification.query.iter().map(|query| &query.formula));
        let found: Vec<Exposure> = formulas
            .flat_map(|formula| {
                exposures(formula, &self.signature, &self.options.passes, || self.lowering())
            })
            .collect();
        let mut unchecked = None;
        for (count, Exposure { failure, condition, variables }) in found.into_iter().enumerate() {
            let reason = vocabulary.failures[&failure].split(". ").next().unwrap_or_default();
            let fails =
                |text: String| Error::specification(text).at(&vocabulary[failure].span, reason);
            if count >= MOST_QUERIES || estimate::work(&condition) > MOST_WORK {
                let text = "this fails for some values, and no solution lets them reach it";
                unchecked.get_or_insert_with(|| fails(text.to_owned()));
            } else if let Some(binding) = self.binding(&condition, &variables)? {
                let shown = binding.iter().filter(|pair| !pair.ends_with(" IS NOT NULL = true"));
                let text = format!("this fails when {}", itertools::join(shown, ", "));
                return Err(fails(text).hint(REMEDY));
            }
        }
        warnings.extend(unchecked.map(Error::into_warning));
        Ok(())
    }
}
