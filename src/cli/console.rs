//! The two output streams, shared by the work and its supervisor. The progress line is wiped
//! before anything else is written, so the two never mix.

use std::io::{self, BufWriter, IsTerminal, Stderr, Stdout, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::log::Log;
use super::terminal::{Escaping, LAYOUT, escape};
use crate::{Error, ErrorCode, Result, Warning, without_passwords};

type Stream<'a> = &'a mut (dyn Write + Send);

const RED: &str = "\x1b[1;31m";
const YELLOW: &str = "\x1b[1;33m";
const PLAIN: &str = "\x1b[0m";
const WIPE_LINE: &str = "\r\x1b[K";
/// With wrapping off, a long progress line stays one line.
const WRAP_OFF: &str = "\x1b[?7l";
const WRAP_ON: &str = "\x1b[?7h";

pub(super) struct Console<'a> {
    out: Mutex<Results<'a>>,
    err: Mutex<Messages<'a>>,
    pub log: Log,
    /// Results go to the process's own standard output.
    pub is_standard: bool,
    pub out_is_terminal: bool,
    err_is_terminal: bool,
    animated: bool,
    coloured: bool,
    quiet: bool,
}

struct Results<'a> {
    stream: Stream<'a>,
    written: bool,
    closed: bool,
}

struct Messages<'a> {
    stream: Stream<'a>,
    progress: String,
}

impl<'a> Console<'a> {
    pub fn piped(out: Stream<'a>, err: Stream<'a>, quiet: bool) -> Self {
        Self {
            out: Mutex::new(Results { stream: out, written: false, closed: false }),
            err: Mutex::new(Messages { stream: err, progress: String::new() }),
            log: Log::default(),
            is_standard: false,
            out_is_terminal: false,
            err_is_terminal: false,
            animated: false,
            coloured: false,
            quiet,
        }
    }

    pub fn standard(out: &'a mut Stdout, err: &'a mut Stderr, quiet: bool) -> Self {
        let (out_is_terminal, err_is_terminal) = (out.is_terminal(), err.is_terminal());
        let capable = err_is_terminal && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let coloured = capable && std::env::var_os("NO_COLOR").is_none_or(|set| set.is_empty());
        let animated = capable && !quiet;
        Self {
            is_standard: true,
            out_is_terminal,
            err_is_terminal,
            animated,
            coloured,
            ..Self::piped(out, err, quiet)
        }
    }

    /// Writes results. A reader that has gone away is no failure, and changes no exit status.
    pub fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.print_to(&mut lock(&self.out), write)
    }

    /// Whether the reader of the results has gone away.
    pub fn is_closed(&self) -> bool {
        lock(&self.out).closed
    }

    /// Writes a result, unless one has been begun.
    pub fn print_if_silent(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        if let Some(mut out) = self.out.try_lock().ok().filter(|out| !out.written) {
            // This is said on the way to a failure, which matters more.
            let _ = self.print_to(&mut out, write);
        }
    }

    fn print_to(
        &self,
        out: &mut Results,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        out.written = true;
        self.show_log();
        lock(&self.err).set_progress("");
        let mut buffered = BufWriter::with_capacity(1 << 16, &mut *out.stream);
        let mut escaping;
        let stream: &mut dyn Write = if self.out_is_terminal {
            escaping = Escaping::new(&mut buffered);
            &mut escaping
        } else {
            &mut buffered
        };
        match write(stream).and_then(|()| stream.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => out.closed = true,
            Err(error) => {
                return Err(Error::new(
                    ErrorCode::Io,
                    format!("cannot write to standard output: {error}"),
                ));
            }
            Ok(()) => {}
        }
        Ok(())
    }

    /// News that `--quiet` hides.
    pub fn note(&self, text: &str) {
        if !self.quiet {
            self.tell(text);
        }
    }

    /// Something that was asked for, but is no result.
    pub fn tell(&self, text: &str) {
        self.message(text, None);
    }

    /// One that limits what a result means is a part of that result, so `--quiet` leaves it.
    pub fn warn(&self, warning: &Warning) {
        if !self.quiet || warning.code() == ErrorCode::Unbounded {
            self.message(&warning.to_string(), Some(YELLOW));
        }
    }

    pub fn fail(&self, error: &Error) {
        self.message(&error.to_string(), Some(RED));
    }

    /// An empty line wipes the last one. Nothing is shown while results are being written.
    pub fn show_progress(&self, line: &str) {
        if self.animated
            && let Ok(_no_results_meanwhile) = self.out.try_lock()
        {
            lock(&self.err).set_progress(&escape(line, &[]));
        }
    }

    /// Shows the events that have been logged since the last message.
    pub fn show_log(&self) {
        if let Some(lines) = self.log.take().strip_suffix('\n') {
            self.show(lines, None);
        }
    }

    fn message(&self, text: &str, colour: Option<&str>) {
        self.show_log();
        self.show(text, colour);
    }

    fn show(&self, text: &str, colour: Option<&str>) {
        let text = masked(text);
        let text = if self.err_is_terminal { escape(&text, LAYOUT) } else { (&text).into() };
        let line = match colour.filter(|_| self.coloured).zip(text.split_once(':')) {
            Some((colour, (severity, rest))) => format!("{colour}{severity}{PLAIN}:{rest}\n"),
            None => format!("{text}\n"),
        };
        let mut err = lock(&self.err);
        err.set_progress("");
        err.write(&line);
    }
}

impl Messages<'_> {
    fn set_progress(&mut self, line: &str) {
        if self.progress != line {
            self.write(&format!("{WIPE_LINE}{WRAP_OFF}{line}{WRAP_ON}"));
            line.clone_into(&mut self.progress);
        }
    }

    /// A failure here has nowhere to be reported.
    fn write(&mut self, text: &str) {
        let _ = self.stream.write_all(text.as_bytes());
    }
}

/// A message without the passwords among the arguments of this process.
pub(super) fn masked(text: &str) -> String {
    without_passwords(text, std::env::args_os().skip(1).map(|it| it.to_string_lossy().into_owned()))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
