//! A symbol with atoms over all of `Int`, such as a predicate or a recursive function, is
//! *unlimited* until a bound lists its possible tuples.
//! One that stays so has no finite set of atoms, and is refused.

use std::collections::HashSet;

use itertools::Itertools;

use crate::diagnostic::{Error, Result};
use crate::logic::{Role, Sort, SymbolId, TypedSpecification};
use crate::passes::{Cutoff, Passes};
use crate::rewrite::bounds::Bounds;
use crate::rewrite::definition::asserted;
use crate::rewrite::signature::Signature;

pub(super) fn is_unlimited(signature: &Signature, bounds: &Bounds, symbol: SymbolId) -> bool {
    bounds.size(signature, symbol).is_infinite()
}

pub(super) fn symbols(signature: &Signature, bounds: &Bounds) -> Vec<SymbolId> {
    signature.searched().into_iter().filter(|id| is_unlimited(signature, bounds, *id)).collect()
}

/// How much to spend on bounds. While a symbol is unlimited, that decides whether the problem is
/// refused and not only how it is planned, so it is then never lowered.
pub(super) fn effort<T>(
    cutoff: Cutoff<T>,
    signature: &Signature,
    bounds: &Bounds,
    passes: &Passes,
) -> T {
    if symbols(signature, bounds).is_empty() { passes.cutoff(cutoff) } else { cutoff.usual }
}

/// Refuses the first unlimited symbol whose role passes the test.
pub(super) fn refuse(
    signature: &Signature,
    bounds: &Bounds,
    among: impl Fn(Role) -> bool,
) -> Result<()> {
    let vocabulary = &signature.vocabulary;
    let mut unlimited = symbols(signature, bounds).into_iter().map(|id| &vocabulary[id]);
    let Some(declared) = unlimited.find(|declared| among(declared.role)) else { return Ok(()) };
    let infinite = declared.columns().find(|sort| signature.domain(*sort).is_none());
    let (name, sort) = (&declared.name, vocabulary.sort_name(infinite.unwrap_or(Sort::Int)));
    Err(Error::specification(format!("`{name}` is searched for over all of `{sort}`, and needs a range"))
        .at(&declared.span, "the sentences do not bound it on both sides")
        .hint("give it a finite type, such as `type Amount := {0..100}`, or state both of its bounds in a sentence"))
}

/// Refuses to search for a `Real` that no rule defines.
pub(super) fn refuse_reals(
    specification: &TypedSpecification,
    signature: &Signature,
) -> Result<()> {
    let definitions =
        specification.sentences.iter().flat_map(|sentence| asserted(&sentence.formula));
    let defined: HashSet<SymbolId> =
        definitions.flat_map(|d| &d.rules).map(|rule| rule.head).collect();
    for symbol in signature.searched() {
        let declared = &signature.vocabulary[symbol];
        let is_real = declared.columns().contains(&Sort::Real);
        if declared.role != Role::Hidden && is_real && !defined.contains(&symbol) {
            return Err(Error::specification("searching for a `Real` is not supported")
                .at(&declared.span, format!("`{}` has no data and no definition", declared.name))
                .hint("give it a finite type such as `{0.5, 1, 1.5}`, define it by rules, or give its data"));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::testing::Sample;

    #[test]
    fn a_predicate_over_all_numbers_needs_both_of_its_bounds() {
        let both = Sample::new("p: Int -> Bool", "!n in Int: p(n) => 3 < n < 6.", "");
        assert_eq!(both.atoms(&both.store(), "p"), [[4, 2], [5, 3]]);
        let one = Sample::new("p: Int -> Bool", "!n in Int: p(n) => 3 < n.", "");
        let error = one.ground(&Default::default()).unwrap_err();
        assert_eq!(error.message(), "`p` is searched for over all of `Int`, and needs a range");
    }
}
