//! Warns of each term that has no value where nothing guards it, with one binding that shows it.
//!
//! `!x: 6 / x > 1` gets "this term has no value when x = 0", and `!x: x > 0 => 6 / x > 1` gets
//! nothing. It only reads, so the grounding is the same with or without it.

use itertools::Itertools;

use super::execute::Executor;
use super::fallback::{self, UNGUARDED_OR_OUTGROWN};
use super::setting::Setting;
use super::witness::{self, MOST_QUERIES};
use crate::diagnostic::{Error, Result, Warning};
use crate::logic::{SymbolId, TermKind};
use crate::rewrite::approximate::{Approximation, Side};
use crate::rewrite::bounds::Bounds;
use crate::rewrite::form::Expr;
use crate::rewrite::valueless::{Suspect, suspects};

/// Adds each warning as it is found, so that a run which is stopped keeps those so far.
pub(super) fn warn(
    setting: &Setting,
    bounds: &Bounds,
    executor: &mut Executor,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let Setting { specification, signature, passes, .. } = *setting;
    if specification.has_nulls {
        return Ok(());
    }
    let atom = |symbol: SymbolId, of: &[Expr], side: Side| bounds.atom(signature, symbol, of, side);
    let bounds = Approximation::new(&atom, passes);
    let found = (specification.sentences.iter())
        .flat_map(|sentence| suspects(&sentence.formula, signature))
        // No table says which values a number that is kept whole can have.
        .filter(|suspect| !suspect.has_whole_operand(&setting.lowering()))
        .map(|suspect| (suspect.condition(setting.lowering(), signature, &bounds), suspect))
        .filter(|((form, _), _)| form.as_truth() != Some(false) && witness::is_affordable(form))
        .take(MOST_QUERIES)
        .collect_vec();
    for ((condition, variables), suspect) in found {
        // What fails here fails again when it is grounded, if it matters.
        let binding = witness::first(&condition, &variables, executor);
        let instead = "did not check whether a term has a value";
        let binding = fallback::attempt(binding, UNGUARDED_OR_OUTGROWN, instead)?.flatten();
        warnings.extend(binding.map(|binding| warning(&suspect, &binding)));
    }
    Ok(())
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

#[cfg(test)]
mod tests {
    use super::super::testing::Sample;

    fn warnings(theory: &str) -> Vec<String> {
        let (sample, mut warnings) = (Sample::new("type T := {0..2}", theory, ""), Vec::new());
        sample.ground_on(sample.engine(), &Default::default(), &mut warnings).unwrap();
        warnings.iter().map(|warning| warning.message().to_owned()).collect()
    }

    #[test]
    fn a_guard_silences_it() {
        assert_eq!(warnings("!x in T: 6 / x > 1."), ["this term has no value when x = 0"]);
        assert_eq!(warnings("!x in T: x > 0 => 6 / x > 1."), [""; 0]);
    }
}
