//! The outcome of a search. A list of solutions is printed as it is found, and the verdict after
//! it. The verdict never says more than was proved.

use std::io::{self, Write};

use itertools::Itertools;

use super::arguments::Format;
use super::json::Object;
use super::{Run, findings, json, listing, statistics, units};
use crate::api::diagnose::Conflict;
use crate::api::{Listener, Statistics, Status};
use crate::diagnostic::{Error, ErrorCode, Result};
use crate::logic::Value;
use crate::solution::Solution;

pub(super) struct Report<'a, 'r> {
    run: &'a Run<'r>,
    /// More than one solution was asked for.
    several: bool,
    /// How many solutions of the list have been printed.
    printed: usize,
    pub first: Option<Solution>,
    pub status: Status,
    pub complete: bool,
    pub statistics: Option<Statistics>,
    pub conflict: Option<Conflict>,
}

pub(super) fn status_word(status: Status) -> &'static str {
    match status {
        Status::Satisfiable => "satisfiable",
        Status::Optimal => "optimal",
        Status::Unsatisfiable => "unsatisfiable",
        Status::Unknown => "unknown",
    }
}

impl Listener for Report<'_, '_> {
    fn improved(&mut self, objective: &[Value]) {
        let (objective, seconds) = (objective.iter().join(", "), self.run.seconds());
        self.run.console.note(&format!("objective {objective} after {seconds:.2} s"));
    }

    fn listed(&mut self, solutions: Vec<Solution>) -> Result<()> {
        let Self { run, printed, .. } = *self;
        if self.several {
            run.console.print(|out| listing::more(&solutions, printed, run.style(), out))?;
            self.printed += solutions.len();
        }
        self.first = self.first.take().or(solutions.into_iter().next());
        match run.console.is_closed() {
            true => Err(Error::new(ErrorCode::ClosedPipe, "the pipe is closed")),
            false => Ok(()),
        }
    }
}

impl<'a, 'r> Report<'a, 'r> {
    /// Nothing is known yet.
    pub fn new(run: &'a Run<'r>, several: bool) -> Self {
        let (first, statistics, conflict) = (None, None, None);
        let status = Status::Unknown;
        Self { run, several, printed: 0, first, status, complete: false, statistics, conflict }
    }

    /// Prints what has not been printed yet.
    pub fn finish(&self) -> Result<()> {
        self.run.console.print(|out| self.write(out))?;
        if self.run.style().format == Format::Csv {
            self.run.console.note(&self.verdict());
        }
        self.statistics.iter().for_each(|counts| statistics::tell(counts, self.run));
        Ok(())
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let style = self.run.style();
        let single = self.first.as_ref().filter(|_| !self.several);
        match (style.format, &self.conflict) {
            (Format::Json, _) if self.printed > 0 => {
                write!(out, "]")?;
                json::end_document(out, |report| self.fields(report))
            }
            (Format::Json, _) => json::document(out, |report| {
                self.fields(report)?;
                report.objects("solutions", single, listing::fields)
            }),
            (Format::Csv, Some(conflict)) => style.write(&findings::rows(&conflict.findings), out),
            (Format::Csv, None) => single.map_or(Ok(()), |one| listing::single(one, style, out)),
            (Format::Text, conflict) => {
                single.map_or(Ok(()), |one| listing::single(one, style, out))?;
                if let Some(conflict) = conflict {
                    findings::conflict_text(conflict, out)?;
                    writeln!(out)?;
                }
                writeln!(out, "{}", self.verdict())
            }
        }
    }

    fn fields(&self, report: &mut Object) -> io::Result<()> {
        report.field("status", status_word(self.status))?;
        report.field("complete", self.complete)?;
        if !self.objective().is_empty() {
            report.values("objective", self.objective())?;
        }
        if let Some(conflict) = &self.conflict {
            findings::json("conflict", &conflict.findings, report)?;
            report.field("minimal", conflict.doubt.is_none())?;
        }
        self.statistics.iter().try_for_each(|counts| statistics::json(counts, report))
    }

    /// The status, the objective, and how many solutions there are.
    fn verdict(&self) -> String {
        let mut details = Vec::new();
        if !self.objective().is_empty() {
            details.push(format!("objective {}", self.objective().iter().join(", ")));
            if self.status != Status::Optimal {
                details.push("not proved to be the best".to_owned());
            }
        }
        if self.conflict.as_ref().is_some_and(|conflict| conflict.doubt.is_some()) {
            details.push("the conflict may not be minimal".to_owned());
        }
        if self.printed > 0 {
            let rest = if self.complete { "and no more" } else { "perhaps more" };
            details.push(format!("{}, {rest}", units::count(self.printed, "solution")));
        }
        match details.join("; ") {
            none if none.is_empty() => status_word(self.status).to_owned(),
            details => format!("{}: {details}", status_word(self.status)),
        }
    }

    fn objective(&self) -> &[Value] {
        self.first.as_ref().map_or(&[], Solution::objective)
    }
}
