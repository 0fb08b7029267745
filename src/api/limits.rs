//! What a run may use, and who may stop it.

use std::time::{Duration, Instant};

use super::Monitor;
use crate::control::Control;
use crate::engine::Resources;

/// The limits of a run. By default it has all the time, every core, and nine tenths of the memory.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    time: Option<Duration>,
    pub(super) resources: Resources,
    monitor: Option<Monitor>,
}

impl Limits {
    /// Limits the time for the whole run, from the start of loading.
    pub fn time(mut self, limit: Duration) -> Self {
        self.time = Some(limit);
        self
    }

    /// Plans for this much memory. DuckDB keeps to half of it, and the rest is left to the solver.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.resources.memory_bytes = Some(bytes);
        self
    }

    /// Limits the threads that load and ground.
    pub fn threads(mut self, count: usize) -> Self {
        self.resources.threads = Some(count.max(1));
        self
    }

    /// Lets a monitor watch the run, and stop it.
    pub fn monitor(mut self, monitor: &Monitor) -> Self {
        self.monitor = Some(monitor.clone());
        self
    }

    /// Starts the clock.
    pub(super) fn start(&self) -> Control {
        let deadline = self.time.and_then(|limit| Instant::now().checked_add(limit));
        match &self.monitor {
            Some(monitor) => monitor.start(deadline, self.resources.memory()),
            None => Control::new(deadline),
        }
    }
}
