//! Terms, formulas and definitions.
//!
//! A term may have no value. The smallest atom around it is then false. Equality of terms and of
//! formulas ignores where they were written.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Clock, Sort, SymbolId, TypeId, Value};
use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct VariableId(u64);

/// Each binder has a variable of its own, whatever its name, so substitution never captures.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub id: VariableId,
    pub name: Arc<str>,
    pub sort: Sort,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub kind: TermKind,
    /// Arithmetic has a built-in sort. An argument's sort is comparable to the declared one.
    pub sort: Sort,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TermKind {
    Variable(Variable),
    /// Any value but text. Its sort is a built-in one.
    Literal(Value),
    /// An element of a type whose root is not built in. Only the instance knows its code.
    Element(TypeId, Value),
    /// `MIN`: no value in an empty type.
    First(TypeId),
    /// `MAX`: no value in an empty type.
    Last(TypeId),
    Apply(SymbolId, Vec<Term>),
    Negate(Box<Term>),
    Abs(Box<Term>),
    Arithmetic(Operator, Box<Term>, Box<Term>),
    /// Only the branch that is taken needs a value.
    If(Box<Formula>, Box<Term>, Box<Term>),
    /// Over the elements of all the sets together, equal values included. A count is a sum of ones.
    Aggregate(Aggregate, Vec<Set>),
}

/// Division and remainder are Euclidean, on integers or on durations, and have no value for a zero
/// divisor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// The sum of nothing is 0. The least and greatest of nothing have no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Aggregate {
    Sum,
    Min,
    Max,
}

/// `{{ term | variables: condition }}`. An element whose term has no value is dropped.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Set {
    pub variables: Vec<Variable>,
    pub condition: Formula,
    pub term: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Truth(bool),
    Atom(SymbolId, Vec<Term>),
    /// The two sorts are comparable.
    Compare(Comparison, Term, Term),
    /// A type as a predicate, on a term of any sort.
    Member(TypeId, Term),
    /// `SUCC`: the second term comes right after the first in this type.
    Successor(TypeId, Term, Term),
    /// `f(x) is enumerated`: the data list a value for these arguments.
    Enumerated(SymbolId, Vec<Term>),
    /// The term has a value. It is written `t = t`.
    HasValue(Term),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Iff(Box<Formula>, Box<Formula>),
    /// In three values it is `(c & a) | (~c & b)`.
    If(Box<Formula>, Box<Formula>, Box<Formula>),
    ForAll(Vec<Variable>, Box<Formula>),
    Exists(Vec<Variable>, Box<Formula>),
    Definition(Definition),
}

/// It has no free variables, and its rules hold no definition.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub mode: Mode,
    pub rules: Vec<Rule>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    WellFounded,
    Completion,
    Stable,
}

/// `!variables: head(columns) <- body`. An instance whose head is outside its types is dropped.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rule {
    pub variables: Vec<Variable>,
    pub head: SymbolId,
    /// The arguments, then a function's value.
    pub columns: Vec<Term>,
    pub body: Formula,
}

impl Variable {
    /// A variable that is different from every other.
    pub fn fresh(name: &str, sort: Sort, span: &Span) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let id = VariableId(NEXT.fetch_add(1, Ordering::Relaxed));
        Self { id, name: name.into(), sort, span: span.clone() }
    }

    pub fn term(&self) -> Term {
        Term { kind: TermKind::Variable(self.clone()), sort: self.sort, span: self.span.clone() }
    }
}

impl Term {
    pub fn as_variable(&self) -> Option<&Variable> {
        match &self.kind {
            TermKind::Variable(variable) => Some(variable),
            _ => None,
        }
    }
}

impl Comparison {
    /// The comparison that holds of two values when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }

    /// The comparison that says the same with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            symmetric => symmetric,
        }
    }
}

impl Operator {
    /// The sort of its result on two built-in sorts of which one is a clock, if it has a meaning.
    /// Beside a clock, a date is the midnight that begins it.
    pub fn on_clocks(self, a: Sort, b: Sort) -> Option<Sort> {
        use Clock::{Duration, Time, Timestamp};
        use Sort::{Clock as Of, Date, Int};
        Some(match (self, a, b) {
            (Self::Add | Self::Subtract, Of(clock), Of(Duration))
            | (Self::Add, Of(Duration), Of(clock)) => Of(clock),
            (Self::Add, Date, Of(Time | Duration))
            | (Self::Add, Of(Time | Duration), Date)
            | (Self::Subtract, Date, Of(Duration)) => Of(Timestamp),
            (Self::Subtract, Of(Time), Of(Time))
            | (Self::Subtract, Of(Timestamp), Of(Timestamp) | Date)
            | (Self::Subtract, Date, Of(Timestamp))
            | (Self::Multiply, Of(Duration), Int)
            | (Self::Multiply, Int, Of(Duration))
            | (Self::Remainder, Of(Duration), Of(Duration)) => Of(Duration),
            (Self::Divide, Of(Duration), Of(Duration)) => Int,
            _ => return None,
        })
    }
}

impl std::ops::Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula::Not(Box::new(self))
    }
}

impl PartialEq for Variable {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        self.mode == other.mode && self.rules == other.rules
    }
}
