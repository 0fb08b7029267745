//! What the checker keeps from one sentence to the next.

use std::collections::{BTreeSet, HashSet};

use crate::diagnostic::{Error, Result, Span, Warning};
use crate::logic::{SymbolId, TypeId, Value, Vocabulary};
use crate::syntax::limits;

pub(crate) struct CheckTally<'a> {
    /// The symbols that something the user wrote is about.
    used: HashSet<SymbolId>,
    /// Names in rules that were read as variables, but are elements if the data hold them.
    pub unquantified: BTreeSet<(TypeId, Value)>,
    parts: usize,
    warnings: &'a mut Vec<Warning>,
}

impl<'a> CheckTally<'a> {
    pub fn new(warnings: &'a mut Vec<Warning>) -> Self {
        Self { used: HashSet::new(), unquantified: BTreeSet::new(), parts: 0, warnings }
    }

    pub fn used(&mut self, symbol: SymbolId) -> SymbolId {
        self.used.insert(symbol);
        symbol
    }

    /// Counts one term or formula, within the limit on size.
    pub fn count_part(&mut self, span: &Span) -> Result<()> {
        self.parts += 1;
        if self.parts > limits::PARTS { Err(limits::too_many_parts(span)) } else { Ok(()) }
    }

    pub fn warn(&mut self, text: String, span: &Span, label: &str) {
        self.warnings.push(Error::specification(text).at(span, label).into_warning());
    }

    pub fn warn_of_unused(&mut self, vocabulary: &Vocabulary) {
        for id in vocabulary.symbol_ids() {
            if !self.used.contains(&id) {
                self.warn(
                    format!("no sentence uses `{}`", vocabulary[id].name),
                    &vocabulary[id].span,
                    "",
                );
            }
        }
    }
}
