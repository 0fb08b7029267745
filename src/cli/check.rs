//! `groundsel check`. The guards come from the grounder's own plan, so they are the ones it uses.

use std::io::{self, Write};

use clap::Args;
use itertools::Itertools;

use super::arguments::{Format, Input, Objectives};
use super::grid::Rows;
use super::{Exit, Run, json, units};
use crate::api::Purpose;
use crate::diagnostic::{Result, Span};
use crate::ground::{Step, Store};
use crate::logic::{Specification, Value};

#[derive(Args)]
#[command(after_help = "Example:\n  groundsel check colouring.idp data --sql")]
pub(super) struct Check {
    /// Print the SQL too
    #[arg(long)]
    sql: bool,
    /// Print each sentence as it was read, in FO(·), with every type and abbreviation written out
    #[arg(long, conflicts_with = "sql")]
    logic: bool,
    #[command(flatten)]
    objectives: Objectives,
    #[command(flatten)]
    input: Input,
}

/// A sentence or an objective, and the steps that ground it.
struct Plan<'a> {
    span: &'a Span,
    name: Option<&'a str>,
    steps: Vec<&'a Step>,
}

impl Check {
    pub fn execute(&self, run: &Run) -> Result<Exit> {
        let problem = self.objectives.add_to(self.input.problem(&run.common));
        let loaded = run.load(&problem, Purpose::Check)?;
        if self.logic {
            run.console.print(|out| logic(&loaded.specification, out))?;
            return Ok(Exit::Done);
        }
        let types = &loaded.instance.types;
        if problem.sources.data.is_empty()
            && problem.find.is_empty()
            && types.iter().any(|of| of.rows == 0)
        {
            run.console.note("guards depend on what is given: add the data, or name the searched symbols with --find");
        }
        let store = run.warned(|found| loaded.dry_run(found))?;
        let sentences = loaded.specification.sentences.len();
        let plans = plans(&store, sentences);
        run.console.print(|out| match run.style().format {
            Format::Text => self.text(&plans, sentences, out),
            Format::Json => self.json(&plans, out),
            Format::Csv => run.style().write(&self.rows(&plans), out),
        })?;
        Ok(Exit::Done)
    }

    fn text(&self, plans: &[Plan], sentences: usize, out: &mut dyn Write) -> io::Result<()> {
        for plan in plans {
            writeln!(out, "{}: {}", plan.span, plan.span.text().split_whitespace().join(" "))?;
            plan.guards().try_for_each(|guard| writeln!(out, "  guard: {guard}"))?;
            writeln!(out, "  k = {}", plan.k())?;
            for step in plan.steps.iter().filter(|_| self.sql) {
                writeln!(out, "  -- {}", step.formula.lines().join(" "))?;
                writeln!(out, "  {};", step.sql.lines().join("\n  "))?;
            }
            writeln!(out)?;
        }
        writeln!(out, "ok: {}, k = {}", units::count(sentences, "sentence"), greatest_k(plans))
    }

    fn json(&self, plans: &[Plan], out: &mut dyn Write) -> io::Result<()> {
        json::document(out, |report| {
            report.field("k", greatest_k(plans))?;
            report.objects("sentences", plans, |entry, plan| {
                entry.sentence(plan.span, plan.name)?;
                entry.field("k", plan.k())?;
                entry.field("guards", plan.guards().collect_vec())?;
                if self.sql { entry.field("sql", plan.sql().collect_vec()) } else { Ok(()) }
            })
        })
    }

    fn rows(&self, plans: &[Plan]) -> Rows {
        let width = if self.sql { 6 } else { 5 };
        let mut rows =
            Rows::new(["file", "line", "sentence", "k", "guards", "sql"].into_iter().take(width));
        for plan in plans {
            let row = [
                Value::Text(plan.span.file().to_owned()),
                Value::Int(plan.span.line() as i64),
                Value::Text(plan.span.text().to_owned()),
                Value::Int(plan.k() as i64),
                Value::Text(plan.guards().join("; ")),
                Value::Text(plan.sql().join(";\n")),
            ];
            rows.push(row.into_iter().take(width));
        }
        rows
    }
}

fn logic(specification: &Specification, out: &mut dyn Write) -> io::Result<()> {
    let vocabulary = &specification.vocabulary;
    for sentence in &specification.sentences {
        writeln!(out, "// {}\n{}.", sentence.span, sentence.formula.print(vocabulary))?;
    }
    for objective in &specification.objectives {
        let aim = if objective.maximize { "maximize" } else { "minimize" };
        writeln!(out, "// {aim} {}", objective.term.print(vocabulary))?;
    }
    Ok(())
}

/// Every sentence, and whatever else has a step.
fn plans(store: &Store, sentences: usize) -> Vec<Plan<'_>> {
    let mut plans: Vec<Plan> = store
        .origins
        .iter()
        .map(|origin| Plan { span: &origin.span, name: origin.name.as_deref(), steps: Vec::new() })
        .collect();
    store.steps.iter().for_each(|step| plans[step.origin.0].steps.push(step));
    let listed = |(position, plan): &(usize, Plan)| *position < sentences || !plan.steps.is_empty();
    plans.into_iter().enumerate().filter(listed).map(|(_, plan)| plan).collect()
}

fn greatest_k(plans: &[Plan]) -> usize {
    plans.iter().map(Plan::k).max().unwrap_or(0)
}

impl Plan<'_> {
    fn guards(&self) -> impl Iterator<Item = String> {
        let guards = self.steps.iter().flat_map(|step| &step.guards);
        guards.filter(|atoms| !atoms.is_empty()).map(|atoms| atoms.join(" & ")).unique()
    }

    /// The most atoms in any one guard.
    fn k(&self) -> usize {
        self.steps.iter().flat_map(|step| &step.guards).map(Vec::len).max().unwrap_or(0)
    }

    fn sql(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().map(|step| step.sql.as_str())
    }
}
