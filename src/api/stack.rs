//! The stages recurse over formulas, so they run on a stack that the deepest legal one fits.
//! Only the pages that are touched cost anything.
//!
//! A caller that lacks the room gets a thread for each call. `stacker::grow` would cost 0.3 ms less,
//! but it stays on the caller's thread, and there PostgreSQL's client panics if the caller is async.

use std::sync::{Mutex, PoisonError};
use std::{panic, thread};

use crate::control::logged_here;
use crate::diagnostic::{Error, Result};
use crate::engine::address_space;

const BYTES: u64 = 256 << 20;

/// The stack that the library works on, in bytes. A call from a thread that has so much runs in
/// place, and any other starts a thread.
pub fn stack_size() -> usize {
    address_space().map_or(BYTES, |limit| BYTES.min(limit / 8)) as usize
}

/// Does some work, and logs it where the caller's events go.
pub(super) fn with_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let bytes = stack_size();
    let has_room = stacker::remaining_stack().is_some_and(|room| room > bytes - bytes / 16);
    if has_room && tokio::runtime::Handle::try_current().is_err() {
        return work();
    }
    let builder = thread::Builder::new().name("groundsel".into()).stack_size(bytes);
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
