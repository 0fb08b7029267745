//! Instances of sentences, as `--explain` and `verify` print them.

use std::io::{self, Write};
use std::rc::Rc;

use itertools::Itertools;

use super::grid::Rows;
use super::json::{self, Object};
use super::nulls::Nulls;
use crate::api::diagnose::{Conflict, Finding};
use crate::logic::Value;

/// Text shows no more instances of one sentence than this.
const MOST_ROWS: usize = 100;

pub(super) fn text(finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}: {}", finding.span, finding.span.text().split_whitespace().join(" "))?;
    finding
        .name
        .iter()
        .filter(|name| !finding.span.text().contains(*name))
        .try_for_each(|name| writeln!(out, "  [{name}]"))?;
    finding.note.iter().try_for_each(|note| writeln!(out, "  {note}"))?;
    let variables = Variables::of(finding);
    for row in finding.rows.iter().take(MOST_ROWS).filter(|row| !row.is_empty()) {
        writeln!(out, "    {}", variables.text(row))?;
    }
    match finding.rows.len().saturating_sub(MOST_ROWS) {
        0 => Ok(()),
        more => writeln!(out, "    and {more} more, which `--format json` lists"),
    }
}

pub(super) fn conflict_text(conflict: &Conflict, out: &mut dyn Write) -> io::Result<()> {
    conflict.findings.iter().try_for_each(|finding| text(finding, out))?;
    let size = conflict.findings.iter().map(|finding| finding.rows.len()).sum::<usize>();
    match &conflict.doubt {
        None if size == 1 => writeln!(out, "This cannot hold."),
        None => writeln!(out, "These {size} cannot all hold. Without any one, the others can."),
        Some(doubt) => {
            writeln!(out, "This cannot all hold. Narrowing it ended early: {}.", doubt.message())
        }
    }
}

/// An object for each instance.
pub(super) fn json<'a>(
    key: &str,
    findings: impl IntoIterator<Item = &'a Finding>,
    report: &mut Object,
) -> io::Result<()> {
    report.objects(key, instances(findings), |entry, (finding, variables, row)| {
        entry.sentence(&finding.span, finding.name.as_deref())?;
        json::object(entry.key("bindings")?, |bindings| {
            variables.bound(row).try_for_each(|(name, value)| bindings.value(name, value))
        })?;
        finding.note.iter().try_for_each(|note| entry.field("note", note.as_str()))
    })
}

pub(super) fn rows<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Rows {
    let mut rows = Rows::new(["file", "line", "sentence", "bindings", "note"]);
    for (finding, variables, row) in instances(findings) {
        rows.push([
            Value::Text(finding.span.file().to_owned()),
            Value::Int(finding.span.line() as i64),
            Value::Text(finding.span.text().to_owned()),
            Value::Text(variables.text(row)),
            Value::Text(finding.note.clone().unwrap_or_default()),
        ]);
    }
    rows
}

fn instances<'a>(
    findings: impl IntoIterator<Item = &'a Finding>,
) -> impl Iterator<Item = (&'a Finding, Rc<Variables>, &'a Vec<Value>)> {
    findings.into_iter().flat_map(|finding| {
        let variables = Rc::new(Variables::of(finding));
        finding.rows.iter().map(move |row| (finding, Rc::clone(&variables), row))
    })
}

/// The variables of a finding, as they are shown.
struct Variables {
    /// No two are the same. `distinct` compares an `s` with an `s`, and the second is `s_2`.
    names: Vec<String>,
    nulls: Nulls,
}

impl Variables {
    fn of(Finding { variables, .. }: &Finding) -> Self {
        let mut names: Vec<String> = Vec::new();
        for own in variables {
            let numbered = (2..).map(|number| format!("{own}_{number}"));
            let mut candidates =
                [own.clone()].into_iter().chain(numbered.filter(|name| !variables.contains(name)));
            names.extend(candidates.find(|name| !names.contains(name)));
        }
        Self { names, nulls: Nulls::among(variables) }
    }

    fn bound<'a>(
        &'a self,
        row: &'a [Value],
    ) -> impl Iterator<Item = (&'a String, Option<&'a Value>)> {
        self.names.iter().zip(self.nulls.restore(row))
    }

    fn text(&self, row: &[Value]) -> String {
        let shown = self.bound(row).enumerate().filter(|(at, _)| !self.nulls.is_flag(*at));
        let pair = |(_, (name, value)): (usize, (&String, Option<&Value>))| match value {
            Some(value) => format!("{name} = {value}"),
            None => format!("{name} = NULL"),
        };
        shown.map(pair).join(", ")
    }
}
