//! Instances of sentences, as `--explain` and `verify` print them.

use std::io::{self, Write};

use super::grid::ValueRows;
use crate::{Conflict, Finding, Value};

/// Text shows no more instances of one sentence than this.
const MOST_ROWS: usize = 100;

pub(super) fn text(finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
    let citation = finding.citation();
    writeln!(out, "{citation}")?;
    let name = citation.name().filter(|name| !citation.text().contains(name));
    name.iter().try_for_each(|name| writeln!(out, "  [{name}]"))?;
    finding.note().iter().try_for_each(|note| writeln!(out, "  {note}"))?;
    for bindings in finding.instances().take(MOST_ROWS).filter(|each| each.iter().next().is_some())
    {
        writeln!(out, "    {bindings}")?;
    }
    match finding.instances().len().saturating_sub(MOST_ROWS) {
        0 => Ok(()),
        more => writeln!(out, "    and {more} more, which `--format json` lists"),
    }
}

pub(super) fn conflict_text(conflict: &Conflict, out: &mut dyn Write) -> io::Result<()> {
    conflict.findings().iter().try_for_each(|finding| text(finding, out))?;
    let size: usize = conflict.findings().iter().map(|finding| finding.instances().len()).sum();
    match conflict.stopped() {
        None if size == 1 => writeln!(out, "This cannot hold."),
        None => writeln!(out, "These {size} cannot all hold. Without any one, the others can."),
        Some(doubt) => {
            writeln!(out, "This cannot all hold. Narrowing it ended early: {}.", doubt.message())
        }
    }
}

pub(super) fn rows<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> ValueRows {
    let mut rows = ValueRows::of_sentences(["bindings", "note"]);
    for finding in findings {
        for bindings in finding.instances() {
            let cells = [bindings.to_string(), finding.note().unwrap_or_default().to_owned()];
            rows.push_sentence(finding.citation(), cells.map(Value::Text));
        }
    }
    rows
}
