//! Plans the answer to each kind of formula. An answer is handed back as an atom over its table, so
//! the block around it treats it like any other.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;

use super::block::Planned;
use super::roll::MOST_JOINS;
use super::{Join, Operation, Step, StepId};
use crate::catalogue::Table;
use crate::diagnostic::Result;
use crate::logic::Aggregate;
use crate::passes::{Pass, Passes};
use crate::rewrite::estimate;
use crate::rewrite::form::{
    Block, Expr, Form, FormId, FormKey, FormKind, Lookup, Numbered, Rel, Rung, Threshold, Var,
    WeightedSet, key,
};

pub(crate) struct Planner {
    steps: Vec<Step>,
    /// The number for the next table.
    numbers: Arc<AtomicUsize>,
    by_table: HashMap<Table, StepId>,
    /// Equal operations are one step, which is how equal subformulas come to be grounded once.
    by_operation: HashMap<(usize, Rc<Operation>), StepId>,
    /// By the formula and the keys of its context.
    answers: HashMap<(FormId, Vec<FormKey>), Form<Numbered>>,
    pub(super) passes: Passes,
    /// The keys of the searched conjuncts that the blocks now being planned have taken limits from.
    pub(super) limited: Vec<FormKey>,
    pub(super) sharing: bool,
    /// Some numbers are so large that comparisons need 128 bits.
    pub wide: bool,
}

impl Planner {
    pub fn new(passes: &Passes, numbers: Arc<AtomicUsize>) -> Self {
        Self {
            steps: Vec::new(),
            numbers,
            by_table: HashMap::new(),
            by_operation: HashMap::new(),
            answers: HashMap::new(),
            limited: Vec::new(),
            sharing: passes.has(Pass::Sharing),
            wide: false,
            passes: passes.clone(),
        }
    }

    /// A number that no table has yet.
    pub fn number(&self) -> usize {
        self.numbers.fetch_add(1, Ordering::Relaxed)
    }

    pub fn step(&self, id: StepId) -> &Step {
        &self.steps[id.0]
    }

    /// The step that fills a table, unless the table comes from elsewhere.
    pub fn maker(&self, table: &Table) -> Option<StepId> {
        self.by_table.get(table).copied()
    }

    /// The tuples that satisfy a given formula.
    pub fn set(
        &mut self,
        form: &Form<Numbered>,
        keys: &[Var],
        context: &[Form<Numbered>],
    ) -> Result<Rc<Rel>> {
        let planned = self.union(form, keys, context)?;
        let rows = estimate::rows(keys, &[context, std::slice::from_ref(form)].concat());
        Ok(self.add(planned, Operation::Set, form, keys, 0, rows.min(estimate::product(keys))))
    }

    /// The extended relation of any formula: the keys, and then an id.
    pub fn extended(
        &mut self,
        form: &Form<Numbered>,
        keys: &[Var],
        context: &[Form<Numbered>],
    ) -> Result<Rc<Rel>> {
        let planned = self.union(form, keys, context)?;
        let rows = estimate::rows(keys, &[context, std::slice::from_ref(form)].concat());
        Ok(self.add(planned, Operation::Exists, form, keys, 1, rows.min(estimate::product(keys))))
    }

    /// The clauses that forbid a block with no free variables.
    pub fn clauses(&mut self, block: &Block<Numbered>) -> Result<StepId> {
        let planned = self.block(block, &[], &[], Vec::new())?;
        let clauses = |mut joins: Vec<Join>| Operation::Clauses(joins.remove(0));
        let rel = self.add(vec![planned], clauses, &block.form(), &[], 0, 0.0);
        Ok(self.by_table[&rel.table])
    }

    /// A simple formula that means the same as a compound one, wherever the guard holds.
    pub(super) fn answer(
        &mut self,
        form: &Form<Numbered>,
        guard: &[Form<Numbered>],
    ) -> Result<Form<Numbered>> {
        let context = self.context(guard, form.free(), estimate::work(form))?;
        let known = (form.id(), context.iter().map(key).collect());
        if let Some(answer) = self.answers.get(&known) {
            return Ok(answer.clone());
        }
        let keys = form.free();
        let answer = match form.kind() {
            FormKind::Threshold(threshold) => self.threshold(form, threshold, &context)?,
            FormKind::Rung(rung) => self.rung(rung, &context)?,
            _ if form.is_given() => Form::given(&self.set(form, keys, &context)?, Var::exprs(keys)),
            _ => Form::answer(&self.extended(form, keys, &context)?, keys),
        };
        self.answers.insert(known, answer.clone());
        Ok(answer)
    }

    fn union(
        &mut self,
        form: &Form<Numbered>,
        keys: &[Var],
        context: &[Form<Numbered>],
    ) -> Result<Vec<Planned>> {
        let mut blocks = form.blocks();
        if blocks.len() > MOST_JOINS {
            blocks = self.fewer_blocks(&blocks);
        }
        if blocks.is_empty() {
            blocks.push(Block { variables: Vec::new(), conjuncts: vec![Form::truth(false)] });
        }
        blocks.iter().map(|block| self.block(block, keys, context, Var::exprs(keys))).collect()
    }

    /// The value of an aggregate over given symbols, wherever the guard holds.
    pub(super) fn summary(
        &mut self,
        kind: Aggregate,
        parts: &[WeightedSet<Numbered>],
        guard: &[Form<Numbered>],
    ) -> Result<Expr> {
        let (keys, context) = self.keys_of(parts, guard)?;
        let each = |part: &WeightedSet<Numbered>| {
            let columns = [Var::exprs(&keys), vec![part.weight.clone()]].concat();
            let block = Block { variables: part.bound(), conjuncts: part.condition.conjuncts() };
            self.block(&block, &keys, &context, columns)
        };
        let planned = parts.iter().map(each).try_collect()?;
        let summary = |joins: Vec<Join>| Operation::Summary(kind, joins);
        let rel =
            self.add(planned, summary, &any_of(parts), &keys, 1, estimate::answer(&any_of(parts)));
        let value = Expr::lookup(&rel, Var::exprs(&keys), keys.len());
        Ok(if kind == Aggregate::Sum { value.or_zero() } else { value })
    }

    /// The groups of a sum over searched symbols, with their keys.
    pub fn sum(
        &mut self,
        parts: &[WeightedSet<Numbered>],
        guard: &[Form<Numbered>],
    ) -> Result<(Rc<Rel>, Vec<Var>)> {
        let (keys, context) = self.keys_of(parts, guard)?;
        let each = |part: &WeightedSet<Numbered>| {
            let columns =
                [Var::exprs(&keys), Var::exprs(&part.variables), vec![part.weight.clone()]];
            let block = Block { variables: part.bound(), conjuncts: one_literal(&part.condition) };
            self.block(&block, &keys, &context, columns.concat())
        };
        let planned = parts.iter().map(each).try_collect()?;
        let exclusive = parts.iter().map(|part| part.choice.is_some());
        let sum = |joins: Vec<Join>| Operation::Sum(joins.into_iter().zip(exclusive).collect());
        let rel =
            self.add(planned, sum, &any_of(parts), &keys, 3, estimate::answer(&any_of(parts)));
        Ok((rel, keys))
    }

    fn keys_of(
        &mut self,
        parts: &[WeightedSet<Numbered>],
        guard: &[Form<Numbered>],
    ) -> Result<(Vec<Var>, Vec<Form<Numbered>>)> {
        let keys: Vec<Var> = parts.iter().flat_map(WeightedSet::free).unique().collect();
        let work = estimate::work(&any_of(parts)).max(estimate::rows(&keys, &[any_of(parts)]));
        let context = self.context(guard, &keys, work)?;
        Ok((keys, context))
    }

    fn threshold(
        &mut self,
        form: &Form<Numbered>,
        threshold: &Threshold<Numbered>,
        context: &[Form<Numbered>],
    ) -> Result<Form<Numbered>> {
        let (sum, group) = self.sum(&threshold.parts, context)?;
        let [first, least, most] = [0, 1, 2]
            .map(|column| Expr::lookup(&sum, Var::exprs(&group), group.len() + column).or_zero());
        let mut conjuncts = Vec::new();
        if threshold.needs_a_term() {
            conjuncts.push(Form::given(&sum, Var::exprs(&group)));
        }
        let (open_below, open_above) = (Expr::constant(i64::MIN), Expr::constant(i64::MAX));
        let low = threshold.low.clone().map_or(open_below.clone(), |low| {
            conjuncts.push(Form::at_most(low.clone(), most.clone()));
            Expr::choose(Form::at_most(low.clone(), least.clone()), open_below, low)
        });
        let high = threshold.high.clone().map_or(open_above.clone(), |high| {
            conjuncts.push(Form::at_most(least, high.clone()));
            Expr::choose(Form::at_most(most, high.clone()), open_above, high)
        });
        if let (Some(low), Some(high)) = (&threshold.low, &threshold.high) {
            conjuncts.push(Form::at_most(low.clone(), high.clone()));
        }
        let keys = form.free();
        let columns = [Var::exprs(keys), vec![first, low, high]].concat();
        let planned =
            self.block(&Block { variables: Vec::new(), conjuncts }, keys, context, columns)?;
        let sum = self.by_table[&sum.table];
        let threshold = |mut joins: Vec<Join>| Operation::Threshold(sum, joins.remove(0));
        Ok(Form::answer(
            &self.add(vec![planned], threshold, form, keys, 1, estimate::answer(form)),
            keys,
        ))
    }

    fn rung(&mut self, rung: &Rung<Numbered>, guard: &[Form<Numbered>]) -> Result<Form<Numbered>> {
        let mut keys: Vec<Var> =
            rung.body.free().iter().filter(|v| **v != rung.value).cloned().collect();
        // A ladder over one atom is no larger than the symbol, and with no context it is shared.
        let work = if matches!(rung.body.kind(), FormKind::Literal(_)) && keys.len() <= 1 {
            0.0
        } else {
            estimate::work(&rung.body)
        };
        let context = self.context(guard, &keys, work)?;
        let mut key = Var::exprs(&keys);
        keys.push(rung.value.clone());
        let block = Block { variables: Vec::new(), conjuncts: one_literal(&rung.body) };
        let planned = self.block(&block, &keys, &context, Var::exprs(&keys))?;
        let exclusive = rung.exclusive;
        let ladder = |mut joins: Vec<Join>| Operation::Ladder { join: joins.remove(0), exclusive };
        let form = Rung { bound: rung.value.expr(), exact: false, ..rung.clone() }.unfolded();
        let rel = self.add(vec![planned], ladder, &form, &keys, 1, estimate::answer(&rung.body));
        key.push(rung.bound.clone());
        let lookup = Lookup { rel, column: key.len(), key, at_least: !rung.exact };
        Ok(Form::literal(Expr::Lookup(Rc::new(lookup))))
    }

    /// Adds a step that gives `extra` columns after its keys, unless the plan has it already.
    pub(super) fn add(
        &mut self,
        planned: Vec<Planned>,
        operation: impl FnOnce(Vec<Join>) -> Operation,
        form: &Form<Numbered>,
        keys: &[Var],
        extra: usize,
        rows: f64,
    ) -> Rc<Rel> {
        let estimate = planned.iter().map(|block| block.estimate).fold(0.0, f64::max);
        let (mut joins, guards): (Vec<Join>, _) =
            planned.into_iter().map(|block| (block.join, block.guard)).unzip();
        if self.wide {
            joins.iter_mut().for_each(Join::widen);
        }
        let operation = Rc::new(operation(joins));
        let identity = (keys.len(), Rc::clone(&operation));
        let shared = self.sharing && !matches!(*operation, Operation::Clauses(_));
        let id =
            self.by_operation.get(&identity).copied().filter(|_| shared).unwrap_or_else(|| {
                let id = StepId(self.steps.len());
                let number = self.number();
                let table = Table::new("step", number);
                self.by_table.insert(table.clone(), id);
                self.by_operation.insert(identity, id);
                self.steps.push(Step {
                    operation,
                    table,
                    number,
                    keys: keys.to_vec(),
                    form: form.clone(),
                    guards,
                    estimate,
                });
                id
            });
        let columns = keys.iter().map(|key| key.domain.clone()).chain(vec![None; extra]).collect();
        Rc::new(Rel::unnamed(self.step(id).table.clone(), rows, columns))
    }
}

/// Some part has a term.
fn any_of(parts: &[WeightedSet<Numbered>]) -> Form<Numbered> {
    Form::or(parts.iter().map(|part| Form::exists(part.bound(), part.condition.clone())))
}

/// The conjuncts of a formula, of which one at most is searched for.
fn one_literal(form: &Form<Numbered>) -> Vec<Form<Numbered>> {
    let (mut given, searched): (Vec<Form<Numbered>>, Vec<Form<Numbered>>) =
        form.conjuncts().into_iter().partition(Form::is_given);
    if searched.len() > 1 {
        given.push(Form::raw(FormKind::And(searched)));
    } else {
        given.extend(searched);
    }
    given
}
