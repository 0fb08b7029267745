//! Decides how each definition is treated: evaluated now, completed, or left to the solver.

use std::collections::HashSet;
use std::rc::Rc;

use itertools::Itertools;

use super::fixpoint::Stop;
use super::store::Recursion;
use super::{Grounder, Pending};
use crate::algebra::Operation;
use crate::diagnostic::{Error, Result};
use crate::logic::{Definition, Formula, Mode, Part, SymbolId};
use crate::model::OriginId;
use crate::rewrite::definition::{Component, Defined, components, has_negation, through_copies};
use crate::rewrite::form::{Form, Rel, Var};
use crate::rewrite::lower::{Lowering, Polarity};
use crate::rewrite::signature::GivenData;
use crate::rewrite::{functions, split::split};
use crate::sql;

/// The definitions that a sentence asserts outright.
pub(super) fn asserted(formula: &Formula) -> Vec<&Definition> {
    match formula {
        Formula::Definition(definition) => vec![definition],
        Formula::And(parts) => parts.iter().flat_map(asserted).collect(),
        _ => Vec::new(),
    }
}

impl<'a> Grounder<'a> {
    /// Afterwards it is settled which symbols are given, and each definition has a meaning.
    pub(super) fn definitions(&mut self) -> Result<()> {
        let specification = self.specification;
        let mut open: Vec<(OriginId, Component<'a>)> = Vec::new();
        for (id, sentence) in specification.sentences.iter().enumerate() {
            for definition in asserted(&sentence.formula) {
                self.meanings.insert(definition, Form::truth(true));
                open.extend(components(definition)?.into_iter().map(|part| (OriginId(id), part)));
            }
        }
        loop {
            let before = open.len();
            for (origin, component) in std::mem::take(&mut open) {
                if !self.within(origin, |grounder| grounder.evaluate(origin, &component))? {
                    open.push((origin, component));
                }
            }
            if open.len() == before {
                break;
            }
        }
        let mut claimed = HashSet::new();
        for (origin, component) in &open {
            self.within(*origin, |grounder| grounder.assert(*origin, component, &mut claimed))?;
        }
        for part in specification.parts() {
            if let Part::Formula(Formula::Definition(definition)) = part
                && self.meanings.get(definition).is_none()
            {
                let meaning = self.meaning(definition)?;
                self.meanings.insert(definition, meaning);
            }
        }
        Ok(())
    }

    fn is_finite(&self, component: &Component) -> bool {
        component.symbols.iter().all(|symbol| self.signature.product(*symbol).is_finite())
    }

    /// Computes a component's one model, if its parameters are given. Says whether it did.
    fn evaluate(&mut self, origin: OriginId, component: &Component) -> Result<bool> {
        let closed =
            component.parameters.iter().all(|symbol| self.signature.given(*symbol).is_some());
        if !closed || component.recursive && component.definition.mode != Mode::WellFounded {
            return Ok(false);
        }
        let rules = component.lower(&self.signature, &self.options.passes);
        let (tables, two_valued) = match has_negation(&rules) {
            // An overestimate of it need not be finite.
            true if !self.is_finite(component) => return Ok(false),
            true => self.well_founded(&rules)?,
            false => {
                let stop =
                    component.most_atoms(&self.signature).map_or(Stop::Unknown, Stop::Tuples);
                (self.least_model(&rules, stop)?, true)
            }
        };
        self.forbid(origin, &Form::truth(!two_valued));
        for (rule, table) in rules.iter().zip(tables) {
            let table = Rc::new(self.signature.named(rule.symbol, &table));
            let derived = Form::given(&table, Var::exprs(&rule.columns));
            if self.signature.given(rule.symbol).is_some() {
                rule.differs(&self.signature, &derived)
                    .iter()
                    .for_each(|form| self.forbid(origin, form));
                continue;
            }
            let broken = functions::violation(
                &self.signature,
                rule.symbol,
                &rule.columns,
                Form::given(&table, Var::exprs(&rule.columns)),
            );
            let broken = broken.as_truth() != Some(false) && self.set(&broken, &[])?.rows > 0.0;
            self.forbid(origin, &Form::truth(broken));
            self.give(rule.symbol, &table)?;
            let query = sql::symbol::atoms(&table.table, rule.columns.len(), false);
            self.list_atoms(rule.symbol, query, 0);
        }
        Ok(true)
    }

    /// From now on the symbol is given, by this table.
    pub(super) fn give(&mut self, symbol: SymbolId, table: &Rel) -> Result<()> {
        let given = if self.signature.vocabulary[symbol].arguments.is_empty() {
            let first = self.executor.workspace.integers(&sql::symbol::first_of(&table.table))?;
            GivenData::Constant(first.concat().first().copied())
        } else {
            let total = self.signature.is_total(symbol);
            GivenData::Table(Rc::new(Rel { total, ..self.signature.named(symbol, table) }))
        };
        self.signature.give(symbol, given);
        Ok(())
    }

    /// A component over searched symbols that must hold. A recursion takes its own symbols as its
    /// heads, unless the data or another recursion has `claimed` one: no atom may support itself.
    fn assert(
        &mut self,
        origin: OriginId,
        component: &Component,
        claimed: &mut HashSet<SymbolId>,
    ) -> Result<()> {
        let (passes, mut recursions) = (&self.options.passes, Vec::new());
        let violations = if component.recursive && component.definition.mode == Mode::WellFounded {
            let rules = component.lower(&self.signature, passes);
            let free = |symbol: &SymbolId| {
                self.signature.given(*symbol).is_none() && !claimed.contains(symbol)
            };
            if component.symbols.iter().all(free) {
                claimed.extend(&component.symbols);
                recursions.push(rules);
                Vec::new()
            } else {
                through_copies(&rules, true, &mut self.signature, &mut recursions)
            }
        } else {
            component.violations(&mut self.signature, passes, &mut recursions)?
        };
        self.add_recursions(origin, component, recursions);
        let Some(sentences) = functions::sum_as_sentences(component, &self.signature) else {
            violations.iter().for_each(|violation| self.forbid(origin, violation));
            return Ok(());
        };
        self.hints.extend(violations.iter().flat_map(|form| split(form, passes)));
        for sentence in sentences {
            let holds =
                Lowering::new(&self.signature, passes).formula(&sentence, Polarity::Positive);
            self.forbid(origin, &!&holds);
        }
        Ok(())
    }

    /// A formula that is true exactly when a definition holds.
    fn meaning(&mut self, definition: &Definition) -> Result<Form> {
        let origin = self.origin_of(&definition.span);
        let mut violations = Vec::new();
        for component in components(definition)? {
            if component.recursive
                && definition.mode != Mode::Completion
                && !self.is_finite(&component)
            {
                return Err(Error::specification(
                    "a recursive definition under a connective needs finite types",
                )
                .at(
                    &definition.span,
                    "this defines a symbol over all of a built-in type, such as `Int`",
                )
                .hint("declare a type for its values, such as `type Cost := {0..100}`"));
            }
            let mut recursions = Vec::new();
            violations.extend(component.violations(
                &mut self.signature,
                &self.options.passes,
                &mut recursions,
            )?);
            self.add_recursions(origin, &component, recursions);
        }
        Ok(!&Form::or(violations))
    }

    fn add_recursions(
        &mut self,
        origin: OriginId,
        component: &Component,
        recursions: Vec<Vec<Defined>>,
    ) {
        let stop = component.most_atoms(&self.signature).map_or(Stop::Unknown, Stop::Rounds);
        self.recursions.extend(recursions.into_iter().map(|rules| Pending { origin, rules, stop }));
    }

    /// Grounds each body once. Its completion is a constraint, and its cycles are left to the CNF.
    pub(super) fn ground_recursion(
        &mut self,
        Pending { origin, rules, .. }: &Pending,
    ) -> Result<()> {
        let (mut roots, mut queries, mut tables) = (Vec::new(), Vec::new(), Vec::new());
        for rule in rules {
            let (body, keys) = (self.prepared(&rule.body), &rule.columns);
            let bodies = self.executor.planner.extended(&body, keys, &[])?;
            roots.push(self.executor.fill(&bodies)?);
            let head = self.numbering.form(&Form::atom(rule.symbol, Var::exprs(keys)));
            for violation in rule.differences(&head, &Form::answer(&bodies, keys)) {
                split(&violation, &self.options.passes)
                    .iter()
                    .try_for_each(|block| self.ground_constraint(*origin, &block.form()))?;
            }
            let atoms =
                self.executor.store.symbols.iter().filter(|atoms| atoms.symbol == rule.symbol);
            for atoms in atoms {
                queries.push(sql::symbol::rules(&atoms.query, &bodies.table, keys.len()));
            }
            tables.push(bodies.table.clone());
        }
        let executor = &mut self.executor;
        let steps =
            executor.reached(&roots, |step| matches!(*step.operation, Operation::Exists(_)));
        let layers = steps.into_iter().filter_map(|step| executor.layer(step)).sorted().collect();
        let query = executor.reading(&tables, &sql::symbol::all_rules(&queries));
        executor.store.recursions.push(Recursion { origin: *origin, query, layers });
        Ok(())
    }
}
