//! Decides how each definition is treated, one component of mutually dependent symbols at a time.
//!
//! | a component that | is |
//! |---|---|
//! | is asserted, and reads only given symbols | evaluated now, and its symbols are then given |
//! | is asserted, and is not recursive | replaced by its completion |
//! | is asserted, and is recursive over searched symbols | kept as rules, for the solver |
//! | stands under a connective | given a meaning: the formula that holds when it does |
//!
//! So with `edge` given, `{ reach(y) <- y = 1 | ?x: reach(x) & edge(x, y). }` leaves a table for
//! `reach` and no constraint. That is sound because a definition has at most one model for given
//! parameters. Where it has none, or the data disagree with it, a constraint says so.

use std::collections::HashSet;
use std::rc::Rc;

use itertools::Itertools;

use super::execute::Executor;
use super::fixpoint::{self, Stop};
use super::theory::{FlatTheory, SearchedRecursion, origin_of};
use super::{given, numbering};
use crate::diagnostic::{Error, Result};
use crate::logic::{Definition, Formula, Mode, Part, SymbolId, TypedSpecification};
use crate::model::OriginId;
use crate::passes::{Pass, Passes};
use crate::rewrite::definition::{
    Component, Defined, asserted, components, has_negation, through_copies,
};
use crate::rewrite::form::{Form, Var};
use crate::rewrite::functions;
use crate::rewrite::lower::{Lowering, Meanings, Polarity};
use crate::rewrite::signature::Signature;
use crate::sql;

/// The meaning of every definition, and the constraints and recursions that they come to.
/// Afterwards the signature is final: no symbol is added, and no other becomes given.
pub(super) fn settle<'a>(
    specification: &'a TypedSpecification,
    signature: &mut Signature,
    executor: &mut Executor,
) -> Result<(Meanings<'a>, FlatTheory)> {
    let (mut meanings, mut theory, passes) =
        (Meanings::default(), FlatTheory::default(), executor.passes);
    let mut open: Vec<(OriginId, Component)> = Vec::new();
    for (id, sentence) in specification.sentences.iter().enumerate() {
        for definition in asserted(&sentence.formula) {
            meanings.insert(definition, Form::truth(true));
            open.extend(components(definition)?.into_iter().map(|part| (OriginId(id), part)));
        }
    }
    // Evaluating one component may give another its last parameter.
    loop {
        let before = open.len();
        for (origin, component) in std::mem::take(&mut open) {
            match executor.within(origin, |executor| evaluate(&component, signature, executor))? {
                Some(violations) => {
                    violations.iter().for_each(|v| theory.forbid(origin, v, passes))
                }
                None => open.push((origin, component)),
            }
        }
        if open.len() == before {
            break;
        }
    }
    let mut claimed = HashSet::new();
    for (origin, component) in &open {
        executor.within(*origin, |_| {
            state(*origin, component, &mut claimed, signature, &mut theory, passes)
        })?;
    }
    for part in specification.parts() {
        if let Part::Formula(Formula::Definition(definition)) = part
            && meanings.get(definition).is_none()
        {
            let origin = origin_of(&definition.span, &mut executor.store.origins);
            meanings
                .insert(definition, meaning(origin, definition, signature, &mut theory, passes)?);
        }
    }
    Ok((meanings, theory))
}

fn is_finite(component: &Component, signature: &Signature) -> bool {
    component.symbols.iter().all(|symbol| signature.product(*symbol).is_finite())
}

fn names(component: &Component, signature: &Signature) -> String {
    component.symbols.iter().map(|symbol| &signature.vocabulary[*symbol].name).join(", ")
}

/// Computes a component's one model, if its parameters are given. Then gives what must be false for
/// that model to be two-valued, to agree with the data, and to make each function one.
fn evaluate(
    component: &Component,
    signature: &mut Signature,
    executor: &mut Executor,
) -> Result<Option<Vec<Form>>> {
    let closed = component.parameters.iter().all(|symbol| signature.given(*symbol).is_some());
    if !closed || component.recursive && component.definition.mode != Mode::WellFounded {
        return Ok(None);
    }
    let rules = component.lower(signature, executor.passes);
    let (tables, two_valued) = match has_negation(&rules) {
        // An overestimate of it need not be finite.
        true if !is_finite(component, signature) => return Ok(None),
        true => fixpoint::well_founded(&rules, signature, executor)?,
        false => {
            let stop = component.most_atoms(signature).map_or(Stop::Unknown, Stop::Tuples);
            (fixpoint::least_model(&rules, stop, signature, executor)?, true)
        }
    };
    let rows: f64 = tables.iter().map(|table| table.rows).sum();
    tracing::debug!(
        symbols = names(component, signature),
        rows,
        "evaluated a definition over given symbols"
    );
    let mut violations = vec![Form::truth(!two_valued)];
    for (rule, table) in rules.iter().zip(tables) {
        let table = Rc::new(signature.named(rule.symbol, &table));
        let derived = Form::given(&table, Var::exprs(&rule.columns));
        if signature.given(rule.symbol).is_some() {
            violations.extend(rule.differs(signature, &derived.lift()));
            continue;
        }
        let broken = functions::violation(signature, rule.symbol, &rule.columns, derived);
        let broken = broken.as_truth() != Some(false) && executor.set(&broken, &[])?.rows > 0.0;
        violations.push(Form::truth(broken));
        given::give(signature, rule.symbol, &table, executor.engine)?;
        let query = sql::symbol::atoms(&table.table, rule.columns.len(), false);
        let next = executor.store.last_atom + 1;
        let atoms = numbering::listed(signature, rule.symbol, query, next..next);
        numbering::list_atoms(&mut executor.store, atoms);
    }
    Ok(Some(violations))
}

/// States a component over searched symbols that must hold. A recursion takes its own symbols as
/// its heads, unless the data or another recursion has `claimed` one: no atom may support itself.
fn state(
    origin: OriginId,
    component: &Component,
    claimed: &mut HashSet<SymbolId>,
    signature: &mut Signature,
    theory: &mut FlatTheory,
    passes: &Passes,
) -> Result<()> {
    let mut recursions = Vec::new();
    let violations = if component.recursive && component.definition.mode == Mode::WellFounded {
        let rules = component.lower(signature, passes);
        let free =
            |symbol: &SymbolId| signature.given(*symbol).is_none() && !claimed.contains(symbol);
        if component.symbols.iter().all(free) {
            claimed.extend(&component.symbols);
            recursions.push(rules);
            Vec::new()
        } else {
            through_copies(&rules, true, signature, &mut recursions)
        }
    } else {
        component.violations(signature, passes, &mut recursions)?
    };
    let treatment = if recursions.is_empty() { "its completion" } else { "a recursion" };
    tracing::debug!(
        symbols = names(component, signature),
        "left a definition to the search, as {treatment}"
    );
    theory.recursions.extend(searched(origin, component, recursions, signature));
    let as_sums = functions::sum_as_sentences(component, signature);
    let Some(sentences) = as_sums.filter(|_| passes.has(Pass::DefinedSums)) else {
        violations.iter().for_each(|violation| theory.forbid(origin, violation, passes));
        return Ok(());
    };
    theory.hint(&violations, passes);
    for sentence in sentences {
        let holds = Lowering::new(signature, passes).formula(&sentence, Polarity::Positive);
        theory.forbid(origin, &!&holds, passes);
    }
    Ok(())
}

/// A formula that is true exactly when a definition holds. The theory gets the recursions it needs.
fn meaning(
    origin: OriginId,
    definition: &Definition,
    signature: &mut Signature,
    theory: &mut FlatTheory,
    passes: &Passes,
) -> Result<Form> {
    let mut violations = Vec::new();
    for component in components(definition)? {
        if component.recursive
            && definition.mode != Mode::Completion
            && !is_finite(&component, signature)
        {
            let text = "a recursive definition under a connective needs finite types";
            return Err(Error::specification(text)
                .at(
                    &definition.span,
                    "this defines a symbol over all of a built-in type, such as `Int`",
                )
                .hint("declare a type for its values, such as `type Cost := {0..100}`"));
        }
        let mut recursions = Vec::new();
        violations.extend(component.violations(signature, passes, &mut recursions)?);
        theory.recursions.extend(searched(origin, &component, recursions, signature));
    }
    Ok(!&Form::or(violations))
}

fn searched(
    origin: OriginId,
    component: &Component,
    recursions: Vec<Vec<Defined>>,
    signature: &Signature,
) -> Vec<SearchedRecursion> {
    let stop = component.most_atoms(signature).map_or(Stop::Unknown, Stop::Rounds);
    recursions.into_iter().map(|rules| SearchedRecursion { origin, rules, stop }).collect()
}

#[cfg(test)]
mod tests {
    use super::super::testing::Sample;

    const GRAPH: &str = "type V := {1..4}  edge: V * V -> Bool  reach: V -> Bool";
    const REACH: &str = "{ reach(1). !x, y in V: reach(y) <- reach(x) & edge(x, y). }";

    #[test]
    fn over_given_symbols_it_is_a_table_and_no_constraint() {
        let sample = Sample::new(GRAPH, REACH, "edge := {(1, 3), (3, 1), (2, 4)}.");
        let store = sample.store();
        assert_eq!(sample.atoms(&store, "reach"), [[1, 1], [3, 1]]);
        assert!(store.constraints.is_empty() && store.recursions.is_empty());
    }

    #[test]
    fn data_that_disagree_with_it_leave_the_empty_clause() {
        let sample = Sample::new(GRAPH, REACH, "edge := {(1, 3)}. reach := {1}.");
        assert_eq!(sample.clauses(&sample.store()), [[-1]]);
    }

    #[test]
    fn over_searched_symbols_it_is_a_recursion() {
        assert_eq!(Sample::new(GRAPH, REACH, "").store().recursions.len(), 1);
    }
}
