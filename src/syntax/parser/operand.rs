//! What stands between infix operators. A quantifier and an `else` reach as far right as they can.

use super::Parser;
use super::expression::Level;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::Value;
use crate::syntax::lexer::{Dialect, Kind};
use crate::syntax::tree::{Arrow, Collector, Expr, Name, Node};

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Result<Expr> {
        self.annotations();
        let first = self.token;
        let kind = match first.kind {
            Kind::Mark("(") => return self.brackets(")"),
            Kind::Mark("[") => return self.brackets("]"),
            Kind::Mark("-" | "+") if !self.at_signed_literal() => self.sign(),
            Kind::Mark("-" | "+") | Kind::Number | Kind::Date | Kind::Clock => {
                self.number().map(Node::Literal)
            }
            Kind::Mark("~") => self.negation(),
            Kind::Mark("!" | "?") => self.quantified(),
            Kind::Mark("#") => self.aggregate(Collector::Count),
            Kind::Mark("{") => self.definition(),
            Kind::Mark("|") => self.absolute(),
            Kind::Mark("[[" | "<<") => self.where_defined(),
            Kind::Name => self.word(),
            Kind::Quoted => self.named(),
            _ => Err(self.no_operand()),
        }?;
        if self.at("^") {
            return Err(Error::syntax("powers with `^` are not supported")
                .at(&self.span(self.token), "write the product out"));
        }
        self.node(kind, first)
    }

    fn no_operand(&self) -> Error {
        if self.at("$") {
            return crate::syntax::no_concepts(&self.span(self.token));
        }
        self.expected("a term or a formula")
    }

    fn brackets(&mut self, closing: &str) -> Result<Expr> {
        let open = self.advance();
        let mut inner = self.enclosed(false)?;
        self.close(open, closing)?;
        inner.bracketed = true;
        inner.span = self.since(open);
        Ok(inner)
    }

    fn sign(&mut self) -> Result<Node> {
        if self.at("+") {
            return Err(self.no_operand());
        }
        self.advance();
        Ok(Node::Negate(Box::new(self.binding(Level::Operand)?)))
    }

    fn negation(&mut self) -> Result<Node> {
        self.advance();
        let first = self.token;
        let mut inner = self.binding(Level::Operand)?;
        let postfix = self.at("in") || self.find_phrase("is enumerated").is_some();
        if postfix || self.dialect == Dialect::Mxg {
            inner = self.extend(first, inner, Level::Comparison)?;
        }
        Ok(Node::Not(Box::new(inner)))
    }

    fn absolute(&mut self) -> Result<Node> {
        let open = self.advance();
        let inner = self.enclosed(true)?;
        self.close(open, "|")?;
        Ok(Node::Abs(Box::new(inner)))
    }

    fn where_defined(&mut self) -> Result<Node> {
        let open = self.advance();
        let inner = self.enclosed(false)?;
        let otherwise = self.is(open, "<<");
        if otherwise {
            self.close(open, ">>")?;
        } else {
            self.close(open, "]")?;
            self.close(open, "]")?;
        }
        let otherwise = self.node(Node::Literal(Value::Bool(otherwise)), open)?;
        Ok(Node::IfDefined(Box::new(inner), Box::new(otherwise)))
    }

    fn word(&mut self) -> Result<Node> {
        let word = self.text(self.token);
        let words = self.dialect == Dialect::Fodot;
        let collects = |parser: &Self| parser.is(parser.peek(), "{");
        match word {
            "true" | "false" => {
                self.advance();
                Ok(Node::Literal(Value::Bool(word == "true")))
            }
            "not" if words => self.negation(),
            "if" if words => self.conditional(),
            "ifdef" if words => self.if_defined(),
            "for" | "there" if words && self.quantifier().is_some() => self.quantified(),
            "the" if words && self.eat_phrase("the sum of") => self.sum_in_words(),
            "card" if collects(self) => self.aggregate(Collector::Count),
            "sum" if collects(self) => self.aggregate(Collector::Sum),
            "min" if collects(self) => self.aggregate(Collector::Min),
            "max" if collects(self) => self.aggregate(Collector::Max),
            "distinct" if collects(self) => self.aggregate(Collector::Distinct),
            _ => self.named(),
        }
    }

    fn named(&mut self) -> Result<Node> {
        let quoted = self.token.kind == Kind::Quoted;
        let name = self.name("a name")?;
        // MXG needs no dot, so a bracket on a new line may start the next axiom.
        let next_axiom = self.dialect == Dialect::Mxg
            && self.starts_line()
            && !self.predicates.contains(&name.text);
        if self.at("(") && !next_axiom {
            return Ok(Node::Apply(name, self.arguments()?));
        }
        if matches!(name.text.as_str(), "MIN" | "MAX") && self.token.kind == Kind::Annotation {
            let token = self.token;
            let text = self.annotations().unwrap_or_default();
            let span = Span::new(self.source, token.start + 1..token.end - 1);
            return Ok(Node::Extreme(name, Name { text, span }));
        }
        Ok(if quoted { Node::Literal(Value::Text(name.text)) } else { Node::Name(name.text) })
    }

    pub(super) fn arguments(&mut self) -> Result<Vec<Expr>> {
        let open = self.token;
        self.expect("(")?;
        self.list(open, ")", |parser| parser.enclosed(false))
    }

    fn conditional(&mut self) -> Result<Node> {
        let open = self.advance();
        let condition = Box::new(self.enclosed(false)?);
        if self.eat_phrase(", then") {
            let consequence = self.binding(Level::Implies)?;
            return Ok(Node::Arrow(Arrow::Implies, condition, Box::new(consequence)));
        }
        self.close(open, "then")?;
        let then = Box::new(self.enclosed(false)?);
        self.close(open, "else").map_err(|error| error.hint("with no `else`, write `a => b`"))?;
        Ok(Node::If(condition, then, Box::new(self.expression()?)))
    }

    fn if_defined(&mut self) -> Result<Node> {
        let open = self.advance();
        let first = Box::new(self.enclosed(false)?);
        self.close(open, "else")?;
        Ok(Node::IfDefined(first, Box::new(self.binding(Level::Sum)?)))
    }
}
