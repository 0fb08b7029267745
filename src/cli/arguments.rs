//! The options that several commands share. Scripts depend on these names, so they only ever grow.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{ArgAction, ArgMatches, Args, FromArgMatches, ValueEnum};

use super::units;
use crate::{Limits, Monitor, Problem, Solver};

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
    /// Log each stage's choices on standard error; twice, also every SQL statement
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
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
    #[arg(long, value_name = "PASS,...", value_delimiter = ',', value_parser = optimisations())]
    disable: Vec<String>,
}

#[derive(Args)]
pub(super) struct Keep {
    /// Keep the workspace, a plain DuckDB file
    #[arg(long, value_name = "FILE")]
    pub keep: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct SolverChoice {
    /// The built-in SAT solver
    #[arg(long, default_value = "cadical", value_parser = solvers())]
    solver: String,
    /// An outside DIMACS solver, run without a shell
    #[arg(long, value_name = "CMD", conflicts_with = "solver")]
    solver_command: Option<String>,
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

impl Common {
    pub fn limits(&self, monitor: &Monitor) -> Limits {
        let mut limits = Limits::default().monitor(monitor);
        limits = self.time_limit.into_iter().fold(limits, Limits::time);
        limits = self.memory_limit.into_iter().fold(limits, Limits::memory);
        self.threads.into_iter().map(usize::from).fold(limits, Limits::threads)
    }
}

impl Keep {
    pub fn add_to(&self, problem: Problem) -> Problem {
        self.keep.iter().fold(problem, Problem::keep)
    }
}

impl SolverChoice {
    pub fn add_to(&self, problem: Problem) -> Problem {
        let named =
            Solver::built_in().find(|(name, _)| *name == self.solver).map(|(_, solver)| solver);
        problem
            .solver(self.solver_command.clone().map(Solver::Command).or(named).unwrap_or_default())
    }
}

impl Input {
    /// Whether it says nothing of what is given and what is searched for.
    pub fn is_bare(&self) -> bool {
        self.data.is_empty() && self.find.is_empty()
    }

    pub fn problem(&self, common: &Common, monitor: &Monitor) -> Problem {
        let mut problem = self.data.iter().fold(Problem::from_file(&self.spec), Problem::data);
        problem = self.find.iter().map(|name| name.trim()).fold(problem, Problem::find);
        problem = self.set.iter().fold(problem, |problem, (name, value)| problem.set(name, value));
        problem = self.bind.iter().fold(problem, |problem, (name, sql)| problem.bind(name, sql));
        problem = self.columns.iter().fold(problem, Problem::columns);
        problem = self.matrix.iter().fold(problem, Problem::matrix);
        problem = self.disable.iter().fold(problem, Problem::disable);
        problem = self.theory.iter().fold(problem, Problem::theory);
        problem = self.structure.iter().fold(problem, Problem::structure);
        problem = self.encoding.iter().fold(problem, Problem::encoding);
        if self.header || self.no_header {
            problem = problem.header(self.header);
        }
        problem.verbatim(common.verbatim).limits(common.limits(monitor))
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

fn optimisations() -> PossibleValuesParser {
    PossibleValuesParser::new(
        Problem::optimisations().map(|(name, help)| PossibleValue::new(name).help(help)),
    )
}

fn solvers() -> PossibleValuesParser {
    PossibleValuesParser::new(Solver::built_in().map(|(name, _)| name))
}

fn named(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
    let (name, value) = pair.ok_or("write a name, then `=`, then what it stands for")?;
    Ok((name.to_owned(), value.to_owned()))
}
