//! `groundsel solve`. An answer that was found in time is always printed.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::arguments::{Input, Objectives};
use super::keep::Keep;
use super::outputs::Outputs;
use super::report::{Report, status_word};
use super::{Exit, Run};
use crate::api::diagnose;
use crate::api::{Grounded, Loaded, Solver, Status};
use crate::data::Target;
use crate::diagnostic::{ErrorKind, Result};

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
        let out = Path::new(self.out.as_ref()?);
        if self.keep.keep.as_deref() == Some(out) {
            return Some("--out and --keep name the same file");
        }
        (self.models != 1).then_some("--out writes one solution: leave out -n")
    }

    pub fn execute(&self, run: &Run) -> Result<Exit> {
        let mut problem =
            self.objectives.add_to(self.input.problem(&run.common)).models(self.models);
        problem.one_will_do = self.models == 1 && self.proof.is_none();
        problem.inspect = self.keep.keep.is_some();
        let files = [self.proof.as_deref(), self.keep.keep.as_deref()];
        let outputs = Outputs::check(&files, self.out.as_deref().map(Path::new), &problem)?;
        let open = |out| Target::open(out, self.replace, run.common.verbatim, &run.control);
        let target = self.out.as_deref().map(open).transpose()?;
        let loaded = run.load_for(&problem, &outputs, &self.keep)?;
        let Loaded { specification, shown, .. } = &loaded;
        if shown.is_empty() {
            run.console.note(ONLY_CHECKED);
        }
        target.iter().try_for_each(|target| target.check(shown, &specification.vocabulary))?;
        let grounded = run.warned(|found| loaded.ground(&problem, found))?;
        let Loaded { specification, provenance, .. } = &grounded.loaded;
        if let Some(target) = &target {
            let decoder = || {
                Ok(grounded
                    .decoder(&grounded.loaded.shown)?
                    .symbols()
                    .iter()
                    .map(crate::solution::AtomTable::without_rows)
                    .collect())
            };
            target.rehearse(decoder, &specification.vocabulary, provenance)?;
        }
        let kept = self.keep.begin(&grounded.loaded, &grounded.store, run)?;
        let (report, out_of_time) = self.search(&grounded, run)?;
        if run.control.is_near_deadline() {
            run.control.lift_deadline();
        }
        // A failure to write one copy of the answer must not cost the user the others.
        let written = target.zip(report.first.as_ref()).map(|(target, solution)| {
            run.control.enter("writing");
            let written = target.write(solution.tables(), &specification.vocabulary, provenance);
            written.inspect(|_| run.control.delivered())
        });
        let kept = kept.map(|kept| kept.finish(status_word(report.status), report.first.as_ref()));
        if matches!((&written, &kept), (None, Some(Ok(())))) && report.first.is_some() {
            run.control.delivered();
        }
        run.control.lift_deadline();
        let printed = report.finish();
        written.transpose()?.inspect(|what| run.console.note(what));
        printed?;
        kept.transpose()?;
        run.control.check()?;
        if self.proof.is_some() && report.first.is_some() {
            run.console.note("there is a solution, so no proof was written");
        }
        if out_of_time {
            run.console.note("the time limit ended the search");
        }
        Ok(match report.status {
            Status::Satisfiable | Status::Optimal => Exit::Done,
            Status::Unsatisfiable => Exit::NoSolution,
            Status::Unknown => Exit::TimeLimit,
        })
    }

    /// Also says whether the time limit cut the search short.
    fn search<'a, 'r>(
        &self,
        grounded: &Grounded,
        run: &'a Run<'r>,
    ) -> Result<(Report<'a, 'r>, bool)> {
        let (solver, mut report) = (self.solver.solver(), Report::new(run, self.models != 1));
        let search = grounded.search(&solver, self.proof.as_deref(), &mut report)?;
        (report.status, report.complete) = (search.status, search.complete);
        if run.control.check().is_ok() {
            search.given_up().inspect(|warning| run.console.warn(warning));
        }
        report.statistics = self.stats.then_some(search.statistics);
        if report.status == Status::Unsatisfiable {
            run.control.answered();
            report.conflict =
                self.explain.then(|| diagnose::explain(&grounded.loaded, solver.clone()));
        }
        Ok((report, search.stopped.is_some_and(|reason| reason.kind() == ErrorKind::TimeLimit)))
    }
}
