//! `groundsel verify`. A symbol that lacks data is searched for, and that is always said: a
//! forgotten file must not pass for a solution that holds.

use std::io::{self, Write};

use clap::Args;
use itertools::Itertools;

use super::arguments::{Format, Input};
use super::report::status_word;
use super::solve::SolverChoice;
use super::{Exit, Run, findings, json, units};
use crate::api::diagnose::{self, Finding, Verdict};
use crate::api::{Purpose, Status};
use crate::diagnostic::{Error, Result};
use crate::logic::{Role, Symbol};

#[derive(Args)]
#[command(after_help = "Example:\n  groundsel verify colouring.idp data solution")]
pub(super) struct Verify {
    #[command(flatten)]
    solver: SolverChoice,
    #[command(flatten)]
    input: Input,
}

impl Verify {
    pub fn execute(&self, run: &Run) -> Result<Exit> {
        let problem = self.input.problem(&run.common);
        let loaded = run.load(&problem, Purpose::Verify)?;
        let searched = diagnose::searched(&loaded);
        for symbol in searched.iter().filter(|symbol| !problem.find.contains(&symbol.name)) {
            lacks_data(symbol, run)?;
        }
        let verdict = diagnose::verify(&loaded, self.solver.solver())?;
        run.control.lift_deadline();
        let searched = searched.iter().map(|symbol| symbol.name.as_str()).collect_vec();
        let sentences = loaded.specification.sentences.len();
        run.console.print(|out| match run.style().format {
            Format::Text => text(&verdict, sentences, &searched, out),
            Format::Json => json(&verdict, &searched, out),
            Format::Csv => run.style().write(&findings::rows(all_findings(&verdict)), out),
        })?;
        Ok(if verdict.holds() { Exit::Done } else { Exit::NoSolution })
    }
}

fn lacks_data(symbol: &Symbol, run: &Run) -> Result<()> {
    let lack = |consequence| {
        Error::usage(format!("the data do not give `{}`, {consequence}", symbol.name))
            .at(&symbol.span, "")
            .hint("add the solution's tables to the data, as `solve --out` writes them")
    };
    match symbol.role {
        Role::Find => return Err(lack("so there is no solution to verify")),
        Role::Open => run.console.warn(&lack("so it is searched for").into_warning()),
        Role::Given | Role::Auxiliary | Role::Hidden => {}
    }
    Ok(())
}

fn text(
    verdict: &Verdict,
    sentences: usize,
    searched: &[&str],
    out: &mut dyn Write,
) -> io::Result<()> {
    for violation in &verdict.violations {
        findings::text(violation, out)?;
        writeln!(out)?;
    }
    for conflict in &verdict.conflicts {
        findings::conflict_text(conflict, out)?;
        writeln!(out)?;
    }
    let places = all_findings(verdict).map(|each| (each.span.file(), &each.span.range));
    let all = units::count(sentences, "sentence");
    match places.unique().count() {
        0 if searched.is_empty() => writeln!(out, "holds: {all}"),
        0 => writeln!(out, "holds: {all}, for some value of {}", searched.join(", ")),
        failed => writeln!(out, "fails: {failed} of {all}"),
    }
}

fn json(verdict: &Verdict, searched: &[&str], out: &mut dyn Write) -> io::Result<()> {
    let status = if verdict.holds() { Status::Satisfiable } else { Status::Unsatisfiable };
    json::document(out, |report| {
        report.field("status", status_word(status))?;
        report.field("searched", searched)?;
        findings::json("violations", all_findings(verdict), report)
    })
}

fn all_findings(verdict: &Verdict) -> impl Iterator<Item = &Finding> {
    let conflicts = verdict.conflicts.iter().flat_map(|conflict| &conflict.findings);
    verdict.violations.iter().chain(conflicts)
}
