//! DuckDB forgets an interrupt that comes just before a statement starts. So once the run must
//! stop, the interrupt is sent again and again, for as long as the workspace lives.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use duckdb::Connection;

use crate::control::Control;
use crate::diagnostic::{Error, Result};

const INTERVAL: Duration = Duration::from_millis(20);

/// Its thread ends when it is dropped, and nothing waits for that.
pub(super) struct Watchdog {
    _alive: Sender<()>,
}

impl Watchdog {
    pub fn start(connection: &Connection, control: &Control) -> Result<Self> {
        let (alive, dropped) = mpsc::channel();
        let (statement, control) = (connection.interrupt_handle(), control.clone());
        let watch = move || {
            while dropped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                control.if_stopped(|| statement.interrupt());
            }
        };
        match thread::Builder::new().name("watchdog".into()).spawn(watch) {
            Ok(_) => Ok(Self { _alive: alive }),
            Err(error) => Err(Error::io(format!("cannot start a thread: {error}"))),
        }
    }
}
