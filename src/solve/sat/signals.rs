//! How a search is stopped, and how far it has come.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::control::Control;
use crate::diagnostic::{Error, ErrorCode, Result};

/// What the solver's thread shares with the one that waits for it.
#[derive(Clone)]
pub(crate) struct SearchSignals {
    control: Control,
    abandoned: Arc<AtomicBool>,
    conflicts: Arc<AtomicU64>,
}

impl SearchSignals {
    pub fn new(control: &Control) -> Self {
        Self { control: control.clone(), abandoned: Arc::default(), conflicts: Arc::default() }
    }

    pub fn control(&self) -> &Control {
        &self.control
    }

    pub fn abandon(&self) {
        self.abandoned.store(true, Ordering::Relaxed);
    }

    /// Fails once the search must stop.
    pub fn check(&self) -> Result<()> {
        self.control.check()?;
        if self.abandoned.load(Ordering::Relaxed) {
            return Err(Error::new(ErrorCode::Interrupted, "interrupted"));
        }
        Ok(())
    }

    pub fn count_conflict(&self) {
        self.conflicts.fetch_add(1, Ordering::Relaxed);
    }

    pub fn conflicts(&self) -> u64 {
        self.conflicts.load(Ordering::Relaxed)
    }
}
