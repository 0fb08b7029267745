//! A handler only raises a flag, and the supervisor does the rest.
//!
//! A failed allocation, in Rust or in the solver, aborts the process. The thread that aborts is
//! held for a moment, so that the supervisor can say why and remove the temporary files.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use libc::{
    SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU,
    SIGXFSZ,
};

/// If the supervisor has not ended the process by then, the abort goes on.
const HOLD: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Signals {
    interrupted: Arc<AtomicBool>,
    out_of_time: Arc<AtomicBool>,
    aborted: Arc<AtomicBool>,
}

impl Signals {
    /// A signal that cannot be caught still ends the process, so a failure here is ignored.
    pub fn catch() -> Self {
        let signals = Self::default();
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register(signal, Arc::clone(&signals.interrupted));
        }
        let raise_on = |signal, flag: &Arc<AtomicBool>| {
            if !is_ignored(signal) {
                let _ = signal_hook::flag::register(signal, Arc::clone(flag));
            }
        };
        for signal in [SIGHUP, SIGQUIT, SIGALRM, SIGVTALRM, SIGUSR1, SIGUSR2] {
            raise_on(signal, &signals.interrupted);
        }
        raise_on(SIGXCPU, &signals.out_of_time);
        // Nothing reads this flag: the write that passed the limit fails, and says so itself.
        raise_on(SIGXFSZ, &Arc::default());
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

    /// The soft limit of `ulimit -t` has been reached.
    pub fn out_of_time(&self) -> bool {
        self.out_of_time.load(Ordering::Relaxed)
    }

    pub fn aborted(&self) -> bool {
        self.aborted.load(Ordering::Relaxed)
    }
}

/// Whether the process was started with a signal ignored, as by `nohup`.
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}
