//! What the definitions say of each symbol, before any of them is evaluated.

use std::collections::HashSet;

use itertools::Itertools;

use super::ordered::is_ordered;
use crate::diagnostic::Result;
use crate::logic::{Formula, Mode, Part, SymbolId, Term, TypedSpecification};
use crate::rewrite::definition::{Component, asserted, components};
use crate::rewrite::functions;
use crate::rewrite::signature::Signature;

#[derive(Default)]
pub(super) struct SymbolRoles {
    /// Rules over given symbols define these, so they will be given too.
    pub settled: Vec<SymbolId>,
    pub defined: HashSet<SymbolId>,
    /// A definition that must hold defines these.
    pub asserted: HashSet<SymbolId>,
    /// Some rule needs an atom for each value of these.
    pub listed: HashSet<SymbolId>,
}

/// Sentences that mean the same as a component, if it is one that can do without rules.
pub(super) fn restated(component: &Component, signature: &Signature) -> Option<Vec<Formula>> {
    let is_acyclic = !component.recursive || is_ordered(component, signature);
    is_acyclic.then(|| functions::as_sentences(component, signature)).flatten()
}

/// The symbols that some recursion defines.
pub(super) fn recursive(specification: &TypedSpecification) -> Result<Vec<SymbolId>> {
    let recursions = all_components(specification)?.into_iter().filter(|it| it.recursive);
    Ok(recursions.flat_map(|component| component.symbols).collect())
}

fn all_components(specification: &TypedSpecification) -> Result<Vec<Component<'_>>> {
    let definitions = specification.parts().filter_map(|part| match part {
        Part::Formula(Formula::Definition(definition)) => Some(components(definition)),
        _ => None,
    });
    definitions.flatten_ok().try_collect()
}

impl SymbolRoles {
    pub fn of(specification: &TypedSpecification, signature: &Signature) -> Result<Self> {
        let mut roles = Self::default();
        all_components(specification)?.iter().for_each(|it| roles.add(it, signature));
        let definitions = specification.sentences.iter().flat_map(|it| asserted(&it.formula));
        let mut open: Vec<Component> = definitions.map(components).flatten_ok().try_collect()?;
        roles.asserted.extend(open.iter().flat_map(|component| &component.symbols));
        let is_given = |symbol: &SymbolId, settled: &[SymbolId]| {
            signature.given(*symbol).is_some() || settled.contains(symbol)
        };
        while let Some(at) = open.iter().position(|component| {
            (!component.recursive || component.definition.mode == Mode::WellFounded)
                && component.parameters.iter().all(|symbol| is_given(symbol, &roles.settled))
        }) {
            roles.settled.extend(open.swap_remove(at).symbols);
        }
        Ok(roles)
    }

    fn add(&mut self, component: &Component, signature: &Signature) {
        self.defined.extend(&component.symbols);
        if restated(component, signature).is_some() {
            return;
        }
        self.listed.extend(&component.symbols);
        if !component.recursive {
            return;
        }
        // The values of a head, and of what stands beside a defined term, are derived one by one.
        let is_derived = |term: &Term| {
            Part::Term(term).symbols().any(|symbol| component.symbols.contains(&symbol))
        };
        for rule in &component.rules {
            let beside = Part::Formula(&rule.body).descendants().filter(|part| match part {
                Part::Formula(Formula::Compare(_, a, b)) => is_derived(a) || is_derived(b),
                Part::Term(term) => is_derived(term),
                _ => false,
            });
            let parts = rule.columns.iter().map(Part::Term).chain(beside);
            let applied =
                parts.flat_map(Part::descendants).filter(|it| matches!(it, Part::Term(_)));
            self.listed.extend(applied.filter_map(Part::symbol));
        }
    }
}
