//! A recursion whose rules read one of its atoms at a time is one recursive query. A round then
//! costs microseconds and not milliseconds, which matters on long paths. Any other recursion is one
//! too, once it has shown itself to be deep.

use std::rc::Rc;
use std::time::Instant;

use itertools::Itertools;

use super::execute::{Executor, columns};
use super::store::Answer;
use crate::algebra::StepId;
use crate::diagnostic::Result;
use crate::rewrite::form::Rel;
use crate::sql;
use crate::sql::symbol::{Growing, Limit};

/// One symbol of the recursion.
pub(super) struct Linear<'a> {
    /// What its rules derive from the tuples that the last round added.
    pub round: StepId,
    pub base: &'a Rel,
    pub delta: &'a Rel,
    pub total: &'a Rel,
}

impl Executor<'_> {
    /// Fills the totals.
    pub(super) fn run_linear(
        &mut self,
        symbols: &[Linear],
        limit: Option<Limit>,
    ) -> Result<Vec<Rc<Rel>>> {
        let roots = symbols.iter().map(|symbol| symbol.round).collect_vec();
        let tables = symbols.iter().flat_map(|symbol| [symbol.delta, symbol.total]);
        let changing = self.depending(&roots, &tables.map(|rel| rel.table.clone()).collect_vec());
        let inputs =
            changing.iter().chain(&roots).flat_map(|step| self.inputs(*step)).collect_vec();
        for input in inputs.iter().filter(|input| !changing.contains(input)) {
            self.run(*input)?;
        }
        let inner =
            changing.iter().filter(|step| inputs.contains(step)).map(|id| self.planner.step(*id));
        let inner = inner.map(|step| (step.table.clone(), sql::step::rows(step))).collect_vec();
        let growing = symbols.iter().map(|symbol| Growing {
            width: symbol.base.columns.len(),
            base: &symbol.base.table,
            delta: &symbol.delta.table,
            total: &symbol.total.table,
            round: sql::step::rows_with_repeats(self.planner.step(symbol.round)),
        });
        let (shared, each) =
            sql::symbol::fixpoint(&growing.collect_vec(), &inner, &self.table("tagged"), limit);
        let mut start = Instant::now();
        shared.iter().try_for_each(|statement| self.workspace.execute(statement))?;
        let mut totals = Vec::new();
        for (symbol, statement) in symbols.iter().zip(each) {
            let rows = self.workspace.write(&statement)?;
            let keys = &self.planner.step(symbol.round).keys;
            let query = sql::step::extended(&symbol.total.table, keys.len(), false);
            let answer = Answer { variables: columns(keys), query };
            let seconds = std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64();
            self.record(
                symbol.round,
                shared.iter().chain([&statement]).join(";\n"),
                Some(rows),
                seconds,
                answer,
            );
            totals.push(symbol.total.resized(rows));
        }
        Ok(totals)
    }
}
