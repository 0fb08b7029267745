//! What the tasks ask of a solver, so that each task works with each of them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::Assignment;
use crate::cnf::{Chunk, Circuit, Lit};
use crate::control::Control;
use crate::diagnostic::{Error, ErrorCode, Result};

pub(super) enum Verdict {
    Model(Assignment),
    /// Assumptions that cannot all hold.
    Core(Vec<Lit>),
    /// The conflicts ran out.
    Unknown,
}

pub(super) trait Solver {
    fn load(&mut self, chunk: &Chunk) -> Result<()>;

    /// Solves under assumptions. A solver that cannot count conflicts ignores their limit.
    fn solve(&mut self, assumptions: &[Lit], conflicts: Option<u64>) -> Result<Verdict>;

    /// From now on, accepts only models in which the circuit is founded.
    fn keep_founded(&mut self, circuit: Circuit) -> Result<()>;

    /// Asks that a literal be tried first, or with `false` no longer.
    fn prefer(&mut self, _literal: Lit, _preferred: bool) {}

    /// Whether a limit on conflicts holds.
    fn counts_conflicts(&self) -> bool {
        false
    }
}

/// What the solver's thread shares with the one that waits for it.
#[derive(Clone)]
pub(super) struct Shared {
    control: Control,
    abandoned: Arc<AtomicBool>,
    conflicts: Arc<AtomicU64>,
}

impl Shared {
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
