//! What FO(·) and MXG texts say, before any name is looked up.
//!
//! Terms and formulas are one kind of tree here, since only the vocabulary tells them apart.

use super::limits;
use crate::diagnostic::{Result, Span};
use crate::logic::{Comparison, Item, Mode, Operator, Role, Value};

#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: String,
    pub span: Span,
}

/// It is never higher than the limit on depth, so it is safe to recurse over.
pub(super) struct Expr {
    pub kind: Node,
    pub span: Span,
    pub bracketed: bool,
    height: usize,
}

pub(super) enum Node {
    /// A variable, an element, or in MXG a constant.
    Name(String),
    /// Text is a quoted name.
    Literal(Value),
    /// `MIN[T]` or `MAX[T]`.
    Extreme(Name, Name),
    Apply(Name, Vec<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Abs(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Arrow(Arrow, Box<Expr>, Box<Expr>),
    Chain(Box<Expr>, Vec<(Comparison, Expr)>),
    /// Operators of one precedence, grouped to the left.
    Arithmetic(Box<Expr>, Vec<(Operator, Expr)>),
    In(Box<Expr>, Vec<Expr>),
    Enumerated(Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `ifdef a else b`. `[[a]]` has false for `b`, and `<<a>>` has true.
    IfDefined(Box<Expr>, Box<Expr>),
    ForAll(Vec<Binder>, Box<Expr>),
    Exists(Vec<Binder>, Box<Expr>),
    Aggregate(Collector, Vec<Set>),
    Definition(Mode, Vec<Rule>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrow {
    Implies,
    Iff,
    ImpliedBy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Collector {
    Count,
    Sum,
    Min,
    Max,
    Distinct,
}

/// One variable, or a tuple of them, with what it ranges over.
pub(super) struct Binder {
    pub names: Vec<Name>,
    /// A type or a predicate.
    pub domain: Option<Name>,
    pub bound: Option<(Comparison, Expr)>,
}

/// `term | binders: condition`. A set that is only counted needs no term.
pub(super) struct Set {
    pub term: Option<Expr>,
    pub binders: Vec<Binder>,
    pub condition: Option<Expr>,
}

pub(super) struct Rule {
    pub binders: Vec<Binder>,
    pub head: Name,
    pub arguments: Vec<Expr>,
    pub value: Option<Expr>,
    pub body: Option<Expr>,
    pub span: Span,
}

pub(super) struct Sentence {
    pub formula: Expr,
    pub annotation: Option<String>,
}

pub(super) enum Declaration {
    Type { name: Name, parent: Option<Name>, elements: Option<Statement> },
    Symbol(Signature),
    Variable { name: Name, sort: Name },
    Import(Name),
}

#[derive(Clone)]
pub(super) struct Signature {
    pub name: Name,
    pub arguments: Vec<Name>,
    pub result: Option<Name>,
    pub partial: bool,
    /// A product of predicates or types.
    pub domain: Vec<Name>,
    pub codomain: Option<Name>,
    pub role: Role,
    pub span: Span,
}

/// Data for a type or a symbol.
pub(super) struct Statement {
    pub name: Name,
    /// `:>` and not `:=`.
    pub partial: bool,
    /// With none, the statement is a value alone, and that is `default`.
    pub entries: Option<Vec<Entry>>,
    /// The entries are bare values, and each line of them may be a tuple.
    pub tabular: bool,
    pub default: Option<(Value, Span)>,
    pub span: Span,
}

pub(super) struct Entry {
    pub item: Item,
    /// Its last value follows `->`.
    pub maps: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BlockKind {
    Vocabulary,
    Theory,
    Structure,
}

pub(super) struct Block {
    pub kind: BlockKind,
    pub name: Name,
    pub vocabulary: Option<Name>,
    pub declarations: Vec<Declaration>,
    pub sentences: Vec<Sentence>,
    pub statements: Vec<Statement>,
}

impl Block {
    /// An empty block with the name that such a block has by default.
    pub fn new(kind: BlockKind, span: Span) -> Self {
        let text = match kind {
            BlockKind::Vocabulary => "V",
            BlockKind::Theory => "T",
            BlockKind::Structure => "S",
        };
        Self {
            kind,
            name: Name { text: text.into(), span },
            vocabulary: None,
            declarations: Vec::new(),
            sentences: Vec::new(),
            statements: Vec::new(),
        }
    }
}

impl Expr {
    pub fn new(kind: Node, span: Span) -> Result<Self> {
        let below = kind.children().into_iter().map(|child| child.height).max().unwrap_or(0);
        let own = match &kind {
            Node::Arithmetic(_, rest) if is_sum(rest) => rest.len().min(limits::LONG_SUM),
            Node::Arithmetic(_, rest) => rest.len(),
            _ => 1,
        };
        if below + own > limits::DEPTH {
            return Err(limits::too_deep(&span));
        }
        Ok(Self { kind, span, bracketed: false, height: below + own })
    }
}

pub(super) fn is_sum(rest: &[(Operator, Expr)]) -> bool {
    matches!(rest.first(), Some((Operator::Add | Operator::Subtract, _)))
}

fn bounds(binders: &[Binder]) -> impl Iterator<Item = &Expr> {
    binders.iter().filter_map(|binder| Some(&binder.bound.as_ref()?.1))
}

impl Node {
    pub fn children(&self) -> Vec<&Expr> {
        match self {
            Node::Name(_) | Node::Literal(_) | Node::Extreme(..) => Vec::new(),
            Node::Apply(_, parts) | Node::And(parts) | Node::Or(parts) => parts.iter().collect(),
            Node::Not(a) | Node::Negate(a) | Node::Abs(a) | Node::Enumerated(a) => vec![a],
            Node::Arrow(_, a, b) | Node::IfDefined(a, b) => vec![a, b],
            Node::Chain(a, rest) => [&**a].into_iter().chain(rest.iter().map(|r| &r.1)).collect(),
            Node::Arithmetic(a, rest) => {
                [&**a].into_iter().chain(rest.iter().map(|r| &r.1)).collect()
            }
            Node::In(a, list) => [&**a].into_iter().chain(list).collect(),
            Node::If(c, a, b) => vec![c, a, b],
            Node::ForAll(binders, body) | Node::Exists(binders, body) => {
                bounds(binders).chain([&**body]).collect()
            }
            Node::Aggregate(_, sets) => (sets.iter())
                .flat_map(|set| bounds(&set.binders).chain(&set.term).chain(&set.condition))
                .collect(),
            Node::Definition(_, rules) => (rules.iter())
                .flat_map(|rule| {
                    let head = rule.arguments.iter().chain(&rule.value);
                    bounds(&rule.binders).chain(head).chain(&rule.body)
                })
                .collect(),
        }
    }
}
