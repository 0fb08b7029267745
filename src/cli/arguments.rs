//! What users type. Scripts depend on these names, so they only ever grow.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::error::ErrorKind::ArgumentConflict;
use clap::error::{ContextKind, ContextValue};
use clap::{ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};

use super::{Exit, Run, answer, check, ground, manual, solve, sql, units, verify};
use crate::api::Problem;
use crate::diagnostic::Result;
use crate::engine::Limits;
use crate::passes::Pass;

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
    Answer(answer::Answer),
    /// Check a solution: list each sentence that fails, with the values that break it
    Verify(verify::Verify),
    /// Query a workspace that --keep wrote
    Sql(sql::Sql),
    /// Print a script that completes these commands in a shell
    Completions(manual::Completions),
    /// Print the manual page
    Man(manual::Manual),
}

/// The options of every command.
#[derive(Args)]
#[command(next_help_heading = "Every command")]
pub(super) struct Common {
    /// How to print results
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// Do not put an apostrophe before CSV text that a spreadsheet would run, nor take one away
    #[arg(long, global = true)]
    pub verbatim: bool,
    /// Print only results and errors
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Stop after this long, and give the best answer so far
    #[arg(long, global = true, value_name = "SECONDS", value_parser = units::seconds)]
    time_limit: Option<Duration>,
    /// Stop before using more than this, such as 2GB [default: 90% of the machine's]
    #[arg(long, global = true, value_name = "SIZE", value_parser = units::size)]
    memory_limit: Option<u64>,
    /// Threads that load and ground [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
    Csv,
}

/// A specification and its data.
#[derive(Args)]
pub(super) struct Input {
    /// A specification in FO(·), MXG or SQL
    spec: PathBuf,
    /// Tables, workbooks, folders, databases, NAME=FILE, and further theories or structures
    data: Vec<OsString>,
    /// Search for these symbols even where a table has their name, and print only them
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    find: Vec<String>,
    /// Give a type or a symbol in structure syntax, as in 'Colour={1..5}'
    #[arg(long, value_name = "NAME=VALUE", value_parser = named, help_heading = "Data")]
    set: Vec<(String, String)>,
    /// Give a type or a symbol by a SELECT over the DATA
    #[arg(long, value_name = "NAME=QUERY", value_parser = named, help_heading = "Data")]
    bind: Vec<(String, String)>,
    /// Give each symbol by the column of its name in this table; the first columns are its arguments
    #[arg(long, value_name = "TABLE", help_heading = "Data")]
    columns: Vec<String>,
    /// Read this table with one argument down its side, and the next along its header
    #[arg(long, value_name = "TABLE", help_heading = "Data")]
    matrix: Vec<String>,
    /// Use only these theory blocks
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Data")]
    theory: Vec<String>,
    /// Use only these structure blocks
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Data")]
    structure: Vec<String>,
    /// The first row of each text file and sheet is a header
    #[arg(long, conflicts_with = "no_header", help_heading = "Data")]
    header: bool,
    /// The first row of each text file and sheet is data
    #[arg(long, help_heading = "Data")]
    no_header: bool,
    /// The encoding of text files, such as utf-8 or windows-1250
    #[arg(long, value_name = "NAME", help_heading = "Data")]
    encoding: Option<String>,
    /// Switch optimisations off; the solutions stay the same
    #[arg(long, value_name = "PASS,...", value_delimiter = ',')]
    disable: Vec<Pass>,
}

/// The objectives, in the order typed.
pub(super) struct Objectives(Vec<(String, bool)>);

#[derive(Args)]
struct Terms {
    /// Make a term as small as possible; several objectives rank in the order typed
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    minimize: Vec<String>,
    /// Make a term as large as possible
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    maximize: Vec<String>,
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
    pub fn execute(&self, run: &Run) -> Result<Exit> {
        match self {
            Command::Solve(solve) => solve.execute(run),
            Command::Ground(ground) => ground.execute(run),
            Command::Check(check) => check.execute(run),
            Command::Answer(answer) => answer.execute(run),
            Command::Verify(verify) => verify.execute(run),
            Command::Sql(sql) => sql.execute(run),
            Command::Completions(completions) => completions.execute(run),
            Command::Man(manual) => manual.execute(run),
        }
    }
}

impl Common {
    pub fn deadline(&self) -> Option<Instant> {
        Instant::now().checked_add(self.time_limit?)
    }

    pub fn limits(&self) -> Limits {
        Limits { threads: self.threads.map(usize::from), memory_bytes: self.memory_limit }
    }
}

impl Input {
    pub fn problem(&self, common: &Common) -> Problem {
        let mut problem = self.data.iter().fold(Problem::from_file(&self.spec), Problem::data);
        problem = self.find.iter().map(|name| name.trim()).fold(problem, Problem::find);
        problem = self.set.iter().fold(problem, |problem, (name, value)| problem.set(name, value));
        problem = self.bind.iter().fold(problem, |problem, (name, sql)| problem.bind(name, sql));
        problem = self.columns.iter().fold(problem, Problem::columns);
        problem = self.matrix.iter().fold(problem, Problem::matrix);
        let passes = self.disable.iter().filter_map(Pass::to_possible_value);
        problem = passes.fold(problem, |problem, pass| problem.disable(pass.get_name()));
        problem.theories.clone_from(&self.theory);
        problem.structures.clone_from(&self.structure);
        problem.sources.header = (self.header || self.no_header).then_some(self.header);
        problem.sources.encoding.clone_from(&self.encoding);
        problem.sources.verbatim = common.verbatim;
        problem.limits = common.limits();
        problem
    }
}

impl Objectives {
    pub fn add_to(&self, problem: Problem) -> Problem {
        self.0.iter().fold(problem, |problem, (term, maximize)| match maximize {
            true => problem.maximize(term),
            false => problem.minimize(term),
        })
    }
}

impl FromArgMatches for Objectives {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let Terms { minimize, maximize } = Terms::from_arg_matches(matches)?;
        let mut placed = Vec::new();
        for (option, terms, greatest) in
            [("minimize", minimize, false), ("maximize", maximize, true)]
        {
            let places = matches.indices_of(option).into_iter().flatten();
            placed.extend(places.zip(terms).map(|(place, term)| (place, (term, greatest))));
        }
        placed.sort();
        Ok(Self(placed.into_iter().map(|(_, objective)| objective).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|read| *self = read)
    }
}

impl Args for Objectives {
    fn augment_args(command: clap::Command) -> clap::Command {
        Terms::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Terms::augment_args_for_update(command)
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

fn named(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
    let (name, value) = pair.ok_or("write a name, then `=`, then what it stands for")?;
    Ok((name.to_owned(), value.to_owned()))
}
