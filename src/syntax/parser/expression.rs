//! Infix operators, by precedence climbing. A run of one operator is read in a loop, into one node.

use super::Parser;
use crate::diagnostic::{Error, Result};
use crate::logic::{Comparison, Operator};
use crate::syntax::lexer::{Notation, Token, TokenKind};
use crate::syntax::limits;
use crate::syntax::tree::{Arrow, Construct, Expression, WrittenSentence};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    ImpliedBy,
    Iff,
    Implies,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Operand,
}

#[derive(Clone, Copy, PartialEq)]
enum Infix {
    Arrow(Arrow),
    Or,
    And,
    Compare(Comparison),
    In,
    Enumerated(bool),
    Arithmetic(Operator),
}

/// A phrase stands before any other that it begins with.
const PHRASES: [(&str, Infix); 16] = [
    ("and", Infix::And),
    ("or", Infix::Or),
    ("are sufficient conditions for", Infix::Arrow(Arrow::Implies)),
    ("are necessary conditions for", Infix::Arrow(Arrow::ImpliedBy)),
    ("are necessary and sufficient conditions for", Infix::Arrow(Arrow::Iff)),
    ("is the same as", Infix::Arrow(Arrow::Iff)),
    ("is enumerated", Infix::Enumerated(true)),
    ("is not enumerated", Infix::Enumerated(false)),
    ("is strictly less than", Infix::Compare(Comparison::Less)),
    ("is strictly greater than", Infix::Compare(Comparison::Greater)),
    ("is less than or equal to", Infix::Compare(Comparison::AtMost)),
    ("is greater than or equal to", Infix::Compare(Comparison::AtLeast)),
    ("is less than", Infix::Compare(Comparison::AtMost)),
    ("is greater than", Infix::Compare(Comparison::AtLeast)),
    ("is not", Infix::Compare(Comparison::NotEqual)),
    ("is", Infix::Compare(Comparison::Equal)),
];

impl Infix {
    fn level(self) -> Precedence {
        match self {
            Infix::Arrow(Arrow::ImpliedBy) => Precedence::ImpliedBy,
            Infix::Arrow(Arrow::Iff) => Precedence::Iff,
            Infix::Arrow(Arrow::Implies) => Precedence::Implies,
            Infix::Or => Precedence::Or,
            Infix::And => Precedence::And,
            Infix::Compare(_) | Infix::In | Infix::Enumerated(_) => Precedence::Comparison,
            Infix::Arithmetic(Operator::Add | Operator::Subtract) => Precedence::Sum,
            Infix::Arithmetic(_) => Precedence::Product,
        }
    }
}

impl Parser<'_> {
    pub fn sentence(&mut self) -> Result<WrittenSentence> {
        let annotation = self.annotations();
        let formula = self.expression()?;
        if ends_in_definition(&formula) {
            self.eat(".");
        } else {
            self.full_stop("sentence")?;
        }
        Ok(WrittenSentence { formula, annotation })
    }

    /// The whole text as one term or formula, as an option gives it.
    pub fn lone_expression(&mut self) -> Result<Expression> {
        let expression = self.expression()?;
        self.eat(".");
        if self.at_end() { Ok(expression) } else { Err(self.expected("an operator")) }
    }

    pub(super) fn expression(&mut self) -> Result<Expression> {
        self.binding(Precedence::ImpliedBy)
    }

    /// An expression inside brackets of some kind, which decide what a `|` means.
    pub(super) fn enclosed(&mut self, bar_closes: bool) -> Result<Expression> {
        let outer = std::mem::replace(&mut self.bar_closes, bar_closes);
        let inner = self.expression();
        self.bar_closes = outer;
        inner
    }

    /// An expression whose operators bind at least as tightly as `level`.
    pub(super) fn binding(&mut self, level: Precedence) -> Result<Expression> {
        self.depth += 1;
        if self.depth > limits::DEPTH {
            return Err(limits::too_deep(&self.span(self.token)));
        }
        let first = self.token;
        let whole = self.operand().and_then(|left| self.extend(first, left, level));
        self.depth -= 1;
        whole
    }

    pub(super) fn extend(
        &mut self,
        first: Token,
        mut left: Expression,
        level: Precedence,
    ) -> Result<Expression> {
        while let Some((infix, end)) = self.infix(&left).filter(|(op, _)| op.level() >= level) {
            let kind = match infix {
                Infix::Arrow(arrow) => self.arrow(left, arrow, end),
                Infix::Or => self.junction(left, infix, Precedence::And).map(Construct::Or),
                Infix::And => {
                    self.junction(left, infix, Precedence::Comparison).map(Construct::And)
                }
                Infix::Compare(_) => self.chain(left),
                Infix::Arithmetic(_) => self.arithmetic(left, infix.level()),
                Infix::In | Infix::Enumerated(_) => self.postfix(first, left, infix, end),
            };
            left = self.node(kind?, first)?;
        }
        Ok(left)
    }

    pub(super) fn node(&mut self, kind: Construct, first: Token) -> Result<Expression> {
        self.parts += 1;
        if self.parts > limits::PARTS {
            return Err(limits::too_many_parts(&self.span(first)));
        }
        Expression::new(kind, self.since(first))
    }

    /// The operator that comes next, and where it ends.
    fn infix(&self, left: &Expression) -> Option<(Infix, usize)> {
        let Token { kind, start, end } = self.token;
        let infix = match kind {
            TokenKind::Compare(comparison) => Infix::Compare(comparison),
            TokenKind::Mark("<=") if self.notation == Notation::Mxg && is_mxg_term(left) => {
                Infix::Compare(Comparison::AtMost)
            }
            // `x<-1`
            TokenKind::Mark("<-")
                if matches!(self.rest().as_bytes(), [b'<', _, b'0'..=b'9', ..]) =>
            {
                return Some((Infix::Compare(Comparison::Less), start + 1));
            }
            TokenKind::Mark("<=") => Infix::Arrow(Arrow::ImpliedBy),
            TokenKind::Mark("<=>") => Infix::Arrow(Arrow::Iff),
            TokenKind::Mark("=>") => Infix::Arrow(Arrow::Implies),
            TokenKind::Mark("|") if !self.bar_closes => Infix::Or,
            TokenKind::Mark("∨") => Infix::Or,
            TokenKind::Mark("&") => Infix::And,
            TokenKind::Mark("+") => Infix::Arithmetic(Operator::Add),
            TokenKind::Mark("-") => Infix::Arithmetic(Operator::Subtract),
            TokenKind::Mark("*") => Infix::Arithmetic(Operator::Multiply),
            TokenKind::Mark("/") => Infix::Arithmetic(Operator::Divide),
            TokenKind::Mark("%") => Infix::Arithmetic(Operator::Remainder),
            _ if self.find_phrase("in {").is_some() => Infix::In,
            TokenKind::Name if self.notation == Notation::Fodot && !ends_in_definition(left) => {
                let found = |&(phrase, infix)| Some((infix, self.find_phrase(phrase)?.end));
                return PHRASES.iter().find_map(found);
            }
            _ => return None,
        };
        // A definition needs no dot, so a sign after it starts the next sentence.
        (infix.level() <= Precedence::And || !ends_in_definition(left)).then_some((infix, end))
    }

    fn arrow(&mut self, left: Expression, arrow: Arrow, end: usize) -> Result<Construct> {
        let token = self.token;
        self.jump(end);
        let right = self.binding(if arrow == Arrow::ImpliedBy {
            Precedence::Iff
        } else {
            Precedence::Implies
        })?;
        for side in [&left, &right] {
            if matches!(side.kind, Construct::Arrow(inner, ..) if inner != arrow && !side.bracketed)
            {
                let warning = Error::syntax("different arrows are mixed without brackets")
                    .at(&side.span, "this is read first")
                    .at(&self.span(token), "")
                    .hint("add brackets: other systems group these differently");
                self.warnings.push(warning.into_warning());
            }
        }
        Ok(Construct::Arrow(arrow, Box::new(left), Box::new(right)))
    }

    fn junction(
        &mut self,
        first: Expression,
        infix: Infix,
        tighter: Precedence,
    ) -> Result<Vec<Expression>> {
        let mut parts = vec![first];
        while let Some((_, end)) = self.infix(&parts[parts.len() - 1]).filter(|(i, _)| *i == infix)
        {
            self.jump(end);
            parts.push(self.binding(tighter)?);
        }
        Ok(parts)
    }

    fn chain(&mut self, first: Expression) -> Result<Construct> {
        let mut rest = Vec::new();
        while let Some((Infix::Compare(comparison), end)) = self.infix(&first) {
            // In MXG, `x = y <= p(x)` is an implication.
            if !rest.is_empty() && self.at("<=") {
                break;
            }
            self.jump(end);
            rest.push((comparison, self.binding(Precedence::Sum)?));
        }
        Ok(Construct::Chain(Box::new(first), rest))
    }

    fn arithmetic(&mut self, first: Expression, level: Precedence) -> Result<Construct> {
        let tighter =
            if level == Precedence::Sum { Precedence::Product } else { Precedence::Operand };
        let mut rest = Vec::new();
        while let Some((Infix::Arithmetic(operator), end)) =
            self.infix(&first).filter(|(infix, _)| infix.level() == level)
        {
            self.jump(end);
            rest.push((operator, self.binding(tighter)?));
        }
        Ok(Construct::Arithmetic(Box::new(first), rest))
    }

    fn postfix(
        &mut self,
        first: Token,
        left: Expression,
        infix: Infix,
        end: usize,
    ) -> Result<Construct> {
        self.jump(end);
        let left = Box::new(left);
        Ok(match infix {
            Infix::Enumerated(true) => Construct::Enumerated(left),
            Infix::Enumerated(false) => {
                Construct::Not(Box::new(self.node(Construct::Enumerated(left), first)?))
            }
            _ => {
                let open = self.advance();
                Construct::In(left, self.list(open, "}", |parser| parser.enclosed(false))?)
            }
        })
    }
}

fn is_mxg_term(expr: &Expression) -> bool {
    use Construct::{Abs, Aggregate, Arithmetic, Literal, Name, Negate};
    matches!(expr.kind, Name(_) | Literal(_) | Negate(_) | Abs(_) | Arithmetic(..) | Aggregate(..))
}

fn ends_in_definition(expr: &Expression) -> bool {
    !expr.bracketed
        && match &expr.kind {
            Construct::Definition(..) => true,
            Construct::Not(last) | Construct::Arrow(_, _, last) => ends_in_definition(last),
            Construct::ForAll(_, last) | Construct::Exists(_, last) => ends_in_definition(last),
            Construct::And(parts) | Construct::Or(parts) => {
                parts.last().is_some_and(ends_in_definition)
            }
            _ => false,
        }
}
