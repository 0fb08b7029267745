//! The shared state of one run. Long work asks [`Control::check`] as it goes. Once that fails it
//! keeps failing, except while an answer is delivered.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::RunPhase;
use crate::diagnostic::{Error, ErrorCode, Result, Span};

/// A run's deadline, its reason to stop and its present activity. Clones share them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Control(Arc<Flags>);

/// What the program that started a run has said about it. Several runs may obey one.
#[derive(Debug, Default)]
pub(crate) struct Orders {
    /// The run is the whole process: a signal may stop it, and nothing comes after it.
    pub supervised: bool,
    pub stopped: OnceLock<Error>,
    /// Every deadline has been brought forward to now.
    pub expired: AtomicBool,
}

#[derive(Debug, Default)]
struct Flags {
    deadline: Option<Instant>,
    orders: Option<Arc<Orders>>,
    answered: AtomicBool,
    lifted: AtomicBool,
    suspended: AtomicBool,
    delivered: AtomicBool,
    /// Whether `stopped` holds a reason, so that a check need take no lock.
    is_stopped: AtomicBool,
    stopped: Mutex<Option<Error>>,
    state: Mutex<Records>,
}

#[derive(Debug, Default)]
struct Records {
    activity: Activity,
    temporary: Vec<PathBuf>,
    origins: HashSet<String>,
    /// The process group of the outside solver that is running.
    child: Option<u32>,
}

/// What a run is doing: for the progress line, and for a limit to name its cause.
#[derive(Clone, Debug, Default)]
pub(crate) struct Activity {
    pub phase: Option<RunPhase>,
    pub sentence: Option<Span>,
    pub progress: String,
}

impl Control {
    pub fn new(deadline: Option<Instant>) -> Self {
        Self::under(None, deadline)
    }

    pub fn under(orders: Option<Arc<Orders>>, deadline: Option<Instant>) -> Self {
        Self(Arc::new(Flags { deadline, orders, ..Flags::default() }))
    }

    pub fn is_supervised(&self) -> bool {
        self.0.orders.as_ref().is_some_and(|orders| orders.supervised)
    }

    /// Whether a statement that is running may have to be cut short.
    pub fn may_stop(&self) -> bool {
        self.0.orders.is_some() || self.0.deadline.is_some()
    }

    /// Ends the work in hand with this error. The first reason stands.
    pub fn stop(&self, reason: Error) {
        let ordered = self.0.orders.as_ref().and_then(|orders| orders.stopped.get());
        self.reason().get_or_insert(ordered.cloned().unwrap_or(reason));
        self.0.is_stopped.store(true, Ordering::Relaxed);
    }

    /// Starts more work for the same run. Only the deadline and the orders still count.
    pub fn resume(&self) {
        let Flags { answered, lifted, delivered, is_stopped, .. } = &*self.0;
        [answered, lifted, delivered, is_stopped].iter().for_each(|flag| self.set(flag, false));
        *self.reason() = None;
    }

    /// Records that the run holds an answer, which ending the process would lose.
    pub fn answered(&self) {
        self.0.answered.store(true, Ordering::Relaxed);
    }

    pub fn has_answer(&self) -> bool {
        self.0.answered.load(Ordering::Relaxed)
    }

    /// Whether the deadline has come, or leaves no fair chance to write an answer.
    pub fn is_near_deadline(&self) -> bool {
        self.is_late(Instant::now() + Duration::from_millis(500))
    }

    fn is_late(&self, moment: Instant) -> bool {
        self.0.orders.as_ref().is_some_and(|orders| orders.expired.load(Ordering::Relaxed))
            || self.0.deadline.is_some_and(|end| moment >= end)
    }

    /// Lets the run deliver an answer that was found in time.
    pub fn lift_deadline(&self) {
        self.set(&self.0.lifted, true);
    }

    /// Does a short piece of work even if the run has been stopped.
    pub fn regardless<T>(&self, work: impl FnOnce() -> T) -> T {
        self.set(&self.0.suspended, true);
        let result = work();
        self.set(&self.0.suspended, false);
        result
    }

    /// Whether it is inside [`Self::regardless`].
    pub fn is_suspended(&self) -> bool {
        self.0.suspended.load(Ordering::Relaxed)
    }

    /// Records that the answer has reached its target. It is then too late to stop.
    pub fn delivered(&self) {
        self.set(&self.0.delivered, true);
    }

    pub fn has_delivered(&self) -> bool {
        self.0.delivered.load(Ordering::Relaxed)
    }

    fn set(&self, flag: &AtomicBool, value: bool) {
        let _no_interrupt_in_flight = self.state();
        flag.store(value, Ordering::Relaxed);
    }

    /// Fails once the run must stop.
    pub fn check(&self) -> Result<()> {
        if self.is_suspended() || self.has_delivered() { Ok(()) } else { self.due() }
    }

    /// [`Self::check`], as seen from outside [`Self::regardless`].
    pub fn due(&self) -> Result<()> {
        let own = self.0.is_stopped.load(Ordering::Relaxed).then(|| self.reason().clone());
        let ordered = || self.0.orders.as_ref()?.stopped.get().cloned();
        if let Some(reason) = own.flatten().or_else(ordered) {
            return Err(reason);
        }
        if self.is_late(Instant::now()) && !self.0.lifted.load(Ordering::Relaxed) {
            return Err(Error::new(ErrorCode::TimeLimit, "the time limit was reached"));
        }
        Ok(())
    }

    /// Acts if the run must stop. The deadline cannot be lifted meanwhile.
    pub fn if_stopped(&self, act: impl FnOnce()) {
        let _state = self.state();
        if self.check().is_err() {
            act();
        }
    }

    pub fn enter(&self, phase: RunPhase) {
        self.state().activity = Activity { phase: Some(phase), ..Activity::default() };
    }

    /// Names the sentence that is being worked on.
    pub fn working_on(&self, sentence: &Span) {
        self.state().activity.sentence = Some(sentence.clone());
    }

    /// Says how far the phase has come, in a few words.
    pub fn progress(&self, progress: String) {
        self.state().activity.progress = progress;
    }

    pub fn activity(&self) -> Activity {
        self.state().activity.clone()
    }

    /// Records where a table is read from, so that no output replaces it.
    pub fn reading(&self, origin: &str) {
        self.state().origins.insert(origin.to_owned());
    }

    /// Whether a table was read from this file or folder, or from a sheet of it.
    pub fn has_read(&self, path: &Path) -> bool {
        let (name, state) = (path.display().to_string(), self.state());
        let mut rests = state.origins.iter().filter_map(|origin| origin.strip_prefix(&name));
        rests.any(|rest| rest.is_empty() || rest.starts_with(", "))
    }

    /// Records a temporary file or folder, in case the process must end before its owner is dropped.
    pub fn track(&self, temporary: &Path) {
        self.state().temporary.push(temporary.to_owned());
    }

    /// Records a process that leads a group of its own, until [`Self::kill_child`].
    pub fn track_child(&self, id: u32) {
        self.state().child = Some(id);
    }

    /// Kills the tracked process, with all of its descendants.
    pub fn kill_child(&self) {
        if let Some(id) = self.state().child.take() {
            // SAFETY: `killpg` takes no pointers. The group is the one that was made for the child.
            unsafe { libc::killpg(id as libc::pid_t, libc::SIGKILL) };
        }
    }

    /// Removes whatever is left of the tracked process, files and folders.
    pub fn clear_up(&self) {
        self.kill_child();
        for path in &self.state().temporary {
            let remove = || std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path));
            // Most are gone already. Work that is still going on may add to a folder meanwhile.
            for _ in 0..3 {
                if !remove().is_err_and(|error| error.kind() == io::ErrorKind::DirectoryNotEmpty) {
                    break;
                }
            }
        }
    }

    fn reason(&self) -> MutexGuard<'_, Option<Error>> {
        self.0.stopped.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn state(&self) -> MutexGuard<'_, Records> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
