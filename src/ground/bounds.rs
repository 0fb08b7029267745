//! Narrows each searched symbol in SQL, before any atom is numbered.
//!
//! From `!x, y: chosen(x, y) => edge(x, y)`, only the edges are *possible* for `chosen`. From
//! `!x: root(x) => p(x)`, the roots are *certain* for `p`. Each bound may lead to more, so this
//! goes in rounds. Their number is fixed, so the number of statements does not grow with the data.
//!
//! A bound holds in every solution, so no solution is lost. The constraints that it came from stay,
//! so none is gained, and any bound may be skipped.
//!
//! A symbol that a recursion defines is narrowed only by what its rules could derive. An atom that
//! some sentence fixes is not thereby founded, nor does its value show inside the recursion.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use itertools::Itertools;

use super::execute::Executor;
use super::fixpoint;
use super::setting::Setting;
use super::theory::{FlatTheory, SearchedRecursion};
use super::tighten::{MOST_WORK, NewBound, tighten};
use super::unlimited::{self, is_unlimited};
use crate::diagnostic::Result;
use crate::logic::SymbolId;
use crate::passes::{Cutoff, Pass};
use crate::rewrite::approximate::{Approximation, Side};
use crate::rewrite::bounds::Bounds;
use crate::rewrite::definition::Defined;
use crate::rewrite::estimate;
use crate::rewrite::form::{Expr, Form, FormKey, Var, key};

/// Rounds alternate between the certain and the possible tuples.
const MOST_ROUNDS: Cutoff<usize> = Cutoff { name: "rounds of bounds", usual: 8, low: 2 };

pub(super) fn find(
    setting: &Setting,
    theory: &FlatTheory,
    executor: &mut Executor,
) -> Result<Bounds> {
    let Setting { signature, passes, .. } = *setting;
    let bounds = Bounds::default();
    let mut search = BoundsSearch {
        setting,
        theory,
        most_rounds: unlimited::effort(MOST_ROUNDS, signature, &bounds, passes),
        most_work: unlimited::effort(MOST_WORK, signature, &bounds, passes),
        bounds,
        columns: HashMap::new(),
        used: HashSet::new(),
    };
    let mut waiting = theory.recursions.iter().collect_vec();
    loop {
        search.propagate(executor)?;
        // A recursion can be evaluated once the other symbols that it reads are finite.
        let (ready, rest): (Vec<_>, Vec<_>) = waiting.into_iter().partition(|recursion| {
            !recursion.uses(|symbol| {
                is_unlimited(signature, &search.bounds, symbol) && !recursion.defines(symbol)
            })
        });
        if ready.is_empty() {
            return Ok(search.bounds);
        }
        for recursion in ready {
            let span = executor.store.origins[recursion.origin.0].span.clone();
            search.derivable(recursion, executor).map_err(|error| error.or_at(&span, ""))?;
        }
        waiting = rest;
    }
}

struct BoundsSearch<'a> {
    setting: &'a Setting<'a>,
    theory: &'a FlatTheory,
    most_rounds: usize,
    most_work: f64,
    bounds: Bounds,
    /// The variables that each symbol's conditions are over.
    columns: HashMap<SymbolId, Vec<Var>>,
    /// The conditions that the bounds already obey.
    used: HashSet<(SymbolId, Side, FormKey)>,
}

impl BoundsSearch<'_> {
    /// An answer is about the instance alone, so the sentences narrow only what they must.
    fn is_narrowed(&self, symbol: SymbolId) -> bool {
        let Setting { specification, signature, passes, .. } = *self.setting;
        let wanted = passes.has(Pass::Bounds) && specification.query.is_none();
        wanted || is_unlimited(signature, &self.bounds, symbol)
    }

    /// A round that gives a symbol its range starts the count of rounds again.
    fn propagate(&mut self, executor: &mut Executor) -> Result<()> {
        let (signature, mut rounds, mut idle) = (self.setting.signature, 0, 0);
        for side in [Side::Certain, Side::Possible].into_iter().cycle() {
            let before = unlimited::symbols(signature, &self.bounds).len();
            idle = if self.round(side, executor)? { 0 } else { idle + 1 };
            let has_ranged = unlimited::symbols(signature, &self.bounds).len() < before;
            rounds = if has_ranged { 0 } else { rounds + 1 };
            if idle == 2 || rounds == self.most_rounds {
                break;
            }
        }
        Ok(())
    }

    /// Says whether any bound changed.
    fn round(&mut self, side: Side, executor: &mut Executor) -> Result<bool> {
        let Setting { signature, passes, .. } = *self.setting;
        let blocks =
            self.theory.constraints.iter().map(|(_, block)| block).chain(&self.theory.hints);
        let consequences = blocks
            .flat_map(|block| self.bounds.consequences(signature, block, passes))
            .filter(|found| found.truth == (side == Side::Certain))
            .filter(|found| {
                self.is_narrowed(found.symbol) && !self.theory.is_recursive(found.symbol)
            })
            .into_group_map_by(|found| found.symbol);
        let mut changed = false;
        for (symbol, found) in consequences.into_iter().sorted_by_key(|(symbol, _)| *symbol) {
            let columns = self.columns.entry(symbol).or_insert_with(|| signature.variables(symbol));
            let conditions = found.iter().map(|found| found.condition(columns));
            let (keys, conditions): (Vec<_>, Vec<_>) = conditions
                .filter(|condition| condition.as_truth() != Some(false))
                .filter(|condition| {
                    side == Side::Possible || estimate::work(condition) <= self.most_work
                })
                .map(|condition| ((symbol, side, key(&condition)), condition))
                .unique_by(|(key, _)| key.clone())
                .filter(|(key, _)| !self.used.contains(key))
                .unzip();
            if conditions.is_empty() {
                continue;
            }
            let known = self.bounds.atom(signature, symbol, &Var::exprs(columns), side);
            let fixed = Form::or(conditions);
            let form = if side == Side::Certain { &known | &fixed } else { &known & &!&fixed };
            let bound = NewBound { symbol, side, columns, form };
            if let Some(differs) =
                tighten(&mut self.bounds, bound, self.most_work, signature, executor)?
            {
                self.used.extend(keys);
                changed |= differs;
            }
        }
        Ok(changed)
    }

    /// Bounds the symbols of a recursion by all that its rules could derive: the least model of the
    /// rules with each negated atom of their own true, and each other condition as true as it can
    /// be.
    fn derivable(&mut self, recursion: &SearchedRecursion, executor: &mut Executor) -> Result<()> {
        if !recursion.rules.iter().any(|rule| self.is_narrowed(rule.symbol)) {
            return Ok(());
        }
        let Setting { signature, passes, .. } = *self.setting;
        let atom = |symbol: SymbolId, of: &[Expr], side: Side| {
            self.bounds.atom(signature, symbol, of, side)
        };
        let own = |symbol: SymbolId, of: &[Expr]| {
            recursion.defines(symbol).then(|| Form::atom(symbol, of.to_vec()))
        };
        let possible = |rule: Defined| Defined {
            body: Approximation::new(&atom, passes).keeping(&rule.body, Side::Possible, &own),
            ..rule
        };
        let rules =
            fixpoint::against(&recursion.rules, &[]).into_iter().map(possible).collect_vec();
        let tables = fixpoint::least_model(&rules, recursion.stop, signature, executor)?;
        for (rule, table) in rules.iter().zip(tables) {
            let rel = signature.named(rule.symbol, &table);
            tracing::debug!(
                symbol = rel.name,
                rows = rel.rows,
                "bounded by what its rules could derive"
            );
            self.bounds.0.insert((rule.symbol, Side::Possible), Rc::new(rel));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{Sample, without};
    use crate::passes::Pass;

    #[test]
    fn one_bound_leads_to_another() {
        let theory = "!x in T: p(x) => x < 4. !x in T: q(x) => p(x). q(1).";
        let sample = Sample::new("type T := {1..9}  p: T -> Bool  q: T -> Bool", theory, "");
        let store = sample.store();
        assert_eq!(sample.atoms(&store, "p"), [[1, 1], [2, 2], [3, 3]]);
        assert_eq!(sample.atoms(&store, "q"), [[1, 1], [2, 4], [3, 5]]);
        assert_eq!(sample.atoms(&sample.ground(&without(Pass::Bounds)).unwrap(), "q").len(), 9);
    }

    #[test]
    fn a_defined_symbol_is_bounded_by_its_rules_and_not_by_sentences() {
        let vocabulary = "type T := {1..9}  on: T -> Bool  p: T -> Bool";
        let theory = "{ p(1). !x in T: p(2 * x) <- p(x) & on(x). } p(2). ~p(8).";
        let sample = Sample::new(vocabulary, theory, "");
        assert_eq!(sample.atoms(&sample.store(), "p"), [[1, 11], [2, 12], [4, 13], [8, 14]]);
    }
}
