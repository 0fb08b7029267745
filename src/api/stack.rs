//! The stages recurse over formulas, so they run on a stack that the deepest legal one fits.
//! Only the pages that are touched cost anything.
//!
//! That stack is a thread's. `stacker` would grow the caller's own, but PostgreSQL's client starts
//! a runtime, which panics on a thread of an async caller. A thread costs 0.3 ms more for each call.

use std::sync::{Mutex, PoisonError};
use std::{panic, thread};

use crate::control::logged_here;
use crate::diagnostic::{Error, Result};
use crate::engine::address_space;

const BYTES: u64 = 256 << 20;

/// Does some work, and logs it where the caller's events go.
pub(super) fn with_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let bytes = address_space().map_or(BYTES, |limit| BYTES.min(limit / 8));
    let builder = thread::Builder::new().name("groundsel".into()).stack_size(bytes as usize);
    thread::scope(|scope| {
        let worker = (builder.spawn_scoped(scope, logged_here(work)))
            .map_err(|error| Error::io(format!("cannot start a thread: {error}")))?;
        worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}

/// Something that holds formulas. It is only used on a large stack, and is dropped on one too.
pub(super) struct Deep<T: Send>(Mutex<Option<T>>);

const TAKEN: &str = "a value is taken only by its owner's last call";

impl<T: Send> Deep<T> {
    pub fn new(value: T) -> Self {
        Self(Mutex::new(Some(value)))
    }

    /// Calls from several threads take turns.
    pub fn with<R: Send>(&self, work: impl FnOnce(&mut T) -> Result<R> + Send) -> Result<R> {
        with_large_stack(|| {
            work(self.0.lock().unwrap_or_else(PoisonError::into_inner).as_mut().expect(TAKEN))
        })
    }

    pub fn spend<R: Send>(mut self, work: impl FnOnce(T) -> Result<R> + Send) -> Result<R> {
        let value = self.take().expect(TAKEN);
        with_large_stack(|| work(value))
    }

    fn take(&mut self) -> Option<T> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner).take()
    }
}

impl<T: Send> Drop for Deep<T> {
    fn drop(&mut self) {
        if let Some(value) = self.take() {
            // If no thread can be started, it is dropped here after all.
            let _ = with_large_stack(move || {
                drop(value);
                Ok(())
            });
        }
    }
}
