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
pub(super) struct Expression {
    pub kind: Construct,
    pub span: Span,
    pub bracketed: bool,
    height: usize,
}

pub(super) enum Construct {
    /// A variable, an element, or in MXG a constant.
    Name(String),
    /// Text is a quoted name.
    Literal(Value),
    /// `MIN[T]` or `MAX[T]`.
    Extreme(Name, Name),
    Apply(Name, Vec<Expression>),
    Not(Box<Expression>),
    Negate(Box<Expression>),
    Abs(Box<Expression>),
    And(Vec<Expression>),
    Or(Vec<Expression>),
    Arrow(Arrow, Box<Expression>, Box<Expression>),
    Chain(Box<Expression>, Vec<(Comparison, Expression)>),
    /// Operators of one precedence, grouped to the left.
    Arithmetic(Box<Expression>, Vec<(Operator, Expression)>),
    In(Box<Expression>, Vec<Expression>),
    Enumerated(Box<Expression>),
    If(Box<Expression>, Box<Expression>, Box<Expression>),
    /// `ifdef a else b`. `[[a]]` has false for `b`, and `<<a>>` has true.
    IfDefined(Box<Expression>, Box<Expression>),
    ForAll(Vec<Binder>, Box<Expression>),
    Exists(Vec<Binder>, Box<Expression>),
    Aggregate(WrittenAggregate, Vec<WrittenSet>),
    Definition(Mode, Vec<WrittenRule>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrow {
    Implies,
    Iff,
    ImpliedBy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WrittenAggregate {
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
    pub bound: Option<(Comparison, Expression)>,
}

/// `term | binders: condition`. A set that is only counted needs no term.
pub(super) struct WrittenSet {
    pub term: Option<Expression>,
    pub binders: Vec<Binder>,
    pub condition: Option<Expression>,
}

pub(super) struct WrittenRule {
    pub binders: Vec<Binder>,
    pub head: Name,
    pub arguments: Vec<Expression>,
    pub value: Option<Expression>,
    pub body: Option<Expression>,
    pub span: Span,
}

pub(super) struct WrittenSentence {
    pub formula: Expression,
    pub annotation: Option<String>,
}

pub(super) enum WrittenDeclaration {
    Type { name: Name, parent: Option<Name>, elements: Option<DataStatement> },
    Symbol(WrittenSignature),
    Variable { name: Name, sort: Name },
    Import(Name),
}

#[derive(Clone)]
pub(super) struct WrittenSignature {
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
pub(super) struct DataStatement {
    pub name: Name,
    /// `:>` and not `:=`.
    pub partial: bool,
    /// With none, the statement is a value alone, and that is `default`.
    pub entries: Option<Vec<DataEntry>>,
    /// The entries are bare values, and each line of them may be a tuple.
    pub tabular: bool,
    pub default: Option<(Value, Span)>,
    pub span: Span,
}

pub(super) struct DataEntry {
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

pub(super) struct WrittenBlock {
    pub kind: BlockKind,
    pub name: Name,
    pub vocabulary: Option<Name>,
    pub declarations: Vec<WrittenDeclaration>,
    pub sentences: Vec<WrittenSentence>,
    pub statements: Vec<DataStatement>,
}

impl WrittenBlock {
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

impl Expression {
    pub fn new(kind: Construct, span: Span) -> Result<Self> {
        let below = kind.children().into_iter().map(|child| child.height).max().unwrap_or(0);
        let own = match &kind {
            Construct::Arithmetic(_, rest) if is_sum(rest) => rest.len().min(limits::LONG_SUM),
            Construct::Arithmetic(_, rest) => rest.len(),
            _ => 1,
        };
        if below + own > limits::DEPTH {
            return Err(limits::too_deep(&span));
        }
        Ok(Self { kind, span, bracketed: false, height: below + own })
    }
}

pub(super) fn is_sum(rest: &[(Operator, Expression)]) -> bool {
    matches!(rest.first(), Some((Operator::Add | Operator::Subtract, _)))
}

fn bounds(binders: &[Binder]) -> impl Iterator<Item = &Expression> {
    binders.iter().filter_map(|binder| Some(&binder.bound.as_ref()?.1))
}

impl Construct {
    pub fn children(&self) -> Vec<&Expression> {
        match self {
            Construct::Name(_) | Construct::Literal(_) | Construct::Extreme(..) => Vec::new(),
            Construct::Apply(_, parts) | Construct::And(parts) | Construct::Or(parts) => {
                parts.iter().collect()
            }
            Construct::Not(a)
            | Construct::Negate(a)
            | Construct::Abs(a)
            | Construct::Enumerated(a) => vec![a],
            Construct::Arrow(_, a, b) | Construct::IfDefined(a, b) => vec![a, b],
            Construct::Chain(a, rest) => {
                [&**a].into_iter().chain(rest.iter().map(|r| &r.1)).collect()
            }
            Construct::Arithmetic(a, rest) => {
                [&**a].into_iter().chain(rest.iter().map(|r| &r.1)).collect()
            }
            Construct::In(a, list) => [&**a].into_iter().chain(list).collect(),
            Construct::If(c, a, b) => vec![c, a, b],
            Construct::ForAll(binders, body) | Construct::Exists(binders, body) => {
                bounds(binders).chain([&**body]).collect()
            }
            Construct::Aggregate(_, sets) => (sets.iter())
                .flat_map(|set| bounds(&set.binders).chain(&set.term).chain(&set.condition))
                .collect(),
            Construct::Definition(_, rules) => (rules.iter())
                .flat_map(|rule| {
                    let head = rule.arguments.iter().chain(&rule.value);
                    bounds(&rule.binders).chain(head).chain(&rule.body)
                })
                .collect(),
        }
    }
}
