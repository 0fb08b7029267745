//! A part of a specification, to be grounded by itself against the same data.
//!
//! A searched symbol that the part does not mention cannot matter to it. It becomes a proposition,
//! so that it costs one atom and not the product of its types, and every id stays as it was.

use std::collections::HashSet;

use itertools::Itertools;

use super::loaded::Loaded;
use super::named::{named_by, named_in};
use crate::catalogue::{EncodedInstance, Knowledge};
use crate::diagnostic::{Result, Warning};
use crate::ground;
use crate::ground::Store;
use crate::logic::{
    Formula, Mode, Part, Query, Sentence, Sort, SymbolId, TypedSpecification, Vocabulary,
};

pub(super) struct Excerpt {
    pub specification: TypedSpecification,
    pub instance: EncodedInstance,
}

impl Excerpt {
    pub fn new(
        vocabulary: &Vocabulary,
        instance: &EncodedInstance,
        sentences: Vec<Sentence>,
        query: Option<Query>,
    ) -> Self {
        let vocabulary = vocabulary.clone();
        let mut specification =
            TypedSpecification { vocabulary, sentences, query, ..TypedSpecification::default() };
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
        ground::ground(
            specification,
            instance,
            loaded.workspace.engine(),
            &loaded.grounding(),
            warnings,
        )
    }
}

/// The specification's query, with the definitions that the data settle. Other sentences would
/// narrow its atoms, and its answer would then hold only in their solutions. So they stay only
/// where it has no range without them.
pub(super) fn of_query(loaded: &Loaded) -> Excerpt {
    let TypedSpecification { vocabulary, sentences, query, .. } = &loaded.specification;
    let with = |sentences| Excerpt::new(vocabulary, &loaded.instance, sentences, query.clone());
    let mut needed: HashSet<SymbolId> = query.iter().flat_map(|q| named_in(&q.formula)).collect();
    let (mut definitions, known) = settled_definitions(loaded);
    definitions.reverse();
    definitions.retain(|definition| {
        let heads = named_by(Part::Formula(&definition.formula));
        let used = heads.iter().any(|head| needed.contains(head));
        needed.extend(named_in(&definition.formula).filter(|_| used));
        used
    });
    let endless = |sort| !matches!(sort, Sort::Type(_) | Sort::Bool);
    if needed.difference(&known).any(|&id| vocabulary[id].columns().any(endless)) {
        return with(sentences.clone());
    }
    with(definitions.into_iter().rev().cloned().collect())
}

/// The definitions that can be computed, in order, and all the symbols that are then known.
fn settled_definitions(loaded: &Loaded) -> (Vec<&Sentence>, HashSet<SymbolId>) {
    let given = |id: &SymbolId| matches!(loaded.instance.symbols[id.0], Knowledge::Given(_));
    let mut known: HashSet<_> =
        loaded.specification.vocabulary.symbol_ids().filter(given).collect();
    let mut definitions = Vec::new();
    while let Some((definition, heads)) = loaded.specification.sentences.iter().find_map(|each| {
        let heads = computable(each, |symbol| known.contains(&symbol))?;
        heads.iter().all(|head| !known.contains(head)).then_some((each, heads))
    }) {
        definitions.push(definition);
        known.extend(heads);
    }
    (definitions, known)
}

/// The symbols that a sentence defines, if it is a well-founded definition over known symbols.
pub(super) fn computable(
    sentence: &Sentence,
    known: impl Fn(SymbolId) -> bool,
) -> Option<Vec<SymbolId>> {
    let Formula::Definition(definition) = &sentence.formula else { return None };
    let heads = definition.rules.iter().map(|rule| rule.head).unique().collect_vec();
    let closed = named_in(&sentence.formula).all(|symbol| known(symbol) || heads.contains(&symbol));
    (closed && definition.mode == Mode::WellFounded && !heads.is_empty()).then_some(heads)
}
