//! The state of the walk down one sentence.

use std::collections::HashSet;

use crate::diagnostic::{Result, Span};
use crate::logic::SymbolId;
use crate::syntax::check::inferred::Inferred;
use crate::syntax::check::names::DeclaredNames;
use crate::syntax::check::scope::VariableScope;
use crate::syntax::check::tally::CheckTally;
use crate::syntax::tree::Name;

pub(super) struct Checking<'a, 'w> {
    pub names: &'a DeclaredNames,
    pub tally: &'a mut CheckTally<'w>,
    pub scope: VariableScope,
    /// For the sentence, or inside a rule for that rule.
    pub inferred: Inferred,
    /// The bytes at which a warning starts. A part may be checked more than once.
    warned: HashSet<usize>,
}

impl<'a, 'w> Checking<'a, 'w> {
    pub fn new(
        inferred: Inferred,
        names: &'a DeclaredNames,
        tally: &'a mut CheckTally<'w>,
    ) -> Self {
        Self { names, tally, scope: VariableScope::default(), inferred, warned: HashSet::new() }
    }

    /// The symbol of this name, which is thereby used.
    pub fn symbol(&mut self, name: &Name) -> Result<SymbolId> {
        Ok(self.tally.used(self.names.symbol(name)?))
    }

    pub fn warn(&mut self, text: String, span: &Span, label: &str) {
        if self.warned.insert(span.range.start) {
            self.tally.warn(text, span, label);
        }
    }
}
