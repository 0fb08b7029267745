//! Plans the answer to each kind of formula, from the inside out.
//!
//! A compound part of a block gets a step of its own, and an atom over that step's table takes its
//! place. So `p(x) & ?y: edge(x, y) & p(y)` becomes `p(x) & step_1(x)`, which is one join. The atom
//! means what the part meant in every row of the guard, so the block keeps its meaning.
//!
//! A block needs the answers to its parts, an answer is a union of blocks, and a context may be a
//! step too. That recursion is all in this file. Each choice along the way is made elsewhere.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::context::{self, ContextPart};
use super::guard::{GuardSearch, is_test, unguarded};
use super::join::{self, PlannedJoin};
use super::operation::{Join, Operation, StepId};
use super::plan::QueryPlan;
use super::roll;
use super::shape::is_union;
use super::sums::{any_of, id_of, one_literal, threshold_rows};
use crate::diagnostic::{Error, Result};
use crate::logic::Aggregate;
use crate::model::{NumberOperation, ONE};
use crate::passes::Passes;
use crate::rewrite::estimate;
use crate::rewrite::form::{
    Block, Expr, Form, FormId, FormKey, FormKind, FormRewriter, Given, Lookup, NumberForm,
    Numbered, Rel, Rewriter, Rung, Threshold, Var, WeightedSet, key,
};

/// Simple conjuncts that hold in every row in which an answer will be read.
type Guard = [Form<Given>];

/// A formula that has been answered, and the keys of its context.
type AnswerKey = (FormId, Vec<FormKey>);

/// Its only failure is a variable that nothing limits, with the code `Specification`.
pub(crate) struct Planner<'a> {
    pub plan: QueryPlan,
    passes: &'a Passes,
    /// Both cases of an equivalence hold its sides, so without these a nest of them would take
    /// exponential time. Formulas that are merely equal are shared by the plan.
    sets: HashMap<AnswerKey, Form<Given>>,
    answers: HashMap<AnswerKey, Form<Numbered>>,
    /// The searched conjuncts that the blocks now being planned have taken limits from.
    limited: Vec<FormKey>,
}

impl<'a> Planner<'a> {
    pub fn new(plan: QueryPlan, passes: &'a Passes) -> Self {
        Self { plan, passes, sets: HashMap::new(), answers: HashMap::new(), limited: Vec::new() }
    }

    /// The tuples that satisfy a given formula.
    pub fn set(&mut self, form: &Form<Given>, keys: &[Var]) -> Result<Rc<Rel>> {
        self.union(Operation::Set, &form.lift(), keys, &[])
    }

    /// The extended relation of any formula: the keys, and then an id.
    pub fn extended(&mut self, form: &Form<Numbered>, keys: &[Var]) -> Result<Rc<Rel>> {
        self.union(Operation::Exists, form, keys, &[])
    }

    /// The clauses that forbid a block with no free variables.
    pub fn clauses(&mut self, block: &Block<Numbered>) -> Result<StepId> {
        let planned = self.block(block, &[], &[], Vec::new())?;
        let clauses = |mut joins: Vec<Join>| Operation::Clauses(joins.remove(0));
        let rel = self.plan.add(vec![planned], clauses, &block.form(), &[], 0.0);
        Ok(self.plan.step_of(&rel))
    }

    /// The groups of a sum over searched symbols, with their keys.
    pub fn sum(
        &mut self,
        parts: &[WeightedSet<Numbered>],
        guard: &Guard,
    ) -> Result<(Rc<Rel>, Vec<Var>)> {
        self.summands(parts, None, &any_of(parts), guard)
    }

    /// The one number that some parts add up to. They have no free variables.
    pub fn total(&mut self, parts: Vec<WeightedSet<Numbered>>) -> Result<Rc<Rel>> {
        let operation = NumberOperation::Sum;
        let form = Form::raw(FormKind::Number(NumberForm { operation, parts: parts.clone() }));
        Ok(self.summands(&parts, Some(operation), &form, &[])?.0)
    }

    /// A step with a row for each summand. With an operation, each of its groups is a number.
    fn summands(
        &mut self,
        parts: &[WeightedSet<Numbered>],
        operation: Option<NumberOperation>,
        form: &Form<Numbered>,
        guard: &Guard,
    ) -> Result<(Rc<Rel>, Vec<Var>)> {
        let (keys, context) = self.keys_of(parts, guard)?;
        let one = Form::literal(Expr::constant(ONE));
        let each = |part: &WeightedSet<Numbered>| {
            let columns =
                [Var::exprs(&keys), Var::exprs(&part.variables), vec![part.weight.clone()]];
            let block = Block { variables: part.bound(), conjuncts: one_literal(&part.condition) };
            let factor = operation.map(|_| part.factor.as_ref().unwrap_or(&one));
            self.block_with(&block, &keys, &context, columns.concat(), factor)
        };
        let planned = parts.iter().map(each).try_collect()?;
        let exclusive = parts.iter().map(|part| part.choice.is_some());
        let step = |joins: Vec<Join>| {
            let parts = joins.into_iter().zip(exclusive).collect();
            match operation {
                Some(operation) => Operation::Number(operation, parts),
                None => Operation::Sum(parts),
            }
        };
        Ok((self.plan.add(planned, step, form, &keys, estimate::answer(form)), keys))
    }

    /// The value of an aggregate over given symbols.
    fn summary(
        &mut self,
        kind: Aggregate,
        parts: &[WeightedSet<Given>],
        guard: &Guard,
    ) -> Result<Expr> {
        let parts = parts.iter().map(|part| part.under(part.condition.lift())).collect_vec();
        let (keys, context) = self.keys_of(&parts, guard)?;
        let each = |part: &WeightedSet<Numbered>| {
            let columns = [Var::exprs(&keys), vec![part.weight.clone()]].concat();
            let block = Block { variables: part.bound(), conjuncts: part.condition.conjuncts() };
            self.block(&block, &keys, &context, columns)
        };
        let planned = parts.iter().map(each).try_collect()?;
        let (summary, form) = (|joins| Operation::Summary(kind, joins), any_of(&parts));
        let rel = self.plan.add(planned, summary, &form, &keys, estimate::answer(&form));
        let value = Expr::lookup(&rel, Var::exprs(&keys), keys.len());
        Ok(if kind == Aggregate::Sum { value.or_zero() } else { value })
    }

    fn keys_of(
        &mut self,
        parts: &[WeightedSet<Numbered>],
        guard: &Guard,
    ) -> Result<(Vec<Var>, Vec<Form<Given>>)> {
        let keys: Vec<Var> = parts.iter().flat_map(WeightedSet::free).unique().collect();
        let work = estimate::work(&any_of(parts)).max(estimate::rows(&keys, &[any_of(parts)]));
        let context = self.context(guard, &keys, work)?;
        Ok((keys, context))
    }

    /// An atom that means the same as a compound given formula, wherever the guard holds.
    fn given_answer(&mut self, form: &Form<Given>, guard: &Guard) -> Result<Form<Given>> {
        let keys = form.free();
        let context = self.context(guard, keys, estimate::work(form))?;
        let asked = (form.id(), context.iter().map(key).collect());
        if let Some(answer) = self.sets.get(&asked) {
            return Ok(answer.clone());
        }
        let set = self.union(Operation::Set, &form.lift(), keys, &context)?;
        Ok(self.sets.entry(asked).or_insert(Form::given(&set, Var::exprs(keys))).clone())
    }

    /// An atom that means the same as any compound formula, wherever the guard holds.
    fn answer(&mut self, form: &Form<Numbered>, guard: &Guard) -> Result<Form<Numbered>> {
        if let Some(given) = form.as_given() {
            return Ok(self.given_answer(&given, guard)?.lift());
        }
        let keys = form.free();
        let context = self.context(guard, keys, estimate::work(form))?;
        let asked = (form.id(), context.iter().map(key).collect());
        if let Some(answer) = self.answers.get(&asked) {
            return Ok(answer.clone());
        }
        let answer = match form.kind() {
            FormKind::Number(NumberForm { operation, parts }) => {
                let (numbers, keys) = self.summands(parts, Some(*operation), form, &context)?;
                Form::answer(&numbers, &keys)
            }
            FormKind::Threshold(sum) if sum.has_factors() => {
                self.comparison(form, sum, &context)?
            }
            FormKind::Threshold(threshold) => self.threshold(form, threshold, &context)?,
            FormKind::Rung(rung) => self.rung(rung, &context)?,
            _ => Form::answer(&self.union(Operation::Exists, form, keys, &context)?, keys),
        };
        Ok(self.answers.entry(asked).or_insert(answer).clone())
    }

    /// A step with one join for each alternative of a formula.
    fn union(
        &mut self,
        operation: fn(Vec<Join>) -> Operation,
        form: &Form<Numbered>,
        keys: &[Var],
        context: &Guard,
    ) -> Result<Rc<Rel>> {
        let mut blocks = roll::fewer_blocks(form.blocks(), &mut self.plan, self.passes);
        if blocks.is_empty() {
            blocks.push(Block::of(&Form::truth(false)));
        }
        let each = |block| self.block(block, keys, context, Var::exprs(keys));
        let planned = blocks.iter().map(each).try_collect()?;
        let conjuncts = context.iter().map(Form::lift).chain([form.clone()]).collect_vec();
        let rows = estimate::rows(keys, &conjuncts).min(estimate::product(keys));
        Ok(self.plan.add(planned, operation, form, keys, rows))
    }

    fn threshold(
        &mut self,
        form: &Form<Numbered>,
        threshold: &Threshold<Numbered>,
        context: &Guard,
    ) -> Result<Form<Numbered>> {
        let (sum, group) = self.sum(&threshold.parts, context)?;
        let (keys, (conjuncts, values)) = (form.free(), threshold_rows(threshold, &sum, &group));
        let columns = [Var::exprs(keys), values.into()].concat();
        let planned =
            self.block(&Block { variables: Vec::new(), conjuncts }, keys, context, columns)?;
        let sum = self.plan.step_of(&sum);
        let threshold = |mut joins: Vec<Join>| Operation::Threshold(sum, joins.remove(0));
        let rel = self.plan.add(vec![planned], threshold, form, keys, estimate::answer(form));
        Ok(Form::answer(&rel, keys))
    }

    fn comparison(
        &mut self,
        form: &Form<Numbered>,
        Threshold { parts, low, high }: &Threshold<Numbered>,
        context: &Guard,
    ) -> Result<Form<Numbered>> {
        let (keys, number) = (form.free(), Form::number(NumberOperation::Sum, parts.clone()));
        let ends = [low, high].map(|end| end.clone().unwrap_or(Expr::constant(0)));
        let (all, columns) = (Block::of(&Form::truth(true)), [Var::exprs(keys), ends.into()]);
        let planned = self.block_with(&all, keys, context, columns.concat(), Some(&number))?;
        let (low, high) = (low.is_some(), high.is_some());
        let step =
            |mut joins: Vec<Join>| Operation::Comparison { join: joins.remove(0), low, high };
        let rows = estimate::rows(keys, context);
        Ok(Form::answer(&self.plan.add(vec![planned], step, form, keys, rows), keys))
    }

    fn rung(&mut self, rung: &Rung<Numbered>, guard: &Guard) -> Result<Form<Numbered>> {
        let mut keys = rung.body.free().iter().filter(|v| **v != rung.value).cloned().collect_vec();
        // A ladder over one atom is no larger than the symbol, and with no context it is shared.
        let is_small = matches!(rung.body.kind(), FormKind::Literal(_)) && keys.len() <= 1;
        let work = if is_small { 0.0 } else { estimate::work(&rung.body) };
        let context = self.context(guard, &keys, work)?;
        let mut key = Var::exprs(&keys);
        keys.push(rung.value.clone());
        let block = Block { variables: Vec::new(), conjuncts: one_literal(&rung.body) };
        let planned = self.block(&block, &keys, &context, Var::exprs(&keys))?;
        let exclusive = rung.exclusive;
        let ladder = |mut joins: Vec<Join>| Operation::Ladder { join: joins.remove(0), exclusive };
        let form = Rung { bound: rung.value.expr(), exact: false, ..rung.clone() }.unfolded();
        let rel = self.plan.add(vec![planned], ladder, &form, &keys, estimate::answer(&rung.body));
        key.push(rung.bound.clone());
        let lookup = Lookup { rel, column: key.len(), key, at_least: !rung.exact };
        Ok(Form::literal(Expr::Lookup(Rc::new(lookup))))
    }

    /// An atom over all the integers between two ends.
    fn series(
        &mut self,
        variable: &Var,
        low: Expr,
        high: Expr,
        guard: &Guard,
    ) -> Result<Form<Given>> {
        let between = &Form::at_most(low.clone(), variable.expr())
            & &Form::at_most(variable.expr(), high.clone());
        let mut keys: Vec<Var> = low.free().into_iter().chain(high.free()).unique().collect();
        let context = self.context(guard, &keys, f64::INFINITY)?;
        let columns = [Var::exprs(&keys), vec![low, high]].concat();
        let planned = self.block(&Block::of(&Form::truth(true)), &keys, &context, columns)?;
        keys.push(variable.clone());
        let series = |mut joins: Vec<Join>| Operation::Series(joins.remove(0));
        let rows = estimate::rows(&keys, &context);
        let rel = self.plan.add(vec![planned], series, &between, &keys, rows);
        Ok(Form::given(&rel, Var::exprs(&keys)))
    }

    /// Simple conjuncts over some of `wanted`, that hold wherever the guard does.
    fn context(&mut self, guard: &Guard, wanted: &[Var], work: f64) -> Result<Vec<Form<Given>>> {
        let mut context = Vec::new();
        for part in context::choose(guard, wanted, work, self.passes) {
            match part {
                ContextPart::Conjuncts(conjuncts) => context.extend(conjuncts),
                ContextPart::Projection(form, keys) => {
                    context.push(Form::given(&self.set(&form, &keys)?, Var::exprs(&keys)));
                }
            }
        }
        Ok(context)
    }

    /// The rows of a block under a context, over its own variables and the keys.
    fn block(
        &mut self,
        block: &Block<Numbered>,
        keys: &[Var],
        context: &Guard,
        columns: Vec<Expr>,
    ) -> Result<PlannedJoin> {
        self.block_with(block, keys, context, columns, None)
    }

    /// [`Self::block`], with the id of a number in one more column if there is one.
    fn block_with(
        &mut self,
        block: &Block<Numbered>,
        keys: &[Var],
        context: &Guard,
        columns: Vec<Expr>,
        number: Option<&Form<Numbered>>,
    ) -> Result<PlannedJoin> {
        if block.conjuncts.iter().any(|conjunct| conjunct.as_truth() == Some(false)) {
            return Ok(join::empty(columns.len() + usize::from(number.is_some())));
        }
        let conjuncts = roll::fewer_conjuncts(&block.conjuncts, &mut self.plan, self.passes);
        let mut search = GuardSearch::new(context, conjuncts, self.passes);
        let (outer, mut advanced) = (self.limited.len(), Ok(()));
        while advanced.is_ok() && search.accept_simple() {
            advanced = self.advance(&mut search);
        }
        self.limited.truncate(outer);
        advanced?;
        let variables = [keys, &block.variables].concat();
        if let Some(variable) = variables.iter().find(|variable| !search.has(variable)) {
            return Err(unguarded(variable));
        }
        let mut columns = self.answering(&search.guard, |parts| parts.exprs(&columns))?;
        if let Some(number) = number {
            columns.push(id_of(&self.answering(&search.guard, |parts| parts.form(number))?));
        }
        Ok(join::join(&variables, &search.guard, &search.literals, &columns))
    }

    /// Makes one pending conjunct simple, or finds the values of one more variable.
    fn advance(&mut self, search: &mut GuardSearch) -> Result<()> {
        let mut failure = None;
        for at in search.candidates() {
            match self.simplified(&search.pending[at], &search.guard) {
                Ok(simple) => {
                    search.replace(at, &simple);
                    return Ok(());
                }
                // Another conjunct may yet guard the variable that this one lacks.
                Err(unguarded) => failure = failure.or(Some(unguarded)),
            }
        }
        let unknown = search.unknown();
        if let Some((variable, (low, high))) =
            unknown.iter().find_map(|v| Some((v, search.ends(v)?)))
        {
            let series = self.series(variable, low, high, &search.guard)?;
            search.guard.push(series);
            return Ok(());
        }
        if search.add_limits(&mut self.limited, self.passes) || search.distribute() {
            return Ok(());
        }
        // The user's own variables are older than those that stand for the values of terms.
        let unguarded = unknown.iter().min_by_key(|v| v.variable.id).map(unguarded);
        Err(failure.or(unguarded).unwrap_or_else(|| Error::internal("a block has no plan")))
    }

    /// A simple formula that means the same wherever the guard holds.
    fn simplified(&mut self, conjunct: &Form<Numbered>, guard: &Guard) -> Result<Form<Numbered>> {
        if is_union(conjunct) && !conjunct.as_given().is_some_and(|given| is_test(&given, guard)) {
            return self.answer(conjunct, guard);
        }
        self.answering(guard, |parts| parts.form(conjunct))
    }

    fn answering<T>(
        &mut self,
        guard: &Guard,
        rewrite: impl FnOnce(&mut PartAnswerer) -> T,
    ) -> Result<T> {
        let mut parts = PartAnswerer { planner: self, guard, failure: None };
        let rewritten = rewrite(&mut parts);
        parts.failure.map_or(Ok(rewritten), Err)
    }
}

/// Puts an answer in the place of each compound part of a conjunct, and keeps the first failure.
struct PartAnswerer<'a, 'p> {
    planner: &'a mut Planner<'p>,
    guard: &'a Guard,
    failure: Option<Error>,
}

impl PartAnswerer<'_, '_> {
    fn or_fail<T>(&mut self, result: Result<T>, instead: T) -> T {
        result.unwrap_or_else(|error| {
            self.failure.get_or_insert(error);
            instead
        })
    }
}

impl FormRewriter<Given> for PartAnswerer<'_, '_> {
    fn form(&mut self, form: &Form<Given>) -> Form<Given> {
        let FormKind::Exists(..) = form.kind() else { return form.map(self) };
        let answer = self.planner.given_answer(form, self.guard);
        self.or_fail(answer, Form::truth(false))
    }
}

impl FormRewriter<Numbered> for PartAnswerer<'_, '_> {
    fn form(&mut self, form: &Form<Numbered>) -> Form<Numbered> {
        match (form.as_given(), form.kind()) {
            (Some(given), _) => self.form(&given).lift(),
            (None, FormKind::Not(_) | FormKind::Literal(_)) => form.map(self),
            (None, _) => {
                let answer = self.planner.answer(form, self.guard);
                self.or_fail(answer, Form::truth(false))
            }
        }
    }
}

impl Rewriter for PartAnswerer<'_, '_> {
    fn expr(&mut self, expr: &Expr) -> Expr {
        let Expr::Aggregate(kind, parts) = expr else { return expr.map(self) };
        let value = self.planner.summary(*kind, parts, self.guard);
        self.or_fail(value, Expr::NoValue)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{chosen, edge, integer, printed, vertex};
    use super::*;
    use crate::diagnostic::ErrorCode;

    /// The formula and the guard of each step that forbids a block, in order.
    fn steps(variables: &[Var], conjuncts: Vec<Form<Numbered>>) -> Result<Vec<String>> {
        let passes = Passes::default();
        let mut planner = Planner::new(QueryPlan::new(&passes, Default::default(), false), &passes);
        let root = planner.clauses(&Block { variables: variables.to_vec(), conjuncts })?;
        let steps =
            planner.plan.reached(&[root], |_| true).into_iter().map(|id| planner.plan.step(id));
        Ok(steps
            .map(|step| format!("{} by {}", step.form, printed(&step.guards[0]).join(" & ")))
            .collect())
    }

    #[test]
    fn an_inner_existential_is_answered_first_and_then_guards() {
        let (x, y) = (vertex("x"), vertex("y"));
        let next = Form::exists(vec![y.clone()], &edge(&x, &y) & &chosen(y.expr()));
        assert_eq!(
            steps(std::slice::from_ref(&x), vec![chosen(x.expr()), next]).unwrap(),
            [
                "?y in V: edge(x, y) & chosen(y) by edge(x, y)",
                "?x in V: chosen(x) & (?y in V: edge(x, y) & chosen(y)) by step_0(x)"
            ]
        );
    }

    #[test]
    fn an_integer_with_one_end_is_refused() {
        let n = integer("n");
        let positive = Form::at_most(Expr::constant(1), n.expr());
        assert_eq!(steps(&[n], vec![positive]).unwrap_err().code(), ErrorCode::Specification);
    }
}
