//! Runs the steps of the plan, each once and only when it is needed, and records them in the store.

use std::collections::HashMap;
use std::rc::Rc;
use std::time::Instant;

use itertools::Itertools;

use super::store::{Constraint, ExtendedRelation, Layer, Step, Store};
use super::{record, size};
use crate::algebra::{Operation, Planner, QueryPlan, StepId};
use crate::catalogue::TableName;
use crate::diagnostic::Result;
use crate::engine::Engine;
use crate::logic::{Sentence, TypedSpecification};
use crate::model::{LayerId, LayerKind, Origin, OriginId, TRUE};
use crate::passes::{Pass, Passes};
use crate::rewrite::decompose::decompose;
use crate::rewrite::form::{Form, Given, Phase, Rel, Var};
use crate::rewrite::miniscope::miniscope;
use crate::sql;

pub(super) struct Executor<'a> {
    pub engine: &'a dyn Engine,
    pub passes: &'a Passes,
    pub planner: Planner<'a>,
    pub store: Store,
    /// What the steps that run now belong to. With none, they are not recorded.
    pub origin: Option<OriginId>,
    /// Statements are recorded and not run.
    pub dry: bool,
    done: HashMap<StepId, FilledStep>,
}

struct FilledStep {
    rows: u64,
    /// For a step with formulas: its layer, and the query of its answer.
    layer: Option<(LayerId, String)>,
}

/// The formula with its quantifiers pushed inward, unless that pass is off.
pub(super) fn decomposed<P: Phase>(form: &Form<P>, passes: &Passes) -> Form<P> {
    if passes.has(Pass::Decomposition) { decompose(form) } else { form.clone() }
}

impl<'a> Executor<'a> {
    /// Its store starts with an origin for each sentence. With `wide`, it compares in 128 bits.
    pub fn new(
        engine: &'a dyn Engine,
        specification: &TypedSpecification,
        passes: &'a Passes,
        wide: bool,
    ) -> Self {
        let origin = |own: &Sentence| Origin { span: own.span.clone(), name: own.name.clone() };
        let origins = specification.sentences.iter().map(origin).collect();
        let store = Store { origins, last_atom: TRUE, last_node: TRUE, ..Store::default() };
        let planner = Planner::new(QueryPlan::new(passes, engine.step_numbers(), wide), passes);
        Self { engine, passes, planner, store, origin: None, dry: false, done: HashMap::new() }
    }

    pub fn plan(&self) -> &QueryPlan {
        &self.planner.plan
    }

    /// A name that no table has yet.
    pub fn table(&self, kind: &'static str) -> TableName {
        TableName::new(kind, self.plan().number())
    }

    /// Does work for one origin: its steps are recorded, and its errors point at it.
    pub fn within<T>(
        &mut self,
        origin: OriginId,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let span = self.store.origins[origin.0].span.clone();
        let _sentence = tracing::debug_span!("sentence", at = %span).entered();
        self.engine.control().working_on(&span);
        self.origin = Some(origin);
        let result = work(self).map_err(|error| error.or_at(&span, ""));
        self.origin = None;
        result
    }

    /// The step for the tuples that satisfy a given formula. It has not run yet.
    pub fn plan_set(&mut self, form: &Form<Given>, keys: &[Var]) -> Result<StepId> {
        let rel = self.planner.set(&decomposed(&miniscope(form), self.passes), keys)?;
        Ok(self.plan().step_of(&rel))
    }

    /// The tuples that satisfy a given formula, as a table.
    pub fn set(&mut self, form: &Form<Given>, keys: &[Var]) -> Result<Rc<Rel>> {
        let step = self.plan_set(form, keys)?;
        let (rows, table) = (self.run(step)?, self.plan().step(step).table.clone());
        let columns = keys.iter().map(|key| key.domain.clone()).collect();
        Ok(Rc::new(Rel::unnamed(table, rows as f64, columns)))
    }

    /// Fills a planned table, and gives its step.
    pub fn fill(&mut self, rel: &Rel) -> Result<StepId> {
        let step = self.plan().step_of(rel);
        self.run(step).map(|_| step)
    }

    /// The answer in a planned table, which is filled with no step recorded for it.
    pub fn unrecorded_answer(&mut self, rel: &Rel, keys: &[Var]) -> Result<ExtendedRelation> {
        let recorded = self.store.steps.len();
        let step = self.fill(rel)?;
        self.store.steps.truncate(recorded);
        Ok(self.answer(step, keys))
    }

    /// Adds the clauses of a step to the store, and gives the position of its record.
    /// Its query runs when they are read.
    pub fn constrain(&mut self, id: StepId, origin: OriginId) -> Result<usize> {
        let query = self.query(id)?;
        let (step, answer) = (self.store.steps.len(), record::answer(&[], sql::step::no_rows()));
        self.store.steps.push(record::step(self.plan(), id, origin, query.clone(), answer));
        self.store.constraints.push(Constraint { origin, query, step });
        Ok(step)
    }

    /// The answer to a step that has run, with these names for its keys.
    pub fn answer(&self, id: StepId, keys: &[Var]) -> ExtendedRelation {
        let step = self.plan().step(id);
        let ids = self.layer(id).is_some() && !matches!(*step.operation, Operation::Sum(_));
        let query = sql::step::extended(self.engine.dialect(), &step.table, step.keys.len(), ids);
        record::answer(keys, self.reading([&step.table], &query))
    }

    pub fn layer(&self, id: StepId) -> Option<LayerId> {
        Some(self.done.get(&id)?.layer.as_ref()?.0)
    }

    /// A query, after the answers among the tables that it reads.
    pub fn reading<'t>(
        &self,
        tables: impl IntoIterator<Item = &'t TableName>,
        query: &str,
    ) -> String {
        let answer = |table: &TableName| {
            let (_, answer) = self.done.get(&self.plan().maker(table)?)?.layer.as_ref()?;
            Some((table.clone(), answer.clone()))
        };
        sql::step::with(&tables.into_iter().unique().filter_map(answer).collect_vec(), query)
    }

    /// Makes given steps run again, the next time that they are needed.
    pub fn forget(&mut self, steps: &[StepId]) {
        debug_assert!(steps.iter().all(|id| self.layer(*id).is_none()), "a layer's ids are final");
        steps.iter().for_each(|id| _ = self.done.remove(id));
    }

    /// Runs a step and what it needs, and gives its number of rows.
    pub fn run(&mut self, id: StepId) -> Result<u64> {
        if let Some(done) = self.done.get(&id) {
            return Ok(done.rows);
        }
        if let Operation::Threshold(sum, _) = *self.plan().step(id).operation {
            self.run(sum)?;
        }
        let query = self.query(id)?;
        let (kind, step) = (self.layer_kind(id), self.plan().step(id));
        let table =
            if kind.is_some() { TableName::new("layer", step.number) } else { step.table.clone() };
        let (statement, start) = (sql::relations::create_table(&table, &query), Instant::now());
        let rows = if self.dry { 0 } else { self.engine.fill(&table, &query)? };
        let seconds = start.elapsed().as_secs_f64();
        let layer = kind.map(|kind| self.add_layer(id, table, rows.cast_signed(), kind));
        self.done.insert(id, FilledStep { rows, layer });
        let step = self.plan().step(id);
        if !matches!(*step.operation, Operation::Values(_)) {
            self.record(id, statement, rows, seconds, self.answer(id, &step.keys));
        }
        Ok(rows)
    }

    /// Records a step that has run, if it belongs to an origin.
    pub fn record(
        &mut self,
        id: StepId,
        sql: String,
        rows: u64,
        seconds: f64,
        answer: ExtendedRelation,
    ) {
        let Some(origin) = self.origin else { return };
        let is_sum = matches!(*self.plan().step(id).operation, Operation::Sum(_));
        let (step, sum) =
            (record::step(self.plan(), id, origin, sql, answer), self.layer(id).filter(|_| is_sum));
        self.store.steps.push(Step { rows: Some(rows), seconds, sum, ..step });
    }

    /// The query of a step's rows, once its inputs have run and it is known not to be too large.
    fn query(&mut self, id: StepId) -> Result<String> {
        for input in self.plan().inputs(id) {
            self.run(input)?;
        }
        let (step, dialect) = (self.plan().step(id), self.engine.dialect());
        let reading = |query: &str| self.reading(step.operation.inputs(), query);
        if !self.dry {
            let count = |query: &str| Ok(self.engine.integers(&reading(query))?.concat()[0]);
            size::check(step, dialect, self.passes, count)?;
        }
        Ok(reading(&sql::step::rows(dialect, step, self.passes)))
    }

    fn layer_kind(&self, id: StepId) -> Option<LayerKind> {
        Some(match &*self.plan().step(id).operation {
            Operation::Exists(joins) => LayerKind::Exists { width: sql::step::width(joins) },
            Operation::Sum(_) => LayerKind::Sum,
            Operation::Number(operation, _) => LayerKind::Number(*operation),
            &Operation::Comparison { low, high, .. } => LayerKind::Comparison { low, high },
            Operation::Threshold(sum, _) => LayerKind::Threshold { sum: self.layer(*sum)? },
            Operation::Ladder { exclusive, .. } => LayerKind::Ladder { exclusive: *exclusive },
            _ => return None,
        })
    }

    /// Gives a layer the next ids. Its inputs have run, so all of its children have lower ones.
    fn add_layer(
        &mut self,
        id: StepId,
        table: TableName,
        rows: i64,
        kind: LayerKind,
    ) -> (LayerId, String) {
        let (step, first) = (self.plan().step(id), self.store.last_node + 1);
        let answer = sql::step::answer(self.engine.dialect(), step, &table, first, rows);
        let (keys, ids) = match kind {
            LayerKind::Exists { .. } => (step.keys.len(), 2 * rows),
            LayerKind::Sum => (step.keys.len(), 0),
            LayerKind::Threshold { .. } | LayerKind::Number(_) | LayerKind::Comparison { .. } => {
                (step.keys.len(), rows)
            }
            LayerKind::Ladder { .. } => (step.keys.len() - 1, rows),
        };
        self.store.last_node += ids;
        let origin = self.origin.expect("a layer is made only for an origin");
        self.store.layers.push(Layer { origin, table, rows, keys, first, kind });
        (LayerId(self.store.layers.len() - 1), answer)
    }
}
