//! A program may listen to the log on its own thread alone. The threads of its run then log there too.

use tracing::dispatcher;
use tracing::subscriber::NoSubscriber;

/// Work for another thread, whose events go where those of this thread do.
pub(crate) fn logged_here<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    let log = dispatcher::get_default(Clone::clone);
    // Once any dispatcher has been set, `tracing` stops passing the program's events to `log`.
    move || if log.is::<NoSubscriber>() { work() } else { dispatcher::with_default(&log, work) }
}
