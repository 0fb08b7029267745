//! Solutions, in each format. Each is written by itself, so a list can be printed as it grows.

use std::io::{self, Write};
use std::iter;

use itertools::Itertools;

use super::arguments::Format;
use super::grid::{Printable, Shown, Style};
use super::json;
use super::terminal::escape;
use crate::{Solution, Table, Value};

/// Writes the only solution that was asked for, in text or CSV.
pub(super) fn single(solution: &Solution, style: Style, out: &mut dyn Write) -> io::Result<()> {
    match (style.format, solution.tables()) {
        (Format::Text, _) => text(solution, style, out),
        // One table is written as it is, so that it can be read back.
        (_, [table]) if !table.columns().is_empty() => style.write(table, out),
        _ => long_csv(std::slice::from_ref(solution), 0, style, out),
    }
}

/// Writes more of a list that has `before` solutions. In JSON it opens the report, and the array.
pub(super) fn more(
    solutions: &[Solution],
    before: usize,
    style: Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut numbered = (before + 1..).zip(solutions);
    match style.format {
        Format::Csv => long_csv(solutions, before, style, out),
        Format::Text => numbered.try_for_each(|(number, solution)| {
            writeln!(out, "== solution {number} ==\n")?;
            text(solution, style, out)
        }),
        Format::Json => numbered.try_for_each(|(number, solution)| {
            out.write_all(if number == 1 { b"{\"solutions\":[" } else { b"," })?;
            json::value(solution, out)
        }),
    }
}

fn text(solution: &Solution, style: Style, out: &mut dyn Write) -> io::Result<()> {
    let (constants, tables): (Vec<_>, Vec<_>) =
        solution.tables().iter().partition(|table| table.arity() == 0);
    for table in &constants {
        let value = constant(table);
        let value = if style.terminal { escape(&value, &[]) } else { (&value).into() };
        writeln!(out, "{} = {value}", table.name())?;
    }
    if !constants.is_empty() {
        writeln!(out)?;
    }
    for table in tables {
        if table.is_empty() {
            writeln!(out, "{} = {{}}", table.name())?;
        } else {
            writeln!(out, "{}:", table.name())?;
            style.text(table, out)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// The value of a proposition or a constant.
fn constant(table: &Table) -> String {
    match table.rows().next() {
        Some([value, ..]) => value.to_string(),
        row if table.columns().is_empty() => row.is_some().to_string(),
        _ => "(no value)".to_owned(),
    }
}

fn long_csv(
    solutions: &[Solution],
    before: usize,
    style: Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    let tables = solutions.iter().take(1).flat_map(Solution::tables);
    let width = tables.map(|table| table.columns().len()).max().unwrap_or(0);
    if before == 0 {
        let columns = (1..=width).map(|number| format!(",column_{number}")).join("");
        writeln!(out, "solution,symbol{columns}")?;
    }
    let mut csv = csv::Writer::from_writer(out);
    for (number, solution) in (before as i64 + 1..).zip(solutions) {
        for table in solution.tables() {
            for row in table.lines() {
                let start = [Shown::Other(Value::Int(number)), Shown::Text(table.name())];
                let cells = start.map(Some).into_iter().chain(row);
                style.csv_row(cells.chain(iter::repeat_with(|| None)).take(2 + width), &mut csv)?;
            }
        }
    }
    csv.flush()
}
