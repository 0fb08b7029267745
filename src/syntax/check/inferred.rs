//! What inference found. Its failures become errors only when a variable's type is asked for.

use std::collections::HashMap;

use super::Checker;
use super::infer::is_short;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::Sort;
use crate::syntax::tree::Name;

/// A variable is known by the byte where its name is first written.
pub(super) type Key = usize;

#[derive(Default)]
pub(super) struct Inferred {
    pub sorts: HashMap<Key, Sort>,
    /// Two argument places that no finite type holds.
    pub conflicts: HashMap<Key, (Sort, Sort, Span)>,
    /// The first symbol that is not declared: the likely reason that a type is missing.
    pub stranger: Option<Name>,
}

impl Checker<'_> {
    pub(super) fn inferred_sort(&self, variable: &Name) -> Result<Sort> {
        let (Name { text, span }, inferred) = (variable, &self.scope.inferred);
        if let Some((first, second, place)) = inferred.conflicts.get(&span.range.start) {
            let (one, other) = (self.sort_name(*first), self.sort_name(*second));
            let error =
                Error::specification(format!("`{text}` is used both as `{one}` and as `{other}`"))
                    .at(place, format!("here it is of type `{other}`"))
                    .at(span, "");
            return Err(match self.vocabulary().comparable(*first, *second) {
                true => error.hint(format!("say which it ranges over: `!{text} in {one}: ...`")),
                false => error.hint("check the order of the arguments, or use two variables"),
            });
        }
        inferred.sorts.get(&span.range.start).copied().ok_or_else(|| match &inferred.stranger {
            Some(symbol) => self.unknown("symbol", symbol),
            None => Error::specification(format!("cannot tell the type of `{text}`"))
                .at(span, "it is no argument of a symbol")
                .hint(format!("name its type in a quantifier: `{text} in T`")),
        })
    }

    /// Whether a name with no quantifier already means something, and so is no new variable.
    /// A short name that only data list is left until its type is known.
    pub(super) fn is_taken(&self, name: &str) -> bool {
        let listed = !is_short(name) && self.elements.holders(name).next().is_some();
        let outer = self.scope.outside_rule.is_some() && self.scope.has(name);
        listed || outer || self.elements.is_declared(name) || matches!(name, "MIN" | "MAX")
    }
}
