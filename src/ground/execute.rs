//! Runs the steps of the plan, each once and only when it is needed, and records them in the store.

use std::collections::{HashMap, HashSet};
use std::time::Instant;

use itertools::Itertools;

use super::store::{Answer, Constraint, Layer, Store};
use super::{Options, size};
use crate::algebra::{Operation, Planner, Step, StepId};
use crate::catalogue::{Encoding, Table};
use crate::diagnostic::{Error, Result};
use crate::engine::Workspace;
use crate::logic::Variable;
use crate::model::{LayerId, LayerKind, OriginId};
use crate::rewrite::form::{Form, FormKind, Numbered, Rel, Substitution, Var};
use crate::sql;

pub(super) struct Executor<'a> {
    pub workspace: &'a Workspace,
    pub planner: Planner,
    pub store: Store,
    /// What the steps that run now belong to. With none, they are not recorded.
    pub origin: Option<OriginId>,
    /// Statements are recorded and not run.
    pub dry: bool,
    done: HashMap<StepId, Done>,
}

struct Done {
    rows: u64,
    /// For a step with formulas: its layer, and the query of its answer.
    layer: Option<(LayerId, String)>,
}

impl<'a> Executor<'a> {
    pub fn new(workspace: &'a Workspace, options: &Options) -> Self {
        let planner = Planner::new(&options.passes, workspace.step_numbers());
        let store = Store { last_atom: 1, last_node: 1, ..Store::default() };
        Self { workspace, planner, store, origin: None, dry: false, done: HashMap::new() }
    }

    pub fn table(&self, kind: &'static str) -> Table {
        Table::new(kind, self.planner.number())
    }

    /// Fills a planned table, and gives its step.
    pub fn fill(&mut self, rel: &Rel) -> Result<StepId> {
        let step = self.step_of(rel)?;
        self.run(step).map(|_| step)
    }

    pub fn step_of(&self, rel: &Rel) -> Result<StepId> {
        self.planner.maker(&rel.table).ok_or_else(|| Error::internal("a table has no step"))
    }

    /// The answer in a planned table, which is filled with no step recorded for it.
    pub fn unrecorded_answer(&mut self, rel: &Rel, keys: &[Var]) -> Result<Answer> {
        let recorded = self.store.steps.len();
        let step = self.fill(rel)?;
        self.store.steps.truncate(recorded);
        Ok(self.answer(step, keys))
    }

    /// Adds the clauses of a step to the store. Its query runs when they are read.
    pub fn constrain(&mut self, id: StepId, origin: OriginId) -> Result<()> {
        let query = self.query(id)?;
        let answer = Answer { variables: Vec::new(), query: sql::step::no_rows() };
        let step = self.store.steps.len();
        self.record(id, query.clone(), None, 0.0, answer);
        self.store.constraints.push(Constraint { origin, query, step });
        Ok(())
    }

    /// The answer to a step that has run, with these names for its keys.
    pub fn answer(&self, id: StepId, keys: &[Var]) -> Answer {
        let step = self.planner.step(id);
        let ids = self.layer(id).is_some() && !matches!(*step.operation, Operation::Sum(_));
        let query = sql::step::extended(&step.table, step.keys.len(), ids);
        Answer { variables: columns(keys), query: self.reading([&step.table], &query) }
    }

    pub fn layer(&self, id: StepId) -> Option<LayerId> {
        Some(self.done.get(&id)?.layer.as_ref()?.0)
    }

    /// A query, after the answers among the tables that it reads.
    pub fn reading<'t>(&self, tables: impl IntoIterator<Item = &'t Table>, query: &str) -> String {
        let answer = |table: &Table| {
            let (_, answer) = self.done.get(&self.planner.maker(table)?)?.layer.as_ref()?;
            Some((table.clone(), answer.clone()))
        };
        sql::step::with(&tables.into_iter().unique().filter_map(answer).collect_vec(), query)
    }

    pub fn inputs(&self, id: StepId) -> Vec<StepId> {
        let tables = self.planner.step(id).operation.inputs();
        tables.filter_map(|table| self.planner.maker(table)).unique().collect()
    }

    /// The steps that are reached from the roots through steps that pass the test, in order.
    pub fn reached(&self, roots: &[StepId], through: impl Fn(&Step) -> bool) -> Vec<StepId> {
        let (mut found, mut open) = (HashSet::new(), roots.to_vec());
        while let Some(id) = open.pop() {
            if through(self.planner.step(id)) && found.insert(id) {
                open.extend(self.inputs(id));
            }
        }
        found.into_iter().sorted().collect()
    }

    /// Those of the roots and their inputs whose rows depend on one of the tables, in order.
    pub fn depending(&self, roots: &[StepId], on: &[Table]) -> Vec<StepId> {
        let mut changing = on.to_vec();
        let mut steps = self.reached(roots, |_| true);
        steps.retain(|id| {
            let step = self.planner.step(*id);
            let depends = step.operation.inputs().any(|table| changing.contains(table));
            changing.extend(depends.then(|| step.table.clone()));
            depends
        });
        steps
    }

    /// Makes given steps run again, the next time that they are needed.
    pub fn forget(&mut self, steps: &[StepId]) {
        steps.iter().for_each(|id| _ = self.done.remove(id));
    }

    /// Runs a step and what it needs, and gives its number of rows.
    pub fn run(&mut self, id: StepId) -> Result<u64> {
        if let Some(done) = self.done.get(&id) {
            return Ok(done.rows);
        }
        if let Operation::Threshold(sum, _) = *self.planner.step(id).operation {
            self.run(sum)?;
        }
        let query = self.query(id)?;
        let (kind, step) = (self.layer_kind(id), self.planner.step(id));
        let table =
            if kind.is_some() { Table::new("layer", step.number) } else { step.table.clone() };
        let (statement, start) = (sql::relations::create_table(&table, &query), Instant::now());
        let rows = if self.dry { 0 } else { self.workspace.fill(&table, &query)? };
        let seconds = start.elapsed().as_secs_f64();
        let layer = kind.map(|kind| self.add_layer(id, table, rows.cast_signed(), kind));
        self.done.insert(id, Done { rows, layer });
        if !matches!(*self.planner.step(id).operation, Operation::Values(_)) {
            self.record(
                id,
                statement,
                Some(rows),
                seconds,
                self.answer(id, &self.planner.step(id).keys),
            );
        }
        Ok(rows)
    }

    /// The query of a step's rows, once its inputs have run and it is known not to be too large.
    fn query(&mut self, id: StepId) -> Result<String> {
        for input in self.inputs(id) {
            self.run(input)?;
        }
        let step = self.planner.step(id);
        let reading = |query: &str| self.reading(step.operation.inputs(), query);
        if !self.dry {
            size::check(step, |query| Ok(self.workspace.integers(&reading(query))?.concat()[0]))?;
        }
        Ok(reading(&sql::step::rows(step)))
    }

    fn layer_kind(&self, id: StepId) -> Option<LayerKind> {
        Some(match &*self.planner.step(id).operation {
            Operation::Exists(joins) => LayerKind::Exists { width: sql::step::width(joins) },
            Operation::Sum(_) => LayerKind::Sum,
            Operation::Threshold(sum, _) => LayerKind::Threshold { sum: self.layer(*sum)? },
            Operation::Ladder { exclusive, .. } => LayerKind::Ladder { exclusive: *exclusive },
            _ => return None,
        })
    }

    fn add_layer(
        &mut self,
        id: StepId,
        table: Table,
        rows: i64,
        kind: LayerKind,
    ) -> (LayerId, String) {
        let step = self.planner.step(id);
        let first = self.store.last_node + 1;
        let answer = sql::step::answer(step, &table, first, rows);
        let (keys, ids) = match kind {
            LayerKind::Exists { .. } => (step.keys.len(), 2 * rows),
            LayerKind::Sum => (step.keys.len(), 0),
            LayerKind::Threshold { .. } => (step.keys.len(), rows),
            LayerKind::Ladder { .. } => (step.keys.len() - 1, rows),
        };
        self.store.last_node += ids;
        let origin = self.origin.unwrap_or(OriginId(0));
        self.store.layers.push(Layer { origin, table, rows, keys, first, kind });
        (LayerId(self.store.layers.len() - 1), answer)
    }

    pub fn record(
        &mut self,
        id: StepId,
        sql: String,
        rows: Option<u64>,
        seconds: f64,
        answer: Answer,
    ) {
        let (Some(origin), step) = (self.origin, self.planner.step(id)) else { return };
        // An answer that guards is shown as the formula that it answers.
        let written = |atom: &Form<Numbered>| match atom.kind() {
            FormKind::Given(rel, values) if rel.is_unnamed() => {
                self.planner.maker(&rel.table).map(|maker| {
                    let Step { keys, form, .. } = self.planner.step(maker);
                    format!(
                        "({})",
                        Substitution::of(keys.iter().cloned().zip(values.clone())).apply(form)
                    )
                })
            }
            _ => None,
        };
        let text = |atom: &Form<Numbered>| written(atom).unwrap_or_else(|| atom.to_string());
        let atoms = |guard: &Vec<Form<Numbered>>| guard.iter().map(text).collect();
        let (formula, guards) = (step.form.to_string(), step.guards.iter().map(atoms).collect());
        let sum = self.layer(id).filter(|_| matches!(*step.operation, Operation::Sum(_)));
        self.store.steps.push(super::Step {
            origin,
            formula,
            guards,
            sql,
            rows,
            seconds,
            answer,
            sum,
        });
    }
}

pub(super) fn columns(keys: &[Var]) -> Vec<(Variable, Encoding)> {
    keys.iter().map(|key| (key.variable.clone(), key.encoding.clone())).collect()
}
