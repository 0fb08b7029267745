//! `--stats`: in JSON it is part of the result, and otherwise a table on standard error.

use std::io;

use itertools::Itertools;

use super::Run;
use super::arguments::Format;
use super::grid::{Rows, Style};
use super::json::{self, Object};
use crate::api::Statistics;
use crate::logic::Value;
use crate::model::Origin;

pub(super) fn json(statistics: &Statistics, report: &mut Object) -> io::Result<()> {
    json::object(report.key("stats")?, |stats| {
        stats.field("variables", statistics.variables)?;
        stats.field("clauses", statistics.clauses)?;
        stats.field("load_seconds", rounded(statistics.load_seconds))?;
        stats.field("ground_seconds", rounded(statistics.ground_seconds))?;
        stats.field("solve_seconds", rounded(statistics.solve_seconds))?;
        stats.objects("sentences", &statistics.sentences, |entry, cost| {
            entry.sentence(&cost.origin.span, cost.origin.name.as_deref())?;
            entry.field("rows", cost.rows)?;
            entry.field("nodes", cost.nodes)?;
            entry.field("clauses", cost.clauses)?;
            entry.field("seconds", rounded(cost.seconds))
        })
    })
}

pub(super) fn tell(statistics: &Statistics, run: &Run) {
    if run.style().format == Format::Json {
        return;
    }
    let mut table = Rows::new(["clauses", "nodes", "rows", "seconds", "place", "sentence"]);
    for cost in &statistics.sentences {
        let counts = [cost.clauses, cost.nodes, cost.rows].map(|count| count.to_string());
        let Origin { span, name } = &cost.origin;
        let sentence = excerpt(name.as_deref().unwrap_or(span.text()));
        let rest = [format!("{:.3}", cost.seconds), span.to_string(), sentence];
        table.push(counts.into_iter().chain(rest).map(Value::Text));
    }
    let mut text = Vec::new();
    Style { terminal: true, ..run.style() }.text(&table, &mut text).expect("memory takes text");
    let Statistics { variables, clauses, load_seconds, ground_seconds, solve_seconds, .. } =
        statistics;
    run.console.tell(&format!(
        "{}{variables} variables, {clauses} clauses; \
         load {load_seconds:.3} s, ground {ground_seconds:.3} s, solve {solve_seconds:.3} s",
        String::from_utf8_lossy(&text)
    ));
}

/// The start of a sentence, on one line.
fn excerpt(text: &str) -> String {
    let line = text.split_whitespace().take(60).join(" ");
    match line.char_indices().nth(57) {
        Some((end, _)) => format!("{}...", &line[..end]),
        None => line,
    }
}

fn rounded(seconds: f64) -> f64 {
    (seconds.max(0.0) * 1e6).round() / 1e6
}
