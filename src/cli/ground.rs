//! `groundsel ground`.

use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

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
        let is_callers = |path: &&PathBuf| {
            *path == Path::new("-")
                && !run.console.is_standard
                && self.map.as_ref() != Some(&self.output)
        };
        let (cnf, map) = (Some(&self.output), self.map.as_ref());
        let mut problem = self.keep.add_to(run.problem(&self.input));
        problem = cnf.iter().filter(|path| !is_callers(path)).fold(problem, Problem::cnf_file);
        problem = map.iter().filter(|path| !is_callers(path)).fold(problem, Problem::map_file);
        let grounding = run.load(&problem, Purpose::Search)?.ground()?;
        run.warn_of_rest(grounding.warnings());
        if cnf.iter().any(is_callers) {
            print_through_file(run, |file| grounding.write_dimacs(file))?;
        } else if map.iter().any(is_callers) {
            print_through_file(run, |file| grounding.write_map(file))?;
        }
        self.report(&grounding.export()?, run)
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

/// So the console alone sees the caller's writer fail, and can tell a closed pipe.
fn print_through_file(
    run: &Invocation,
    write: impl FnOnce(&std::fs::File) -> Result<()>,
) -> Result<()> {
    let failure =
        |error| Error::new(ErrorCode::Io, format!("cannot write a temporary file: {error}"));
    let mut file = tempfile::tempfile().map_err(failure)?;
    write(&file)?;
    file.rewind().map_err(failure)?;
    run.console.print(|out| io::copy(&mut file, out).map(drop))
}
