//! A problem only records what was asked. Nothing is read until it is grounded or solved.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use super::{Grounding, Outcome};
use crate::diagnostic::{Error, Result};

/// A specification, its data, and what to search for.
#[derive(Clone, Debug)]
#[must_use]
pub struct Problem {
    pub(crate) spec: Spec,
    pub(crate) data: Vec<OsString>,
    pub(crate) sets: Vec<String>,
    pub(crate) binds: Vec<String>,
    pub(crate) find: Vec<String>,
    pub(crate) objectives: Vec<(String, bool)>,
    pub(crate) models: usize,
    pub(crate) solver: Solver,
    pub(crate) disabled: Vec<String>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) threads: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Spec {
    File(PathBuf),
    Text(String),
}

/// A SAT solver.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// CaDiCaL, which is built in.
    #[default]
    Cadical,
    /// Varisat, which is built in.
    Varisat,
    /// An outside DIMACS solver. The command is split into words, and run without a shell.
    Command(String),
}

impl Problem {
    /// The specification in a file of FO(·), MXG or SQL.
    pub fn from_file(path: impl Into<PathBuf>) -> Self {
        Self::of(Spec::File(path.into()))
    }

    /// A specification in FO(·), MXG or SQL.
    pub fn from_text(text: impl Into<String>) -> Self {
        Self::of(Spec::Text(text.into()))
    }

    fn of(spec: Spec) -> Self {
        Self {
            spec,
            data: Vec::new(),
            sets: Vec::new(),
            binds: Vec::new(),
            find: Vec::new(),
            objectives: Vec::new(),
            models: 1,
            solver: Solver::default(),
            disabled: Vec::new(),
            time_limit: None,
            memory_limit: None,
            threads: None,
        }
    }

    /// Attaches a source: a file, a folder, `NAME=FILE` or a PostgreSQL URL.
    pub fn data(mut self, source: impl Into<OsString>) -> Self {
        self.data.push(source.into());
        self
    }

    /// Gives a type or a symbol in structure syntax, as in `set("Colour", "{1..5}")`.
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.sets.push(format!("{name}={value}"));
        self
    }

    /// Gives a type or a symbol by a `SELECT` over the sources.
    pub fn bind(mut self, name: &str, query: &str) -> Self {
        self.binds.push(format!("{name}={query}"));
        self
    }

    /// Asks for a symbol. Solutions hold only the symbols asked for, and differ on them.
    /// By default they hold every symbol that is not fully given.
    pub fn find(mut self, symbol: impl Into<String>) -> Self {
        self.find.push(symbol.into());
        self
    }

    /// Makes a term as small as possible. Earlier objectives matter more.
    pub fn minimize(mut self, term: impl Into<String>) -> Self {
        self.objectives.push((term.into(), false));
        self
    }

    /// Makes a term as large as possible. Earlier objectives matter more.
    pub fn maximize(mut self, term: impl Into<String>) -> Self {
        self.objectives.push((term.into(), true));
        self
    }

    /// How many solutions to find. The default is 1, and 0 is all.
    pub fn models(mut self, count: usize) -> Self {
        self.models = count;
        self
    }

    /// Chooses the SAT solver.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.solver = solver;
        self
    }

    /// Switches an optimisation off, by its name under `--disable`. The solutions stay the same.
    /// The names may change from one version to the next.
    pub fn disable(mut self, pass: impl Into<String>) -> Self {
        self.disabled.push(pass.into());
        self
    }

    /// Limits the time for the whole run, from the start of loading.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Limits the memory for the whole run.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// Limits the threads that load and ground. The default is one for each core.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = Some(count);
        self
    }

    /// Loads, grounds and searches.
    pub fn solve(&self) -> Result<Outcome> {
        self.ground()?.solve()
    }

    /// Loads and grounds, without a search.
    pub fn ground(&self) -> Result<Grounding> {
        Err(Error::new("the stages are not joined yet"))
    }
}
