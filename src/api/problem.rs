//! A problem only records what was asked. Nothing is read until it is grounded or solved.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::{Grounding, Outcome, Purpose, with_large_stack};
use crate::control::Control;
use crate::data;
use crate::diagnostic::Result;
use crate::engine::Limits;
use crate::solve::Solver;

/// A specification, its data, and what to search for.
#[derive(Clone, Debug)]
#[must_use]
pub struct Problem {
    pub(crate) spec: Spec,
    pub(crate) sources: data::Request,
    pub(crate) sets: Vec<String>,
    pub(crate) theories: Vec<String>,
    pub(crate) structures: Vec<String>,
    pub(crate) find: Vec<String>,
    pub(crate) objectives: Vec<(String, bool)>,
    pub(crate) query: Option<String>,
    /// The answer of every step will be looked at.
    pub(crate) inspect: bool,
    /// The grounding serves one search for one solution, and nothing else.
    pub(crate) one_will_do: bool,
    pub(crate) models: usize,
    pub(crate) solver: Solver,
    pub(crate) disabled: Vec<String>,
    pub(crate) lowering: Option<u64>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) limits: Limits,
}

#[derive(Clone, Debug)]
pub(crate) enum Spec {
    File(PathBuf),
    Text(String),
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
            sources: data::Request::default(),
            sets: Vec::new(),
            theories: Vec::new(),
            structures: Vec::new(),
            query: None,
            find: Vec::new(),
            objectives: Vec::new(),
            inspect: false,
            one_will_do: false,
            models: 1,
            solver: Solver::default(),
            disabled: Vec::new(),
            lowering: None,
            time_limit: None,
            limits: Limits::default(),
        }
    }

    /// Attaches a source: a file, a workbook, a folder, `NAME=FILE` or a PostgreSQL URL.
    pub fn data(mut self, source: impl Into<OsString>) -> Self {
        self.sources.data.push(source.into().to_string_lossy().into_owned());
        self
    }

    /// Attaches a table that is held in memory as Arrow.
    pub fn table(
        mut self,
        name: impl Into<String>,
        schema: duckdb::arrow::datatypes::SchemaRef,
        batches: impl IntoIterator<Item = duckdb::arrow::array::RecordBatch>,
    ) -> Self {
        let batches = batches.into_iter().collect();
        self.sources.tables.push(data::ArrowTable { name: name.into(), schema, batches });
        self
    }

    /// Gives a type or a symbol in structure syntax, as in `set("Colour", "{1..5}")`.
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.sets.push(format!("{name}={value}"));
        self
    }

    /// Gives a type or a symbol by a `SELECT` over the sources.
    pub fn bind(mut self, name: &str, query: &str) -> Self {
        self.sources.binds.push((name.to_owned(), query.to_owned()));
        self
    }

    /// Reads a table as a wide one. Each column that has a symbol's name gives that symbol, and
    /// the first columns are its arguments.
    pub fn columns(mut self, table: impl Into<String>) -> Self {
        self.sources.columns.push(table.into());
        self
    }

    /// Reads a table as a matrix: the first argument is down its side, the second is along its
    /// header, and each cell has the value or a mark.
    pub fn matrix(mut self, table: impl Into<String>) -> Self {
        self.sources.matrices.push(table.into());
        self
    }

    /// Asks for a symbol. Solutions hold only the symbols asked for, and differ on them.
    /// By default they hold every symbol that is not fully given.
    pub fn find(mut self, symbol: impl Into<String>) -> Self {
        let symbol = symbol.into();
        self.sources.searched.push(symbol.clone());
        self.find.push(symbol);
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

    /// For groundsel's own tests, and no part of the interface: small inputs take the plans of large ones.
    #[doc(hidden)]
    pub fn lower_cutoffs(mut self, seed: u64) -> Self {
        self.lowering = Some(seed);
        self
    }

    /// Limits the time for the whole run, from the start of loading.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Plans for this much memory. DuckDB keeps to half of it, and the rest is left to the solver.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.limits.memory_bytes = Some(bytes);
        self
    }

    /// Limits the threads that load and ground. The default is one for each core.
    pub fn threads(mut self, count: usize) -> Self {
        self.limits.threads = Some(count.max(1));
        self
    }

    /// Loads, grounds and searches.
    pub fn solve(&self) -> Result<Outcome> {
        match (Self { one_will_do: self.models == 1, ..self.clone() }).ground() {
            Ok(grounding) => grounding.solve(),
            Err(error) => Outcome::cut_short(error, Vec::new()),
        }
    }

    /// Loads and grounds, without a search.
    pub fn ground(&self) -> Result<Grounding> {
        let control = Control::new(self.deadline());
        with_large_stack(|| {
            let mut warnings = Vec::new();
            let mut loaded = self.load(Purpose::Search, control, &mut warnings)?;
            if self.sources.data.is_empty()
                && self.sources.binds.is_empty()
                && self.sources.tables.is_empty()
            {
                loaded.workspace.reuse_under(&self.limits);
            }
            let mut grounded = loaded.ground(self, &mut warnings)?;
            // Dropping a deep formula takes a deep stack, which the caller may not have.
            let specification = &mut grounded.loaded.specification;
            specification.sentences.clear();
            specification.objectives.clear();
            Ok(Grounding { grounded: grounded.into(), solver: self.solver.clone(), warnings })
        })
    }

    pub(crate) fn deadline(&self) -> Option<Instant> {
        Instant::now().checked_add(self.time_limit?)
    }
}
