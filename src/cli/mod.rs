//! The command line. Results go to standard output, and everything else to standard error.

mod answer;
mod arguments;
mod check;
mod console;
mod findings;
mod grid;
mod ground;
mod json;
mod keep;
mod listing;
mod manual;
mod nulls;
mod outputs;
mod report;
mod secrets;
mod signals;
mod solve;
mod sql;
mod statistics;
mod supervisor;
mod terminal;
mod units;
mod verify;

use std::ffi::OsString;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use self::arguments::{Arguments, Command, Common};
use self::console::Console;
use self::grid::Style;
use self::keep::Keep;
use self::outputs::Outputs;
use self::report::Report;
use crate::api::{Loaded, Problem, Purpose, with_large_stack};
use crate::control::Control;
use crate::diagnostic::{Error, ErrorKind, Result, Warning};
use crate::files::OutputFile;

/// The exit statuses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Done = 0,
    Failure = 1,
    Usage = 2,
    NoSolution = 20,
    TimeLimit = 124,
    Interrupted = 130,
}

/// One command at work.
struct Run<'a> {
    command: Command,
    common: Common,
    start: Instant,
    console: Console<'a>,
    control: Control,
    /// The supervisor and the work may both try to end the run.
    ended: AtomicBool,
}

/// Runs a command in this process, as if in a pipe, and gives its exit status.
///
/// `arguments` start with the command, as in `["solve", "colouring.idp"]`.
pub fn run(
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
    out: &mut (dyn Write + Send),
    err: &mut (dyn Write + Send),
) -> u8 {
    let arguments = arguments.into_iter().map(Into::into);
    let arguments = match Arguments::read(std::iter::once("groundsel".into()).chain(arguments)) {
        Ok(arguments) => arguments,
        Err(usage) if usage.use_stderr() => {
            let _ = write!(err, "{}", secrets::mask(&usage.to_string()));
            return Exit::Usage as u8;
        }
        Err(usage) => {
            let _ = write!(out, "{usage}");
            return Exit::Done as u8;
        }
    };
    let control = Control::new(arguments.common.deadline());
    let console = Console::piped(out, err, arguments.common.quiet);
    let run = Run::new(arguments, console, control);
    run.end(with_large_stack(|| run.command.execute(&run))) as u8
}

/// Runs the command that started this process, answers its signals, and ends it.
pub fn main() -> ! {
    let arguments = Arguments::read(std::env::args_os()).unwrap_or_else(|usage| refuse(&usage));
    let (mut out, mut err) = (io::stdout(), io::stderr());
    let control = Control::supervised(arguments.common.deadline());
    let console = Console::standard(&mut out, &mut err, arguments.common.quiet);
    supervisor::supervise(&Run::new(arguments, console, control))
}

/// Prints help, or what is wrong with the arguments, and ends the process.
fn refuse(usage: &clap::Error) -> ! {
    let text = usage.to_string();
    let masked = secrets::mask(&text);
    if !usage.use_stderr() || masked == text {
        usage.exit();
    }
    let _ = write!(io::stderr(), "{masked}");
    std::process::exit(Exit::Usage as i32)
}

impl<'a> Run<'a> {
    fn new(
        Arguments { command, common }: Arguments,
        console: Console<'a>,
        control: Control,
    ) -> Self {
        Self { command, common, start: Instant::now(), console, control, ended: false.into() }
    }

    fn style(&self) -> Style {
        let Common { format, verbatim, .. } = self.common;
        Style { format, verbatim, terminal: self.console.out_is_terminal }
    }

    fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    fn load(&self, problem: &Problem, purpose: Purpose) -> Result<Loaded> {
        let loaded = self.warned(|found| problem.load(purpose, self.control.clone(), found))?;
        loaded.summary.iter().for_each(|line| self.console.note(line));
        Ok(loaded)
    }

    /// Loads for a command that writes, and refuses its outputs before any long work.
    fn load_for(&self, problem: &Problem, outputs: &Outputs, keep: &Keep) -> Result<Loaded> {
        let loaded = self.load(problem, Purpose::Search)?;
        outputs.check_read(problem, &loaded)?;
        keep.check(&loaded, self)?;
        Ok(loaded)
    }

    /// Shows the warnings of a stage, whether or not it fails.
    fn warned<T>(&self, stage: impl FnOnce(&mut Vec<Warning>) -> Result<T>) -> Result<T> {
        let mut warnings = Vec::new();
        let result = stage(&mut warnings);
        warnings.iter().for_each(|warning| self.console.warn(warning));
        result
    }

    fn create(&self, path: &std::path::Path) -> Result<OutputFile> {
        let output = OutputFile::create(path)?;
        output.temporary().inspect(|temporary| self.control.track(temporary));
        Ok(output)
    }

    fn end(&self, result: Result<Exit>) -> Exit {
        let error = match result {
            Ok(exit) => return exit,
            Err(error) if self.control.has_delivered() => error,
            // Ctrl-C also reaches an outside solver, whose death is then no failure of its own.
            Err(error) => self.control.due().err().filter(interrupted).unwrap_or(error),
        };
        let first = !self.ended.swap(true, Ordering::Relaxed);
        if self.control.has_delivered() && interrupted(&error) {
            let cut = "interrupted after the solution was written, so what is printed is cut short";
            self.console.tell(cut);
            return Exit::Done;
        }
        if first && error.kind() != ErrorKind::ClosedPipe {
            if error.kind() != ErrorKind::Failure && matches!(self.command, Command::Solve(_)) {
                self.console.print_if_silent(|out| Report::new(self, false).write(out));
            }
            self.console.fail(&self.with_activity(error.clone()));
        }
        Exit::of(&error)
    }

    /// A limit names the phase and the sentence that it cut short.
    fn with_activity(&self, error: Error) -> Error {
        let activity = self.control.activity();
        if error.kind() != ErrorKind::TimeLimit || activity.phase.is_empty() {
            return error;
        }
        let error =
            Error::new(error.code(), format!("{} while {}", error.message(), activity.phase));
        match &activity.sentence {
            Some(span) => error.at(span, ""),
            None => error,
        }
    }
}

fn interrupted(error: &Error) -> bool {
    error.kind() == ErrorKind::Interrupted
}

impl Exit {
    fn of(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Failure => Exit::Failure,
            ErrorKind::TimeLimit => Exit::TimeLimit,
            ErrorKind::Interrupted => Exit::Interrupted,
            ErrorKind::ClosedPipe => Exit::Done,
        }
    }
}
