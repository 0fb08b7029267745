//! A handler only raises a flag, and the supervisor does the rest.
//!
//! A failed allocation, in Rust or in the solver, aborts the process. The thread that aborts is
//! held for a moment, so that the supervisor can say why and remove the temporary files.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGABRT, SIGINT, SIGTERM};

/// If the supervisor has not ended the process by then, the abort goes on.
const HOLD: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Signals {
    interrupted: Arc<AtomicBool>,
    aborted: Arc<AtomicBool>,
}

impl Signals {
    /// A signal that cannot be caught still ends the process, so a failure here is ignored.
    pub fn catch() -> Self {
        let signals = Self::default();
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register(signal, Arc::clone(&signals.interrupted));
        }
        let aborted = Arc::clone(&signals.aborted);
        let hold = move || {
            aborted.store(true, Ordering::Relaxed);
            std::thread::sleep(HOLD);
        };
        // SAFETY: an atomic store and a sleep take no lock and allocate nothing.
        let _ = unsafe { signal_hook::low_level::register(SIGABRT, hold) };
        signals
    }

    pub fn interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    pub fn aborted(&self) -> bool {
        self.aborted.load(Ordering::Relaxed)
    }
}
