//! `groundsel solve`. An answer that was found in time is always printed.

use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::{Input, Keep, Objectives, SolverChoice};
use super::invocation::{Exit, Invocation};
use super::report::Report;
use crate::{ErrorKind, Problem, Purpose, Result, Status};

const ONLY_CHECKED: &str =
    "no table is left to find; --find NAME searches for one that the data give";

#[derive(Args)]
#[command(after_help = "Example:\n  groundsel solve colouring.idp edge.csv --set 'Colour={1..5}'")]
pub(super) struct Solve {
    /// How many solutions; 0 is all
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1)]
    models: usize,
    #[command(flatten)]
    objectives: Objectives,
    /// When there is no solution, list sentences and values that conflict
    #[arg(long)]
    explain: bool,
    /// When there is no solution, write a DRAT proof for the CNF that `ground` writes
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Show rows, nodes, clauses and time for each sentence and phase
    #[arg(long)]
    stats: bool,
    /// Write the solution as tables: to a folder, a .xlsx, .duckdb or .sqlite file, or a postgres:// URL
    #[arg(long, value_name = "TARGET")]
    out: Option<String>,
    /// Let --out replace tables that exist
    #[arg(long, requires = "out")]
    replace: bool,
    #[command(flatten)]
    solver: SolverChoice,
    #[command(flatten)]
    keep: Keep,
    #[command(flatten)]
    input: Input,
}

impl Solve {
    pub fn misuse(&self) -> Option<&'static str> {
        let out = Path::new(self.out.as_ref()?);
        if self.keep.keep.as_deref() == Some(out) {
            return Some("--out and --keep name the same file");
        }
        (self.models != 1).then_some("--out writes one solution: leave out -n")
    }

    pub fn execute(&self, run: &Invocation) -> Result<Exit> {
        let instance = run.load(&self.problem(run), Purpose::Search)?;
        if instance.symbols_to_find().is_empty() {
            run.console.note(ONLY_CHECKED);
        }
        let outcome = instance.search(&mut Report::new(run, self.models != 1, self.stats))?;
        if let Some(reason) =
            run.monitor.stop_reason().filter(|_| !run.monitor.progress().has_delivered)
        {
            return Err(reason);
        }
        if self.proof.is_some() && !outcome.solutions().is_empty() {
            run.console.note("there is a solution, so no proof was written");
        }
        if outcome.stopped().is_some_and(|reason| reason.kind() == ErrorKind::TimeLimit) {
            run.console.note("the time limit ended the search");
        }
        Ok(match outcome.status() {
            Status::Unsatisfiable => Exit::NoSolution,
            Status::Unknown => Exit::TimeLimit,
            _ => Exit::Done,
        })
    }

    fn problem(&self, run: &Invocation) -> Problem {
        let mut problem = self.objectives.add_to(run.problem(&self.input));
        problem = self.keep.add_to(self.solver.add_to(problem));
        problem = self.proof.iter().fold(problem, Problem::proof_file);
        problem = self.out.iter().fold(problem, Problem::write_to);
        problem.models(self.models).explain(self.explain).replace(self.replace)
    }
}
