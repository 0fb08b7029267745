//! The last stage: plans each part of the theory over the ids of its atoms, and runs the plan.
//!
//! The block `?x, y: edge(x, y) & ~p(x) & ~p(y)` becomes a query with one row for each edge, which
//! is the clause `p(x) | p(y)`. The block is false exactly when each of its instances is, and an
//! instance that the guard leaves out is false already.

use itertools::Itertools;

use super::execute::{Executor, decomposed};
use super::numbering::Numbering;
use super::setting::Setting;
use super::store::{Cost, Recursion, Store};
use super::theory::{FlatTheory, SearchedRecursion, origin_of};
use crate::algebra::Operation;
use crate::diagnostic::Result;
use crate::logic::Query;
use crate::model::OriginId;
use crate::passes::Passes;
use crate::rewrite::form::{Block, Form, Numbered, Var, WeightedSet};
use crate::rewrite::lower::Polarity;
use crate::rewrite::miniscope::miniscope;
use crate::rewrite::split::split;
use crate::sql;

/// The store with the constraints, the recursions and the costs.
/// With `inspect`, each constraint has an answer too.
pub(super) fn theory(
    theory: &FlatTheory,
    setting: &Setting,
    numbering: &Numbering,
    inspect: bool,
    mut executor: Executor,
) -> Result<Store> {
    let Setting { specification, signature, passes, .. } = *setting;
    for (origin, block) in &theory.constraints {
        executor.within(*origin, |executor| {
            constraint(*origin, &numbering.form(&block.form()), inspect, executor)
        })?;
    }
    for own in &theory.recursions {
        let grounded =
            executor.within(own.origin, |executor| recursion(own, numbering, inspect, executor))?;
        executor.store.recursions.push(grounded);
    }
    for (objective, (origin, parts)) in specification.objectives.iter().zip_eq(&theory.costs) {
        let parts = parts.iter().map(|it| it.with_forms(|form| prepared(form, numbering, passes)));
        let parts = parts.collect_vec();
        let step = executor.within(*origin, |executor| {
            let sum = match WeightedSet::have_factors(&parts) {
                true => executor.planner.total(parts)?,
                false => executor.planner.sum(&parts, &[])?.0,
            };
            executor.fill(&sum)
        })?;
        let (term, negated) = (&objective.term, objective.maximize);
        let encoding = signature.encoding(term.sort, signature.scales.of(term));
        let sum = executor.layer(step).expect("a sum that has run has a layer");
        executor.store.objectives.push(Cost { origin: *origin, sum, negated, encoding });
    }
    Ok(executor.store)
}

/// The store with the answer to a query.
pub(super) fn answer(
    query: &Query,
    setting: &Setting,
    numbering: &Numbering,
    mut executor: Executor,
) -> Result<Store> {
    let origin = origin_of(&query.span, &mut executor.store.origins);
    let mut lowering = setting.lowering();
    let form = lowering.formula(&query.formula, Polarity::Both);
    let (keys, form) =
        (lowering.vars(&query.variables), prepared(&form, numbering, setting.passes));
    let step = executor.within(origin, |executor| {
        let rows = executor.planner.extended(&form, &keys)?;
        executor.fill(&rows)
    })?;
    executor.store.answer = Some(executor.answer(step, &keys));
    Ok(executor.store)
}

/// A formula in guarded form, over the ids of its atoms.
fn prepared(form: &Form, numbering: &Numbering, passes: &Passes) -> Form<Numbered> {
    decomposed(&miniscope(&numbering.form(form)), passes)
}

fn constraint(
    origin: OriginId,
    violation: &Form<Numbered>,
    inspect: bool,
    executor: &mut Executor,
) -> Result<()> {
    let violation = decomposed(violation, executor.passes);
    if violation.as_truth() == Some(false) {
        return Ok(());
    }
    let block = Block::of(&violation);
    let step = executor.planner.clauses(&block)?;
    let recorded = executor.constrain(step, origin)?;
    if inspect {
        let rows = executor.planner.extended(&Form::and(block.conjuncts), &block.variables)?;
        executor.store.steps[recorded].answer =
            executor.unrecorded_answer(&rows, &block.variables)?;
    }
    Ok(())
}

/// Grounds each body once. Its completion is a constraint, and its cycles are left to the solver.
fn recursion(
    SearchedRecursion { origin, rules, .. }: &SearchedRecursion,
    numbering: &Numbering,
    inspect: bool,
    executor: &mut Executor,
) -> Result<Recursion> {
    let (mut roots, mut queries, mut tables) = (Vec::new(), Vec::new(), Vec::new());
    for rule in rules {
        let (body, keys) = (prepared(&rule.body, numbering, executor.passes), &rule.columns);
        let bodies = executor.planner.extended(&body, keys)?;
        roots.push(executor.fill(&bodies)?);
        let head = numbering.form(&Form::atom(rule.symbol, Var::exprs(keys)));
        for violation in rule.differences(&head, &Form::answer(&bodies, keys)) {
            for block in split(&violation, executor.passes) {
                constraint(*origin, &block.form(), inspect, executor)?;
            }
        }
        let heads = executor.store.symbols.iter().filter(|atoms| atoms.symbol == rule.symbol);
        queries
            .extend(heads.map(|atoms| sql::symbol::rules(&atoms.query, &bodies.table, keys.len())));
        tables.push(bodies.table.clone());
    }
    let steps =
        executor.plan().reached(&roots, |step| matches!(*step.operation, Operation::Exists(_)));
    let layers = steps.into_iter().filter_map(|step| executor.layer(step)).sorted().collect();
    let query = executor.reading(&tables, &sql::symbol::all_rules(&queries));
    Ok(Recursion { origin: *origin, query, layers })
}

#[cfg(test)]
mod tests {
    use super::super::testing::Sample;

    const GRAPH: &str = "type V := {1..3}  edge: V * V -> Bool  p: V -> Bool";
    const EDGES: &str = "edge := {(1, 2), (1, 3)}.";

    #[test]
    fn each_row_of_the_guard_is_one_clause() {
        let sample = Sample::new(GRAPH, "!x, y in V: edge(x, y) => p(x) | ~p(y).", EDGES);
        assert_eq!(sample.clauses(&sample.store()), [[2, -4], [2, -3]]);
    }

    #[test]
    fn a_rule_has_its_head_and_the_id_of_its_body() {
        let vocabulary = format!("{GRAPH}  on: () -> Bool");
        let rules = "{ p(1) <- on(). !x, y in V: p(y) <- p(x) & edge(x, y). }";
        let sample = Sample::new(&vocabulary, rules, EDGES);
        let store = sample.store();
        assert_eq!(sample.atoms(&store, "on"), [[5]]);
        assert_eq!(
            sample.engine().integers(&store.recursions[0].query).unwrap(),
            [[2, 5], [3, 2], [4, 2]]
        );
    }
}
