//! The main thread watches while another works: for signals, memory and the progress line.
//!
//! The work is asked to stop, and nearly always does. Some of it cannot be interrupted, such as
//! parsing or a blocked read. So if it has not stopped in time, the process ends without it.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::commands::Command;
use super::invocation::{Exit, Invocation};
use super::signals::Signals;
use crate::{Error, ErrorCode, ErrorKind, stack_size};

const TICK: Duration = Duration::from_millis(50);
/// How long the work has to stop by itself.
const GRACE: Duration = Duration::from_millis(650);
/// How long it has to finish a commit, or to print a solution that it has written.
const LONG_GRACE: Duration = Duration::from_secs(5);
/// Work that is quicker than this shows no progress line.
const PATIENCE: Duration = Duration::from_millis(500);

pub(super) fn supervise(command: &Command, run: &Invocation) -> ! {
    let signals = Signals::catch();
    thread::scope(|scope| {
        let (done, finished) = mpsc::channel();
        let signals = &signals;
        let work = move || {
            let result = command.execute(run);
            if signals.interrupted() {
                run.monitor.cancel();
            }
            done.send(command.end(result, run))
        };
        let exit = match thread::Builder::new()
            .name("groundsel".into())
            .stack_size(stack_size())
            .spawn_scoped(scope, work)
        {
            Ok(_) => watch(command, run, &finished, signals),
            Err(error) => command.end(
                Err(Error::new(ErrorCode::Io, format!("cannot start a thread: {error}"))),
                run,
            ),
        };
        run.console.show_progress("");
        run.console.show_log();
        run.monitor.clear_up();
        // No destructor runs: a solver or DuckDB may still be at work on another thread.
        signal_hook::low_level::exit(exit as i32)
    })
}

fn watch(
    command: &Command,
    run: &Invocation,
    finished: &Receiver<Exit>,
    signals: &Signals,
) -> Exit {
    let fail = |error| command.end(Err(error), run);
    let (mut asked, mut grace): (Option<Instant>, _) = (None, GRACE);
    loop {
        match finished.recv_timeout(TICK) {
            Ok(exit) => return exit,
            Err(RecvTimeoutError::Disconnected) => {
                return fail(Error::new(
                    ErrorCode::Internal,
                    "internal error: please report the message above",
                ));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if signals.interrupted() {
            run.monitor.cancel();
        }
        if signals.out_of_time() {
            run.monitor.expire();
        }
        if signals.aborted() {
            return fail(run.monitor.progress().locate(aborted()));
        }
        run.monitor.check_memory();
        let (reason, progress) = (run.monitor.stop_reason(), run.monitor.progress());
        match reason.filter(|reason| reason.kind() != ErrorKind::TimeLimit || !progress.has_answer)
        {
            Some(reason) => {
                let printing = progress.has_delivered && !run.console.out_is_terminal;
                if progress.is_uninterruptible || printing && reason.kind() != ErrorKind::Failure {
                    grace = LONG_GRACE;
                }
                if asked.get_or_insert_with(Instant::now).elapsed() > grace {
                    return fail(reason);
                }
            }
            None => asked = None,
        }
        run.console.show_log();
        if run.start.elapsed() > PATIENCE && progress.phase.is_some() {
            run.console.show_progress(&format!("[{} s] {progress}", run.start.elapsed().as_secs()));
        }
    }
}

fn aborted() -> Error {
    Error::new(ErrorCode::Memory, "the run was aborted, most likely for lack of memory,")
        .hint("`groundsel check` shows each sentence's guards; `--memory-limit` gives more room")
}
