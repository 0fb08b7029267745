//! Definitions over given symbols, evaluated in SQL. Each round joins only what the last one added.

use std::rc::Rc;

use itertools::Itertools;

use super::Grounder;
use super::linear::Linear;
use crate::algebra::StepId;
use crate::catalogue::Table;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::logic::SymbolId;
use crate::passes::Pass;
use crate::rewrite::definition::{Defined, differential, position, rewire};
use crate::rewrite::form::{Expr, Form, Rel, Var};
use crate::sql;
use crate::sql::relations::{all_of, create_table};

/// A recursion over all integers that still derives something after this many rounds is refused.
const MOST_ROUNDS: u64 = 20_000;

/// When to stop a recursion whose columns are not all finite.
#[derive(Clone, Copy)]
pub(super) enum Stop {
    /// Past this many tuples there is no model.
    Tuples(u64),
    /// No model has a derivation longer than this.
    Rounds(u64),
    /// Nothing says that it ends.
    Unknown,
}

impl Grounder<'_> {
    /// The true tuples of the well-founded model, and whether it is two-valued.
    /// It alternates between an overestimate and an underestimate of them.
    pub(super) fn well_founded(&mut self, rules: &[Defined]) -> Result<(Vec<Rc<Rel>>, bool)> {
        let size = |tables: &[Rc<Rel>]| tables.iter().map(|table| table.rows).sum::<f64>();
        let origin = self.executor.origin.take();
        let mut certain: Vec<Rc<Rel>> = Vec::new();
        loop {
            let possible = self.least_model(&against(rules, &certain), Stop::Unknown)?;
            // The first underestimate is recorded, to show the guards. The rest only repeat it.
            self.executor.origin = origin.filter(|_| certain.is_empty());
            let next = self.least_model(&against(rules, &possible), Stop::Unknown)?;
            self.executor.origin = None;
            let two_valued = size(&next) == size(&possible);
            if two_valued || size(&next) == size(&certain) {
                self.executor.origin = origin;
                return Ok((next, two_valued));
            }
            certain = next;
        }
    }

    /// For rules whose only searched atoms are their own, and occur positively.
    pub(super) fn least_model(&mut self, rules: &[Defined], stop: Stop) -> Result<Vec<Rc<Rel>>> {
        let first = |rule: &Defined| rewire(&rule.body, rules, &|_, _, _| Form::truth(false));
        let bases: Vec<Rc<Rel>> =
            rules.iter().map(|rule| self.set(&first(rule), &rule.columns)).try_collect()?;
        if rules.iter().all(|rule| rule.body.is_given()) {
            return Ok(bases);
        }
        let growing = |kind: &'static str| -> Vec<Rc<Rel>> {
            let each = |(rule, base): (&Defined, &Rc<Rel>)| {
                let rel = Rel::unnamed(
                    self.executor.table(kind),
                    base.rows.max(1000.0),
                    base.columns.clone(),
                );
                Rc::new(self.signature.named(rule.symbol, &rel))
            };
            rules.iter().zip(&bases).map(each).collect()
        };
        let (deltas, totals) = (growing("delta"), growing("derived"));
        let delta = |symbol: SymbolId, of: &[Expr]| {
            Form::given(&deltas[position(rules, symbol)], of.to_vec())
        };
        let rounds = rules.iter().map(|rule| differential(&rule.body, &delta)).collect_vec();
        let finite =
            rules.iter().flat_map(|rule| &rule.columns).all(|column| column.domain.is_some());
        let stop = (!finite).then_some(stop);
        if self.options.passes.has(Pass::RecursiveQuery)
            && rounds.iter().all(Form::is_given)
            && rules.iter().all(|rule| !rule.columns.is_empty())
        {
            let mut symbols = Vec::new();
            for (at, (rule, round)) in rules.iter().zip(&rounds).enumerate() {
                let round = self.plan_set(round, &rule.columns)?;
                symbols.push(Linear {
                    round,
                    base: &bases[at],
                    delta: &deltas[at],
                    total: &totals[at],
                });
            }
            if let Some(totals) = self.in_one_query(&symbols, stop)? {
                return Ok(totals);
            }
        }
        let total = |symbol: SymbolId, _: bool, of: Vec<Expr>| {
            Form::given(&totals[position(rules, symbol)], of)
        };
        let mut roots = Vec::new();
        for (rule, round) in rules.iter().zip(&rounds) {
            let known = total(rule.symbol, true, Var::exprs(&rule.columns));
            roots.push(self.plan_set(&(&rewire(round, rules, &total) & &!&known), &rule.columns)?);
        }
        self.round_by_round(&roots, &bases, [&deltas, &totals], stop)
    }

    /// The totals of a linear recursion. There are none if it may not end, and did not end soon.
    fn in_one_query(
        &mut self,
        symbols: &[Linear],
        stop: Option<Stop>,
    ) -> Result<Option<Vec<Rc<Rel>>>> {
        let limit = match stop {
            None => return self.executor.run_linear(symbols, None).map(Some),
            Some(Stop::Tuples(most)) => most.saturating_add(1).min(i64::MAX.cast_unsigned() / 2),
            Some(Stop::Unknown) => 5 * MOST_ROUNDS,
            Some(Stop::Rounds(_)) => return Ok(None),
        };
        match self.executor.run_linear(symbols, Some(limit)) {
            // It runs ahead of its limit, and may overflow where the rounds would have stopped.
            Err(error) if error.kind() == ErrorKind::Failure => Ok(None),
            totals => totals.map(|totals| {
                let ended = totals.iter().map(|total| total.rows).sum::<f64>() < limit as f64;
                ended.then_some(totals)
            }),
        }
    }

    fn round_by_round(
        &mut self,
        roots: &[StepId],
        bases: &[Rc<Rel>],
        [deltas, totals]: [&[Rc<Rel>]; 2],
        stop: Option<Stop>,
    ) -> Result<Vec<Rc<Rel>>> {
        let executor = &mut self.executor;
        let (workspace, origin) = (executor.workspace, executor.origin);
        let copy = |to: &Rel, from: &Table| create_table(&to.table, &all_of(from));
        let starts = deltas.iter().chain(totals).zip(bases.iter().cycle());
        workspace.execute(&starts.map(|(to, base)| copy(to, &base.table)).join(";\n"))?;
        let changing = deltas.iter().chain(totals).map(|rel| rel.table.clone()).collect_vec();
        let repeated = executor.depending(roots, &changing);
        let mut sizes = bases.iter().map(|base| base.rows as u64).collect_vec();
        for round in 1.. {
            match stop {
                Some(Stop::Tuples(most)) if sizes.iter().sum::<u64>() > most => break,
                Some(Stop::Rounds(most)) if round > most => break,
                Some(Stop::Unknown) if round > MOST_ROUNDS => {
                    return Err(Error::new(format!(
                        "this definition still grows after {MOST_ROUNDS} rounds"
                    ))
                    .hint("give its arguments finite types, or bound them in the rules"));
                }
                _ => {}
            }
            let news: Vec<u64> = roots.iter().map(|root| executor.run(*root)).try_collect()?;
            executor.origin = None;
            executor.forget(&repeated);
            if news.iter().all(|rows| *rows == 0) {
                break;
            }
            let mut statements = Vec::new();
            for (at, root) in roots.iter().enumerate() {
                let new = &executor.planner.step(*root).table;
                statements
                    .extend([copy(&deltas[at], new), sql::symbol::append(&totals[at].table, new)]);
                sizes[at] += news[at];
            }
            workspace.execute(&statements.join(";\n"))?;
        }
        executor.origin = origin;
        Ok(totals.iter().zip(sizes).map(|(total, rows)| total.resized(rows)).collect())
    }
}

/// The rules with their negative occurrences read from tables. With none, those atoms are false.
pub(super) fn against(rules: &[Defined], tables: &[Rc<Rel>]) -> Vec<Defined> {
    let atom = |symbol: SymbolId, positive: bool, of: Vec<Expr>| match tables
        .get(position(rules, symbol))
    {
        _ if positive => Form::atom(symbol, of),
        Some(table) => Form::given(table, of),
        None => Form::truth(false),
    };
    rules
        .iter()
        .map(|rule| Defined { body: rewire(&rule.body, rules, &atom), ..rule.clone() })
        .collect()
}
