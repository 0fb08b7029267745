//! A recursion whose rules read one of its atoms at a time is one recursive query. A round then
//! costs microseconds and not milliseconds, which matters on long paths. Any other recursion is one
//! too, once it has shown itself to be deep.
//!
//! The query is `WITH RECURSIVE delta AS (base UNION round)`. SQL hands each round the rows that
//! the last one added, which is just what the delta holds when the rounds are run one by one.

use std::rc::Rc;
use std::time::Instant;

use itertools::Itertools;

use super::super::execute::Executor;
use super::super::fallback::{self, UNGUARDED_OR_OUTGROWN};
use super::super::record;
use super::growth::{Growth, MOST_ROUNDS, Stop, too_many_rounds};
use crate::algebra::StepId;
use crate::diagnostic::{Cause, Result};
use crate::passes::{Cutoff, Pass, Passes};
use crate::rewrite::definition::Defined;
use crate::rewrite::form::Rel;
use crate::sql;
use crate::sql::symbol::{Growing, RecursionLimit, TOO_MANY_ROUNDS};

/// A query that may not end is cut off at this many tuples, and then run round by round.
const MOST_TUPLES: Cutoff<u64> =
    Cutoff { name: "tuples of an open recursion", usual: 5 * MOST_ROUNDS, low: 2 };

const INSTEAD: &str = "the recursive query failed, so the rounds are run one by one";

pub(super) fn fits(rules: &[Defined], passes: &Passes) -> bool {
    passes.has(Pass::RecursiveQuery) && rules.iter().all(|rule| !rule.columns.is_empty())
}

/// The totals of a linear recursion. There are none if it may not end, and did not end soon.
pub(super) fn linear(
    growth: &Growth,
    stop: Option<Stop>,
    executor: &mut Executor,
) -> Result<Option<Vec<Rc<Rel>>>> {
    let limit = match stop {
        None => return run(growth, None, executor).map(Some),
        Some(Stop::Tuples(most)) => most.saturating_add(1).min(i64::MAX.cast_unsigned() / 2),
        Some(Stop::Unknown) => executor.passes.cutoff(MOST_TUPLES),
        Some(Stop::Rounds(_)) => return Ok(None),
    };
    // It runs ahead of its limit, and may overflow where the rounds would have stopped.
    let totals = run(growth, Some(RecursionLimit::Tuples(limit)), executor);
    let ended =
        |totals: &Vec<Rc<Rel>>| totals.iter().map(|total| total.rows).sum::<f64>() < limit as f64;
    Ok(fallback::attempt(totals, UNGUARDED_OR_OUTGROWN, INSTEAD)?.filter(ended))
}

/// The totals of a deep recursion that may not end. There are none if the query fails, as for
/// lack of memory, where the rounds may still succeed.
pub(super) fn counted(growth: &Growth, executor: &mut Executor) -> Result<Option<Vec<Rc<Rel>>>> {
    match run(growth, Some(RecursionLimit::Rounds(MOST_ROUNDS)), executor) {
        Err(error) if error.is_caused_by(&Cause::Raised(TOO_MANY_ROUNDS.into())) => {
            Err(too_many_rounds())
        }
        totals => fallback::attempt(totals, UNGUARDED_OR_OUTGROWN, INSTEAD),
    }
}

/// Fills the totals.
fn run(
    growth: &Growth,
    limit: Option<RecursionLimit>,
    executor: &mut Executor,
) -> Result<Vec<Rc<Rel>>> {
    let Growth { rules, bases, deltas, totals, .. } = growth;
    let plan = |(at, rule): (usize, &Defined)| executor.plan_set(&growth.round(at), &rule.columns);
    let roots: Vec<StepId> = rules.iter().enumerate().map(plan).try_collect()?;
    let changing = executor.plan().depending(&roots, &growth.changing());
    let inputs =
        changing.iter().chain(&roots).flat_map(|step| executor.plan().inputs(*step)).collect_vec();
    for input in inputs.iter().filter(|input| !changing.contains(input)) {
        executor.run(*input)?;
    }
    let (engine, dialect, plan) = (executor.engine, executor.engine.dialect(), executor.plan());
    let inner = changing.iter().filter(|step| inputs.contains(step)).map(|id| plan.step(*id));
    let inner =
        inner.map(|step| (step.table.clone(), sql::step::rows(dialect, step, executor.passes)));
    let growing = roots.iter().enumerate().map(|(at, root)| Growing {
        width: bases[at].columns.len(),
        base: &bases[at].table,
        delta: &deltas[at].table,
        total: &totals[at].table,
        round: sql::step::rows_with_repeats(dialect, plan.step(*root)),
    });
    let tagged = executor.table("tagged");
    let (shared, each) =
        sql::symbol::fixpoint(&growing.collect_vec(), &inner.collect_vec(), &tagged, limit);
    let mut start = Instant::now();
    shared.iter().try_for_each(|statement| engine.execute(statement))?;
    let mut filled = Vec::new();
    for ((root, total), statement) in roots.into_iter().zip(totals).zip(each) {
        let rows = engine.write(&statement)?;
        let keys = &executor.plan().step(root).keys;
        let answer =
            record::answer(keys, sql::step::extended(dialect, &total.table, keys.len(), false));
        let seconds = std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64();
        executor.record(root, shared.iter().chain([&statement]).join(";\n"), rows, seconds, answer);
        filled.push(total.resized(rows));
    }
    Ok(filled)
}
