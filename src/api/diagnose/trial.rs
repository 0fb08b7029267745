//! Grounds and solves some sentences by themselves. The run has given its warnings already, so a
//! trial gives none.

use super::keys::with_harmless_keys;
use crate::api::boxed::unproved;
use crate::api::excerpt::Excerpt;
use crate::api::loaded::Loaded;
use crate::catalogue::{EncodedInstance, Knowledge};
use crate::diagnostic::{Error, ErrorCode, Result};
use crate::ground;
use crate::ground::Store;
use crate::logic::{Query, Sentence, Sort, SymbolId, Vocabulary};
use crate::solution::{Decoder, Extended};
use crate::solve::{self, SolveOutcome, Solver};
use crate::table::Table;

pub(super) struct Trials<'a> {
    pub loaded: &'a Loaded,
    pub backend: Solver,
    /// The run's own, and whatever has been computed since.
    pub instance: EncodedInstance,
}

impl<'a> Trials<'a> {
    pub fn new(loaded: &'a Loaded, backend: Solver) -> Self {
        Self { loaded, backend, instance: loaded.instance.clone() }
    }

    pub fn vocabulary(&self) -> &'a Vocabulary {
        &self.loaded.specification.vocabulary
    }

    pub fn is_given(&self, symbol: SymbolId) -> bool {
        matches!(self.instance.symbols[symbol.0], Knowledge::Given(_))
    }

    /// A searched function that needs a value, and whose type has none to give. It is the only
    /// conflict that takes no sentence.
    pub fn starved_function(&self) -> Option<SymbolId> {
        let empty = |sort| matches!(sort, Sort::Type(id) if self.instance.types[id.0].rows == 0);
        self.vocabulary().symbol_ids().find(|&id| {
            let symbol = &self.vocabulary()[id];
            let needs_value = !symbol.partial && !symbol.arguments.iter().copied().any(empty);
            !self.is_given(id) && needs_value && symbol.result.is_some_and(empty)
        })
    }

    pub fn satisfiable(&self, sentences: &[&Sentence]) -> Result<bool> {
        Ok(!self.decide(&self.ground_alone(sentences)?)?.solutions.is_empty())
    }

    pub fn ground_alone(&self, sentences: &[&Sentence]) -> Result<Store> {
        let sentences = sentences.iter().copied().cloned().collect();
        self.ground_relevant(self.vocabulary(), &self.instance, sentences)
    }

    /// The tables of some symbols in one solution of the sentences, if there is one.
    pub fn model(&self, sentences: &[&Sentence], of: &[SymbolId]) -> Result<Option<Vec<Table>>> {
        let excerpt = self.excerpt(sentences, None);
        let store = excerpt.ground(self.loaded, &mut Vec::new())?;
        let Some(model) = self.decide(&store)?.solutions.pop() else { return Ok(None) };
        let decoder =
            Decoder::new(of, self.vocabulary(), &self.instance, &store, &self.loaded.workspace)?;
        Ok(Some(decoder.tables(&model)))
    }

    pub fn answer(&self, query: Query) -> Result<Option<Extended>> {
        let store = self.excerpt(&[], Some(query)).ground(self.loaded, &mut Vec::new())?;
        store.answer.map(|answer| Extended::read(&answer, &self.loaded.workspace)).transpose()
    }

    /// Grounds just enough to tell whether there is a solution.
    pub fn ground_relevant(
        &self,
        vocabulary: &Vocabulary,
        instance: &EncodedInstance,
        sentences: Vec<Sentence>,
    ) -> Result<Store> {
        let sentences = with_harmless_keys(sentences, &self.loaded.specification, instance);
        let Excerpt { specification, instance } =
            &Excerpt::new(vocabulary, instance, sentences, None);
        let options = ground::GroundOptions { relevant_only: true, ..self.loaded.grounding() };
        ground::ground(
            specification,
            instance,
            self.loaded.workspace.engine(),
            &options,
            &mut Vec::new(),
        )
    }

    pub fn solve(&self, store: &Store, options: solve::SolveOptions) -> Result<SolveOutcome> {
        let options = solve::SolveOptions { models: 1, ..options };
        solve::solve(&store.model(&self.loaded.workspace), &options, &mut |_| ())
    }

    fn decide(&self, store: &Store) -> Result<SolveOutcome> {
        let options =
            solve::SolveOptions { backend: self.backend.clone(), ..self.loaded.solving() };
        let mut outcome = self.solve(store, options)?;
        let undecided =
            outcome.cnf.boxed.map(|it| unproved("cannot tell if there is a solution", it, store));
        outcome.stopped.take().or(undecided).map_or(Ok(outcome), Err)
    }

    fn excerpt(&self, sentences: &[&Sentence], query: Option<Query>) -> Excerpt {
        let sentences = sentences.iter().copied().cloned().collect();
        Excerpt::new(self.vocabulary(), &self.instance, sentences, query)
    }
}

/// Takes the failure of a trial that has lost the sentence which bounds a symbol or guards a term,
/// and passes on any other.
pub(super) fn lacks_a_bound(error: Error) -> Result<Error> {
    use ErrorCode::{Evaluation, Memory, Overflow, Specification, TooLarge, Unbounded};
    if !matches!(
        error.code(),
        Specification | TooLarge | Overflow | Evaluation | Memory | Unbounded
    ) {
        return Err(error);
    }
    tracing::debug!(reason = error.message(), "these sentences cannot be tried by themselves");
    Ok(error)
}
