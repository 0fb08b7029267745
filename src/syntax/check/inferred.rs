//! What inference found. Its failures become errors only when a variable's type is asked for.

use std::collections::HashMap;

use super::names::DeclaredNames;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::Sort;
use crate::syntax::tree::Name;

/// A variable is known by the byte where its name is first written.
pub(super) type VariableKey = usize;

#[derive(Default)]
pub(crate) struct Inferred {
    pub sorts: HashMap<VariableKey, Sort>,
    /// Two argument places that no finite type holds.
    pub conflicts: HashMap<VariableKey, (Sort, Sort, Span)>,
    /// The first symbol that is not declared: the likely reason that a type is missing.
    pub stranger: Option<Name>,
}

impl Inferred {
    pub fn sort_of(&self, variable: &Name, names: &DeclaredNames) -> Result<Sort> {
        let Name { text, span } = variable;
        if let Some((first, second, place)) = self.conflicts.get(&span.range.start) {
            let (one, other) = (names.sort_name(*first), names.sort_name(*second));
            let error =
                Error::specification(format!("`{text}` is used both as `{one}` and as `{other}`"))
                    .at(place, format!("here it is of type `{other}`"))
                    .at(span, "");
            return Err(match names.vocabulary.comparable(*first, *second) {
                true => error.hint(format!("say which it ranges over: `!{text} in {one}: ...`")),
                false => error.hint("check the order of the arguments, or use two variables"),
            });
        }
        self.sorts.get(&span.range.start).copied().ok_or_else(|| match &self.stranger {
            Some(symbol) => names.unknown("symbol", symbol),
            None => Error::specification(format!("cannot tell the type of `{text}`"))
                .at(span, "it is no argument of a symbol")
                .hint(format!("name its type in a quantifier: `{text} in T`")),
        })
    }
}
