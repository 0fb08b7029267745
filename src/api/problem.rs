//! A problem only records what was asked. Nothing is read until it is grounded or solved.

use std::ffi::OsString;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::time::Duration;

use duckdb::arrow::array::RecordBatch;
use duckdb::arrow::datatypes::SchemaRef;

use super::asked::{Asked, Rules};
use super::{
    Answer, Grounding, Instance, Limits, Monitor, Outcome, Plan, Purpose, Specification, Verdict,
};
use crate::data::ArrowTable;
use crate::diagnostic::Result;
use crate::logic::Value;
use crate::passes::Pass;
use crate::solve::Solver;

/// A specification, its data, what to search for, and where to write it.
///
/// [`Self::solve`], [`Self::verify`], [`Self::check`] and [`Self::answer`] each take all the stages
/// at once. [`Self::load`] and [`Self::ground`] stop after one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Problem(Asked);

// Arrow's arrays do not say so themselves, but nothing ever changes them.
impl UnwindSafe for Problem {}
impl RefUnwindSafe for Problem {}

impl Problem {
    /// The specification in a file of FO(·), MXG or SQL.
    pub fn from_file(path: impl Into<PathBuf>) -> Self {
        Self(Asked::new(Rules::File(path.into())))
    }

    /// A specification in FO(·), MXG or SQL.
    pub fn from_text(text: impl Into<String>) -> Self {
        Self(Asked::new(Rules::Text(text.into())))
    }

    /// A specification that has been read already.
    pub fn new(specification: &Specification) -> Self {
        Self(Asked::new(Rules::Read(specification.clone())))
    }

    /// Attaches a source: a file, a workbook, a folder, `NAME=FILE` or a PostgreSQL URL.
    pub fn data(mut self, source: impl Into<OsString>) -> Self {
        self.0.sources.data.push(source.into().to_string_lossy().into_owned());
        self
    }

    /// Attaches a table that is held in memory as Arrow.
    pub fn table(
        mut self,
        name: impl Into<String>,
        schema: SchemaRef,
        batches: impl IntoIterator<Item = RecordBatch>,
    ) -> Self {
        let batches = batches.into_iter().collect();
        self.0.sources.tables.push(ArrowTable { name: name.into(), schema, batches });
        self
    }

    /// Gives a type or a symbol in structure syntax, as in `set("Colour", "{1..5}")`.
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.0.sets.push(format!("{name}={value}"));
        self
    }

    /// Gives a constant a value. A text is never read as structure syntax. It is typed as a cell is,
    /// so `7` is a number.
    pub fn set_value(self, name: &str, value: &Value) -> Self {
        self.set(name, &value.literal())
    }

    /// Gives a type or a symbol by a `SELECT` over the sources.
    pub fn bind(mut self, name: &str, query: &str) -> Self {
        self.0.sources.binds.push((name.to_owned(), query.to_owned()));
        self
    }

    /// Reads a table as a wide one. Each column that has a symbol's name gives that symbol, and
    /// the first columns are its arguments.
    pub fn columns(mut self, table: impl Into<String>) -> Self {
        self.0.sources.columns.push(table.into());
        self
    }

    /// Reads a table as a matrix: the first argument is down its side, the second is along its
    /// header, and each cell has the value or a mark.
    pub fn matrix(mut self, table: impl Into<String>) -> Self {
        self.0.sources.matrices.push(table.into());
        self
    }

    /// Says whether the first row of each text file and sheet is a header. By default it is detected.
    pub fn header(mut self, is_header: bool) -> Self {
        self.0.sources.header = Some(is_header);
        self
    }

    /// Names the encoding of text files, such as `windows-1250`. By default it is detected.
    pub fn encoding(mut self, name: impl Into<String>) -> Self {
        self.0.sources.encoding = Some(name.into());
        self
    }

    /// Neither puts an apostrophe before CSV text that a spreadsheet would run, nor takes one away.
    pub fn verbatim(mut self, verbatim: bool) -> Self {
        self.0.sources.verbatim = verbatim;
        self
    }

    /// Uses this theory block. If none is named, all are used.
    pub fn theory(mut self, name: impl Into<String>) -> Self {
        self.0.theories.push(name.into());
        self
    }

    /// Uses this structure block. If none is named, all are used.
    pub fn structure(mut self, name: impl Into<String>) -> Self {
        self.0.structures.push(name.into());
        self
    }

    /// Asks for a symbol. Solutions hold only the symbols asked for, and differ on them.
    /// By default they hold every symbol that is not fully given.
    pub fn find(mut self, symbol: impl Into<String>) -> Self {
        let symbol = symbol.into();
        self.0.sources.searched.push(symbol.clone());
        self.0.find.push(symbol);
        self
    }

    /// Makes a term as small as possible. Earlier objectives matter more.
    pub fn minimize(mut self, term: impl Into<String>) -> Self {
        self.0.objectives.push((term.into(), false));
        self
    }

    /// Makes a term as large as possible. Earlier objectives matter more.
    pub fn maximize(mut self, term: impl Into<String>) -> Self {
        self.0.objectives.push((term.into(), true));
        self
    }

    /// How many solutions to find. The default is 1, and 0 is all.
    pub fn models(mut self, count: usize) -> Self {
        self.0.models = count;
        self
    }

    /// Chooses the SAT solver.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.0.solver = solver;
        self
    }

    /// If there is no solution, also finds [a conflict](Outcome::conflict) among the sentences.
    pub fn explain(mut self, explain: bool) -> Self {
        self.0.explain = explain;
        self
    }

    /// If there is no solution, writes a DRAT proof for the CNF of [`Grounding::write_dimacs`].
    pub fn proof_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.outputs.proof = Some(path.into());
        self
    }

    /// Writes the solution as tables, all or none: to a folder, a `.xlsx`, `.duckdb` or `.sqlite`
    /// file, or a PostgreSQL URL. The target is checked before the search.
    pub fn write_to(mut self, target: impl Into<OsString>) -> Self {
        self.0.outputs.target = Some(target.into().to_string_lossy().into_owned());
        self
    }

    /// Lets [`Self::write_to`] replace tables that exist.
    pub fn replace(mut self, replace: bool) -> Self {
        self.0.outputs.replace = replace;
        self
    }

    /// Keeps the workspace of a search, an export or an answer, as a plain DuckDB file.
    pub fn keep(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.outputs.keep = Some(path.into());
        self
    }

    /// Where [`Grounding::export`] writes the CNF. `-` is standard output.
    pub fn cnf_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.outputs.cnf = Some(path.into());
        self
    }

    /// Where [`Grounding::export`] writes the variable map. `-` is standard output.
    pub fn map_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.outputs.map = Some(path.into());
        self
    }

    /// Whether a CNF ends with the variables by which a map names the values of wide numbers.
    /// It does by default, and always with a [map file](Self::map_file). Without them it can be
    /// far smaller, and [`Grounding::write_map`] fails if the map would need them.
    pub fn mappable(mut self, mappable: bool) -> Self {
        self.0.mappable = mappable;
        self
    }

    /// The name of each optimisation, and what it does.
    pub fn optimisations() -> impl Iterator<Item = (&'static str, &'static str)> {
        Pass::ALL.iter().map(|pass| (pass.name(), pass.description()))
    }

    /// Switches an optimisation off, by its name under `--disable`. The solutions stay the same.
    /// The names may change from one version to the next.
    pub fn disable(mut self, pass: impl Into<String>) -> Self {
        self.0.disabled.push(pass.into());
        self
    }

    /// For groundsel's own tests, and no part of the interface: small inputs take the plans of large ones.
    #[doc(hidden)]
    pub fn lower_cutoffs(mut self, seed: u64) -> Self {
        self.0.lowering = Some(seed);
        self
    }

    /// Limits the time for the whole run, from the start of loading.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.0.limits = self.0.limits.time(limit);
        self
    }

    /// Plans for this much memory. DuckDB keeps to half of it, and the rest is left to the solver.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.0.limits = self.0.limits.memory(bytes);
        self
    }

    /// Limits the threads that load and ground. The default is one for each core.
    pub fn threads(mut self, count: usize) -> Self {
        self.0.limits = self.0.limits.threads(count);
        self
    }

    /// Lets a monitor watch the run, and cancel it.
    pub fn monitor(mut self, monitor: &Monitor) -> Self {
        self.0.limits = self.0.limits.monitor(monitor);
        self
    }

    /// Replaces all the limits, and the monitor.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.0.limits = limits;
        self
    }

    /// Reads the specification and the data, for a search.
    pub fn load(&self) -> Result<Instance> {
        self.load_for(Purpose::Search)
    }

    /// Reads the specification and the data.
    pub fn load_for(&self, purpose: Purpose) -> Result<Instance> {
        Instance::load(&self.0, purpose)
    }

    /// Loads and grounds, without a search.
    pub fn ground(&self) -> Result<Grounding> {
        self.load()?.ground()
    }

    /// Loads, grounds and searches, and writes what was asked for.
    pub fn solve(&self) -> Result<Outcome> {
        self.load().map_or_else(Outcome::cut_short, Instance::solve)
    }

    /// Checks the rules, and gives the plan by which they would be grounded.
    pub fn check(&self) -> Result<Plan> {
        self.load_for(Purpose::Check)?.plan()
    }

    /// Checks a solution, whose tables are among the data.
    pub fn verify(&self) -> Result<Verdict> {
        self.load_for(Purpose::Verify)?.verify()
    }

    /// Gives what is left of a formula in FO(·) once the data are put in. Its variables may be free.
    pub fn answer(&self, formula: impl Into<String>) -> Result<Answer> {
        self.load_for(Purpose::Answer(formula.into()))?.answer()
    }
}
