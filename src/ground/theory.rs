//! All that a solution must obey and should make small, over atoms that have no ids yet.

use super::fixpoint::Stop;
use crate::diagnostic::Span;
use crate::logic::SymbolId;
use crate::model::{Origin, OriginId};
use crate::passes::{Pass, Passes};
use crate::rewrite::definition::Defined;
use crate::rewrite::form::{Block, Form, WeightedSet};
use crate::rewrite::pairs;
use crate::rewrite::split::split;

#[derive(Default)]
pub(super) struct FlatTheory {
    /// None of them may hold.
    pub constraints: Vec<(OriginId, Block)>,
    /// More blocks that do not hold, which follow from those and are only used for bounds.
    pub hints: Vec<Block>,
    pub recursions: Vec<SearchedRecursion>,
    /// Each objective, as a sum to make small.
    pub costs: Vec<(OriginId, Vec<WeightedSet>)>,
}

/// Rules whose well-founded model depends on the search.
pub(super) struct SearchedRecursion {
    pub origin: OriginId,
    pub rules: Vec<Defined>,
    pub stop: Stop,
}

impl FlatTheory {
    /// Adds the constraints that make a closed formula false.
    pub fn forbid(&mut self, origin: OriginId, violation: &Form, passes: &Passes) {
        debug_assert!(violation.free().is_empty(), "`{violation}` has a free variable");
        let smaller = |block: Block| {
            (passes.has(Pass::AtMostOne).then(|| pairs::at_most_one(&block, passes)).flatten())
                .or_else(|| passes.has(Pass::Symmetry).then(|| pairs::one_order(&block)).flatten())
                .unwrap_or(block)
        };
        let blocks = split(violation, passes).into_iter();
        self.constraints.extend(blocks.map(|block| (origin, smaller(block))));
    }

    /// Notes closed formulas that the constraints make false already.
    pub fn hint(&mut self, violations: &[Form], passes: &Passes) {
        self.hints.extend(violations.iter().flat_map(|violation| split(violation, passes)));
    }

    pub fn is_recursive(&self, symbol: SymbolId) -> bool {
        self.recursions.iter().any(|recursion| recursion.defines(symbol))
    }
}

impl SearchedRecursion {
    pub fn defines(&self, symbol: SymbolId) -> bool {
        self.rules.iter().any(|rule| rule.symbol == symbol)
    }

    /// Whether some body has an atom of a symbol that passes the test.
    pub fn uses(&self, test: impl Fn(SymbolId) -> bool) -> bool {
        self.rules.iter().any(|rule| rule.body.uses(&test))
    }
}

/// The origin that holds a span, which is added if there is none.
pub(super) fn origin_of(span: &Span, origins: &mut Vec<Origin>) -> OriginId {
    let known = origins.iter().position(|origin| origin.span.contains(span));
    OriginId(known.unwrap_or_else(|| {
        origins.push(Origin { span: span.clone(), name: None });
        origins.len() - 1
    }))
}
