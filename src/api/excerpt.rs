//! A part of a specification, to be grounded by itself against the same data.
//!
//! A searched symbol that the part does not mention cannot matter to it. It becomes a proposition,
//! so that it costs one atom and not the product of its types, and every id stays as it was.

use std::collections::HashSet;

use super::Loaded;
use crate::catalogue::{Instance, Knowledge};
use crate::diagnostic::{Result, Warning};
use crate::ground;
use crate::logic::{Formula, Part, Query, Sentence, Sort, Specification, SymbolId, Vocabulary};
use crate::workspace::Store;

pub(crate) struct Excerpt {
    pub specification: Specification,
    pub instance: Instance,
}

impl Excerpt {
    pub fn new(
        vocabulary: &Vocabulary,
        instance: &Instance,
        sentences: Vec<Sentence>,
        query: Option<Query>,
    ) -> Self {
        let vocabulary = vocabulary.clone();
        let mut specification =
            Specification { vocabulary, sentences, query, ..Specification::default() };
        let mentioned: HashSet<SymbolId> = specification.parts().flat_map(named_by).collect();
        let mut instance = instance.clone();
        let symbols = specification.vocabulary.symbols.iter_mut().zip(&mut instance.symbols);
        for (id, (symbol, knowledge)) in symbols.enumerate() {
            if !mentioned.contains(&SymbolId(id)) && !matches!(knowledge, Knowledge::Given(_)) {
                (symbol.arguments, symbol.result, symbol.partial) = (Vec::new(), None, false);
                *knowledge = Knowledge::Unknown;
            }
        }
        Self { specification, instance }
    }

    pub fn ground(&self, loaded: &Loaded, warnings: &mut Vec<Warning>) -> Result<Store> {
        let Self { specification, instance } = self;
        ground::ground(specification, instance, &loaded.workspace, &loaded.options(), warnings)
    }

    /// Whether it searches for a symbol whose values only sentences can bound.
    fn is_unbounded(&self) -> bool {
        let symbols = self.specification.vocabulary.symbols.iter().zip(&self.instance.symbols);
        let mut searched = symbols.filter(|(_, known)| !matches!(known, Knowledge::Given(_)));
        searched
            .any(|(symbol, _)| symbol.columns().any(|of| !matches!(of, Sort::Type(_) | Sort::Bool)))
    }
}

impl Loaded {
    /// The specification's query by itself. The sentences would narrow its atoms, and its answer
    /// would then hold only in their solutions. So they stay only where it has no range without them.
    pub fn query(&self) -> Excerpt {
        let Specification { vocabulary, sentences, query, .. } = &self.specification;
        let with = |sentences| Excerpt::new(vocabulary, &self.instance, sentences, query.clone());
        let alone = with(Vec::new());
        if alone.is_unbounded() { with(sentences.clone()) } else { alone }
    }
}

/// The symbols that this very part applies, defines or asks about.
pub(crate) fn named_by(part: Part) -> Vec<SymbolId> {
    match part {
        Part::Formula(Formula::Definition(definition)) => {
            definition.rules.iter().map(|rule| rule.head).collect()
        }
        Part::Formula(Formula::Enumerated(symbol, _)) => vec![*symbol],
        _ => part.symbol().into_iter().collect(),
    }
}
