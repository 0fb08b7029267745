//! `groundsel verify`.

use std::io::{self, Write};

use clap::Args;
use itertools::Itertools;

use super::arguments::{Format, Input, SolverChoice};
use super::invocation::{Exit, Invocation};
use super::{findings, json, units};
use crate::{Purpose, Result, Verdict};

#[derive(Args)]
#[command(after_help = "Example:\n  groundsel verify colouring.idp data solution")]
pub(super) struct Verify {
    #[command(flatten)]
    solver: SolverChoice,
    #[command(flatten)]
    input: Input,
}

impl Verify {
    pub fn execute(&self, run: &Invocation) -> Result<Exit> {
        let instance = run.load(&self.solver.add_to(run.problem(&self.input)), Purpose::Verify)?;
        let verdict = instance.verify()?;
        run.warn_of_rest(verdict.warnings());
        run.console.print(|out| match run.style().format {
            Format::Text => text(&verdict, instance.sentences().len(), out),
            Format::Json => json::document(&verdict, out),
            Format::Csv => run.style().write(&findings::rows(verdict.findings()), out),
        })?;
        Ok(if verdict.holds() { Exit::Done } else { Exit::NoSolution })
    }
}

fn text(verdict: &Verdict, sentences: usize, out: &mut dyn Write) -> io::Result<()> {
    for violation in verdict.violations() {
        findings::text(violation, out)?;
        writeln!(out)?;
    }
    for conflict in verdict.conflicts() {
        findings::conflict_text(conflict, out)?;
        writeln!(out)?;
    }
    let places = verdict.findings().map(|each| (each.citation().place(), each.citation().text()));
    let (all, searched) = (units::count(sentences, "sentence"), verdict.searched());
    match places.unique().count() {
        0 if searched.is_empty() => writeln!(out, "holds: {all}"),
        0 => writeln!(out, "holds: {all}, for some value of {}", searched.join(", ")),
        failed => writeln!(out, "fails: {failed} of {all}"),
    }
}
