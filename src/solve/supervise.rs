//! The side of a search that stays with the workspace: it feeds the solver's thread, collects its
//! reports, and keeps the deadline.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use super::session::Report;
use super::solver::Shared;
use super::worker::{Input, Worker};
use super::{Backend, Options, Outcome, Progress, Status};
use crate::cnf::{self, Encoded, Reader};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::engine::Workspace;
use crate::files::OutputFile;
use crate::ground::Store;
use crate::passes::Pass;

const CHUNKS_IN_FLIGHT: usize = 32;
/// The solver waits for a slow reader of its solutions.
const REPORTS_IN_FLIGHT: usize = 256;
const TICK: Duration = Duration::from_millis(100);
/// How long a stopped search waits for an outside solver to be killed.
const GRACE: Duration = Duration::from_millis(500);
const STACK_BYTES: usize = 16 << 20;

/// Searches. Being stopped is an error only while the clauses or a proof are still being made.
pub(crate) fn solve(
    store: &Store,
    workspace: &Workspace,
    options: &Options,
    progress: &mut dyn FnMut(Progress),
) -> Result<Outcome> {
    let outside = matches!(options.backend, Backend::Command(_));
    let reader = Reader {
        finds_unfounded_sets: options.passes.has(Pass::UnfoundedSets)
            && !outside
            && !store.recursions.is_empty(),
        optimises: !store.objectives.is_empty(),
    };
    let mut run = |options: &Options, reader, proof: Option<&OutputFile>| {
        Search::start(workspace, options, reader, proof)?
            .run(store, workspace, options, reader, progress)
    };
    let Some(path) = &options.proof else { return run(options, reader, None) };

    // A proof is CaDiCaL's, for the CNF that stands alone. Any other search is followed by that one.
    let file = OutputFile::create(path)?;
    file.temporary().inspect(|temporary| workspace.control().track(temporary));
    let at_once = options.backend == Backend::Cadical && reader == Reader::default();
    let outcome = run(options, reader, at_once.then_some(&file))?;
    if outcome.status != Status::Unsatisfiable {
        return Ok(outcome);
    }
    if !at_once {
        let options = Options { backend: Backend::Cadical, models: 1, ..options.clone() };
        let again = run(&options, Reader::default(), Some(&file))?;
        if again.status != Status::Unsatisfiable {
            let wrong = || Error::solver("the solver found no solution, but CaDiCaL finds one");
            return Err(again.stopped.unwrap_or_else(wrong));
        }
    }
    file.commit().map(|()| outcome)
}

/// The ends of a running worker. Dropping them abandons it.
struct Search {
    shared: Shared,
    inputs: SyncSender<Input>,
    reports: Receiver<Report>,
    proves: bool,
    /// The worker may have a child process that is still running.
    has_child: bool,
    /// The worker has said how its search ended.
    finished: bool,
}

impl Search {
    fn start(
        workspace: &Workspace,
        options: &Options,
        reader: Reader,
        proof: Option<&OutputFile>,
    ) -> Result<Self> {
        let shared = Shared::new(workspace.control());
        let (inputs, received) = mpsc::sync_channel(CHUNKS_IN_FLIGHT);
        let (sent, reports) = mpsc::sync_channel(REPORTS_IN_FLIGHT);
        let proves = proof.is_some();
        let proof = proof.map(|proof| proof.file().try_clone().map_err(|e| proof.failure(&e)));
        let worker = Worker {
            options: options.clone(),
            incremental: reader.optimises || options.models != 1 || options.assumptions.is_some(),
            proof: proof.transpose()?,
            scratch: workspace.scratch().to_owned(),
            shared: shared.clone(),
            inputs: received,
            reports: sent,
        };
        let thread = thread::Builder::new().name("solver".into()).stack_size(STACK_BYTES);
        (thread.spawn(move || worker.run()))
            .map_err(|error| Error::solver(format!("cannot start the solver: {error}")))?;
        Ok(Self { shared, inputs, reports, proves, has_child: false, finished: false })
    }

    fn run(
        mut self,
        store: &Store,
        workspace: &Workspace,
        options: &Options,
        reader: Reader,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Outcome> {
        let start = Instant::now();
        let sink = |chunk| self.send(Input::Clauses(chunk));
        let Encoded { summary, circuit, costs } =
            cnf::encode(store, workspace, &options.passes, reader, Box::new(sink))?;
        let mut outcome = Outcome {
            status: Status::Unknown,
            complete: false,
            solutions: Vec::new(),
            objective: Vec::new(),
            stopped: None,
            conflict: None,
            cnf: summary,
            encode_seconds: start.elapsed().as_secs_f64(),
        };
        if outcome.cnf.contradiction && !self.proves {
            return Ok(Outcome { status: Status::Unsatisfiable, complete: true, ..outcome });
        }
        let outside = matches!(options.backend, Backend::Command(_));
        self.has_child = outside;
        let sent = self.send(Input::Search { circuit, costs });
        match sent.and_then(|()| self.collect(store, &mut outcome, progress)) {
            Err(error)
                if error.kind() == ErrorKind::Failure && workspace.control().check().is_ok() =>
            {
                // The models of an outside solver were checked, so they outlast its failure.
                let found = matches!(outcome.status, Status::Satisfiable | Status::Optimal);
                if !(outside && self.finished && found) {
                    return Err(error);
                }
                outcome.stopped = Some(error);
            }
            finished => outcome.stopped = finished.err(),
        }
        Ok(outcome)
    }

    fn send(&self, input: Input) -> Result<()> {
        self.shared.check()?;
        self.inputs.send(input).map_err(|_| match self.reports.try_recv() {
            Ok(Report::Finished(Err(error))) => error,
            _ => crashed(),
        })
    }

    fn collect(
        &mut self,
        store: &Store,
        outcome: &mut Outcome,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<()> {
        let mut tick = Instant::now() + TICK;
        loop {
            match self.reports.recv_timeout(tick.saturating_duration_since(Instant::now())) {
                Ok(Report::Finished(finished)) => {
                    (self.has_child, self.finished) = (false, true);
                    return finished;
                }
                Ok(report) => record(report, store, outcome, progress)?,
                Err(RecvTimeoutError::Timeout) => self.shared.check()?,
                Err(RecvTimeoutError::Disconnected) => return Err(crashed()),
            }
            let ticked = Instant::now() >= tick;
            let settled = store.objectives.is_empty() || outcome.status == Status::Optimal;
            if settled && (ticked || outcome.solutions.len() >= REPORTS_IN_FLIGHT) {
                progress(Progress::Listed(&mut outcome.solutions));
            }
            if ticked {
                tick = Instant::now() + TICK;
                let (conflicts, solutions) = (self.shared.conflicts(), outcome.solutions.len());
                progress(Progress::Searching { conflicts, solutions });
            }
        }
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        self.shared.abandon();
        while self.has_child {
            let report = self.reports.recv_timeout(GRACE);
            self.has_child = !matches!(report, Ok(Report::Finished(_)) | Err(_));
        }
    }
}

fn record(
    report: Report,
    store: &Store,
    outcome: &mut Outcome,
    progress: &mut dyn FnMut(Progress),
) -> Result<()> {
    match report {
        Report::Solution(model) => outcome.solutions.push(model),
        Report::Improved(model, sums) => {
            outcome.objective = objective_values(store, &sums)?;
            outcome.solutions = vec![model];
            progress(Progress::Improved(&outcome.objective));
        }
        Report::Optimal => outcome.status = Status::Optimal,
        Report::Conflict(core) => {
            outcome.conflict = Some(core.into_iter().map(Into::into).collect())
        }
        Report::Exhausted => outcome.complete = true,
        Report::Finished(_) => {}
    }
    if outcome.status == Status::Unknown {
        let found = !outcome.solutions.is_empty();
        outcome.status = if found { Status::Satisfiable } else { Status::Unsatisfiable };
    }
    Ok(())
}

fn objective_values(store: &Store, sums: &[i128]) -> Result<Vec<i64>> {
    let values = store.objectives.iter().zip(sums).map(|(objective, &cost)| {
        i64::try_from(if objective.negated { -cost } else { cost }).map_err(|_| {
            Error::solver("arithmetic overflow: the objective does not fit in 64 bits")
                .at(&store.origins[objective.origin.0].span, "")
                .hint("use smaller numbers or fewer decimal places")
        })
    });
    values.collect()
}

fn crashed() -> Error {
    Error::internal("the solver stopped without an answer")
}
