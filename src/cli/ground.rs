//! `groundsel ground`.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;
use tempfile::NamedTempFile;

use super::arguments::{Format, Input, Keep};
use super::invocation::{Exit, Invocation};
use super::{json, statistics};
use crate::{Error, ErrorCode, Export, Problem, Purpose, Result, Status};

#[derive(Args)]
#[command(
    after_help = "Example:\n  groundsel ground colouring.idp data -o problem.cnf --map atoms.csv"
)]
pub(super) struct Ground {
    /// Where to write the CNF; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write the variable map: a CSV of variable,symbol,arguments
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Show rows, nodes, clauses and time for each sentence and phase
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    keep: Keep,
    #[command(flatten)]
    input: Input,
}

impl Ground {
    pub fn misuse(&self, format: Format) -> Option<&'static str> {
        let piped = self.outputs().contains(&Some(Path::new("-")));
        (piped && format == Format::Json)
            .then_some("`-` and --format json both need standard output")
    }

    fn outputs(&self) -> [Option<&Path>; 3] {
        [Some(&self.output), self.map.as_deref(), self.keep.keep.as_deref()]
    }

    pub fn execute(&self, run: &Invocation) -> Result<Exit> {
        // Under `cli::run`, `-` is the caller's writer. Two of them are left to be refused.
        let is_piped = self.outputs()[..2].contains(&Some(Path::new("-")));
        let is_callers =
            is_piped && !run.console.is_standard && self.map.as_ref() != Some(&self.output);
        let spool = is_callers.then(NamedTempFile::new).transpose().map_err(temporary_failure)?;
        let place = |path: &Path| match &spool {
            Some(spool) if path == Path::new("-") => spool.path().to_owned(),
            _ => path.to_owned(),
        };
        let problem = self.keep.add_to(run.problem(&self.input)).cnf_file(place(&self.output));
        let problem = problem.mappable(self.map.is_some());
        let problem = self.map.as_deref().map(place).into_iter().fold(problem, Problem::map_file);
        let grounding = run.load(&problem, Purpose::Search)?.ground()?;
        run.warn_of_rest(grounding.warnings());
        let export = grounding.export()?;
        run.warn_of_rest(grounding.warnings());
        if let Some(spool) = &spool {
            let mut file = File::open(spool).map_err(temporary_failure)?;
            run.console.print(|out| io::copy(&mut file, out).map(drop))?;
        }
        self.report(&export, run)
    }

    fn report(&self, export: &Export, run: &Invocation) -> Result<Exit> {
        let (counts, refuted) = (&export.statistics, export.status == Status::Unsatisfiable);
        run.console.note(&format!("{} variables, {} clauses", counts.variables, counts.clauses));
        if refuted {
            run.console.note("grounding alone shows that there is no solution");
        }
        match (run.style().format, self.stats) {
            (Format::Json, true) => run.console.print(|out| json::document(export, out))?,
            (Format::Json, false) => {
                run.console.print(|out| json::document(&json!({"status": export.status}), out))?
            }
            (_, true) => statistics::tell(counts, run),
            (_, false) => {}
        }
        Ok(if refuted { Exit::NoSolution } else { Exit::Done })
    }
}

fn temporary_failure(error: io::Error) -> Error {
    Error::new(ErrorCode::Io, format!("cannot write a temporary file: {error}"))
}
