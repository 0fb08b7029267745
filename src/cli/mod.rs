//! The command line. Results go to standard output, and everything else to standard error.
//!
//! It uses only the library's public interface, as any other program would.

mod answer;
mod arguments;
mod check;
mod commands;
mod console;
mod findings;
mod grid;
mod ground;
mod invocation;
mod json;
mod listing;
mod log;
mod manual;
mod report;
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

use self::commands::Arguments;
use self::console::{Console, masked};
use self::invocation::{Exit, Invocation};
use crate::Monitor;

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
            let _ = write!(err, "{}", masked(&usage.to_string()));
            return Exit::Usage as u8;
        }
        Err(usage) => {
            let _ = write!(out, "{usage}");
            return Exit::Done as u8;
        }
    };
    let Arguments { command, common } = arguments;
    let console = Console::piped(out, err, common.quiet);
    let run = Invocation::new(common, console, Monitor::new());
    let _logging =
        run.console.log.dispatch(run.common.verbose).as_ref().map(tracing::dispatcher::set_default);
    let exit = command.end(command.execute(&run), &run);
    run.console.show_log();
    exit as u8
}

/// Runs the command that started this process, answers its signals, and ends it.
pub fn main() -> ! {
    let Arguments { command, common } =
        Arguments::read(std::env::args_os()).unwrap_or_else(|usage| refuse(&usage));
    let (mut out, mut err) = (io::stdout(), io::stderr());
    let console = Console::standard(&mut out, &mut err, common.quiet);
    // A program that has set a subscriber of its own keeps it.
    let _ = console.log.dispatch(common.verbose).map(tracing::dispatcher::set_global_default);
    supervisor::supervise(&command, &Invocation::new(common, console, Monitor::for_process()))
}

/// Prints help, or what is wrong with the arguments, and ends the process.
fn refuse(usage: &clap::Error) -> ! {
    let text = usage.to_string();
    let masked = masked(&text);
    if !usage.use_stderr() || masked == text {
        usage.exit();
    }
    let _ = write!(io::stderr(), "{masked}");
    std::process::exit(Exit::Usage as i32)
}
