//! `groundsel check`. The guards come from the grounder's own plan, so they are the ones it uses.

use std::io::{self, Write};

use clap::Args;
use itertools::Itertools;
use serde::Serialize;

use super::arguments::{Format, Input, Objectives};
use super::grid::ValueRows;
use super::invocation::{Exit, Invocation};
use super::{json, units};
use crate::{Citation, Plan, Purpose, Result, Value};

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

/// A plan without its SQL.
#[derive(Serialize)]
struct PlanInBrief<'a> {
    k: usize,
    sentences: Vec<GuardsAlone<'a>>,
}

#[derive(Serialize)]
struct GuardsAlone<'a> {
    #[serde(flatten)]
    citation: &'a Citation,
    k: usize,
    guards: &'a [String],
}

impl Check {
    pub fn execute(&self, run: &Invocation) -> Result<Exit> {
        let instance =
            run.load(&self.objectives.add_to(run.problem(&self.input)), Purpose::Check)?;
        if self.logic {
            let logic = instance.logic()?;
            return run.console.print(|out| out.write_all(logic.as_bytes())).map(|()| Exit::Done);
        }
        if self.input.is_bare() && instance.types().any(|(_, size)| size == 0) {
            run.console.note("guards depend on what is given: add the data, or name the searched symbols with --find");
        }
        let plan = instance.plan()?;
        run.warn_of_rest(&plan.warnings);
        run.console.print(|out| match run.style().format {
            Format::Text => self.text(&plan, instance.sentences().len(), out),
            Format::Json if self.sql => json::document(&plan, out),
            Format::Json => json::document(&in_brief(&plan), out),
            Format::Csv => run.style().write(&self.rows(&plan), out),
        })?;
        Ok(Exit::Done)
    }

    fn text(&self, plan: &Plan, sentences: usize, out: &mut dyn Write) -> io::Result<()> {
        for sentence in &plan.sentences {
            writeln!(out, "{}", sentence.citation)?;
            sentence.guards.iter().try_for_each(|guard| writeln!(out, "  guard: {guard}"))?;
            writeln!(out, "  k = {}", sentence.k)?;
            for step in sentence.steps.iter().filter(|_| self.sql) {
                writeln!(out, "  -- {}", step.formula.lines().join(" "))?;
                writeln!(out, "  {};", step.sql.lines().join("\n  "))?;
            }
            writeln!(out)?;
        }
        writeln!(out, "ok: {}, k = {}", units::count(sentences, "sentence"), plan.k)
    }

    fn rows(&self, plan: &Plan) -> ValueRows {
        let width = if self.sql { 3 } else { 2 };
        let mut rows = ValueRows::of_sentences(["k", "guards", "sql"].into_iter().take(width));
        for sentence in &plan.sentences {
            let row = [
                Value::Int(sentence.k as i64),
                Value::Text(sentence.guards.join("; ")),
                Value::Text(sentence.steps.iter().map(|step| &step.sql).join(";\n")),
            ];
            rows.push_sentence(&sentence.citation, row.into_iter().take(width));
        }
        rows
    }
}

fn in_brief(plan: &Plan) -> PlanInBrief<'_> {
    let sentences = plan.sentences.iter();
    let sentences = sentences.map(|each| GuardsAlone {
        citation: &each.citation,
        k: each.k,
        guards: &each.guards,
    });
    PlanInBrief { k: plan.k, sentences: sentences.collect() }
}
