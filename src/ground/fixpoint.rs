//! Definitions over given symbols, evaluated in SQL. Each round joins only what the last one added.

use std::rc::Rc;

use itertools::Itertools;

use super::Grounder;
use super::counters::Counters;
use super::linear::Linear;
use crate::catalogue::Table;
use crate::diagnostic::{Cause, Error, ErrorKind, Result};
use crate::logic::SymbolId;
use crate::passes::Pass;
use crate::rewrite::definition::{Defined, differential, position, rewire};
use crate::rewrite::form::{Expr, Form, Given, Rel, Var};
use crate::sql;
use crate::sql::relations::{all_of, create_table};
use crate::sql::symbol::{Limit, TOO_MANY_ROUNDS};

/// A recursion over all integers that still derives something after this many rounds is refused.
const MOST_ROUNDS: u64 = 20_000;
/// At this round it starts again as one query, whose rounds cost far less.
const DEEP: u64 = 64;
const BOUND_IT: &str = "give its arguments finite types, or bound them in the rules";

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

/// A recursion that is being evaluated. Each list has an item for each rule.
struct Growth<'a> {
    rules: &'a [Defined],
    /// What is derived from the deltas. The atoms that are left stand for the totals.
    rounds: Vec<Form>,
    bases: Vec<Rc<Rel>>,
    deltas: Vec<Rc<Rel>>,
    totals: Vec<Rc<Rel>>,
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
        let first = |rule: &Defined| rule.body.with_atoms(&|_, _| Form::truth(false));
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
        let counters = matches!(stop, Some(Stop::Unknown)).then(|| Counters::of(rules)).flatten();
        let growth = Growth { rules, rounds, bases, deltas, totals };
        // Where there are only counters, a few rounds either end it or show that nothing will.
        if self.fits_one_query(rules)
            && growth.rounds.iter().all(Form::is_given)
            && !counters.as_ref().is_some_and(Counters::are_all)
            && let Some(totals) = self.in_one_query(&growth, stop)?
        {
            return Ok(totals);
        }
        self.round_by_round(&growth, stop, counters)
    }

    fn fits_one_query(&self, rules: &[Defined]) -> bool {
        self.options.passes.has(Pass::RecursiveQuery)
            && rules.iter().all(|rule| !rule.columns.is_empty())
    }

    fn query(&mut self, growth: &Growth, limit: Option<Limit>) -> Result<Vec<Rc<Rel>>> {
        let mut symbols = Vec::new();
        for (at, rule) in growth.rules.iter().enumerate() {
            symbols.push(Linear {
                round: self.plan_set(&growth.round(at), &rule.columns)?,
                base: &growth.bases[at],
                delta: &growth.deltas[at],
                total: &growth.totals[at],
            });
        }
        self.executor.run_linear(&symbols, limit)
    }

    /// The totals of a linear recursion. There are none if it may not end, and did not end soon.
    fn in_one_query(
        &mut self,
        growth: &Growth,
        stop: Option<Stop>,
    ) -> Result<Option<Vec<Rc<Rel>>>> {
        let limit = match stop {
            None => return self.query(growth, None).map(Some),
            Some(Stop::Tuples(most)) => most.saturating_add(1).min(i64::MAX.cast_unsigned() / 2),
            Some(Stop::Unknown) => 5 * MOST_ROUNDS,
            Some(Stop::Rounds(_)) => return Ok(None),
        };
        match self.query(growth, Some(Limit::Tuples(limit))) {
            // It runs ahead of its limit, and may overflow where the rounds would have stopped.
            Err(error) if error.kind() == ErrorKind::Failure => Ok(None),
            totals => totals.map(|totals| {
                let ended = totals.iter().map(|total| total.rows).sum::<f64>() < limit as f64;
                ended.then_some(totals)
            }),
        }
    }

    /// The totals of a deep recursion that may not end. There are none if the query fails, as for
    /// lack of memory, where the rounds may still succeed.
    fn in_counted_query(&mut self, growth: &Growth) -> Result<Option<Vec<Rc<Rel>>>> {
        match self.query(growth, Some(Limit::Rounds(MOST_ROUNDS))) {
            Err(error) if error.is_caused_by(&Cause::Raised(TOO_MANY_ROUNDS.into())) => {
                Err(too_many_rounds())
            }
            Err(error) if error.kind() == ErrorKind::Failure => Ok(None),
            totals => totals.map(Some),
        }
    }

    fn round_by_round(
        &mut self,
        growth: &Growth,
        stop: Option<Stop>,
        mut counters: Option<Counters>,
    ) -> Result<Vec<Rc<Rel>>> {
        let Growth { rules, bases, deltas, totals, .. } = growth;
        let mut roots = Vec::new();
        for (at, rule) in rules.iter().enumerate() {
            let known = Form::given(&totals[at], Var::exprs(&rule.columns));
            roots.push(self.plan_set(&(&growth.round(at) & &!&known), &rule.columns)?);
        }
        let (workspace, origin) = (self.executor.workspace, self.executor.origin);
        let copy = |to: &Rel, from: &Table| create_table(&to.table, &all_of(from));
        let starts = deltas.iter().chain(totals).zip(bases.iter().cycle());
        workspace.execute(&starts.map(|(to, base)| copy(to, &base.table)).join(";\n"))?;
        let changing = deltas.iter().chain(totals).map(|rel| rel.table.clone()).collect_vec();
        let repeated = self.executor.depending(&roots, &changing);
        let mut sizes = bases.iter().map(|base| base.rows as u64).collect_vec();
        for round in 1.. {
            match stop {
                Some(Stop::Tuples(most)) if sizes.iter().sum::<u64>() > most => break,
                Some(Stop::Rounds(most)) if round > most => break,
                Some(Stop::Unknown) if round > MOST_ROUNDS => return Err(too_many_rounds()),
                Some(Stop::Unknown) if round == DEEP && self.fits_one_query(rules) => {
                    // Once the states have settled, the counters will tell sooner.
                    let will_tell = counters.as_ref().is_some_and(|counters| counters.settled);
                    if !will_tell && let Some(totals) = self.in_counted_query(growth)? {
                        self.executor.origin = origin;
                        return Ok(totals);
                    }
                }
                _ => {}
            }
            let executor = &mut self.executor;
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
            if let Some(counters) = &mut counters
                && counters.never_end(round, totals, workspace)?
            {
                return Err(
                    Error::specification("this definition grows without end").hint(BOUND_IT)
                );
            }
        }
        self.executor.origin = origin;
        Ok(totals.iter().zip(sizes).map(|(total, rows)| total.resized(rows)).collect())
    }
}

impl Growth<'_> {
    /// What a rule derives in one round, from the deltas and the totals.
    fn round(&self, at: usize) -> Form<Given> {
        let total = |symbol: SymbolId, of: &[Expr]| {
            Form::given(&self.totals[position(self.rules, symbol)], of.to_vec())
        };
        self.rounds[at].with_atoms(&total)
    }
}

fn too_many_rounds() -> Error {
    Error::specification(format!("this definition still grows after {MOST_ROUNDS} rounds"))
        .hint(BOUND_IT)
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
