//! The main thread watches while another works: for signals, memory and the progress line.
//!
//! The work is asked to stop, and nearly always does. Some of it cannot be interrupted, such as
//! parsing or a blocked read. So if it has not stopped in time, the process ends without it.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::signals::Signals;
use super::{Exit, Run, units};
use crate::api::large_stack;
use crate::control::Activity;
use crate::diagnostic::{Error, ErrorKind};
use crate::engine::resident_memory;

const TICK: Duration = Duration::from_millis(50);
/// How long the work has to stop by itself.
const GRACE: Duration = Duration::from_millis(650);
/// How long it has to finish a commit, or to print a solution that it has written.
const LONG_GRACE: Duration = Duration::from_secs(5);
/// Work that is quicker than this shows no progress line.
const PATIENCE: Duration = Duration::from_millis(500);

pub(super) fn supervise(run: &Run) -> ! {
    let signals = Signals::catch();
    thread::scope(|scope| {
        let (done, finished) = mpsc::channel();
        let signals = &signals;
        let work = move || {
            let result = run.command.execute(run);
            if signals.interrupted() {
                run.control.interrupt();
            }
            done.send(run.end(result))
        };
        let exit = match large_stack().spawn_scoped(scope, work) {
            Ok(_) => watch(run, &finished, signals),
            Err(error) => run.end(Err(Error::io(format!("cannot start a thread: {error}")))),
        };
        run.console.show_progress("");
        run.control.clear_up();
        // No destructor runs: a solver or DuckDB may still be at work on another thread.
        signal_hook::low_level::exit(exit as i32)
    })
}

fn watch(run: &Run, finished: &Receiver<Exit>, signals: &Signals) -> Exit {
    let memory = run.common.limits().memory();
    let (mut asked, mut grace): (Option<Instant>, _) = (None, GRACE);
    loop {
        match finished.recv_timeout(TICK) {
            Ok(exit) => return exit,
            Err(RecvTimeoutError::Disconnected) => {
                return run.end(Err(Error::internal("please report the message above")));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if signals.interrupted() {
            run.control.interrupt();
        }
        if signals.out_of_time() {
            run.control.expire();
        }
        if signals.aborted() {
            let text = "the run was aborted, most likely for lack of memory,";
            return run.end(Err(out_of_memory(text, &run.control.activity())));
        }
        if let Some(limit) = memory.filter(|&limit| resident_memory() > Some(limit)) {
            let text = format!("the memory limit of {} was reached", units::show_size(limit));
            run.control.stop(out_of_memory(&text, &run.control.activity()));
        }
        match run.control.due() {
            Err(reason) if reason.kind() != ErrorKind::TimeLimit || !run.control.has_answer() => {
                let printing = run.control.has_delivered() && !run.console.out_is_terminal;
                if run.control.is_suspended() || printing && reason.kind() != ErrorKind::Failure {
                    grace = LONG_GRACE;
                }
                if asked.get_or_insert_with(Instant::now).elapsed() > grace {
                    return run.end(Err(reason));
                }
            }
            _ => asked = None,
        }
        if run.start.elapsed() > PATIENCE {
            run.console.show_progress(&progress(&run.control.activity(), run.start.elapsed()));
        }
    }
}

fn out_of_memory(text: &str, activity: &Activity) -> Error {
    let error = Error::io(format!("{text} while {}", activity.phase))
        .hint("`groundsel check` shows each sentence's guards; `--memory-limit` gives more room");
    match &activity.sentence {
        Some(span) => error.at(span, ""),
        None => error,
    }
}

fn progress(activity: &Activity, elapsed: Duration) -> String {
    if activity.phase.is_empty() {
        return String::new();
    }
    let mut line = format!("[{} s] {}", elapsed.as_secs(), activity.phase);
    if let Some(span) = &activity.sentence {
        line += &format!(" {span}");
    }
    if !activity.progress.is_empty() {
        line += &format!(": {}", activity.progress);
    }
    line
}
