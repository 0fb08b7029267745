//! Solutions are decoded and handed on while the search goes on. So a long list need not fit in
//! memory, and nothing is left to do when the time limit comes.

use std::time::Instant;

use super::boxed::unproved;
use super::grounded::Grounded;
use super::loaded::Loaded;
use super::{Improvement, Listener, Outcome, diagnose};
use crate::control::RunPhase;
use crate::diagnostic::{Error, ErrorKind, Result, Warning};
use crate::logic::Value;
use crate::solution::{Decoder, Solution};
use crate::solve::{self, Assignment, SolveProgress, Solver, Status};
use crate::table::{Codebook, Codebooks};

/// Stands between the solver's assignments and a listener.
struct Relay<'a> {
    grounded: &'a Grounded,
    listener: &'a mut dyn Listener,
    /// One for each objective.
    codebooks: Vec<Codebook>,
    objective: Vec<Value>,
    /// Made for the first solution, since a search that finds none needs none.
    decoder: Option<Decoder>,
    listed: usize,
    first: Option<Solution>,
    failure: Option<Error>,
}

/// Searches, and writes the outputs. An answer that was found in time always reaches the listener.
pub(super) fn search(
    grounded: &Grounded,
    solver: &Solver,
    listener: &mut dyn Listener,
    warnings: &[Warning],
) -> Result<Outcome> {
    let Grounded { asked, loaded, outputs, store, .. } = grounded;
    let Loaded { specification, provenance, workspace, .. } = loaded;
    let control = workspace.control();
    let kept = outputs.keep(loaded, store)?;
    let mut outcome = find(grounded, solver, listener, warnings)?;
    if outcome.status == Status::Unsatisfiable {
        control.answered();
        outcome.conflict = asked.explain.then(|| diagnose::explain(loaded, solver.clone()));
    }
    if control.is_near_deadline() {
        control.lift_deadline();
    }
    // A failure to write one copy of the answer must not cost the user the others.
    let first = outcome.solutions.first();
    let written = outputs.target.as_ref().zip(first).map(|(target, solution)| {
        control.enter(RunPhase::WritingTables);
        let written = target.write(solution.tables(), &specification.vocabulary, provenance);
        written.inspect(|_| control.delivered())
    });
    let kept = kept.map(|kept| kept.finish(&outcome.status.to_string(), first));
    if matches!((&written, &kept, first), (None, Some(Ok(())), Some(_))) {
        control.delivered();
    }
    control.lift_deadline();
    outcome.written = written.clone().and_then(Result::ok);
    // Whoever cancelled the run knows why nothing was written, and still wants what was found.
    let failures =
        [written.and_then(Result::err), kept.and_then(Result::err)].into_iter().flatten();
    let (cancelled, failed): (Vec<_>, Vec<_>) =
        failures.partition(|error| error.kind() == ErrorKind::Interrupted);
    outcome.stopped = cancelled.into_iter().next().or(outcome.stopped);
    let heard = listener.ended(&outcome);
    failed.into_iter().next().map_or(heard, Err).map(|()| outcome)
}

/// [`search`], with every solution in the outcome, and the time limit as an outcome too.
pub(super) fn collect(
    search: impl FnOnce(&mut dyn Listener) -> Result<Outcome>,
) -> Result<Outcome> {
    let mut collector = Collector::default();
    match search(&mut collector) {
        Ok(outcome) => Ok(Outcome { solutions: collector.solutions, ..outcome }),
        // An output that the time limit cut short has failed.
        Err(error) if collector.has_ended => Err(error),
        Err(error) => Outcome::cut_short(error),
    }
}

#[derive(Default)]
struct Collector {
    solutions: Vec<Solution>,
    has_ended: bool,
}

impl Listener for Collector {
    fn listed(&mut self, solutions: Vec<Solution>) -> Result<()> {
        self.solutions.listed(solutions)
    }

    fn ended(&mut self, _: &Outcome) -> Result<()> {
        self.has_ended = true;
        Ok(())
    }
}

fn find(
    grounded: &Grounded,
    solver: &Solver,
    listener: &mut dyn Listener,
    warnings: &[Warning],
) -> Result<Outcome> {
    let start = Instant::now();
    let (store, workspace) = (&grounded.store, &grounded.loaded.workspace);
    let encodings = store.objectives.iter().map(|cost| &cost.encoding);
    let mut relay = Relay {
        grounded,
        listener,
        codebooks: Codebooks::new(workspace).all(encodings)?,
        objective: Vec::new(),
        decoder: None,
        listed: 0,
        first: None,
        failure: None,
    };
    workspace.control().enter(RunPhase::Encoding);
    let options = options(grounded, solver);
    let found = solve::solve(&store.model(workspace), &options, &mut |news| relay.hear(news));
    let found = relay.failure.take().map_or(found, Err)?;
    relay.pass_on(found.solutions)?;
    let solve_seconds = start.elapsed().as_secs_f64() - found.encode_seconds;
    let status = found.status;
    tracing::debug!(%status, seconds = solve_seconds, "searched");
    let given_up =
        found.stopped.as_ref().filter(|_| workspace.control().check().is_ok()).and_then(given_up);
    let doubt = match status {
        Status::Unknown => "there may still be a solution",
        Status::Satisfiable if !store.objectives.is_empty() => "there may be better solutions",
        _ => "there may be more solutions",
    };
    let boxed = found.cnf.boxed.map(|searched| unproved(doubt, searched, store).into_warning());
    let given_up: Vec<Warning> = boxed.into_iter().chain(given_up).collect();
    given_up.iter().for_each(|warning| relay.listener.warned(warning));
    Ok(Outcome {
        status,
        complete: found.complete && (!store.abridged || status == Status::Unsatisfiable),
        solutions: relay.first.into_iter().collect(),
        conflict: None,
        statistics: Some(grounded.statistics(&found.cnf, found.encode_seconds, solve_seconds)),
        stopped: found.stopped,
        written: None,
        warnings: warnings.iter().cloned().chain(given_up).collect(),
    })
}

fn options(
    Grounded { asked, loaded, store, .. }: &Grounded,
    solver: &Solver,
) -> solve::SolveOptions {
    let atoms = store.symbols.iter().chain(&store.assembled);
    let atoms = atoms.filter(|atoms| loaded.shown.binary_search(&atoms.symbol).is_ok());
    solve::SolveOptions {
        backend: solver.clone(),
        models: asked.models,
        distinct_on: atoms.flat_map(|it| it.variables.iter().chain([&it.ids]).cloned()).collect(),
        proof: asked.outputs.proof.clone(),
        ..loaded.solving()
    }
}

/// Says so, if the solver failed after it had found a solution.
fn given_up(reason: &Error) -> Option<Warning> {
    let text = format!("the search ended early: {}", reason.message());
    (reason.kind() == ErrorKind::Failure).then(|| reason.clone().saying(text).into_warning())
}

impl Relay<'_> {
    fn hear(&mut self, news: SolveProgress) {
        let control = self.grounded.loaded.workspace.control();
        match news {
            SolveProgress::Improved(codes) => {
                control.answered();
                let values = codes.iter().zip(&self.codebooks);
                self.objective = values.map(|(&code, book)| book.value(code)).collect();
                self.listener.improved(&Improvement { objective: self.objective.clone() });
            }
            SolveProgress::Listed(_) if self.failure.is_some() => {}
            SolveProgress::Listed(found) => {
                self.failure = self.pass_on(std::mem::take(found)).err();
                self.failure.iter().for_each(|failure| control.stop(failure.clone()));
            }
            SolveProgress::Searching { conflicts, solutions } => {
                control.enter(RunPhase::Solving);
                let solutions = self.listed + solutions;
                control.progress(format!("{conflicts} conflicts, {solutions} solutions"));
            }
        }
    }

    /// Solutions that were found in time are decoded, even if the run has been stopped since.
    fn pass_on(&mut self, found: Vec<Assignment>) -> Result<()> {
        if found.is_empty() {
            return Ok(());
        }
        let loaded = &self.grounded.loaded;
        let control = loaded.workspace.control();
        control.answered();
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            none => none.insert(control.regardless(|| self.grounded.decoder(&loaded.shown))?),
        };
        self.listed += found.len();
        let solution =
            |each| Solution { tables: decoder.tables(each), objective: self.objective.clone() };
        let solutions: Vec<Solution> = found.iter().map(solution).collect();
        self.first.get_or_insert_with(|| solutions[0].clone());
        self.listener.listed(solutions)
    }
}
