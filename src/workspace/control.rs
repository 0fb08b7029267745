//! Stopping a run from outside. Long work asks [`Control::check`] as it goes.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::diagnostic::{Error, ErrorKind, Result};

/// A run's deadline and its interrupt flag. Clones share them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Control {
    deadline: Option<Instant>,
    interrupted: Arc<AtomicBool>,
}

impl Control {
    pub fn new(deadline: Option<Instant>) -> Self {
        Self { deadline, interrupted: Arc::default() }
    }

    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::Relaxed);
    }

    /// Fails once the run must stop.
    pub fn check(&self) -> Result<()> {
        if self.interrupted.load(Ordering::Relaxed) {
            return Err(Error::of_kind(ErrorKind::Interrupted, "interrupted"));
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::of_kind(ErrorKind::TimeLimit, "the time limit was reached"));
        }
        Ok(())
    }
}
