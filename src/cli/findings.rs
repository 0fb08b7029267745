//! Instances of sentences, as `--explain` and `verify` print them.

use std::io::{self, Write};

use itertools::Itertools;

use super::grid::Rows;
use super::json::{self, Object};
use crate::diagnose::{Conflict, Finding};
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
    for row in finding.rows.iter().take(MOST_ROWS).filter(|row| !row.is_empty()) {
        writeln!(out, "    {}", bindings(finding, row))?;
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
    report.objects(key, instances(findings), |entry, (finding, row)| {
        entry.sentence(&finding.span, finding.name.as_deref())?;
        json::object(entry.key("bindings")?, |bindings| {
            finding
                .variables
                .iter()
                .zip(row)
                .try_for_each(|(name, value)| bindings.value(name, value))
        })?;
        finding.note.iter().try_for_each(|note| entry.field("note", note.as_str()))
    })
}

pub(super) fn rows<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Rows {
    let mut rows = Rows::new(["file", "line", "sentence", "bindings", "note"]);
    for (finding, row) in instances(findings) {
        rows.push([
            Value::Text(finding.span.file().to_owned()),
            Value::Int(finding.span.line() as i64),
            Value::Text(finding.span.text().to_owned()),
            Value::Text(bindings(finding, row)),
            Value::Text(finding.note.clone().unwrap_or_default()),
        ]);
    }
    rows
}

fn instances<'a>(
    findings: impl IntoIterator<Item = &'a Finding>,
) -> impl Iterator<Item = (&'a Finding, &'a Vec<Value>)> {
    findings.into_iter().flat_map(|finding| finding.rows.iter().map(move |row| (finding, row)))
}

fn bindings(finding: &Finding, row: &[Value]) -> String {
    finding.variables.iter().zip(row).map(|(name, value)| format!("{name} = {value}")).join(", ")
}
