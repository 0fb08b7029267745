//! What every command works with: the shared options, the console and the monitor.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Instant;

use super::arguments::{Common, Input};
use super::console::Console;
use super::grid::Style;
use crate::{Error, ErrorKind, Instance, Monitor, Problem, Purpose, Result, Warning};

/// The exit statuses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Done = 0,
    Failure = 1,
    Usage = 2,
    NoSolution = 20,
    TimeLimit = 124,
    Interrupted = 130,
}

/// One command at work.
pub(super) struct Invocation<'a> {
    pub common: Common,
    pub start: Instant,
    pub console: Console<'a>,
    pub monitor: Monitor,
    /// How many of the run's warnings have been shown.
    warned: AtomicUsize,
    /// The supervisor and the work may both try to end the run.
    ended: AtomicBool,
}

impl<'a> Invocation<'a> {
    pub fn new(common: Common, console: Console<'a>, monitor: Monitor) -> Self {
        Self {
            common,
            start: Instant::now(),
            console,
            monitor,
            warned: 0.into(),
            ended: false.into(),
        }
    }

    pub fn style(&self) -> Style {
        let Common { format, verbatim, .. } = self.common;
        Style { format, verbatim, terminal: self.console.out_is_terminal }
    }

    pub fn problem(&self, input: &Input) -> Problem {
        input.problem(&self.common, &self.monitor)
    }

    pub fn load(&self, problem: &Problem, purpose: Purpose) -> Result<Instance> {
        let instance = problem.load_for(purpose)?;
        self.warn_of_rest(instance.warnings());
        instance.summary().iter().for_each(|line| self.console.note(line));
        Ok(instance)
    }

    pub fn warn(&self, warning: &Warning) {
        self.warned.fetch_add(1, Ordering::Relaxed);
        self.console.warn(warning);
    }

    /// Shows those of the run's warnings so far that have not been shown.
    pub fn warn_of_rest(&self, so_far: &[Warning]) {
        so_far
            .iter()
            .skip(self.warned.load(Ordering::Relaxed))
            .for_each(|warning| self.warn(warning));
    }

    /// Reports what ended the run, after any `last_words`, unless it has ended already.
    pub fn fail(&self, error: Error, last_words: impl FnOnce(&Error)) -> Exit {
        self.warn_of_rest(error.warnings());
        let progress = self.monitor.progress();
        let is_interrupt = |error: &Error| error.kind() == ErrorKind::Interrupted;
        // Ctrl-C also reaches an outside solver, whose death is then no failure of its own.
        let interrupt = self
            .monitor
            .stop_reason()
            .filter(|reason| is_interrupt(reason) && !progress.has_delivered);
        let error = interrupt.unwrap_or(error);
        let first = !self.ended.swap(true, Ordering::Relaxed);
        if progress.has_delivered && is_interrupt(&error) {
            let cut = "interrupted after the solution was written, so what is printed is cut short";
            self.console.tell(cut);
            return Exit::Done;
        }
        let exit = match error.kind() {
            ErrorKind::TimeLimit => Exit::TimeLimit,
            ErrorKind::Interrupted => Exit::Interrupted,
            ErrorKind::ClosedPipe => return Exit::Done,
            _ => Exit::Failure,
        };
        if first {
            last_words(&error);
            self.console.fail(&if exit == Exit::TimeLimit {
                progress.locate(error)
            } else {
                error
            });
        }
        exit
    }
}
