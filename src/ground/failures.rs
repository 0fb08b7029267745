//! Warns of each expression of SQL that fails on a row which no guard removes, with one such row.

use std::collections::HashSet;

use super::Grounder;
use super::valueless::{MOST_QUERIES, MOST_WORK};
use crate::diagnostic::{Error, ErrorKind, Result, Warning};
use crate::rewrite::estimate;
use crate::rewrite::failures::{Exposure, exposures};

impl Grounder<'_> {
    pub(super) fn warn_of_failures(&mut self, warnings: &mut Vec<Warning>) -> Result<()> {
        let specification = self.specification;
        let vocabulary = &specification.vocabulary;
        let sentences = specification.sentences.iter().map(|sentence| &sentence.formula);
        let formulas = sentences.chain(specification.query.iter().map(|query| &query.formula));
        let found: Vec<Exposure> = formulas
            .flat_map(|formula| exposures(formula, &self.signature, || self.lowering()))
            .filter(|exposure| estimate::work(&exposure.condition) <= MOST_WORK)
            .take(MOST_QUERIES)
            .collect();
        let mut warned = HashSet::new();
        for Exposure { failure, condition, variables } in found {
            if warned.contains(&failure) {
                continue;
            }
            let binding = match self.binding(&condition, &variables) {
                Ok(Some(binding)) => binding,
                Err(stopped) if stopped.kind() != ErrorKind::Failure => return Err(stopped),
                _ => continue,
            };
            warned.insert(failure);
            let shown = binding.iter().filter(|pair| !pair.ends_with(" IS NOT NULL = true"));
            let reason = vocabulary.failures[&failure].split(". ").next().unwrap_or_default();
            let warning = Error::new(format!("this fails when {}", itertools::join(shown, ", ")))
                .at(&vocabulary[failure].span, reason)
                .hint("no solution lets such a row through; add a condition that removes it, or write TRY(...) for NULL");
            warnings.push(warning.into_warning());
        }
        Ok(())
    }
}
