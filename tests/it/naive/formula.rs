//! Terms and formulas. The generators keep them well typed; nothing here checks that.

use std::collections::BTreeSet;

use super::{SymbolId, TypeId, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable(pub usize);

#[derive(Clone, Debug)]
pub struct Binder {
    pub variable: Variable,
    pub range: Range,
}

#[derive(Clone, Debug)]
pub enum Range {
    Type(TypeId),
    /// `x in P`, for a predicate with one argument.
    Predicate(SymbolId),
    /// `y < x`, with the type of `x`.
    Bounded(TypeId, Comparison, Variable),
    /// All of `Int`, guarded by `low =< x =< high`.
    Between(Term, Term),
    /// All of `Int`, guarded by `x = term`.
    Equal(Term),
    /// A type, guarded in the same way.
    EqualIn(TypeId, Term),
}

#[derive(Clone, Debug)]
pub enum Term {
    Variable(Variable),
    Value(Value),
    First(TypeId),
    Last(TypeId),
    Apply(SymbolId, Vec<Term>),
    Negate(Box<Term>),
    Abs(Box<Term>),
    Arithmetic(Operator, Box<Term>, Box<Term>),
    If(Box<Formula>, Box<Term>, Box<Term>),
    Count(Vec<Binder>, Box<Formula>),
    Aggregate(Aggregate, Vec<Binder>, Box<Formula>, Box<Term>),
    /// An aggregate of a plain list.
    Listed(Aggregate, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aggregate {
    Sum,
    /// A sum of durations.
    Elapsed,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Debug)]
pub enum Formula {
    Truth(bool),
    Atom(SymbolId, Vec<Term>),
    Compare(Comparison, Term, Term),
    Member(TypeId, Term),
    Among(Term, Vec<Value>),
    Successor(TypeId, Term, Term),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Iff(Box<Formula>, Box<Formula>),
    If(Box<Formula>, Box<Formula>, Box<Formula>),
    ForAll(Vec<Binder>, Box<Formula>),
    Exists(Vec<Binder>, Box<Formula>),
    Counting(Comparison, i128, Vec<Binder>, Box<Formula>),
    Definition(Definition),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub mode: Mode,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    WellFounded,
    Completion,
    Stable,
    /// Not a definition but the sentences `body => f(x) = t`, for a total function. They say what
    /// the definition would, if each cell has one rule that applies, and none depends on itself.
    Equations,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub binders: Vec<Binder>,
    pub head: SymbolId,
    pub arguments: Vec<Term>,
    /// For a predicate, [`Value::True`].
    pub value: Term,
    pub body: Formula,
}

/// A node of a tree, on a walk that may change it.
pub enum Part<'a> {
    Formula(&'a mut Formula),
    Term(&'a mut Term),
    Symbol(SymbolId),
    /// A use, not a binder.
    Variable(Variable),
}

type Visitor<'a> = &'a mut dyn FnMut(Part);

impl Comparison {
    pub const ALL: [Self; 6] =
        [Self::Equal, Self::NotEqual, Self::Less, Self::AtMost, Self::Greater, Self::AtLeast];

    pub fn holds(self, a: Value, b: Value) -> bool {
        match self {
            Self::Equal => a == b,
            Self::NotEqual => a != b,
            Self::Less => a < b,
            Self::AtMost => a <= b,
            Self::Greater => a > b,
            Self::AtLeast => a >= b,
        }
    }
}

impl Definition {
    pub fn heads(&self) -> BTreeSet<SymbolId> {
        self.rules.iter().map(|rule| rule.head).collect()
    }
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not(Box::new(self))
    }
}

impl Formula {
    pub fn implies(self, conclusion: Self) -> Self {
        Self::Implies(Box::new(self), Box::new(conclusion))
    }

    pub fn iff(self, other: Self) -> Self {
        Self::Iff(Box::new(self), Box::new(other))
    }

    pub fn for_all(binders: Vec<Binder>, body: Self) -> Self {
        if binders.is_empty() { body } else { Self::ForAll(binders, Box::new(body)) }
    }

    pub fn exists(binders: Vec<Binder>, body: Self) -> Self {
        if binders.is_empty() { body } else { Self::Exists(binders, Box::new(body)) }
    }

    pub fn symbols(&self) -> BTreeSet<SymbolId> {
        let mut symbols = BTreeSet::new();
        self.clone().walk(&mut |part| {
            if let Part::Symbol(symbol) = part {
                symbols.insert(symbol);
            }
        });
        symbols
    }

    /// Visits each node before its children.
    pub fn walk(&mut self, visit: Visitor) {
        visit(Part::Formula(self));
        match self {
            Self::Truth(_) => {}
            Self::Atom(symbol, arguments) => walk_application(*symbol, arguments, visit),
            Self::Compare(_, a, b) | Self::Successor(_, a, b) => {
                [a, b].into_iter().for_each(|term| term.walk(visit));
            }
            Self::Member(_, term) | Self::Among(term, _) => term.walk(visit),
            Self::Not(inner) => inner.walk(visit),
            Self::And(parts) | Self::Or(parts) => parts.iter_mut().for_each(|f| f.walk(visit)),
            Self::Implies(a, b) | Self::Iff(a, b) => [a, b].into_iter().for_each(|f| f.walk(visit)),
            Self::If(c, a, b) => [c, a, b].into_iter().for_each(|f| f.walk(visit)),
            Self::ForAll(binders, body)
            | Self::Exists(binders, body)
            | Self::Counting(_, _, binders, body) => walk_scope(binders, body, visit),
            Self::Definition(definition) => {
                for rule in &mut definition.rules {
                    walk_application(rule.head, &mut rule.arguments, visit);
                    rule.value.walk(visit);
                    walk_scope(&mut rule.binders, &mut rule.body, visit);
                }
            }
        }
    }
}

impl Term {
    pub fn int(number: i128) -> Self {
        Self::Value(Value::int(number))
    }

    pub fn with(self, operator: Operator, other: Self) -> Self {
        Self::Arithmetic(operator, Box::new(self), Box::new(other))
    }

    pub fn walk(&mut self, visit: Visitor) {
        visit(Part::Term(self));
        match self {
            Self::Variable(variable) => visit(Part::Variable(*variable)),
            Self::Value(_) | Self::First(_) | Self::Last(_) => {}
            Self::Apply(symbol, arguments) => walk_application(*symbol, arguments, visit),
            Self::Negate(inner) | Self::Abs(inner) => inner.walk(visit),
            Self::Arithmetic(_, a, b) => [a, b].into_iter().for_each(|term| term.walk(visit)),
            Self::If(condition, a, b) => {
                condition.walk(visit);
                [a, b].into_iter().for_each(|term| term.walk(visit));
            }
            Self::Listed(_, terms) => terms.iter_mut().for_each(|term| term.walk(visit)),
            Self::Count(binders, condition) => walk_scope(binders, condition, visit),
            Self::Aggregate(_, binders, condition, term) => {
                walk_scope(binders, condition, visit);
                term.walk(visit);
            }
        }
    }
}

fn walk_application(symbol: SymbolId, arguments: &mut [Term], visit: Visitor) {
    visit(Part::Symbol(symbol));
    arguments.iter_mut().for_each(|term| term.walk(visit));
}

fn walk_scope(binders: &mut [Binder], body: &mut Formula, visit: Visitor) {
    for binder in binders {
        match &mut binder.range {
            Range::Type(_) => {}
            Range::Predicate(symbol) => visit(Part::Symbol(*symbol)),
            Range::Bounded(_, _, bound) => visit(Part::Variable(*bound)),
            Range::Between(low, high) => [low, high].into_iter().for_each(|end| end.walk(visit)),
            Range::Equal(term) | Range::EqualIn(_, term) => term.walk(visit),
        }
    }
    body.walk(visit);
}
