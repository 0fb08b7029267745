//! Which symbols a formula speaks of.

use crate::logic::{Formula, Part, SymbolId};

/// The symbols that a formula applies, defines or asks about.
pub(super) fn named_in(formula: &Formula) -> impl Iterator<Item = SymbolId> {
    Part::Formula(formula).descendants().flat_map(named_by)
}

/// The symbols that this very part applies, defines or asks about.
pub(super) fn named_by(part: Part) -> Vec<SymbolId> {
    match part {
        Part::Formula(Formula::Definition(definition)) => {
            definition.rules.iter().map(|rule| rule.head).collect()
        }
        Part::Formula(Formula::Enumerated(symbol, _)) => vec![*symbol],
        _ => part.symbol().into_iter().collect(),
    }
}
