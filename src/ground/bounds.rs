//! Narrows each searched symbol in SQL, before any atom is numbered. The number of rounds is fixed,
//! so the number of statements does not grow with the data.
//!
//! A symbol that a recursion defines is narrowed only by what its rules could derive. An atom that
//! some sentence fixes is not thereby founded, nor does its value show inside the recursion.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use itertools::Itertools;

use super::definitions::asserted;
use super::fixpoint::against;
use super::{Grounder, Pending};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::logic::{Role, Sort, SymbolId};
use crate::passes::Pass;
use crate::rewrite::approximate::{Approximation, Side};
use crate::rewrite::definition::Defined;
use crate::rewrite::form::{self, Expr, Form, FormKey, Given, Var, key};
use crate::rewrite::relevance::Relevance;
use crate::rewrite::{estimate, miniscope::miniscope};

/// Rounds alternate between the certain and the possible tuples.
const MOST_ROUNDS: usize = 8;

/// A bound that would take more rows to find waits for a better one.
const MOST_WORK: f64 = 3e7;

/// With fewer atoms, a symbol keeps those that nothing needs.
const FEW_ATOMS: f64 = 1e6;

/// The columns of each symbol, and the conditions on them that have been used.
#[derive(Default)]
struct Used {
    columns: HashMap<SymbolId, Vec<Var>>,
    conditions: HashSet<(SymbolId, Side, FormKey)>,
}

impl Grounder<'_> {
    pub(super) fn find_bounds(&mut self) -> Result<()> {
        let mut used = Used::default();
        let mut waiting: Vec<Pending> = self.recursions.clone();
        loop {
            self.propagate(&mut used)?;
            let (ready, rest): (Vec<Pending>, Vec<Pending>) =
                waiting.into_iter().partition(|recursion| {
                    let foreign =
                        |symbol: SymbolId| self.is_unlimited(symbol) && !recursion.defines(symbol);
                    !recursion.rules.iter().any(|rule| rule.body.uses(&foreign))
                });
            if ready.is_empty() {
                break;
            }
            for recursion in ready {
                let span = self.executor.store.origins[recursion.origin.0].span.clone();
                self.derivable(&recursion).map_err(|error| error.or_at(&span, ""))?;
            }
            waiting = rest;
        }
        // A hidden symbol may yet be limited to its relevant atoms.
        self.refuse_unlimited(|role| role != Role::Hidden)
    }

    pub(super) fn refuse_unlimited(&self, among: impl Fn(Role) -> bool) -> Result<()> {
        let mut searched = self.signature.searched().into_iter();
        match searched
            .find(|&id| among(self.signature.vocabulary[id].role) && self.is_unlimited(id))
        {
            Some(symbol) => Err(self.needs_a_range(symbol)),
            None => Ok(()),
        }
    }

    fn is_unlimited(&self, symbol: SymbolId) -> bool {
        self.bounds.size(&self.signature, symbol).is_infinite()
    }

    /// An answer is about the instance alone, so the sentences narrow only what they must.
    fn is_narrowed(&self, symbol: SymbolId) -> bool {
        let wanted = self.options.passes.has(Pass::Bounds) && self.specification.query.is_none();
        wanted || self.is_unlimited(symbol)
    }

    fn is_recursive(&self, symbol: SymbolId) -> bool {
        self.recursions.iter().any(|recursion| recursion.defines(symbol))
    }

    fn propagate(&mut self, used: &mut Used) -> Result<()> {
        let (mut rounds, mut idle) = (0, 0);
        let unlimited =
            |g: &Self| g.signature.searched().into_iter().filter(|s| g.is_unlimited(*s)).count();
        for side in [Side::Certain, Side::Possible].into_iter().cycle() {
            let before = unlimited(self);
            idle = if self.round(side, used)? { 0 } else { idle + 1 };
            rounds = if unlimited(self) < before { 0 } else { rounds + 1 };
            if idle == 2 || rounds == MOST_ROUNDS {
                break;
            }
        }
        Ok(())
    }

    /// Says whether any bound changed.
    fn round(&mut self, side: Side, used: &mut Used) -> Result<bool> {
        let blocks = self.constraints.iter().map(|(_, block)| block).chain(&self.hints);
        let consequences = blocks
            .flat_map(|block| {
                self.bounds.consequences(&self.signature, block, &self.options.passes)
            })
            .filter(|found| found.truth == (side == Side::Certain))
            .filter(|found| self.is_narrowed(found.symbol) && !self.is_recursive(found.symbol))
            .into_group_map_by(|found| found.symbol);
        let mut changed = false;
        for (symbol, found) in consequences.into_iter().sorted_by_key(|(symbol, _)| *symbol) {
            let columns =
                used.columns.entry(symbol).or_insert_with(|| self.signature.variables(symbol));
            let conditions = found.iter().map(|found| found.condition(columns));
            let (keys, conditions): (Vec<_>, Vec<Form<Given>>) = conditions
                .filter(|condition| condition.as_truth() != Some(false))
                .filter(|condition| {
                    side == Side::Possible || estimate::work(condition) <= MOST_WORK
                })
                .map(|condition| ((symbol, side, key(&condition)), condition))
                .unique_by(|(key, _)| key.clone())
                .filter(|(key, _)| !used.conditions.contains(key))
                .unzip();
            if conditions.is_empty() {
                continue;
            }
            let (known, fixed) = (
                self.bounds.atom(&self.signature, symbol, &Var::exprs(columns), side),
                Form::or(conditions),
            );
            let bound = if side == Side::Certain { &known | &fixed } else { &known & &!&fixed };
            if let Some(differs) = self.tighten(symbol, side, &bound, columns)? {
                used.conditions.extend(keys);
                changed |= differs;
            }
        }
        Ok(changed)
    }

    /// Takes a formula as a bound if that is affordable, and then says whether it changed anything.
    fn tighten(
        &mut self,
        symbol: SymbolId,
        side: Side,
        bound: &Form<Given>,
        columns: &[Var],
    ) -> Result<Option<bool>> {
        let (old, product) =
            (self.bounds.get(symbol, side).map(|rel| rel.rows), self.signature.product(symbol));
        let work = estimate::rows(columns, std::slice::from_ref(bound));
        if old.is_none() && work > MOST_WORK && work > product / 2.0 {
            return Ok(None);
        }
        // A formula with no plan leaves some number without a range, which is reported later.
        let Ok(step) = self.plan_set(bound, columns) else { return Ok(None) };
        let rows = match self.executor.run(step) {
            Err(error) if error.kind() == ErrorKind::Failure && product.is_finite() => {
                return Ok(None);
            }
            result => result
                .map_err(|error| error.or_at(&self.signature.vocabulary[symbol].span, ""))?
                as f64,
        };
        let differs = rows != old.unwrap_or(if side == Side::Certain { 0.0 } else { product });
        if differs {
            let rel = form::Rel::unnamed(
                self.executor.planner.step(step).table.clone(),
                rows,
                Vec::new(),
            );
            self.bounds.0.insert((symbol, side), Rc::new(self.signature.named(symbol, &rel)));
        }
        Ok(Some(differs))
    }

    /// Bounds the symbols of a recursion by all that its rules could derive.
    fn derivable(&mut self, recursion: &Pending) -> Result<()> {
        if !recursion.rules.iter().any(|rule| self.is_narrowed(rule.symbol)) {
            return Ok(());
        }
        let atom = |symbol: SymbolId, of: &[Expr], side: Side| {
            self.bounds.atom(&self.signature, symbol, of, side)
        };
        let own = |symbol: SymbolId, of: &[Expr]| {
            recursion.defines(symbol).then(|| Form::atom(symbol, of.to_vec()))
        };
        let possible = |rule: Defined| Defined {
            body: Approximation::new(&atom, &self.options.passes).keeping(
                &rule.body,
                Side::Possible,
                &own,
            ),
            ..rule
        };
        let rules = against(&recursion.rules, &[]).into_iter().map(possible).collect_vec();
        for (rule, table) in rules.iter().zip(self.least_model(&rules, recursion.stop)?) {
            self.bounds.0.insert(
                (rule.symbol, Side::Possible),
                Rc::new(self.signature.named(rule.symbol, &table)),
            );
        }
        Ok(())
    }

    /// Leaves out the atoms of large predicates that no constraint and no cost could need true.
    pub(super) fn keep_relevant(&mut self, costs: &[form::WeightedSet]) -> Result<()> {
        for symbol in self.signature.searched() {
            let declared = &self.signature.vocabulary[symbol];
            let large = declared.role == Role::Hidden
                || self.bounds.size(&self.signature, symbol) > FEW_ATOMS;
            let mut rules = self.recursions.iter().flat_map(|recursion| &recursion.rules);
            let in_recursion =
                rules.any(|rule| rule.symbol == symbol || rule.body.uses(&|used| used == symbol));
            if !large || in_recursion || declared.result.is_some() {
                continue;
            }
            let columns = self.signature.variables(symbol);
            let atom = |symbol: SymbolId, of: &[Expr], side: Side| {
                self.bounds.atom(&self.signature, symbol, of, side)
            };
            let relevance = Relevance {
                symbol,
                columns: &columns,
                bounds: &Approximation::new(&atom, &self.options.passes),
            };
            let needed =
                self.constraints.iter().map(|(_, block)| relevance.of(&block.form(), Some(false)));
            let needed = miniscope(&Form::or(needed.chain([relevance.in_sum(costs)])));
            let bound = &atom(symbol, &Var::exprs(&columns), Side::Possible) & &needed;
            let narrower = self.tighten(symbol, Side::Possible, &bound, &columns)?;
            self.executor.store.abridged |= narrower == Some(true);
        }
        Ok(())
    }

    /// Refuses to search for a `Real` that no rule defines.
    pub(super) fn refuse_reals(&self) -> Result<()> {
        let definitions =
            self.specification.sentences.iter().flat_map(|sentence| asserted(&sentence.formula));
        let defined: HashSet<SymbolId> =
            definitions.flat_map(|d| &d.rules).map(|rule| rule.head).collect();
        for symbol in self.signature.searched() {
            let declared = &self.signature.vocabulary[symbol];
            if declared.role != Role::Hidden
                && declared.columns().contains(&Sort::Real)
                && !defined.contains(&symbol)
            {
                return Err(Error::specification("searching for a `Real` is not supported")
                    .at(&declared.span, format!("`{}` has no data and no definition", declared.name))
                    .hint("give it a finite type such as `{0.5, 1, 1.5}`, define it by rules, or give its data"));
            }
        }
        Ok(())
    }

    fn needs_a_range(&self, symbol: SymbolId) -> Error {
        let vocabulary = &self.signature.vocabulary;
        let declared = &vocabulary[symbol];
        let infinite = declared.columns().find(|sort| self.signature.domain(*sort).is_none());
        let sort = vocabulary.sort_name(infinite.unwrap_or(Sort::Int));
        Error::specification(format!("`{}` is searched for over all of `{sort}`, and needs a range", declared.name))
            .at(&declared.span, "the sentences do not bound it on both sides")
            .hint("give it a finite type, such as `type Amount := {0..100}`, or state both of its bounds in a sentence")
    }
}
