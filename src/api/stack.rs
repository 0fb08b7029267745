//! The stages recurse over formulas, so they run on a stack that the deepest legal one fits.
//! Only the pages that are touched cost anything.

use std::{panic, thread};

use crate::diagnostic::{Error, Result};
use crate::engine::address_space;

const BYTES: u64 = 256 << 20;

pub(crate) fn large_stack() -> thread::Builder {
    let bytes = address_space().map_or(BYTES, |limit| BYTES.min(limit / 8));
    thread::Builder::new().name("groundsel".into()).stack_size(bytes as usize)
}

pub(crate) fn with_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    thread::scope(|scope| {
        let worker = (large_stack().spawn_scoped(scope, work))
            .map_err(|error| Error::io(format!("cannot start a thread: {error}")))?;
        worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}
