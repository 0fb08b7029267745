//! A *fault* says when SQL would stop with an error, and a sentence of its own rules that out.
//!
//! A scalar subquery with several rows is one. The other kind is the *failure* of an expression,
//! such as `a % b` where `b` is 0. A failure counts only on the rows that its guards let through:
//! a condition that fails is taken to let its row pass, and the failure is ruled out for the rows
//! that pass all the conditions. So the order in which they are written does not matter.

use crate::diagnostic::Result;
use crate::logic::{Formula, Part, Term, TermKind, Variable};
use crate::syntax::sql::Translator;
use crate::syntax::sql::build::{and, or};
use crate::syntax::sql::scope::Rows;

impl Translator<'_> {
    fn is_failure(&self, fault: &Formula) -> bool {
        let failures = &self.specification.vocabulary.failures;
        !failures.is_empty() && Part::Formula(fault).symbols().any(|id| failures.contains_key(&id))
    }

    /// Takes the failures out of the faults from this position on.
    pub(in crate::syntax::sql) fn take_failures(&mut self, from: usize) -> Vec<Formula> {
        let found = self.faults.split_off(from);
        let (failures, others): (Vec<_>, _) = found.into_iter().partition(|f| self.is_failure(f));
        self.faults.extend(others);
        failures
    }

    /// Runs a step, and gives its result with the condition under which it fails.
    pub(in crate::syntax::sql) fn attempt<T>(
        &mut self,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Formula)> {
        let before = self.faults.len();
        let result = step(self)?;
        Ok((result, or(self.take_failures(before))))
    }

    /// Notes a failure, which counts where its guard holds.
    pub(in crate::syntax::sql) fn fail(
        &mut self,
        failure: Formula,
        guard: impl FnOnce() -> Formula,
    ) {
        if failure != Formula::Truth(false) {
            let guarded = and([failure, guard()]);
            self.faults.extend((guarded != Formula::Truth(false)).then_some(guarded));
        }
    }

    /// The faults found since `outer` were set aside matter only for these rows.
    pub(in crate::syntax::sql) fn close_faults(&mut self, outer: Vec<Formula>, rows: &Rows) {
        let inner = std::mem::replace(&mut self.faults, outer);
        self.faults.extend(inner.into_iter().map(|fault| rows.any(fault)));
    }

    /// The same, but the failures of the `open` rows stay open, since a later condition may still
    /// remove those rows.
    pub(in crate::syntax::sql) fn close_but(
        &mut self,
        open: &Rows,
        outer: Vec<Formula>,
        rows: &Rows,
    ) {
        let found = std::mem::take(&mut self.faults).into_iter();
        let (open, closed): (Vec<_>, _) =
            found.partition(|fault| self.is_failure(fault) && is_about(fault, open));
        self.faults = closed;
        self.close_faults(outer, rows);
        self.faults.extend(open);
    }

    /// The rows are complete, and all their columns are read.
    pub(in crate::syntax::sql) fn close_rows(&mut self, outer: Vec<Formula>, rows: &mut Rows) {
        for column in &mut rows.columns {
            let failure = std::mem::replace(&mut column.failure, Formula::Truth(false));
            self.fail(failure, || rows.condition.clone());
        }
        self.close_failures(outer, rows);
    }

    /// No later condition can remove one of these rows before it is worked out. A failure that was
    /// closed already, below a `GROUP BY` or a `UNION`, counts whatever became of its row.
    pub(in crate::syntax::sql) fn close_failures(&mut self, outer: Vec<Formula>, rows: &Rows) {
        let failures = self.take_failures(0);
        self.faults.splice(0..0, outer);
        let close = |failure| if is_about(&failure, rows) { rows.any(failure) } else { failure };
        self.faults.extend(failures.into_iter().map(close));
    }
}

/// Whether a variable of the rows is free in the formula.
fn is_about(formula: &Formula, rows: &Rows) -> bool {
    rows.variables.iter().any(|variable| is_free(variable, Part::Formula(formula)))
}

fn is_free(variable: &Variable, part: Part) -> bool {
    match part {
        Part::Term(Term { kind: TermKind::Variable(own), .. }) => own == variable,
        Part::Formula(Formula::Exists(bound, _)) if bound.contains(variable) => false,
        Part::Term(Term { kind: TermKind::Aggregate(_, sets), .. }) => {
            let open = sets.iter().filter(|set| !set.variables.contains(variable));
            open.flat_map(|set| [Part::Formula(&set.condition), Part::Term(&set.term)])
                .any(|inner| is_free(variable, inner))
        }
        _ => part.children().into_iter().any(|child| is_free(variable, child)),
    }
}
