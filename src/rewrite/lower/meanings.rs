//! What each definition stands for where it occurs in a formula.

use std::collections::HashMap;
use std::ops::Range;

use crate::logic::Definition;
use crate::rewrite::form::Form;

/// A definition is known by its rules and by where it is written, so a clone of it is found too.
/// One that a sentence asserts means true, since its rules are constraints of their own.
#[derive(Default)]
pub(crate) struct Meanings<'a>(HashMap<Range<usize>, Vec<(&'a Definition, Form)>>);

impl<'a> Meanings<'a> {
    pub fn insert(&mut self, definition: &'a Definition, meaning: Form) {
        self.0.entry(definition.span.range.clone()).or_default().push((definition, meaning));
    }

    pub fn get(&self, definition: &Definition) -> Option<&Form> {
        let same =
            |other: &Definition| other.span.contains(&definition.span) && other == definition;
        let mut candidates = self.0.get(&definition.span.range)?.iter();
        candidates.find_map(|(other, meaning)| same(other).then_some(meaning))
    }
}
