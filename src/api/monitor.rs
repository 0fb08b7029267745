//! Watching and stopping runs from another thread.

use std::fmt;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use bytesize::ByteSize;

use crate::control::{Control, Orders, RunPhase};
use crate::diagnostic::{Error, ErrorCode, Place, Span};
use crate::engine::resident_memory;

/// A handle by which another thread watches a run, and cancels it. Clones are the same monitor.
///
/// It stops every run that it was given to, and reports on the one that started last.
///
/// ```
/// use groundsel::{ErrorCode, Monitor, Problem};
///
/// let monitor = Monitor::new();
/// let problem = Problem::from_text("vocabulary { p: () -> Bool } theory { p(). }").monitor(&monitor);
/// monitor.cancel();
/// assert_eq!(problem.solve().unwrap_err().code(), ErrorCode::Interrupted);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    orders: Arc<Orders>,
    /// The latest run, and its limit on memory.
    latest: Arc<Mutex<(Control, Option<u64>)>>,
}

/// What a run is doing at one moment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The part of its work that it is in, once it has started.
    pub phase: Option<RunPhase>,
    /// How far the phase has come, in a few words, or else empty.
    pub detail: String,
    /// The run holds a solution or a proof that there is none, which ending the process would lose.
    pub has_answer: bool,
    /// It is in a short step that nothing cuts short, such as a commit.
    pub is_uninterruptible: bool,
    /// Its solution has been written to its target. It is then too late to stop.
    pub has_delivered: bool,
    sentence: Option<Span>,
}

impl Monitor {
    /// A monitor that has stopped nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// A monitor for a program that ends with its one run. The run leaves its memory for the system
    /// to free, which is faster. Call [`Self::clear_up`] before the process ends.
    pub fn for_process() -> Self {
        Self {
            orders: Arc::new(Orders { supervised: true, ..Orders::default() }),
            ..Self::default()
        }
    }

    /// Stops its runs, now and in future. A search gives the best that it has found, and anything
    /// else fails as [`ErrorCode::Interrupted`].
    pub fn cancel(&self) {
        self.stop(Error::new(ErrorCode::Interrupted, "interrupted"));
    }

    /// Brings the time limit of its runs forward to now. That holds for its later runs too.
    pub fn expire(&self) {
        self.orders.expired.store(true, Ordering::Relaxed);
    }

    /// Stops its runs if the whole process holds more than the memory limit. DuckDB keeps to its
    /// own share, but a solver is held to the limit only by calls of this, several to a second.
    pub fn check_memory(&self) {
        let limit = self.latest().1;
        if let Some(limit) = limit.filter(|&limit| resident_memory() > Some(limit)) {
            let (size, places) =
                (ByteSize(limit).display().si(), usize::from(limit >= 1_000_000_000));
            let text = format!("the memory limit of {size:.places$} was reached");
            self.stop(self.progress().locate(Error::out_of_memory(text, None)));
        }
    }

    /// Why the run has to stop, if it has to: it was cancelled, or has reached a limit.
    pub fn stop_reason(&self) -> Option<Error> {
        self.control().due().err().or_else(|| self.orders.stopped.get().cloned())
    }

    /// What the run is doing.
    pub fn progress(&self) -> Progress {
        let control = self.control();
        let activity = control.activity();
        Progress {
            phase: activity.phase,
            detail: activity.progress,
            has_answer: control.has_answer(),
            is_uninterruptible: control.is_suspended(),
            has_delivered: control.has_delivered(),
            sentence: activity.sentence,
        }
    }

    /// Removes the run's temporary files and kills its outside solver, for a process that must end
    /// without waiting for the run. The run cannot go on afterwards.
    pub fn clear_up(&self) {
        self.control().clear_up();
    }

    pub(super) fn start(&self, deadline: Option<Instant>, memory: Option<u64>) -> Control {
        let control = Control::under(Some(Arc::clone(&self.orders)), deadline);
        *self.latest() = (control.clone(), memory);
        control
    }

    fn stop(&self, reason: Error) {
        self.orders.stopped.get_or_init(|| reason);
    }

    fn control(&self) -> Control {
        self.latest().0.clone()
    }

    fn latest(&self) -> MutexGuard<'_, (Control, Option<u64>)> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress {
    /// The place of the sentence that is being worked on.
    pub fn place(&self) -> Option<Place> {
        self.sentence.as_ref().map(Span::place)
    }

    /// Makes the error of a limit name the phase and the sentence that it cut short.
    pub fn locate(&self, error: Error) -> Error {
        let Some(phase) = self.phase else { return error };
        let text = format!("{} while {phase}", error.message());
        match &self.sentence {
            Some(span) => error.saying(text).at(span, ""),
            None => error.saying(text),
        }
    }
}

/// One line, such as `grounding roster.idp:12`.
impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.phase.iter().try_for_each(|phase| phase.fmt(f))?;
        self.sentence.iter().try_for_each(|span| write!(f, " {span}"))?;
        if self.detail.is_empty() { Ok(()) } else { write!(f, ": {}", self.detail) }
    }
}
