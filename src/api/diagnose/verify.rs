//! Model checking. One grounding of the whole theory gives the verdict. Only a failure is traced:
//! definitions are computed, each sentence over known symbols is then checked by itself, and what
//! is left depends on a search, so it can only fail together.

use itertools::Itertools;

use super::computed::compute;
use super::explain::{narrow, of_declarations};
use super::instances::Instances;
use super::trial::{Trials, lacks_a_bound};
use crate::api::asked::Asked;
use crate::api::excerpt::computable;
use crate::api::loaded::Loaded;
use crate::api::named::{named_by, named_in};
use crate::api::{Finding, Verdict};
use crate::catalogue::Knowledge;
use crate::control::RunPhase;
use crate::diagnostic::{Error, Result, Warning};
use crate::logic::{Formula, Part, Query, Role, Sentence, Symbol, SymbolId};
use crate::model::TRUE;

/// The symbols that have neither full data nor a definition.
fn searched(loaded: &Loaded) -> Vec<&Symbol> {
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

/// A symbol that lacks data is searched for, and that is always said, unless it is one of those
/// `asked_for`: a forgotten file must not pass for a solution that holds.
pub(in crate::api) fn warn_of_missing(loaded: &Loaded, asked_for: &[String]) -> Vec<Warning> {
    let open = missing(loaded, asked_for, Role::Open);
    open.map(|symbol| lacks_data(symbol, "so it is searched for").into_warning()).collect()
}

pub(in crate::api) fn verify(
    loaded: &Loaded,
    asked: &Asked,
    warnings: &[Warning],
) -> Result<Verdict> {
    if let Some(symbol) = missing(loaded, &asked.find, Role::Find).next() {
        return Err(lacks_data(symbol, "so there is no solution to verify"));
    }
    let mut verdict = Verdict {
        violations: Vec::new(),
        conflicts: Vec::new(),
        searched: searched(loaded).iter().map(|symbol| symbol.name.clone()).collect(),
        warnings: warnings.to_vec(),
    };
    loaded.workspace.control().enter(RunPhase::Verifying);
    let mut trials = Trials::new(loaded, asked.solver.clone());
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
    verdict.violations.sort_by(|a, b| a.citation().position().cmp(&b.citation().position()));
    while !open.is_empty() {
        match trials.satisfiable(&open) {
            Ok(false) => {}
            Ok(true) => break,
            Err(error) if verdict.holds() => return Err(error),
            // The verdict stands if time is up, or what is left has lost the sentence that bounds it.
            Err(error) => {
                if loaded.workspace.control().check().is_ok() {
                    lacks_a_bound(error)?;
                }
                break;
            }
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

fn missing<'a>(
    loaded: &'a Loaded,
    asked_for: &[String],
    role: Role,
) -> impl Iterator<Item = &'a Symbol> {
    searched(loaded)
        .into_iter()
        .filter(move |symbol| symbol.role == role && !asked_for.contains(&symbol.name))
}

fn lacks_data(symbol: &Symbol, consequence: &str) -> Error {
    Error::data(format!("the data do not give `{}`, {consequence}", symbol.name))
        .at(&symbol.span, "")
        .hint("add the solution's tables to the data, as `solve --out` writes them")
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
    let mut finding = Finding::whole(sentence);
    let Instances { variables, body } = Instances::of(&sentence.formula);
    if variables.is_empty() {
        return Ok(finding);
    }
    let query = Query { variables, formula: !body, span: sentence.span.clone() };
    // A definition inside it can leave a formula that only a search would settle.
    let settled = trials.answer(query)?.filter(|answer| {
        answer.rows().len() > 0 && answer.rows().all(|(_, formula)| formula == TRUE)
    });
    let Some(answer) = settled else { return Ok(finding) };
    let rows = answer.rows().map(|(values, _)| values.collect()).collect();
    finding.narrow_to(&answer.variables, rows);
    Ok(finding)
}
