//! The side of a search that stays with the model: it feeds the solver's thread, collects its
//! reports, and keeps the deadline.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use super::cnf::{self, Encoded, LeftToSolver, Lit, Readout};
use super::interface::{Abilities, Launcher};
use super::search::WorkerReport;
use super::signals::SearchSignals;
use super::worker::{Worker, WorkerInput};
use crate::control::logged_here;
use crate::diagnostic::{Error, ErrorCode, ErrorKind, Result};
use crate::files::OutputFile;
use crate::model::{Contents, Model};
use crate::passes::Cutoff;
use crate::solve::outcome::{SolveOutcome, SolveProgress};
use crate::solve::status::Status;
use crate::solve::task::{SearchGoal, SearchTask};

const CHUNKS_IN_FLIGHT: usize = 32;
/// The solver waits for a slow reader of its solutions.
const REPORTS_IN_FLIGHT: usize = 256;
/// So many solutions are handed on without waiting for the next tick.
const LISTED_AT_ONCE: Cutoff<usize> = Cutoff { name: "listed at once", usual: 256, low: 1 };
const TICK: Duration = Duration::from_millis(100);
/// How long a stopped search waits for an outside solver to be killed.
const GRACE: Duration = Duration::from_millis(500);
const STACK_BYTES: usize = 16 << 20;

/// Makes the CNF, and searches it with one solver.
pub(super) fn search(
    solver: &Launcher,
    model: &Model,
    task: &SearchTask,
    left: LeftToSolver,
    proof: Option<&OutputFile>,
    progress: &mut dyn FnMut(SolveProgress),
) -> Result<SolveOutcome> {
    WorkerHandle::start(solver, task, left, proof)?.run(model, task, left, progress)
}

/// The ends of a running worker. Dropping them abandons it.
struct WorkerHandle {
    abilities: Abilities,
    signals: SearchSignals,
    inputs: SyncSender<WorkerInput>,
    reports: Receiver<WorkerReport>,
    proves: bool,
    /// The worker may have a child process that is still running.
    has_child: bool,
    /// The worker has said how its search ended.
    finished: bool,
}

impl WorkerHandle {
    fn start(
        solver: &Launcher,
        task: &SearchTask,
        left: LeftToSolver,
        proof: Option<&OutputFile>,
    ) -> Result<Self> {
        let (abilities, proves) = (solver.abilities, proof.is_some());
        debug_assert!(abilities.proves || !proves, "{} writes no proofs", solver.name);
        let signals = SearchSignals::new(&task.control);
        let (inputs, received) = mpsc::sync_channel(CHUNKS_IN_FLIGHT);
        let (sent, reports) = mpsc::sync_channel(REPORTS_IN_FLIGHT);
        let proof = proof.map(|proof| proof.file().try_clone().map_err(|e| proof.failure(&e)));
        let has_integers = !task.scope.numbers.declared.is_empty();
        let worker = Worker {
            solver: solver.clone(),
            task: task.clone(),
            keeps_phases: left.objectives || !task.goal.is_one_solution() || has_integers,
            proof: proof.transpose()?,
            signals: signals.clone(),
            inputs: received,
            reports: sent,
        };
        let thread = thread::Builder::new().name("solver".into()).stack_size(STACK_BYTES);
        (thread.spawn(logged_here(move || worker.run())))
            .map_err(|error| Error::io(format!("cannot start the solver: {error}")))?;
        Ok(Self { abilities, signals, inputs, reports, proves, has_child: false, finished: false })
    }

    fn run(
        mut self,
        model: &Model,
        task: &SearchTask,
        left: LeftToSolver,
        progress: &mut dyn FnMut(SolveProgress),
    ) -> Result<SolveOutcome> {
        let start = Instant::now();
        let sink = |chunk| self.send(WorkerInput::Clauses(chunk));
        let Encoded { summary, circuit, costs, integers, .. } =
            cnf::encode(model, task, left, Box::new(sink))?;
        let mut outcome = SolveOutcome {
            status: Status::Unknown,
            complete: false,
            solutions: Vec::new(),
            objective: Vec::new(),
            stopped: None,
            conflict: None,
            effort: 0,
            cnf: summary,
            encode_seconds: start.elapsed().as_secs_f64(),
        };
        if outcome.cnf.contradiction && !self.proves {
            tracing::debug!("the CNF has an empty clause, so no search is needed");
            return Ok(SolveOutcome { status: Status::Unsatisfiable, complete: true, ..outcome });
        }
        self.has_child = self.abilities.is_child_process;
        let distinct = match &task.goal {
            SearchGoal::Solutions { wanted, distinct_on } if *wanted != 1 => {
                let atoms = distinct_on.iter().filter(|ids| ids.start <= model.last_atom);
                let atoms = atoms.cloned().flatten().map(|id| id as Lit);
                atoms.chain(integers.distinct.iter().copied()).collect()
            }
            _ => Vec::new(),
        };
        let sent = self.send(WorkerInput::Search { circuit, costs, distinct });
        match sent.and_then(|()| self.collect(model, task, &integers, &mut outcome, progress)) {
            Err(error) if error.kind() == ErrorKind::Failure && task.control.check().is_ok() => {
                let has_given_up = task.patience.is_some() && error.code() == ErrorCode::Solver;
                if !has_given_up && !self.outlasts(&outcome, &error) {
                    return Err(error);
                }
                tracing::debug!("the solver failed, and the solutions that it found are kept");
                outcome.stopped = Some(error);
            }
            finished => outcome.stopped = finished.err(),
        }
        Ok(SolveOutcome { effort: self.signals.conflicts(), ..outcome })
    }

    /// The models of a child process were checked, so they outlast its failure.
    fn outlasts(&self, outcome: &SolveOutcome, failure: &Error) -> bool {
        self.abilities.is_child_process
            && self.finished
            && matches!(outcome.status, Status::Satisfiable | Status::Optimal)
            && matches!(failure.code(), ErrorCode::Solver | ErrorCode::Io | ErrorCode::TooLarge)
    }

    fn send(&self, input: WorkerInput) -> Result<()> {
        self.signals.check()?;
        self.inputs.send(input).map_err(|_| match self.reports.try_recv() {
            Ok(WorkerReport::Finished(Err(error))) => error,
            _ => crashed(),
        })
    }

    fn collect(
        &mut self,
        model: &Contents,
        task: &SearchTask,
        integers: &Readout,
        outcome: &mut SolveOutcome,
        progress: &mut dyn FnMut(SolveProgress),
    ) -> Result<()> {
        let mut tick = Instant::now() + TICK;
        loop {
            match self.reports.recv_timeout(tick.saturating_duration_since(Instant::now())) {
                Ok(WorkerReport::Finished(finished)) => {
                    (self.has_child, self.finished) = (false, true);
                    return finished;
                }
                Ok(report) => record(report, model, integers, outcome, progress)?,
                Err(RecvTimeoutError::Timeout) => self.signals.check()?,
                Err(RecvTimeoutError::Disconnected) => return Err(crashed()),
            }
            let ticked = Instant::now() >= tick;
            let settled = model.objectives.is_empty() || outcome.status == Status::Optimal;
            if settled && (ticked || outcome.solutions.len() >= task.passes.cutoff(LISTED_AT_ONCE))
            {
                progress(SolveProgress::Listed(&mut outcome.solutions));
            }
            if ticked {
                tick = Instant::now() + TICK;
                let (conflicts, solutions) = (self.signals.conflicts(), outcome.solutions.len());
                progress(SolveProgress::Searching { conflicts, solutions });
            }
        }
    }
}

impl Drop for WorkerHandle {
    fn drop(&mut self) {
        self.signals.abandon();
        while self.has_child {
            let report = self.reports.recv_timeout(GRACE);
            self.has_child = !matches!(report, Ok(WorkerReport::Finished(_)) | Err(_));
        }
    }
}

fn record(
    report: WorkerReport,
    model: &Contents,
    integers: &Readout,
    outcome: &mut SolveOutcome,
    progress: &mut dyn FnMut(SolveProgress),
) -> Result<()> {
    match report {
        WorkerReport::Solution(solution) => outcome.solutions.push(integers.read(solution, model)?),
        WorkerReport::Improved(solution, sums) => {
            outcome.objective = objective_values(model, &sums)?;
            outcome.solutions = vec![integers.read(solution, model)?];
            progress(SolveProgress::Improved(&outcome.objective));
        }
        WorkerReport::Optimal => outcome.status = Status::Optimal,
        WorkerReport::Conflict(core) => {
            outcome.conflict = Some(core.into_iter().map(Into::into).collect())
        }
        WorkerReport::Exhausted => outcome.complete = true,
        WorkerReport::Finished(_) => {}
    }
    if outcome.status == Status::Unknown {
        let found = !outcome.solutions.is_empty();
        outcome.status = if found { Status::Satisfiable } else { Status::Unsatisfiable };
    }
    Ok(())
}

fn objective_values(model: &Contents, sums: &[i128]) -> Result<Vec<i64>> {
    let values = model.objectives.iter().zip(sums).map(|(objective, &cost)| {
        i64::try_from(if objective.negated { -cost } else { cost }).map_err(|_| {
            Error::overflow("arithmetic overflow: the objective does not fit in 64 bits")
                .at(model.span(objective.origin), "")
                .hint("use smaller numbers or fewer decimal places")
        })
    });
    values.collect()
}

fn crashed() -> Error {
    Error::internal("the solver stopped without an answer")
}
