//! The outcome of a search, in each format. It never says more than was proved.

use std::io::{self, Write};
use std::iter;

use itertools::Itertools;

use super::arguments::Format;
use super::grid::{Grid, Style, json_rows};
use super::{findings, json, statistics, units};
use crate::api::{Outcome, Statistics, Status};
use crate::diagnose::Conflict;
use crate::logic::Value;
use crate::solution::{Cell, Solution, Table};

pub(super) struct Report<'a> {
    pub outcome: &'a Outcome,
    /// More than one solution was asked for.
    pub several: bool,
    pub statistics: Option<&'a Statistics>,
    pub conflict: Option<&'a Conflict>,
}

pub(super) fn status_word(status: Status) -> &'static str {
    match status {
        Status::Satisfiable => "satisfiable",
        Status::Optimal => "optimal",
        Status::Unsatisfiable => "unsatisfiable",
        Status::Unknown => "unknown",
    }
}

impl Report<'_> {
    pub fn write(&self, style: Style, out: &mut dyn Write) -> io::Result<()> {
        match style.format {
            Format::Text => self.text(style, out),
            Format::Json => self.json(out),
            Format::Csv => self.csv(style, out),
        }
    }

    /// The status, how many solutions there are, and the objective.
    pub fn verdict(&self) -> String {
        let Outcome { status, complete, solutions, .. } = self.outcome;
        let mut details = Vec::new();
        if !self.objective().is_empty() {
            details.push(format!("objective {}", self.objective().iter().join(", ")));
            if *status != Status::Optimal {
                details.push("not proved to be the best".to_owned());
            }
        }
        if self.conflict.is_some_and(|conflict| conflict.doubt.is_some()) {
            details.push("the conflict may not be minimal".to_owned());
        }
        if self.several && !solutions.is_empty() {
            let rest = if *complete { "and no more" } else { "perhaps more" };
            details.push(format!("{}, {rest}", units::count(solutions.len(), "solution")));
        }
        match details.join("; ") {
            none if none.is_empty() => status_word(*status).to_owned(),
            details => format!("{}: {details}", status_word(*status)),
        }
    }

    fn objective(&self) -> &[Value] {
        self.outcome.solutions.first().map_or(&[], Solution::objective)
    }

    fn text(&self, style: Style, out: &mut dyn Write) -> io::Result<()> {
        for (position, solution) in self.outcome.solutions.iter().enumerate() {
            if self.several {
                writeln!(out, "== solution {} ==\n", position + 1)?;
            }
            let (single, tables): (Vec<_>, Vec<_>) =
                solution.tables().iter().partition(|table| table.heading.arguments == 0);
            for table in &single {
                writeln!(out, "{} = {}", table.name(), single_value(table))?;
            }
            if !single.is_empty() {
                writeln!(out)?;
            }
            for table in tables {
                if table.codes().len() == 0 {
                    writeln!(out, "{} = {{}}\n", table.name())?;
                    continue;
                }
                writeln!(out, "{}:", table.name())?;
                style.text(table, out)?;
                writeln!(out)?;
            }
        }
        if let Some(conflict) = self.conflict {
            findings::conflict_text(conflict, out)?;
            writeln!(out)?;
        }
        writeln!(out, "{}", self.verdict())
    }

    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        json::document(out, |report| {
            report.field("status", status_word(self.outcome.status))?;
            report.field("complete", self.outcome.complete)?;
            if !self.objective().is_empty() {
                report.values("objective", self.objective())?;
            }
            report.objects("solutions", &self.outcome.solutions, |object, solution| {
                (solution.tables().iter())
                    .try_for_each(|table| json_rows(table, object.key(table.name())?))
            })?;
            if let Some(conflict) = self.conflict {
                findings::json("conflict", &conflict.findings, report)?;
                report.field("minimal", conflict.doubt.is_none())?;
            }
            self.statistics.map_or(Ok(()), |counts| statistics::json(counts, report))
        })
    }

    /// One table is written as it is, so that it can be read back. Several share a long form.
    fn csv(&self, style: Style, out: &mut dyn Write) -> io::Result<()> {
        if let Some(conflict) = self.conflict {
            return style.write(&findings::rows(&conflict.findings), out);
        }
        let Some(first) = self.outcome.solutions.first() else { return Ok(()) };
        if let ([table], false) = (first.tables(), self.several)
            && !table.columns().is_empty()
        {
            return style.write(table, out);
        }
        let width = first.tables().iter().map(|table| table.columns().len()).max().unwrap_or(0);
        let names = ["solution".to_owned(), "symbol".to_owned()].into_iter();
        writeln!(out, "{}", names.chain((1..=width).map(|n| format!("column_{n}"))).join(","))?;
        let mut csv = csv::Writer::from_writer(out);
        for (number, solution) in (1..).zip(&self.outcome.solutions) {
            for table in solution.tables() {
                for row in table.lines() {
                    let start = [Cell::Other(Value::Int(number)), Cell::Text(table.name())];
                    let cells = start.map(Some).into_iter().chain(row);
                    let padded = cells.chain(iter::repeat_with(|| None)).take(2 + width);
                    style.csv_row(padded, &mut csv)?;
                }
            }
        }
        csv.flush()
    }
}

/// The value of a proposition or a constant.
fn single_value(table: &Table) -> String {
    match table.rows().next() {
        Some([value, ..]) => value.to_string(),
        row if table.columns().is_empty() => row.is_some().to_string(),
        _ => "(no value)".to_owned(),
    }
}
