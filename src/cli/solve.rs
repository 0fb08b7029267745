//! `groundsel solve`. An answer that was found in time is always delivered.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use itertools::Itertools;

use super::arguments::{Format, Input, Objectives};
use super::keep::Keep;
use super::report::{Report, status_word};
use super::{Exit, Run, statistics};
use crate::api::{Loaded, Outcome, Search, Solver, Status};
use crate::diagnose;
use crate::diagnostic::Result;
use crate::logic::Value;
use crate::solution::Target;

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
    /// Write the solution as tables: to a folder, a .duckdb or .sqlite file, or a postgres:// URL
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

#[derive(Args)]
pub(super) struct SolverChoice {
    /// The built-in SAT solver
    #[arg(long, value_enum, default_value_t = BuiltIn::Cadical)]
    solver: BuiltIn,
    /// An outside DIMACS solver, run without a shell
    #[arg(long, value_name = "CMD", conflicts_with = "solver")]
    solver_command: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum BuiltIn {
    Cadical,
    Varisat,
}

impl SolverChoice {
    pub fn solver(&self) -> Solver {
        match (&self.solver_command, self.solver) {
            (Some(command), _) => Solver::Command(command.clone()),
            (None, BuiltIn::Cadical) => Solver::Cadical,
            (None, BuiltIn::Varisat) => Solver::Varisat,
        }
    }
}

impl Solve {
    pub fn misuse(&self) -> Option<&'static str> {
        (self.out.is_some() && self.models != 1)
            .then_some("--out writes one solution: leave out -n")
    }

    pub fn execute(&self, run: &Run) -> Result<Exit> {
        let problem = self.objectives.add_to(self.input.problem(&run.common)).models(self.models);
        let open = |out| Target::open(out, self.replace, run.common.verbatim, &run.control);
        let target = self.out.as_deref().map(open).transpose()?;
        let grounded = run.ground(&problem, &self.keep)?;
        let Loaded { specification, shown, provenance, .. } = &grounded.loaded;
        target.iter().try_for_each(|target| target.check(shown, &specification.vocabulary))?;
        let kept = self.keep.begin(&grounded.loaded, &grounded.store, run)?;
        let mut improved = |objective: &[Value]| {
            let (objective, seconds) = (objective.iter().join(", "), run.seconds());
            run.console.note(&format!("objective {objective} after {seconds:.2} s"));
        };
        let Search { outcome, statistics, stopped } =
            grounded.search(&self.solver.solver(), self.proof.as_deref(), &mut improved)?;
        let conflict = (self.explain && outcome.status == Status::Unsatisfiable).then(|| {
            run.control.answered();
            diagnose::explain(&grounded.loaded, self.solver.solver().backend())
        });
        run.control.lift_deadline();
        // Neither a closed pipe nor a failed write may cost the user the other copy.
        let written = target.zip(outcome.solutions.first()).map(|(target, solution)| {
            run.control.enter("writing");
            target.write(solution, &specification.vocabulary, provenance)
        });
        let (statistics, conflict) = (self.stats.then_some(&statistics), conflict.as_ref());
        print(&Report { outcome: &outcome, several: self.models != 1, statistics, conflict }, run)?;
        run.control.check()?;
        if let Some(kept) = kept {
            kept.finish(status_word(outcome.status), outcome.solutions.first())?;
        }
        written.transpose()?.inspect(|report| run.console.note(report));
        if stopped.is_some() {
            run.console.note("the time limit ended the search");
        }
        Ok(match outcome.status {
            Status::Satisfiable | Status::Optimal => Exit::Done,
            Status::Unsatisfiable => Exit::NoSolution,
            Status::Unknown => Exit::TimeLimit,
        })
    }

    /// The result of a run that was stopped before its search.
    pub fn print_unknown(run: &Run) {
        let report = Report {
            outcome: &Outcome::unknown(),
            several: false,
            statistics: None,
            conflict: None,
        };
        run.console.print_if_silent(|out| report.write(run.style(), out));
    }
}

fn print(report: &Report, run: &Run) -> Result<()> {
    run.console.print(|out| report.write(run.style(), out))?;
    if run.style().format == Format::Csv {
        run.console.note(&report.verdict());
    }
    report.statistics.inspect(|counts| statistics::tell(counts, run));
    Ok(())
}
