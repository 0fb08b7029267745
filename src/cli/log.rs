//! `-v`. Events come from any thread, and wait in a queue until the console is free to show them.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

use tracing::{Dispatch, Level};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt;
use tracing_subscriber::layer::SubscriberExt;

/// The lines that have not been shown yet.
#[derive(Clone, Default)]
pub(super) struct Log(Arc<Mutex<Vec<u8>>>);

impl Log {
    /// What takes groundsel's own events into it. Those of a database's client may hold a password.
    pub fn dispatch(&self, verbosity: u8) -> Option<Dispatch> {
        let level =
            [None, Some(Level::DEBUG)].get(usize::from(verbosity)).unwrap_or(&Some(Level::TRACE));
        let (log, own) = (self.clone(), Targets::new().with_target("groundsel", (*level)?));
        let lines =
            fmt().with_max_level(Level::TRACE).with_timer(fmt::time::uptime()).with_level(false);
        Some(Dispatch::new(lines.with_writer(move || log.clone()).finish().with(own)))
    }

    pub fn take(&self) -> String {
        let bytes = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
