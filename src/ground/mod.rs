//! From a specification and an instance to the store.
//!
//! Definitions over given symbols come first, since their results can guard. The sentences then
//! become blocks that must not hold. Those bound the searched symbols, whose atoms are numbered.
//! Last, each block is planned and run.

mod atoms;
mod bounds;
mod counters;
mod definitions;
mod execute;
mod extremes;
mod failures;
mod fixpoint;
mod linear;
mod size;
mod store;
mod stream;
mod theory;
mod valueless;

use std::rc::Rc;

use atoms::Numbering;
use execute::Executor;
use fixpoint::Stop;
pub(crate) use store::*;
pub(crate) use stream::StoredModel;

use crate::algebra::StepId;
use crate::catalogue::Instance;
use crate::diagnostic::{ErrorCode, Result, Span, Warning};
use crate::engine::Workspace;
use crate::logic::{Query, Specification, SymbolId};
use crate::model::{Origin, OriginId};
use crate::passes::{Pass, Passes};
use crate::rewrite::bounds::Bounds;
use crate::rewrite::decompose::decompose;
use crate::rewrite::definition::Defined;
use crate::rewrite::form::{Block, Form, Given, Numbered, Phase, Rel, Var, WeightedSet};
use crate::rewrite::lower::{Lowering, Meanings, Polarity};
use crate::rewrite::miniscope::miniscope;
use crate::rewrite::signature::Signature;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub passes: Passes,
    /// Gives the steps with their guards and SQL, and runs only those that the plan depends on.
    pub dry_run: bool,
    /// One solution is enough, so a large symbol needs only the atoms that could matter to it.
    pub relevant_only: bool,
    /// Gives each constraint an answer too, which costs as much as grounding it again.
    pub inspect: bool,
}

struct Grounder<'a> {
    specification: &'a Specification,
    options: &'a Options,
    signature: Signature<'a>,
    executor: Executor<'a>,
    meanings: Meanings<'a>,
    /// None of them may hold.
    constraints: Vec<(OriginId, Block)>,
    /// More blocks that do not hold, which follow from those and are only used for bounds.
    hints: Vec<Block>,
    recursions: Vec<Pending>,
    bounds: Bounds,
    numbering: Numbering,
}

/// A recursion over searched symbols that is yet to be grounded.
#[derive(Clone)]
struct Pending {
    origin: OriginId,
    rules: Vec<Defined>,
    stop: Stop,
}

/// With a query, the store has its answer and no constraints.
pub(crate) fn ground(
    specification: &Specification,
    instance: &Instance,
    workspace: &Workspace,
    options: &Options,
    warnings: &mut Vec<Warning>,
) -> Result<Store> {
    let signature = Signature::new(specification, instance, &options.passes)?;
    let wide = extremes::are_near(specification, instance, &signature);
    let before = warnings.len();
    match ground_once(specification, signature, workspace, options, wide, warnings) {
        // An order encoding stores the sides of a comparison, and without it they are only compared.
        Err(error)
            if wide && error.code() == ErrorCode::Overflow && options.passes.has(Pass::Order) =>
        {
            let mut options = options.clone();
            options.passes.disable(Pass::Order);
            warnings.truncate(before);
            ground(specification, instance, workspace, &options, warnings)
        }
        grounded => grounded,
    }
}

fn ground_once<'a>(
    specification: &'a Specification,
    signature: Signature<'a>,
    workspace: &'a Workspace,
    options: &'a Options,
    wide: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Store> {
    let mut grounder = Grounder {
        specification,
        options,
        signature,
        executor: Executor::new(workspace, options),
        meanings: Meanings::default(),
        constraints: Vec::new(),
        hints: Vec::new(),
        recursions: Vec::new(),
        bounds: Bounds::default(),
        numbering: Numbering::default(),
    };
    grounder.executor.planner.wide = wide;
    grounder.read_instance()?;
    grounder.definitions()?;
    grounder.refuse_reals()?;
    grounder.read_theory();
    let costs = grounder.read_objectives();
    grounder.find_bounds()?;
    if !specification.has_nulls {
        grounder.warn_of_valueless_terms(warnings)?;
    }
    if !specification.vocabulary.failures.is_empty() {
        grounder.check_failures(warnings)?;
    }
    if options.relevant_only && options.passes.has(Pass::Relevance) && specification.query.is_none()
    {
        grounder.keep_relevant(
            &costs.iter().flat_map(|(_, parts)| parts).cloned().collect::<Vec<_>>(),
        )?;
    }
    grounder.refuse_unlimited(|_| true)?;
    grounder.number_atoms()?;
    grounder.executor.dry = options.dry_run;
    match &specification.query {
        Some(query) => grounder.ground_query(query)?,
        None => grounder.ground_theory(&costs)?,
    }
    Ok(grounder.executor.store)
}

impl Pending {
    fn defines(&self, symbol: SymbolId) -> bool {
        self.rules.iter().any(|rule| rule.symbol == symbol)
    }
}

impl Grounder<'_> {
    fn ground_theory(&mut self, costs: &[(OriginId, Vec<WeightedSet>)]) -> Result<()> {
        for (origin, block) in std::mem::take(&mut self.constraints) {
            self.within(origin, |grounder| {
                grounder.ground_constraint(origin, &grounder.numbering.form(&block.form()))
            })?;
        }
        for recursion in std::mem::take(&mut self.recursions) {
            self.within(recursion.origin, |grounder| grounder.ground_recursion(&recursion))?;
        }
        for (objective, (origin, parts)) in self.specification.objectives.iter().zip(costs) {
            let prepared = |part: &WeightedSet| part.under(self.prepared(&part.condition));
            let parts: Vec<_> = parts.iter().map(prepared).collect();
            let sum = self.within(*origin, |grounder| {
                let (sum, _) = grounder.executor.planner.sum(&parts, &[])?;
                grounder.executor.fill(&sum)
            })?;
            let executor = &mut self.executor;
            let layer = executor.layer(sum);
            let (term, negated) = (&objective.term, objective.maximize);
            let encoding = self.signature.encoding(term.sort, self.signature.scales.of(term));
            let cost = |sum| Cost { origin: *origin, sum, negated, encoding };
            executor.store.objectives.extend(layer.map(cost));
        }
        Ok(())
    }

    fn ground_constraint(&mut self, origin: OriginId, violation: &Form<Numbered>) -> Result<()> {
        let violation = self.decomposed(violation);
        if violation.as_truth() == Some(false) {
            return Ok(());
        }
        let block = Block::of(&violation);
        let step = self.executor.planner.clauses(&block)?;
        self.executor.constrain(step, origin)?;
        if self.options.inspect {
            let recorded = self.executor.store.steps.len() - 1;
            let rows = self.executor.planner.extended(
                &Form::and(block.conjuncts),
                &block.variables,
                &[],
            )?;
            self.executor.store.steps[recorded].answer =
                self.executor.unrecorded_answer(&rows, &block.variables)?;
        }
        Ok(())
    }

    fn ground_query(&mut self, query: &Query) -> Result<()> {
        let origin = self.origin_of(&query.span);
        let mut lowering = self.lowering();
        let (form, keys) =
            (lowering.formula(&query.formula, Polarity::Both), lowering.vars(&query.variables));
        let form = self.prepared(&form);
        let step = self.within(origin, |grounder| {
            let rows = grounder.executor.planner.extended(&form, &keys, &[])?;
            grounder.executor.fill(&rows)
        })?;
        self.executor.store.answer = Some(self.executor.answer(step, &keys));
        Ok(())
    }

    fn lowering(&self) -> Lowering<'_> {
        let mut lowering = Lowering::new(&self.signature, &self.options.passes);
        lowering.meanings = Some(&self.meanings);
        lowering
    }

    /// A formula in guarded form, over the ids of its atoms.
    fn prepared(&self, form: &Form) -> Form<Numbered> {
        self.decomposed(&miniscope(&self.numbering.form(form)))
    }

    fn decomposed<P: Phase>(&self, form: &Form<P>) -> Form<P> {
        if self.options.passes.has(Pass::Decomposition) { decompose(form) } else { form.clone() }
    }

    fn plan_set(&mut self, form: &Form<Given>, keys: &[Var]) -> Result<StepId> {
        let form = self.decomposed(&miniscope(form));
        let rel = self.executor.planner.set(&form.lift(), keys, &[])?;
        self.executor.step_of(&rel)
    }

    /// The tuples that satisfy a given formula, as a table.
    fn set(&mut self, form: &Form<Given>, keys: &[Var]) -> Result<Rc<Rel>> {
        let step = self.plan_set(form, keys)?;
        let (rows, table) = (self.executor.run(step)?, &self.executor.planner.step(step).table);
        Ok(Rc::new(Rel::unnamed(
            table.clone(),
            rows as f64,
            keys.iter().map(|key| key.domain.clone()).collect(),
        )))
    }

    /// The origin that holds a span, which is added if there is none.
    fn origin_of(&mut self, span: &Span) -> OriginId {
        let origins = &mut self.executor.store.origins;
        let known = origins.iter().position(|origin| origin.span.contains(span));
        OriginId(known.unwrap_or_else(|| {
            origins.push(Origin { span: span.clone(), name: None });
            origins.len() - 1
        }))
    }

    /// Does work for one origin: its steps are recorded, and its errors point at it.
    fn within<T>(
        &mut self,
        origin: OriginId,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let span = self.executor.store.origins[origin.0].span.clone();
        self.executor.workspace.control().working_on(&span);
        self.executor.origin = Some(origin);
        let result = work(self).map_err(|error| error.or_at(&span, ""));
        self.executor.origin = None;
        result
    }
}
