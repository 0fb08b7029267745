//! A well-founded definition over given symbols has one model at most. So its symbols can be
//! computed and then count as given, or be compared with the data that they have.

use std::collections::HashSet;
use std::sync::atomic::Ordering;

use duckdb::appender_params_from_iter;
use itertools::Itertools;

use super::trial::Trials;
use crate::api::Finding;
use crate::catalogue::{self, Column, Knowledge, Relation};
use crate::diagnostic::Result;
use crate::engine::Workspace;
use crate::logic::{Sentence, SymbolId, Value};
use crate::sql;
use crate::table::Table;

/// Gives each head that lacks data its one value, and says how the definition fails, if it does.
pub(super) fn compute(
    sentence: &Sentence,
    heads: &[SymbolId],
    trials: &mut Trials,
) -> Result<Vec<Finding>> {
    let (given, missing): (Vec<_>, Vec<_>) = heads.iter().partition(|&&head| trials.is_given(head));
    let (derived, findings) = match trials.model(&[sentence], &missing)? {
        Some(derived) => (derived, Vec::new()),
        None => disagreement(sentence, heads, &given, trials)?,
    };
    for table in derived.iter().filter(|table| missing.contains(&table.heading.symbol)) {
        let relation = relation(table, &trials.loaded.workspace)?;
        trials.instance.symbols[table.heading.symbol.0] = Knowledge::Given(relation);
    }
    Ok(findings)
}

/// For a definition that fails: what it derives when the data of its heads are set aside, and how
/// the data differ from that.
fn disagreement(
    sentence: &Sentence,
    heads: &[SymbolId],
    given: &[SymbolId],
    trials: &Trials,
) -> Result<(Vec<Table>, Vec<Finding>)> {
    let mut free =
        Trials { backend: trials.backend.clone(), instance: trials.instance.clone(), ..*trials };
    heads.iter().for_each(|head| free.instance.symbols[head.0] = Knowledge::Unknown);
    let whole = || Finding::whole(sentence);
    let Some(derived) = free.model(&[sentence], heads)? else {
        let note = "its rules leave an atom undecided, or do not give a function exactly one value";
        return Ok((Vec::new(), vec![whole().noted(note.to_owned())]));
    };
    let mut findings = Vec::new();
    for data in trials.model(&[], given)?.unwrap_or_default() {
        let name = data.name();
        for rules in derived.iter().filter(|rules| rules.heading.symbol == data.heading.symbol) {
            let differences = [
                (
                    only_in(&data, rules),
                    format!("the data have this in `{name}`, but no rule derives it"),
                ),
                (
                    only_in(rules, &data),
                    format!("the rules derive this for `{name}`, but the data lack it"),
                ),
            ];
            for (rows, note) in differences.into_iter().filter(|(rows, _)| !rows.is_empty()) {
                let mut finding = whole().noted(note);
                finding.narrow_to(data.columns(), rows);
                findings.push(finding);
            }
        }
    }
    if findings.is_empty() {
        findings.push(whole());
    }
    Ok((derived, findings))
}

fn only_in(table: &Table, other: &Table) -> Vec<Vec<Value>> {
    let other: HashSet<&[Value]> = other.rows().collect();
    table.rows().filter(|row| !other.contains(row)).map(<[Value]>::to_vec).collect()
}

fn relation(rows: &Table, workspace: &Workspace) -> Result<Relation> {
    let table = catalogue::TableName::new(
        "computed",
        workspace.step_numbers().fetch_add(1, Ordering::Relaxed),
    );
    workspace.execute(&sql::decode::create_codes(&table.to_string(), rows.columns().len()))?;
    let append = || {
        let mut appender = workspace.connection().appender(&table.to_string())?;
        for row in rows.stored() {
            appender.append_row(appender_params_from_iter(row))?;
        }
        appender.flush()
    };
    append().map_err(|error| workspace.failure(&error))?;
    let columns = rows.heading.codebooks.iter().enumerate().map(|(position, book)| {
        let (min, max) =
            rows.codes().map(|row| row[position]).minmax().into_option().unwrap_or((0, -1));
        Column { encoding: book.encoding(), min, max }
    });
    Ok(Relation { columns: columns.collect(), rows: rows.codes().len() as u64, table })
}
