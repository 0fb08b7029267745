//! A plan is a list of steps, each of which reads only the instance and the steps before it.
//!
//! An operation names no variables, only sources and columns. So `?y: edge(x, y) & p(y)` and
//! `?b: edge(a, b) & p(b)` come to equal operations, and the plan holds one step for both. That is
//! sound because a step's rows depend on nothing but its operation.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;

use super::join::PlannedJoin;
use super::operation::{Join, Operation, StepId};
use super::wide;
use crate::catalogue::TableName;
use crate::passes::{Pass, Passes};
use crate::rewrite::form::{Form, Given, Numbered, Rel, Var};

pub(crate) struct PlannedStep {
    pub operation: Rc<Operation>,
    /// The name that later steps read it by. Its columns are `a0`, `a1`, ...: first the keys, and
    /// then what the operation gives for them. With no columns at all it has one, `present`.
    pub table: TableName,
    /// No other table of the workspace has this number.
    pub number: usize,
    pub keys: Vec<Var>,
    /// What it answers.
    pub form: Form<Numbered>,
    /// The atoms that range over the variables, for each of its joins.
    pub guards: Vec<Vec<Form<Given>>>,
    /// A guess at the rows of its largest join.
    pub estimate: f64,
}

pub(crate) struct QueryPlan {
    steps: Vec<PlannedStep>,
    /// The number for the next table.
    numbers: Arc<AtomicUsize>,
    by_table: HashMap<TableName, StepId>,
    /// By the number of keys, and the operation.
    by_operation: HashMap<(usize, Rc<Operation>), StepId>,
    sharing: bool,
    /// Some numbers are so large that comparisons need 128 bits.
    wide: bool,
}

impl QueryPlan {
    pub fn new(passes: &Passes, numbers: Arc<AtomicUsize>, wide: bool) -> Self {
        Self {
            steps: Vec::new(),
            numbers,
            by_table: HashMap::new(),
            by_operation: HashMap::new(),
            sharing: passes.has(Pass::Sharing),
            wide,
        }
    }

    /// A number that no table has yet.
    pub fn number(&self) -> usize {
        self.numbers.fetch_add(1, Ordering::Relaxed)
    }

    pub fn step(&self, id: StepId) -> &PlannedStep {
        &self.steps[id.0]
    }

    /// The step that fills a table, unless the table comes from elsewhere.
    pub fn maker(&self, table: &TableName) -> Option<StepId> {
        self.by_table.get(table).copied()
    }

    /// The step of a table that this plan gave out.
    pub fn step_of(&self, planned: &Rel) -> StepId {
        self.by_table[&planned.table]
    }

    /// The steps whose tables a step reads.
    pub fn inputs(&self, id: StepId) -> Vec<StepId> {
        self.step(id).operation.inputs().filter_map(|table| self.maker(table)).unique().collect()
    }

    /// The steps that are reached from the roots through steps that pass the test, in order.
    pub fn reached(&self, roots: &[StepId], through: impl Fn(&PlannedStep) -> bool) -> Vec<StepId> {
        let (mut found, mut open) = (HashSet::new(), roots.to_vec());
        while let Some(id) = open.pop() {
            if through(self.step(id)) && found.insert(id) {
                open.extend(self.inputs(id));
            }
        }
        found.into_iter().sorted().collect()
    }

    /// Those of the roots and their inputs whose rows depend on one of the tables, in order.
    pub fn depending(&self, roots: &[StepId], on: &[TableName]) -> Vec<StepId> {
        let mut changing = on.to_vec();
        let mut steps = self.reached(roots, |_| true);
        steps.retain(|id| {
            let step = self.step(*id);
            let depends = step.operation.inputs().any(|table| changing.contains(table));
            changing.extend(depends.then(|| step.table.clone()));
            depends
        });
        steps
    }

    /// Adds a step, unless the plan has it already, and gives its table of about so many rows.
    pub(super) fn add(
        &mut self,
        planned: Vec<PlannedJoin>,
        operation: impl FnOnce(Vec<Join>) -> Operation,
        form: &Form<Numbered>,
        keys: &[Var],
        rows: f64,
    ) -> Rc<Rel> {
        let estimate = planned.iter().map(|block| block.estimate).fold(0.0, f64::max);
        let (mut joins, guards): (Vec<Join>, _) =
            planned.into_iter().map(|block| (block.join, block.guard)).unzip();
        if self.wide {
            joins.iter_mut().for_each(wide::widen_join);
        }
        let operation = Rc::new(operation(joins));
        debug_assert!(
            operation.joins().iter().all(|join| join.literals.len() <= operation.most_literals()),
            "the step for `{form}` has no column for one of its literals"
        );
        let columns = keys.iter().map(|key| key.domain.clone());
        let columns = columns.chain(vec![None; operation.results()]).collect();
        let identity = (keys.len(), Rc::clone(&operation));
        // Clauses belong to their sentence, even where another sentence has the same.
        let shared = self.sharing && !matches!(*operation, Operation::Clauses(_));
        let earlier = self.by_operation.get(&identity).copied().filter(|_| shared);
        let id = earlier.unwrap_or_else(|| {
            let (id, number) = (StepId(self.steps.len()), self.number());
            let (table, keys, form) = (TableName::new("step", number), keys.to_vec(), form.clone());
            self.by_table.insert(table.clone(), id);
            self.by_operation.insert(identity, id);
            self.steps.push(PlannedStep { operation, table, number, keys, form, guards, estimate });
            id
        });
        Rc::new(Rel::unnamed(self.step(id).table.clone(), rows, columns))
    }
}

#[cfg(test)]
mod tests {
    use super::super::join::join;
    use super::super::testing::{edge, vertex};
    use super::*;

    /// The table of the vertices that have an edge, under fresh variables.
    fn sources(plan: &mut QueryPlan) -> String {
        let (x, y) = (vertex("x"), vertex("y"));
        let planned = join(&[x.clone(), y.clone()], &[edge(&x, &y)], &[], &[x.expr()]);
        plan.add(vec![planned], Operation::Set, &edge(&x, &y), &[x], 0.0).table.to_string()
    }

    #[test]
    fn equal_operations_are_one_step_unless_sharing_is_off() {
        let mut passes = Passes::default();
        let plan = &mut QueryPlan::new(&passes, Arc::default(), false);
        assert_eq!([sources(plan), sources(plan)], ["step_0", "step_0"]);
        passes.disable(Pass::Sharing);
        let plan = &mut QueryPlan::new(&passes, Arc::default(), false);
        assert_eq!([sources(plan), sources(plan)], ["step_0", "step_1"]);
    }
}
