//! A *fault* is a formula that says when SQL would stop with an error. No solution may have one, so
//! each statement gets one more sentence for each of its faults, which rules that out.
//!
//! ```text
//! (SELECT id FROM pick) = 2      has the fault      #{p: pick(p)} > 1
//! ```
//!
//! A scalar subquery with several rows is one kind. The other is the *failure* of an expression,
//! such as `a % b` where `b` is 0. A failure counts only on the rows that its guards let through:
//! a condition that fails is taken to let its row pass, and the failure is ruled out for the rows
//! that pass all the conditions. So the order in which they are written does not matter.
//!
//! A fault is found *open*, over the variables of the rows being read. To *close* it is to say "on
//! some of these rows". The faults are a stack: a clause takes a mark, translates its parts, and
//! closes what was found since the mark. A clause that is refused leaves the earlier faults as they
//! were, so another way to translate it can be tried.

use std::collections::HashSet;

use crate::logic::{Formula, Part, SymbolId, Term, TermKind, Variable};
use crate::syntax::sql::bags::RowBag;
use crate::syntax::sql::bags::build::{and, or};

#[derive(Default)]
pub(crate) struct Faults {
    found: Vec<Formula>,
    /// The predicates that hold where an expression fails. A fault that has one is a failure.
    failing: HashSet<SymbolId>,
}

/// The height of the stack of faults at some moment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FaultMark(usize);

impl Faults {
    pub fn mark(&self) -> FaultMark {
        FaultMark(self.found.len())
    }

    pub fn add(&mut self, faults: impl IntoIterator<Item = Formula>) {
        self.found.extend(faults);
    }

    /// Notes the atom that holds where an expression fails.
    pub fn add_failure(&mut self, predicate: SymbolId, atom: Formula) {
        self.failing.insert(predicate);
        self.found.push(atom);
    }

    /// Puts back a failure that was taken, so that it counts only where its guard holds.
    pub fn fail(&mut self, failure: Formula, guard: impl FnOnce() -> Formula) {
        if failure != Formula::Truth(false) {
            let guarded = and([failure, guard()]);
            self.add((guarded != Formula::Truth(false)).then_some(guarded));
        }
    }

    /// Takes all the faults since the mark.
    pub fn take(&mut self, mark: FaultMark) -> Vec<Formula> {
        debug_assert!(mark.0 <= self.found.len(), "a clause took faults from below its own mark");
        self.found.split_off(mark.0)
    }

    /// Forgets the faults since the mark.
    pub fn rewind(&mut self, mark: FaultMark) {
        self.take(mark);
    }

    /// Takes the failures since the mark, as the condition under which any of them happens.
    pub fn take_failure(&mut self, mark: FaultMark) -> Formula {
        or(self.take_failures(mark))
    }

    /// The faults since the mark matter only for these rows.
    pub fn close(&mut self, mark: FaultMark, rows: &RowBag) {
        let inner = self.take(mark);
        self.add(inner.into_iter().map(|fault| rows.any(fault)));
    }

    /// The same, but the failures of the `open` rows stay open, since a later condition may still
    /// remove those rows.
    pub fn close_but(&mut self, mark: FaultMark, open: &RowBag, rows: &RowBag) {
        let found = self.take(mark).into_iter();
        let (open, closed): (Vec<_>, _) =
            found.partition(|fault| self.is_failure(fault) && is_about(fault, open));
        self.add(closed.into_iter().map(|fault| rows.any(fault)).chain(open));
    }

    /// No later condition can remove one of these rows before it is worked out. A failure that was
    /// closed already, below a `GROUP BY` or a `UNION`, counts whatever became of its row.
    pub fn close_failures(&mut self, mark: FaultMark, rows: &RowBag) {
        let failures = self.take_failures(mark);
        let close = |failure| if is_about(&failure, rows) { rows.any(failure) } else { failure };
        self.add(failures.into_iter().map(close));
    }

    /// The same, and all the columns of the rows are read.
    pub fn close_columns(&mut self, mark: FaultMark, rows: &mut RowBag) {
        for column in &mut rows.columns {
            let failure = std::mem::replace(&mut column.failure, Formula::Truth(false));
            self.fail(failure, || rows.condition.clone());
        }
        self.close_failures(mark, rows);
    }

    fn take_failures(&mut self, mark: FaultMark) -> Vec<Formula> {
        let (failures, others): (Vec<_>, _) =
            self.take(mark).into_iter().partition(|fault| self.is_failure(fault));
        self.add(others);
        failures
    }

    fn is_failure(&self, fault: &Formula) -> bool {
        !self.failing.is_empty()
            && Part::Formula(fault).symbols().any(|id| self.failing.contains(&id))
    }
}

/// Whether a variable of the rows is free in the formula.
fn is_about(formula: &Formula, rows: &RowBag) -> bool {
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

#[cfg(test)]
mod tests {
    use super::{Faults, Formula};
    use crate::syntax::sql::bags::build::{equal, integer};
    use crate::syntax::sql::testing::{shown, table};

    fn taken(faults: &mut Faults) -> Vec<String> {
        faults.take(Faults::default().mark()).iter().map(shown).collect()
    }

    #[test]
    fn only_the_faults_since_the_mark_are_closed() {
        let (mut faults, rows) = (Faults::default(), table("a"));
        let is = |number| equal(rows.columns[0].value.term.clone(), integer(number));
        faults.add([is(1)]);
        let mark = faults.mark();
        faults.add([is(2)]);
        faults.close(mark, &rows);
        assert_eq!(taken(&mut faults), ["a = 1", "?a in Int: a(a) & a = 2"]);
    }

    #[test]
    fn a_failure_stays_open_until_its_rows_are_complete() {
        let (mut faults, rows, failing) = (Faults::default(), table("a"), table("b"));
        let Formula::Atom(predicate, _) = failing.condition else { unreachable!() };
        let (mark, value) = (faults.mark(), rows.columns[0].value.term.clone());
        faults.add_failure(predicate, Formula::Atom(predicate, vec![value]));
        faults.close_but(mark, &rows, &rows);
        assert_eq!(shown(&faults.found[0]), "b(a)");
        faults.close_failures(mark, &rows);
        assert_eq!(taken(&mut faults), ["?a in Int: a(a) & b(a)"]);
    }
}
