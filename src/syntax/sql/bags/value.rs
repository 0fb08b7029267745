//! A value of SQL is a term, and a formula that says when it is not NULL.
//!
//! A column that may hold NULL takes two variables: `price`, and the truth value
//! `price IS NOT NULL`, for which the examples write `has_price`. Where that flag is false, `price`
//! has one fixed *filler* value, such as 0. So each row of SQL is exactly one tuple, and two NULLs
//! fall in one group, as `GROUP BY` and `DISTINCT` need. A filler is never taken for a real value,
//! since every use also tests the flag.

use super::build::{and, choose, equal, filler, literal, not, or, truth_value};
use crate::catalogue::{FieldId, Kind};
use crate::diagnostic::Span;
use crate::logic::{Formula, Part, Sort, Term, TermKind, Value, Variable};

/// A value that may be NULL. Its term means nothing where it is.
#[derive(Clone)]
pub(crate) struct SqlValue {
    pub term: Term,
    /// It is not NULL.
    pub present: Formula,
    pub kind: Kind,
    /// Its term is a variable, and so is its flag if it has one. The term is the filler for NULL.
    pub stored: bool,
    /// Its term is 0 where it is NULL, as that of a sum is.
    pub sum: bool,
    pub origin: Option<ValueOrigin>,
}

/// A field that lists all that a value can be. DuckDB can work out any function of such a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ValueOrigin {
    pub field: FieldId,
    /// Values with the same number here come from one row.
    pub scan: usize,
    /// The field lists what a searched table may hold.
    pub searched: bool,
}

impl SqlValue {
    pub fn new(term: Term, present: Formula, kind: Kind) -> Self {
        Self { term, present, kind, stored: false, sum: false, origin: None }
    }

    pub fn nullable(&self) -> bool {
        !matches!(self.present, Formula::Truth(true))
    }

    /// Every use of a variable in it.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        let parts =
            Part::Term(&self.term).descendants().chain(Part::Formula(&self.present).descendants());
        parts.filter_map(|part| match part {
            Part::Term(Term { kind: TermKind::Variable(variable), .. }) => Some(variable),
            _ => None,
        })
    }

    pub fn null() -> Self {
        Self::new(filler(&Kind::Null), Formula::Truth(false), Kind::Null)
    }

    /// A value in new variables.
    pub fn variable(name: &str, sort: Sort, kind: Kind, nullable: bool, span: &Span) -> Self {
        let present = match nullable {
            true => {
                let flag = Variable::fresh(&format!("{name} IS NOT NULL"), Sort::Bool, span);
                equal(flag.term(), literal(Value::Bool(true)))
            }
            false => Formula::Truth(true),
        };
        Self { stored: true, ..Self::new(Variable::fresh(name, sort, span).term(), present, kind) }
    }

    /// Its term, as one of a wider kind. A bare NULL has no kind of its own.
    pub fn term_as(&self, kind: &Kind) -> Term {
        if self.kind == Kind::Null { filler(kind) } else { self.term.clone() }
    }

    /// The columns of a symbol that hold it: its value, and with `flag` whether it is not NULL.
    pub fn cells(&self, kind: &Kind, flag: bool) -> Vec<Term> {
        let mut cells = if self.stored && self.kind != Kind::Null {
            self.variables().map(Variable::term).collect()
        } else {
            vec![choose(self.present.clone(), self.term_as(kind), filler(kind), kind)]
        };
        if cells.len() == 1 {
            cells.push(truth_value(self.present.clone()));
        }
        cells.truncate(1 + usize::from(flag));
        cells
    }

    /// This new variable equals another value, or both are NULL.
    pub fn holds(&self, other: &SqlValue) -> Formula {
        let is = |term: Term| equal(self.term.clone(), term);
        let value =
            and([self.present.clone(), other.present.clone(), is(other.term_as(&self.kind))]);
        let null =
            and([not(self.present.clone()), not(other.present.clone()), is(filler(&self.kind))]);
        or([value, null])
    }
}

#[cfg(test)]
mod tests {
    use super::SqlValue;
    use crate::syntax::sql::testing::{column, shown};

    #[test]
    fn a_variable_holds_null_as_its_filler() {
        assert_eq!(shown(&column("k", false).holds(&column("a", false))), "k = a");
        let null = shown(&column("k", true).holds(&SqlValue::null()));
        assert_eq!(null, "~(has_k) & k = 0");
    }
}
