//! Warns of each term that has no value where nothing guards it, with one binding that shows it.

use itertools::Itertools;

use super::Grounder;
use crate::diagnostic::{Error, ErrorKind, Result, Warning};
use crate::logic::{SymbolId, TermKind};
use crate::rewrite::approximate::{Approximation, Side};
use crate::rewrite::estimate;
use crate::rewrite::form::{Expr, Form, Given, Var};
use crate::rewrite::valueless::{Suspect, suspects};
use crate::sql;

/// A warning is not worth a query over more rows than this, nor more queries than this.
pub(super) const MOST_WORK: f64 = 1e7;
pub(super) const MOST_QUERIES: usize = 100;

impl Grounder<'_> {
    pub(super) fn warn_of_valueless_terms(&mut self, warnings: &mut Vec<Warning>) -> Result<()> {
        let atom = |symbol: SymbolId, of: &[Expr], side: Side| {
            self.bounds.atom(&self.signature, symbol, of, side)
        };
        let bounds = Approximation::new(&atom, &self.options.passes);
        let sentences = self.specification.sentences.iter();
        let found: Vec<(Suspect, (Form<Given>, Vec<Var>))> = sentences
            .flat_map(|sentence| suspects(&sentence.formula, &self.signature, &self.options.passes))
            .map(|suspect| (suspect.condition(self.lowering(), &self.signature, &bounds), suspect))
            .filter(|((condition, _), _)| {
                condition.as_truth() != Some(false) && estimate::work(condition) <= MOST_WORK
            })
            .map(|(condition, suspect)| (suspect, condition))
            .take(MOST_QUERIES)
            .collect();
        for (suspect, (condition, variables)) in found {
            match self.binding(&condition, &variables) {
                Ok(binding) => warnings.extend(binding.map(|binding| warning(&suspect, &binding))),
                // What fails here fails again when it is grounded, if it matters.
                Err(error) if error.kind() == ErrorKind::Failure => {}
                Err(stopped) => return Err(stopped),
            }
        }
        Ok(())
    }

    /// The first values of the variables that meet a condition, as `x = 1`.
    pub(super) fn binding(
        &mut self,
        condition: &Form<Given>,
        variables: &[Var],
    ) -> Result<Option<Vec<String>>> {
        let rows = self.set(condition, variables)?;
        if rows.rows == 0.0 {
            return Ok(None);
        }
        let workspace = self.executor.workspace;
        let codes = workspace.integers(&sql::symbol::first_of(&rows.table))?.concat();
        let pair = |(variable, code): (&Var, i64)| {
            Ok(format!(
                "{} = {}",
                variable.variable.name,
                workspace.spell(&variable.encoding, code)?
            ))
        };
        variables.iter().zip(codes).map(pair).try_collect().map(Some)
    }
}

fn warning(suspect: &Suspect, binding: &[String]) -> Warning {
    let cause = match suspect.term.kind {
        TermKind::Apply(..) => "its arguments are outside the function's domain",
        TermKind::Aggregate(..) => "its set is empty",
        _ => "its divisor is zero",
    };
    let when =
        if binding.is_empty() { String::new() } else { format!(" when {}", binding.join(", ")) };
    Error::specification(format!("this term has no value{when}"))
        .at(&suspect.term.span, cause)
        .hint("the atom around it is then false; if that is not meant, add a condition that excludes the case")
        .into_warning()
}
