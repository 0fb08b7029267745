//! The tables and formulas of a recursion that is being evaluated, and when to give up on it.

use std::rc::Rc;

use itertools::Itertools;

use super::super::execute::Executor;
use crate::catalogue::TableName;
use crate::diagnostic::Error;
use crate::logic::SymbolId;
use crate::rewrite::definition::{Defined, differential, position};
use crate::rewrite::form::{Expr, Form, Given, Rel};
use crate::rewrite::signature::Signature;

/// A recursion over all integers that still derives something after this many rounds is refused.
pub(super) const MOST_ROUNDS: u64 = 20_000;

const BOUND_IT: &str = "give its arguments finite types, or bound them in the rules";

/// When to stop a recursion whose columns are not all finite.
#[derive(Clone, Copy)]
pub(in crate::ground) enum Stop {
    /// Past this many tuples there is no model.
    Tuples(u64),
    /// No model has a derivation longer than this.
    Rounds(u64),
    /// Nothing says that it ends.
    Unknown,
}

/// Each list has an item for each rule.
pub(super) struct Growth<'a> {
    pub rules: &'a [Defined],
    /// What is derived from the deltas. The atoms that are left stand for the totals.
    rounds: Vec<Form>,
    pub bases: Vec<Rc<Rel>>,
    pub deltas: Vec<Rc<Rel>>,
    /// All that is derived so far.
    pub totals: Vec<Rc<Rel>>,
}

impl<'a> Growth<'a> {
    /// The deltas and the totals get names, and are not yet filled.
    pub fn new(
        rules: &'a [Defined],
        bases: Vec<Rc<Rel>>,
        signature: &Signature,
        executor: &Executor,
    ) -> Self {
        let tables = |kind: &'static str| -> Vec<Rc<Rel>> {
            let each = |(rule, base): (&Defined, &Rc<Rel>)| {
                let rel =
                    Rel::unnamed(executor.table(kind), base.rows.max(1000.0), base.columns.clone());
                Rc::new(signature.named(rule.symbol, &rel))
            };
            rules.iter().zip(&bases).map(each).collect()
        };
        let (deltas, totals) = (tables("delta"), tables("derived"));
        let delta = |symbol: SymbolId, of: &[Expr]| {
            Form::given(&deltas[position(rules, symbol)], of.to_vec())
        };
        let rounds = rules.iter().map(|rule| differential(&rule.body, &delta)).collect();
        Self { rules, rounds, bases, deltas, totals }
    }

    /// Whether its rounds read only the deltas, and never the totals.
    pub fn is_linear(&self) -> bool {
        self.rounds.iter().all(Form::is_given)
    }

    /// What a rule derives in one round, from the deltas and the totals.
    pub fn round(&self, at: usize) -> Form<Given> {
        self.rounds[at].with_atoms(&|symbol, of| {
            Form::given(&self.totals[position(self.rules, symbol)], of.to_vec())
        })
    }

    /// The tables that each round changes.
    pub fn changing(&self) -> Vec<TableName> {
        self.deltas.iter().chain(&self.totals).map(|rel| rel.table.clone()).collect()
    }

    pub fn names(&self) -> String {
        self.totals.iter().map(|total| &total.name).join(", ")
    }
}

pub(super) fn too_many_rounds() -> Error {
    Error::too_large(format!("this definition still grows after {MOST_ROUNDS} rounds"))
        .hint(BOUND_IT)
}

pub(super) fn endless() -> Error {
    Error::specification("this definition grows without end").hint(BOUND_IT)
}
