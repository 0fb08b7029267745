//! Evaluates rules over given symbols in SQL. Each round joins only what the last one added.
//!
//! `reach(y) <- start(y) | ?x: reach(x) & edge(x, y)` has the *base* `start(y)`, and the *round*
//! `?x: delta(x) & edge(x, y)`, where the *delta* holds the tuples that are new. A tuple that is
//! first derived in some round uses a tuple of the round before, so no derivation is missed.
//!
//! `query` runs all the rounds as one recursive query, and `rounds` runs them one by one.

mod counters;
mod growth;
mod query;
mod rounds;

use std::rc::Rc;

use counters::Counters;
use growth::Growth;
pub(super) use growth::Stop;
use itertools::Itertools;

use super::execute::Executor;
use crate::diagnostic::Result;
use crate::logic::SymbolId;
use crate::rewrite::definition::{Defined, has_negation, position, rewire};
use crate::rewrite::form::{Expr, Form, Rel};
use crate::rewrite::signature::Signature;

/// The true tuples of the well-founded model, and whether it is two-valued.
///
/// Reading each negated atom from an underestimate gives an overestimate, and the other way round.
/// The two close in on each other, and the model is two-valued if they meet.
pub(super) fn well_founded(
    rules: &[Defined],
    signature: &Signature,
    executor: &mut Executor,
) -> Result<(Vec<Rc<Rel>>, bool)> {
    let size = |tables: &[Rc<Rel>]| tables.iter().map(|table| table.rows).sum::<f64>();
    let origin = executor.origin.take();
    let mut certain: Vec<Rc<Rel>> = Vec::new();
    loop {
        let possible = least_model(&against(rules, &certain), Stop::Unknown, signature, executor)?;
        // The first underestimate is recorded, to show the guards. The rest only repeat it.
        executor.origin = origin.filter(|_| certain.is_empty());
        let next = least_model(&against(rules, &possible), Stop::Unknown, signature, executor)?;
        executor.origin = None;
        debug_assert!(
            (size(&certain)..=size(&possible)).contains(&size(&next)),
            "equal sizes mean equal estimates only if each lies between the last two"
        );
        let two_valued = size(&next) == size(&possible);
        if two_valued || size(&next) == size(&certain) {
            executor.origin = origin;
            return Ok((next, two_valued));
        }
        certain = next;
    }
}

/// A table for each rule, where the only searched atoms are those of the rules, and are positive.
pub(super) fn least_model(
    rules: &[Defined],
    stop: Stop,
    signature: &Signature,
    executor: &mut Executor,
) -> Result<Vec<Rc<Rel>>> {
    let is_foreign = |symbol: SymbolId| rules.iter().all(|rule| rule.symbol != symbol);
    debug_assert!(!rules.iter().any(|rule| rule.body.uses(&is_foreign)), "a parameter is searched");
    debug_assert!(!has_negation(rules), "the rules are not monotone");
    let base = |rule: &Defined| {
        executor.set(&rule.body.with_atoms(&|_, _| Form::truth(false)), &rule.columns)
    };
    let bases: Vec<Rc<Rel>> = rules.iter().map(base).try_collect()?;
    if rules.iter().all(|rule| rule.body.is_given()) {
        return Ok(bases);
    }
    let growth = Growth::new(rules, bases, signature, executor);
    let finite = rules.iter().flat_map(|rule| &rule.columns).all(|column| column.domain.is_some());
    let stop = (!finite).then_some(stop);
    let counters = matches!(stop, Some(Stop::Unknown)).then(|| Counters::of(rules)).flatten();
    let is_linear = growth.is_linear();
    // Where there are only counters, a few rounds either end it or show that nothing will.
    if is_linear
        && query::fits(rules, executor.passes)
        && !counters.as_ref().is_some_and(Counters::are_all)
        && let Some(totals) = query::linear(&growth, stop, executor)?
    {
        tracing::debug!(symbols = growth.names(), "evaluated a linear recursion in one query");
        return Ok(totals);
    }
    tracing::debug!(symbols = growth.names(), is_linear, "evaluating a recursion round by round");
    rounds::run(&growth, stop, counters, executor)
}

/// The rules with their negative occurrences read from tables. With none, those atoms are false.
pub(super) fn against(rules: &[Defined], tables: &[Rc<Rel>]) -> Vec<Defined> {
    let atom = |symbol: SymbolId, positive: bool, of: Vec<Expr>| match tables
        .get(position(rules, symbol))
    {
        _ if positive => Form::atom(symbol, of),
        Some(table) => Form::given(table, of),
        None => Form::truth(false),
    };
    let each = |rule: &Defined| Defined { body: rewire(&rule.body, rules, &atom), ..rule.clone() };
    rules.iter().map(each).collect()
}

#[cfg(test)]
mod tests {
    use super::super::GroundOptions;
    use super::super::testing::{Sample, without};
    use crate::passes::Pass;

    const GRAPH: &str = "type V := {1..4}  edge: V * V -> Bool  p: V -> Bool";

    #[test]
    fn one_query_and_rounds_give_the_same_table() {
        let rules = "{ p(1). !x, y in V: p(y) <- p(x) & edge(x, y). }";
        let sample = Sample::new(GRAPH, rules, "edge := {(1, 2), (2, 4), (4, 1), (3, 1)}.");
        for (options, in_one) in
            [(GroundOptions::default(), true), (without(Pass::RecursiveQuery), false)]
        {
            let store = sample.ground(&options).unwrap();
            assert_eq!(sample.atoms(&store, "p"), [[1, 1], [2, 1], [4, 1]]);
            assert_eq!(store.steps.iter().any(|step| step.sql.contains("RECURSIVE")), in_one);
        }
    }

    #[test]
    fn a_game_is_decided_on_a_path_and_undefined_on_a_cycle() {
        let wins = "{ !x, y in V: p(x) <- edge(x, y) & ~p(y). }";
        let path = Sample::new(GRAPH, wins, "edge := {(1, 2), (2, 3), (3, 4)}.");
        assert_eq!(path.atoms(&path.store(), "p"), [[1, 1], [3, 1]]);
        let cycle = Sample::new(GRAPH, wins, "edge := {(1, 2), (2, 1)}.");
        assert_eq!(cycle.clauses(&cycle.store()), [[-1]]);
    }
}
