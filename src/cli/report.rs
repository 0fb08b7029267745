//! The outcome of a search. A list of solutions is printed as it is found, and the verdict after
//! it. The verdict never says more than was proved.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::arguments::Format;
use super::grid::Style;
use super::invocation::Invocation;
use super::{findings, json, listing, statistics, units};
use crate::{
    Conflict, Error, ErrorCode, Improvement, Listener, Outcome, Result, Solution, Statistics,
    Status, Value, Warning,
};

pub(super) struct Report<'a, 'r> {
    run: &'a Invocation<'r>,
    /// More than one solution was asked for.
    several: bool,
    stats: bool,
    /// How many solutions of the list have been printed.
    printed: usize,
}

/// The parts of an outcome that are printed at its end.
#[derive(Serialize)]
struct Ending<'a> {
    status: Status,
    complete: bool,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    objective: &'a [Value],
    #[serde(flatten)]
    conflict: Option<&'a Conflict>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<&'a Statistics>,
    /// None if a list of them has been printed.
    #[serde(skip_serializing_if = "Option::is_none")]
    solutions: Option<&'a [Solution]>,
}

impl<'a, 'r> Report<'a, 'r> {
    pub fn new(run: &'a Invocation<'r>, several: bool, stats: bool) -> Self {
        Self { run, several, stats, printed: 0 }
    }

    fn print(&self, outcome: &Outcome) -> Result<()> {
        let ending = Ending {
            status: outcome.status(),
            complete: outcome.is_complete(),
            objective: outcome.objective(),
            conflict: outcome.conflict(),
            stats: outcome.statistics().filter(|_| self.stats),
            solutions: (self.printed == 0).then_some(outcome.solutions()),
        };
        let Self { run, printed, .. } = *self;
        run.console.print(|out| ending.write(printed, run.style(), out))?;
        if run.style().format == Format::Csv {
            run.console.note(&ending.verdict(printed));
        }
        ending.stats.inspect(|counts| statistics::tell(counts, run));
        Ok(())
    }
}

impl Listener for Report<'_, '_> {
    fn warned(&mut self, warning: &Warning) {
        self.run.warn(warning);
    }

    fn improved(&mut self, Improvement { objective, .. }: &Improvement) {
        let (objective, seconds) =
            (objective.iter().join(", "), self.run.start.elapsed().as_secs_f64());
        self.run.console.note(&format!("objective {objective} after {seconds:.2} s"));
    }

    fn listed(&mut self, solutions: Vec<Solution>) -> Result<()> {
        let Self { run, printed, .. } = *self;
        if self.several {
            run.console.print(|out| listing::more(&solutions, printed, run.style(), out))?;
            self.printed += solutions.len();
        }
        match run.console.is_closed() {
            true => Err(Error::new(ErrorCode::ClosedPipe, "the pipe is closed")),
            false => Ok(()),
        }
    }

    fn ended(&mut self, outcome: &Outcome) -> Result<()> {
        let printed = self.print(outcome);
        outcome.written().inspect(|what| self.run.console.note(what));
        printed
    }
}

/// The report of a run that was stopped before its search began.
pub(super) fn unknown(style: Style, out: &mut dyn Write) -> io::Result<()> {
    let (status, solutions) = (Status::Unknown, Some(&[][..]));
    Ending { status, complete: false, objective: &[], conflict: None, stats: None, solutions }
        .write(0, style, out)
}

impl Ending<'_> {
    fn write(&self, printed: usize, style: Style, out: &mut dyn Write) -> io::Result<()> {
        let single = self.solutions.and_then(<[_]>::first);
        match (style.format, self.conflict) {
            (Format::Json, _) if printed > 0 => {
                write!(out, "]")?;
                json::end_document(self, out)
            }
            (Format::Json, _) => json::document(self, out),
            (Format::Csv, Some(conflict)) => style.write(&findings::rows(conflict.findings()), out),
            (Format::Csv, None) => single.map_or(Ok(()), |one| listing::single(one, style, out)),
            (Format::Text, conflict) => {
                single.map_or(Ok(()), |one| listing::single(one, style, out))?;
                if let Some(conflict) = conflict {
                    findings::conflict_text(conflict, out)?;
                    writeln!(out)?;
                }
                writeln!(out, "{}", self.verdict(printed))
            }
        }
    }

    /// The status, the objective, and how many solutions there are.
    fn verdict(&self, printed: usize) -> String {
        let mut details = Vec::new();
        if !self.objective.is_empty() {
            details.push(format!("objective {}", self.objective.iter().join(", ")));
            if self.status != Status::Optimal {
                details.push("not proved to be the best".to_owned());
            }
        }
        if self.conflict.is_some_and(|conflict| !conflict.is_minimal()) {
            details.push("the conflict may not be minimal".to_owned());
        }
        if printed > 0 {
            let rest = if self.complete { "and no more" } else { "perhaps more" };
            details.push(format!("{}, {rest}", units::count(printed, "solution")));
        }
        match details.join("; ") {
            none if none.is_empty() => self.status.to_string(),
            details => format!("{}: {details}", self.status),
        }
    }
}
