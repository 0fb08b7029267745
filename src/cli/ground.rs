//! `groundsel ground`. The CNF and its map belong together, so neither appears before both are whole.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;

use super::arguments::{Format, Input};
use super::keep::Keep;
use super::outputs::Outputs;
use super::report::status_word;
use super::{Exit, Run, json, statistics};
use crate::api::{Grounded, Statistics, Status};
use crate::diagnostic::Result;
use crate::files::OutputFile;
use crate::solve::Summary;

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

    pub fn execute(&self, run: &Run) -> Result<Exit> {
        let mut problem = self.input.problem(&run.common);
        problem.inspect = self.keep.keep.is_some();
        let outputs = Outputs::check(&self.outputs(), None, &problem)?;
        let mut cnf = open(&self.output, run)?;
        let mut map = self.map.as_deref().map(|path| open(path, run)).transpose()?;
        let loaded = run.load_for(&problem, &outputs, &self.keep)?;
        let grounded = run.warned(|found| loaded.ground(&problem, found))?;
        let kept = self.keep.begin(&grounded.loaded, &grounded.store, run)?;
        let start = Instant::now();
        let summary = write_cnf(&grounded, cnf.as_mut(), run)?;
        let seconds = start.elapsed().as_secs_f64();
        if let Some(map) = &mut map {
            write_map(&grounded, map.as_mut(), run)?;
        }
        kept.map_or(Ok(()), |kept| kept.finish(status_word(status(&summary)), None))?;
        run.control.check()?;
        cnf.into_iter().chain(map.flatten()).try_for_each(OutputFile::commit)?;
        run.control.lift_deadline();
        let statistics = self.stats.then(|| Statistics::of(&grounded, &summary, seconds, 0.0));
        report(&summary, statistics.as_ref(), run)?;
        Ok(if summary.contradiction { Exit::NoSolution } else { Exit::Done })
    }
}

/// `None` is the caller's own writer, which stands for standard output.
fn open(path: &Path, run: &Run) -> Result<Option<OutputFile>> {
    let callers = path == Path::new("-") && !run.control.is_supervised();
    (!callers).then(|| run.create(path)).transpose()
}

fn write_cnf(grounded: &Grounded, output: Option<&mut OutputFile>, run: &Run) -> Result<Summary> {
    if let Some(output) = output {
        return grounded.dimacs(output);
    }
    let (mut file, summary) = grounded.dimacs_file()?;
    run.console.print(|out| io::copy(&mut file, out).map(drop))?;
    Ok(summary)
}

fn write_map(grounded: &Grounded, output: Option<&mut OutputFile>, run: &Run) -> Result<()> {
    run.control.enter("writing the variable map");
    let atoms = grounded.mapped()?;
    match output {
        Some(output) => (atoms.write_map(output.by_ref())).map_err(|error| output.failure(&error)),
        None => run.console.print(|out| atoms.write_map(out)),
    }
}

fn status(summary: &Summary) -> Status {
    if summary.contradiction { Status::Unsatisfiable } else { Status::Unknown }
}

fn report(summary: &Summary, statistics: Option<&Statistics>, run: &Run) -> Result<()> {
    run.console.note(&format!("{} variables, {} clauses", summary.variables, summary.clauses));
    if summary.contradiction {
        run.console.note("grounding alone shows that there is no solution");
    }
    statistics.inspect(|counts| statistics::tell(counts, run));
    if run.style().format != Format::Json {
        return Ok(());
    }
    run.console.print(|out| {
        json::document(out, |report| {
            report.field("status", status_word(status(summary)))?;
            statistics.map_or(Ok(()), |counts| statistics::json(counts, report))
        })
    })
}
