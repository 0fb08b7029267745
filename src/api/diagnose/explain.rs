//! Narrows a conflict to sentences, and then to their instances.
//!
//! What is held is a conflict at every moment, so it can be given whenever time runs out. An item
//! that is needed stays needed as others go, so what the first stage keeps is minimal to the end.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::instances::Instances;
use super::trial::{Trials, lacks_a_bound};
use crate::api::boxed::unproved;
use crate::api::loaded::Loaded;
use crate::api::{Conflict, Finding};
use crate::catalogue::Knowledge;
use crate::control::RunPhase;
use crate::diagnostic::{Error, Result};
use crate::ground::Store;
use crate::logic::{Formula, Role, Sentence, Sort, Symbol, SymbolId, Value, Variable};
use crate::solution::Decoder;
use crate::solve::{self, Solver};

/// Explains a problem that has no solution.
pub(in crate::api) fn explain(loaded: &Loaded, backend: Solver) -> Conflict {
    let trials = Trials::new(loaded, backend);
    if let Some(conflict) = of_declarations(&trials) {
        return conflict;
    }
    let sentences = loaded.specification.sentences.iter().collect_vec();
    let objectives = &loaded.specification.objectives;
    // If this trial fails, so does the narrowing, which then says why.
    if !objectives.is_empty() && trials.satisfiable(&sentences).unwrap_or(false) {
        let note = || "no solution gives every objective a value".to_owned();
        let findings = objectives.iter().map(|each| Finding::at(&each.term.span).noted(note()));
        return Conflict { findings: findings.collect(), doubt: None };
    }
    narrow(&trials, sentences).1
}

pub(super) fn of_declarations(trials: &Trials) -> Option<Conflict> {
    let symbol = &trials.vocabulary()[trials.starved_function()?];
    let range = trials.vocabulary().sort_name(symbol.result?);
    let note = format!("`{}` needs a value, but the type `{range}` is empty", symbol.name);
    Some(Conflict { findings: vec![Finding::at(&symbol.span).noted(note)], doubt: None })
}

/// From sentences that conflict: those that are needed, and their instances.
pub(super) fn narrow<'s>(
    trials: &Trials,
    mut sentences: Vec<&'s Sentence>,
) -> (Vec<&'s Sentence>, Conflict) {
    trials.loaded.workspace.control().enter(RunPhase::Explaining);
    let doubt = drop_sentences(trials, &mut sentences).err();
    let findings = sentences.iter().map(|sentence| Finding::whole(sentence)).collect();
    let mut conflict = Conflict { findings, doubt };
    if let Err(doubt) = drop_instances(trials, &sentences, &mut conflict.findings) {
        conflict.doubt = Some(doubt);
    }
    (sentences, conflict)
}

/// Drops ever smaller blocks, so a few sentences among many take a few trials each.
///
/// A trial can fail, as when it lacks the sentence that bounds an integer. That block then stays,
/// and is tried again once others have gone.
fn drop_sentences(trials: &Trials, sentences: &mut Vec<&Sentence>) -> Result<()> {
    let control = trials.loaded.workspace.control();
    let mut size = sentences.len().div_ceil(2);
    while sentences.len() > 1 {
        let (before, mut start, mut failure) = (sentences.len(), 0, None);
        while start < sentences.len() {
            control.progress(format!("{} sentences", sentences.len()));
            let end = sentences.len().min(start + size);
            let rest = [&sentences[..start], &sentences[end..]].concat();
            match if rest.is_empty() { Ok(true) } else { trials.satisfiable(&rest) } {
                Ok(false) => *sentences = rest,
                Ok(true) => start = end,
                Err(error) => {
                    control.check()?;
                    let error = lacks_a_bound(error)?;
                    (start, failure) = (end, Some(error));
                }
            }
        }
        match failure {
            None if size == 1 => break,
            Some(error) if size == 1 && sentences.len() == before => return Err(error),
            _ => size = size.div_ceil(2),
        }
    }
    Ok(())
}

/// Each instance gets an atom that excuses it, and the solver finds which excuses are needed.
fn drop_instances(trials: &Trials, sentences: &[&Sentence], found: &mut [Finding]) -> Result<()> {
    let mut instances =
        sentences.iter().map(|sentence| Instances::of(&sentence.formula)).collect_vec();
    let is_number =
        |it: &Variable| !matches!(trials.vocabulary().root(it.sort), Sort::Type(_) | Sort::Bool);
    if instances.iter().flat_map(|each| &each.variables).any(is_number) {
        let split = trials.ground_alone(sentences)?.assembled;
        instances.iter_mut().for_each(|each| each.leave_out_numbers(&split));
    }
    let quantified = instances.iter().positions(|each| !each.variables.is_empty()).collect_vec();
    if quantified.is_empty() {
        return Ok(());
    }
    let excuse = |chosen: &[usize]| Excused::ground(trials, sentences, &instances, chosen);
    let mut failure = None;
    let excused = excuse(&quantified).or_else(|error| {
        // Some sentence bounds a symbol, and has to stay whole.
        let mut best = Err(failure.insert(lacks_a_bound(error)?).clone());
        let mut chosen = Vec::new();
        for &position in &quantified {
            trials.loaded.workspace.control().check()?;
            chosen.push(position);
            match excuse(&chosen) {
                Ok(excused) => best = Ok(excused),
                Err(error) => {
                    lacks_a_bound(error)?;
                    chosen.pop();
                }
            }
        }
        best
    })?;
    let (needed, stopped) = excused.needed(trials)?;
    for (position, rows) in needed {
        found[position].narrow_to(&instances[position].names(), rows);
    }
    stopped.or(failure).map_or(Ok(()), Err)
}

/// The values of some instances, by the position of their sentence.
type InstanceRows = BTreeMap<usize, Vec<Vec<Value>>>;

/// A grounding in which some sentences read `!x: body | excuse(x)`.
struct Excused {
    /// The position of each such sentence.
    positions: Vec<usize>,
    excuses: Decoder,
    store: Store,
}

impl Excused {
    fn ground(
        trials: &Trials,
        sentences: &[&Sentence],
        instances: &[Instances],
        positions: &[usize],
    ) -> Result<Self> {
        let (mut vocabulary, mut instance) = (trials.vocabulary().clone(), trials.instance.clone());
        let mut sentences = sentences.iter().copied().cloned().collect_vec();
        let mut symbols = Vec::new();
        for &position in positions {
            let symbol = vocabulary.add_symbol(Symbol {
                name: format!("excuse_{position}"),
                span: sentences[position].span.clone(),
                arguments: instances[position].variables.iter().map(|each| each.sort).collect(),
                result: None,
                partial: false,
                role: Role::Hidden,
            });
            instance.symbols.push(Knowledge::Unknown);
            sentences[position].formula = excusable(&instances[position], symbol);
            sentences[position].key = None;
            symbols.push(symbol);
        }
        let store = trials.ground_relevant(&vocabulary, &instance, sentences)?;
        let excuses =
            Decoder::new(&symbols, &vocabulary, &instance, &store, &trials.loaded.workspace)?;
        Ok(Self { positions: positions.to_vec(), excuses, store })
    }

    /// The instances of the smallest conflict that was found, and what ended the search early.
    fn needed(&self, trials: &Trials) -> Result<(InstanceRows, Option<Error>)> {
        let atoms =
            self.positions.iter().zip(self.excuses.symbols()).flat_map(|(&position, table)| {
                table.atoms().map(move |(id, tuple)| (id, position, table.heading(), tuple))
            });
        // The certain atoms share an id. Each of them is a conflict by itself, so one will do.
        let atoms = atoms.unique_by(|&(id, ..)| id).collect_vec();
        let assumptions = Some(atoms.iter().map(|&(id, ..)| -id).collect());
        let outcome = trials
            .solve(&self.store, solve::SolveOptions { assumptions, ..trials.loaded.solving() })?;
        let refuted = (outcome.status == solve::Status::Unsatisfiable).then(Vec::new);
        let Some(mut conflict) = outcome.conflict.or(refuted) else {
            let lost = || Error::internal("the instances of a conflict have a solution");
            let boxed = outcome
                .cnf
                .boxed
                .map(|it| unproved("cannot tell which instances conflict", it, &self.store));
            return Err(outcome.stopped.or(boxed).unwrap_or_else(lost));
        };
        conflict.sort_unstable();
        let mut rows = InstanceRows::new();
        for (id, position, heading, tuple) in atoms {
            if conflict.binary_search(&-id).is_ok() {
                let values = tuple.iter().zip(&heading.codebooks);
                let values = values.map(|(&code, book)| book.value(code)).collect();
                rows.entry(position).or_default().push(values);
            }
        }
        Ok((rows, outcome.stopped))
    }
}

fn excusable(Instances { variables, body }: &Instances, excuse: SymbolId) -> Formula {
    let excused = Formula::Atom(excuse, variables.iter().map(Variable::term).collect());
    Formula::ForAll(variables.clone(), Box::new(Formula::Or(vec![body.clone(), excused])))
}
