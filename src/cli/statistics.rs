//! `--stats`: in JSON it is part of the result, and otherwise a table on standard error.

use itertools::Itertools;

use super::arguments::Format;
use super::grid::{Style, ValueRows};
use super::invocation::Invocation;
use super::units;
use crate::{Statistics, Value};

pub(super) fn tell(statistics: &Statistics, run: &Invocation) {
    if run.style().format == Format::Json {
        return;
    }
    let mut table = ValueRows::new(["clauses", "nodes", "rows", "seconds", "place", "sentence"]);
    for cost in &statistics.sentences {
        let counts = [cost.clauses, cost.nodes, cost.rows].map(|count| count.to_string());
        let sentence = excerpt(cost.citation.name().unwrap_or(cost.citation.text()));
        let rest = [format!("{:.3}", cost.seconds), cost.citation.place().to_string(), sentence];
        table.push(counts.into_iter().chain(rest).map(Value::Text));
    }
    let mut text = Vec::new();
    Style { terminal: true, ..run.style() }.text(&table, &mut text).expect("memory takes text");
    let Statistics { variables, clauses, load_seconds, ground_seconds, solve_seconds, .. } =
        statistics;
    let integers = match statistics.integer_variables as usize {
        0 => String::new(),
        count => format!(", {}", units::count(count, "integer variable")),
    };
    run.console.tell(&format!(
        "{}{variables} variables, {clauses} clauses{integers}; \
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
