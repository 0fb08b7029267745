//! Model checking. One grounding of the whole theory gives the verdict. Only a failure is traced:
//! definitions are computed, each sentence over known symbols is then checked by itself, and what
//! is left depends on a search, so it can only fail together.

use itertools::Itertools;

use super::computed::compute;
use super::explain::{narrow, of_declarations};
use super::instances::Instances;
use super::trial::Trials;
use super::{Conflict, Finding};
use crate::api::{Loaded, computable, named_by, named_in};
use crate::catalogue::Knowledge;
use crate::diagnostic::{Error, Result};
use crate::logic::{Formula, Part, Query, Role, Sentence, Symbol, SymbolId};
use crate::model::TRUE;
use crate::solve::Solver;

#[derive(Default)]
pub(crate) struct Verdict {
    /// Sentences that are false, each with the values that break it.
    pub violations: Vec<Finding>,
    /// Sentences that no value of the searched symbols makes true together.
    pub conflicts: Vec<Conflict>,
}

impl Verdict {
    pub fn holds(&self) -> bool {
        self.violations.is_empty() && self.conflicts.is_empty()
    }
}

/// The symbols that have neither full data nor a definition.
pub(crate) fn searched(loaded: &Loaded) -> Vec<&Symbol> {
    let specification = &loaded.specification;
    let definitions = specification.sentences.iter().map(|sentence| &sentence.formula);
    let definitions = definitions.filter(|formula| matches!(formula, Formula::Definition(_)));
    let defined = definitions.map(Part::Formula).flat_map(named_by).unique().collect_vec();
    let searched = |id: &SymbolId| {
        !matches!(loaded.instance.symbols[id.0], Knowledge::Given(_)) && !defined.contains(id)
    };
    let symbols = specification.vocabulary.symbol_ids().filter(searched);
    symbols
        .map(|id| &specification.vocabulary[id])
        .filter(|each| each.role != Role::Hidden)
        .collect()
}

pub(crate) fn verify(loaded: &Loaded, backend: Solver) -> Result<Verdict> {
    loaded.workspace.control().enter("verifying");
    let mut trials = Trials::new(loaded, backend);
    let mut verdict = Verdict::default();
    let mut sentences = loaded.specification.sentences.iter().collect_vec();
    if let Some(conflict) = of_declarations(&trials) {
        verdict.conflicts.push(conflict);
        return Ok(verdict);
    }
    if trials.satisfiable(&sentences)? {
        return Ok(verdict);
    }
    while let Some((position, heads)) = sentences
        .iter()
        .enumerate()
        .find_map(|(at, each)| Some((at, computable(each, |symbol| trials.is_given(symbol))?)))
    {
        verdict.violations.extend(compute(sentences.remove(position), &heads, &mut trials)?);
    }
    let (closed, mut open): (Vec<_>, Vec<_>) = sentences
        .into_iter()
        .partition(|sentence| named_in(&sentence.formula).all(|symbol| trials.is_given(symbol)));
    find_false(&closed, &trials, &mut verdict.violations)?;
    verdict.violations.sort_by_key(|each| (each.span.file().to_owned(), each.span.range.start));
    while !open.is_empty() {
        match trials.satisfiable(&open) {
            Ok(false) => {}
            Err(error) if verdict.holds() => return Err(error),
            // What is left may have lost the sentence that bounds it. The verdict stands.
            Ok(true) | Err(_) => break,
        }
        let (needed, conflict) = narrow(&trials, open.clone());
        open.retain(|&sentence| !needed.iter().any(|&other| std::ptr::eq(sentence, other)));
        verdict.conflicts.push(conflict);
    }
    if verdict.holds() {
        return Err(Error::internal("the theory fails, but none of its sentences does"));
    }
    Ok(verdict)
}

/// By halves, so that a few false sentences among many take a few trials each.
fn find_false(sentences: &[&Sentence], trials: &Trials, found: &mut Vec<Finding>) -> Result<()> {
    if sentences.is_empty() || trials.satisfiable(sentences)? {
        return Ok(());
    }
    if let [sentence] = sentences {
        found.push(counterexamples(sentence, trials)?);
        return Ok(());
    }
    let (first, second) = sentences.split_at(sentences.len() / 2);
    find_false(first, trials, found)?;
    find_false(second, trials, found)
}

/// The values that break a false sentence: the answer to its negated body.
fn counterexamples(sentence: &Sentence, trials: &Trials) -> Result<Finding> {
    let whole = Finding::whole(sentence);
    let Instances { variables, body } = Instances::of(&sentence.formula);
    if variables.is_empty() {
        return Ok(whole);
    }
    let query = Query { variables, formula: !body, span: sentence.span.clone() };
    // A definition inside it can leave a formula that only a search would settle.
    let settled = trials.answer(query)?.filter(|answer| {
        answer.rows().len() > 0 && answer.rows().all(|(_, formula)| formula == TRUE)
    });
    let Some(answer) = settled else { return Ok(whole) };
    let rows = answer.rows().map(|(values, _)| values.collect()).collect();
    Ok(Finding { variables: answer.variables.clone(), rows, ..whole })
}
