//! What stands between infix operators. A quantifier and an `else` reach as far right as they can.

use super::Parser;
use super::expression::Precedence;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::Value;
use crate::syntax::lexer::{Notation, TokenKind};
use crate::syntax::tree::{Arrow, Construct, Expression, Name, WrittenAggregate};

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Result<Expression> {
        self.annotations();
        let first = self.token;
        let kind = match first.kind {
            TokenKind::Mark("(") => return self.brackets(")"),
            TokenKind::Mark("[") => return self.brackets("]"),
            TokenKind::Mark("-" | "+") if !self.at_signed_literal() => self.sign(),
            TokenKind::Mark("-" | "+") | TokenKind::Number | TokenKind::Date | TokenKind::Clock => {
                self.number().map(Construct::Literal)
            }
            TokenKind::Mark("~") => self.negation(),
            TokenKind::Mark("!" | "?") => self.quantified(),
            TokenKind::Mark("#") => self.aggregate(WrittenAggregate::Count),
            TokenKind::Mark("{") => self.definition(),
            TokenKind::Mark("|") => self.absolute(),
            TokenKind::Mark("[[" | "<<") => self.where_defined(),
            TokenKind::Name => self.word(),
            TokenKind::Quoted => self.named(),
            _ => Err(self.no_operand()),
        }?;
        if self.at("^") {
            return Err(Error::specification("powers with `^` are not supported")
                .at(&self.span(self.token), "write the product out"));
        }
        self.node(kind, first)
    }

    fn no_operand(&self) -> Error {
        if self.at("$") {
            return crate::syntax::errors::no_concepts(&self.span(self.token));
        }
        self.expected("a term or a formula")
    }

    fn brackets(&mut self, closing: &str) -> Result<Expression> {
        let open = self.advance();
        let mut inner = self.enclosed(false)?;
        self.close(open, closing)?;
        inner.bracketed = true;
        inner.span = self.since(open);
        Ok(inner)
    }

    fn sign(&mut self) -> Result<Construct> {
        if self.at("+") {
            return Err(self.no_operand());
        }
        self.advance();
        Ok(Construct::Negate(Box::new(self.binding(Precedence::Operand)?)))
    }

    fn negation(&mut self) -> Result<Construct> {
        self.advance();
        let first = self.token;
        let mut inner = self.binding(Precedence::Operand)?;
        let postfix = self.at("in") || self.find_phrase("is enumerated").is_some();
        if postfix || self.notation == Notation::Mxg {
            inner = self.extend(first, inner, Precedence::Comparison)?;
        }
        Ok(Construct::Not(Box::new(inner)))
    }

    fn absolute(&mut self) -> Result<Construct> {
        let open = self.advance();
        let inner = self.enclosed(true)?;
        self.close(open, "|")?;
        Ok(Construct::Abs(Box::new(inner)))
    }

    fn where_defined(&mut self) -> Result<Construct> {
        let open = self.advance();
        let inner = self.enclosed(false)?;
        let otherwise = self.is(open, "<<");
        if otherwise {
            self.close(open, ">>")?;
        } else {
            self.close(open, "]")?;
            self.close(open, "]")?;
        }
        let otherwise = self.node(Construct::Literal(Value::Bool(otherwise)), open)?;
        Ok(Construct::IfDefined(Box::new(inner), Box::new(otherwise)))
    }

    fn word(&mut self) -> Result<Construct> {
        let word = self.text(self.token);
        let words = self.notation == Notation::Fodot;
        let collects = |parser: &Self| parser.is(parser.peek(), "{");
        match word {
            "true" | "false" => {
                self.advance();
                Ok(Construct::Literal(Value::Bool(word == "true")))
            }
            "not" if words => self.negation(),
            "if" if words => self.conditional(),
            "ifdef" if words => self.if_defined(),
            "for" | "there" if words && self.quantifier().is_some() => self.quantified(),
            "the" if words && self.eat_phrase("the sum of") => self.sum_in_words(),
            "card" if collects(self) => self.aggregate(WrittenAggregate::Count),
            "sum" if collects(self) => self.aggregate(WrittenAggregate::Sum),
            "min" if collects(self) => self.aggregate(WrittenAggregate::Min),
            "max" if collects(self) => self.aggregate(WrittenAggregate::Max),
            "distinct" if collects(self) => self.aggregate(WrittenAggregate::Distinct),
            _ => self.named(),
        }
    }

    fn named(&mut self) -> Result<Construct> {
        let quoted = self.token.kind == TokenKind::Quoted;
        let name = self.name("a name")?;
        // MXG needs no dot, so a bracket on a new line may start the next axiom.
        let next_axiom = self.notation == Notation::Mxg
            && self.starts_line()
            && !self.predicates.contains(&name.text);
        if self.at("(") && !next_axiom {
            return Ok(Construct::Apply(name, self.arguments()?));
        }
        if matches!(name.text.as_str(), "MIN" | "MAX") && self.token.kind == TokenKind::Annotation {
            let token = self.token;
            let text = self.annotations().unwrap_or_default();
            let span = Span::new(self.source, token.start + 1..token.end - 1);
            return Ok(Construct::Extreme(name, Name { text, span }));
        }
        Ok(if quoted {
            Construct::Literal(Value::Text(name.text))
        } else {
            Construct::Name(name.text)
        })
    }

    pub(super) fn arguments(&mut self) -> Result<Vec<Expression>> {
        let open = self.token;
        self.expect("(")?;
        self.list(open, ")", |parser| parser.enclosed(false))
    }

    fn conditional(&mut self) -> Result<Construct> {
        let open = self.advance();
        let condition = Box::new(self.enclosed(false)?);
        if self.eat_phrase(", then") {
            let consequence = self.binding(Precedence::Implies)?;
            return Ok(Construct::Arrow(Arrow::Implies, condition, Box::new(consequence)));
        }
        self.close(open, "then")?;
        let then = Box::new(self.enclosed(false)?);
        self.close(open, "else").map_err(|error| error.hint("with no `else`, write `a => b`"))?;
        Ok(Construct::If(condition, then, Box::new(self.expression()?)))
    }

    fn if_defined(&mut self) -> Result<Construct> {
        let open = self.advance();
        let first = Box::new(self.enclosed(false)?);
        self.close(open, "else")?;
        Ok(Construct::IfDefined(first, Box::new(self.binding(Precedence::Sum)?)))
    }
}
