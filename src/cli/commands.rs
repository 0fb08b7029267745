//! The commands, and the reading of a whole command line.

use std::ffi::OsString;
use std::path::Path;

use clap::error::ErrorKind::ArgumentConflict;
use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, Parser, Subcommand};

use super::arguments::Common;
use super::invocation::{Exit, Invocation};
use super::{answer, check, ground, manual, report, solve, sql, verify};
use crate::{Error, ErrorKind, Result};

/// Finds tables that obey rules stated in logic.
#[derive(Parser)]
#[command(name = "groundsel", version, propagate_version = true, max_term_width = 100)]
#[command(after_help = "Example:\n  groundsel solve colouring.idp edge.csv --set 'Colour={1..5}'")]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Find solutions
    Solve(solve::Solve),
    /// Write DIMACS CNF that any SAT solver can take
    Ground(ground::Ground),
    /// Type-check, and print each sentence's guards
    Check(check::Check),
    /// Print the extended relation of a formula with free variables
    Answer(answer::AnswerCommand),
    /// Check a solution: list each sentence that fails, with the values that break it
    Verify(verify::Verify),
    /// Query a workspace that --keep wrote
    Sql(sql::Sql),
    /// Print a script that completes these commands in a shell
    Completions(manual::Completions),
    /// Print the manual page
    Man(manual::Manual),
}

impl Arguments {
    pub fn read(arguments: impl IntoIterator<Item = OsString>) -> Result<Self, clap::Error> {
        let arguments = Self::try_parse_from(arguments).map_err(suggest_solve)?;
        let misuse = match &arguments.command {
            Command::Solve(solve) => solve.misuse(),
            Command::Ground(ground) => ground.misuse(arguments.common.format),
            _ => None,
        };
        match misuse {
            Some(message) => Err(Self::command().error(ArgumentConflict, message)),
            None => Ok(arguments),
        }
    }
}

impl Command {
    /// Reports how it ended, unless that has been done, and gives the exit status.
    pub fn end(&self, result: Result<Exit>, run: &Invocation) -> Exit {
        let unknown = |error: &Error| {
            if error.kind() != ErrorKind::Failure && matches!(self, Command::Solve(_)) {
                run.console.print_if_silent(|out| report::unknown(run.style(), out));
            }
        };
        result.unwrap_or_else(|error| run.fail(error, unknown))
    }

    pub fn execute(&self, run: &Invocation) -> Result<Exit> {
        match self {
            Command::Solve(solve) => solve.execute(run),
            Command::Ground(ground) => ground.execute(run),
            Command::Check(check) => check.execute(run),
            Command::Answer(answer) => answer.execute(run),
            Command::Verify(verify) => verify.execute(run),
            Command::Sql(sql) => sql.execute(run),
            Command::Completions(completions) => completions.execute(Arguments::command(), run),
            Command::Man(manual) => manual.execute(Arguments::command(), run),
        }
    }
}

/// Other grounders take a file with no command before it.
fn suggest_solve(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && Path::new(word).is_file()
    {
        let tip = format!("a command comes first, as in 'groundsel solve {word}'");
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}
