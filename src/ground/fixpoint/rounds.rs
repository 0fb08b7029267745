//! Runs the rounds of a recursion one by one, until one derives nothing new.
//!
//! Each round fills a table with what the rules derive and the totals lack. That table becomes the
//! delta, and is added to the totals. Only the steps that read those two are run again.

use std::rc::Rc;

use itertools::Itertools;

use super::super::execute::Executor;
use super::counters::Counters;
use super::growth::{Growth, MOST_ROUNDS, Stop, endless, too_many_rounds};
use super::query;
use crate::catalogue::TableName;
use crate::diagnostic::Result;
use crate::passes::Cutoff;
use crate::rewrite::form::{Form, Rel, Var};
use crate::sql;
use crate::sql::relations::{all_of, create_table};

/// At this round a recursion that may not end starts again as one query, whose rounds cost less.
const DEEP: Cutoff<u64> = Cutoff { name: "deep recursion", usual: 64, low: 2 };

/// Fills the totals. With no `stop`, the types make sure that it ends.
pub(super) fn run(
    growth: &Growth,
    stop: Option<Stop>,
    mut counters: Option<Counters>,
    executor: &mut Executor,
) -> Result<Vec<Rc<Rel>>> {
    let Growth { rules, bases, deltas, totals, .. } = growth;
    let mut roots = Vec::new();
    for (at, rule) in rules.iter().enumerate() {
        let known = Form::given(&totals[at], Var::exprs(&rule.columns));
        roots.push(executor.plan_set(&(&growth.round(at) & &!&known), &rule.columns)?);
    }
    let (engine, passes, origin) = (executor.engine, executor.passes, executor.origin);
    let copy = |to: &Rel, from: &TableName| create_table(&to.table, &all_of(from));
    let starts = deltas.iter().chain(totals).zip(bases.iter().cycle());
    engine.execute(&starts.map(|(to, base)| copy(to, &base.table)).join(";\n"))?;
    let repeated = executor.plan().depending(&roots, &growth.changing());
    let mut sizes = bases.iter().map(|base| base.rows as u64).collect_vec();
    for round in 1.. {
        match stop {
            Some(Stop::Tuples(most)) if sizes.iter().sum::<u64>() > most => break,
            Some(Stop::Rounds(most)) if round > most => break,
            Some(Stop::Unknown) if round > MOST_ROUNDS => return Err(too_many_rounds()),
            Some(Stop::Unknown) if round == passes.cutoff(DEEP) && query::fits(rules, passes) => {
                // Once the states have settled, the counters will tell sooner.
                let will_tell = counters.as_ref().is_some_and(|counters| counters.settled);
                if !will_tell && let Some(totals) = query::counted(growth, executor)? {
                    tracing::debug!(
                        round,
                        "the recursion was deep, so it was finished in one query"
                    );
                    executor.origin = origin;
                    return Ok(totals);
                }
            }
            _ => {}
        }
        let news: Vec<u64> = roots.iter().map(|root| executor.run(*root)).try_collect()?;
        // Only the first round is recorded.
        executor.origin = None;
        executor.forget(&repeated);
        if news.iter().all(|rows| *rows == 0) {
            break;
        }
        let mut statements = Vec::new();
        for (at, root) in roots.iter().enumerate() {
            let new = &executor.plan().step(*root).table;
            statements
                .extend([copy(&deltas[at], new), sql::symbol::append(&totals[at].table, new)]);
            sizes[at] += news[at];
        }
        engine.execute(&statements.join(";\n"))?;
        if let Some(counters) = &mut counters
            && counters.never_end(round, totals, engine)?
        {
            return Err(endless());
        }
    }
    executor.origin = origin;
    Ok(totals.iter().zip(sizes).map(|(total, rows)| total.resized(rows)).collect())
}
