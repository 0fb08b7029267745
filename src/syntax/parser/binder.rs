//! Everything that binds variables: quantifiers and aggregates.

use super::expression::Precedence;
use super::{AGGREGATES, Parser};
use crate::diagnostic::{Error, Result};
use crate::logic::Comparison;
use crate::syntax::lexer::{Notation, Token, TokenKind};
use crate::syntax::limits;
use crate::syntax::tree::{Binder, Construct, WrittenAggregate, WrittenSet};

impl Parser<'_> {
    /// Whether the quantifier that comes next is universal, and its last token.
    pub(super) fn quantifier(&self) -> Option<(bool, Token)> {
        [("!", true), ("?", false), ("for all", true), ("there is a", false)]
            .into_iter()
            .find_map(|(phrase, universal)| Some((universal, self.find_phrase(phrase)?)))
    }

    pub(super) fn quantified(&mut self) -> Result<Construct> {
        let first = self.token;
        let (universal, last) = self.quantifier().ok_or_else(|| self.expected("a quantifier"))?;
        self.jump(last.end);
        let counted = if universal { None } else { self.comparison() };
        let counted = match counted {
            Some(comparison) => Some((comparison, self.binding(Precedence::Operand)?)),
            None => None,
        };
        let binders = self.binders()?;
        self.colon()?;
        let body = self.expression()?;
        Ok(match counted {
            Some(bound) => {
                let set = WrittenSet { term: None, binders, condition: Some(body) };
                let count =
                    self.node(Construct::Aggregate(WrittenAggregate::Count, vec![set]), first)?;
                Construct::Chain(Box::new(count), vec![bound])
            }
            None if universal => Construct::ForAll(binders, Box::new(body)),
            None => Construct::Exists(binders, Box::new(body)),
        })
    }

    /// Takes a comparison, where no formula stands before it and `<=` can only be at-most.
    fn comparison(&mut self) -> Option<Comparison> {
        let comparison = match self.token.kind {
            TokenKind::Compare(comparison) => comparison,
            TokenKind::Mark("<=") => Comparison::AtMost,
            _ => return None,
        };
        self.advance();
        Some(comparison)
    }

    /// The MXG paper prints its axioms with no colon.
    pub(super) fn colon(&mut self) -> Result<()> {
        if self.eat(":") || self.eat_phrase("such that") || self.notation == Notation::Mxg {
            return Ok(());
        }
        let error = self.expected("`:` after the variables");
        Err(error.hint(if self.at("(") {
            "`!` is for all. Negation is written `~`"
        } else {
            "a quantifier is written `!x, y in T: ...`"
        }))
    }

    /// `x, y in T, (u, v) in R, z < x`. Commas may be left out, and `in` reaches back to the last.
    pub(super) fn binders(&mut self) -> Result<Vec<Binder>> {
        let mut binders = Vec::new();
        let mut settled = 0;
        loop {
            binders.push(self.binder()?);
            if binders.len() > limits::VARIABLES {
                return Err(limits::too_many_variables(&self.span(self.token)));
            }
            if self.at("in") && !self.predicates.contains("in") {
                self.advance();
                let domain = self.name("a type or a predicate").map_err(|error| {
                    error.hint("declare a type with these values, as in `type N := {1..3}`")
                })?;
                for binder in &mut binders[settled..] {
                    binder.domain = Some(domain.clone());
                }
                settled = binders.len();
            }
            if !self.eat(",") && !self.at_variable() {
                return Ok(binders);
            }
        }
    }

    fn at_variable(&self) -> bool {
        let word = self.text(self.token);
        self.token.kind == TokenKind::Name
            && self.find_phrase("such that").is_none()
            && match self.notation {
                Notation::Fodot => !self.is(self.peek(), "("),
                Notation::Mxg => {
                    word != "SUCC" && !(self.predicates.contains(word) && self.is(self.peek(), "("))
                }
            }
    }

    fn binder(&mut self) -> Result<Binder> {
        if self.at("(") {
            let open = self.advance();
            let names = self.list(open, ")", |parser| parser.name("a variable"))?;
            if names.is_empty() || !self.at("in") {
                return Err(Error::syntax("a tuple of variables ranges over a predicate")
                    .at(&self.since(open), "write it as in `(x, y) in edge`"));
            }
            return Ok(Binder { names, domain: None, bound: None });
        }
        let names = vec![self.name("a variable")?];
        let bound = match self.comparison() {
            // With no colon, the body's bracket must not be taken for arguments.
            Some(comparison)
                if self.notation == Notation::Mxg && self.token.kind == TokenKind::Name =>
            {
                let token = self.advance();
                Some((comparison, self.node(Construct::Name(self.text(token).to_owned()), token)?))
            }
            Some(comparison) => Some((comparison, self.binding(Precedence::Sum)?)),
            None => None,
        };
        Ok(Binder { names, domain: None, bound })
    }

    /// An aggregate, from its name on. It holds sets split by `;`, or plain terms split by `,`.
    pub(super) fn aggregate(&mut self, collector: WrittenAggregate) -> Result<Construct> {
        let name = self.advance();
        let open = self.token;
        self.expect("{")?;
        let doubled = self.eat("{");
        if collector == WrittenAggregate::Sum && !doubled {
            return Err(Error::syntax("a sum needs doubled braces, since equal values all count")
                .at(&self.since(name), "write `sum{{ term | x in T: condition }}`"));
        }
        let mut sets = Vec::new();
        while !self.at("}") {
            sets.push(self.set(collector)?);
            if !self.eat(",") && !self.eat(";") {
                break;
            }
        }
        for _ in 0..=u8::from(doubled) {
            self.close(open, "}").map_err(|error| error.hint(AGGREGATES))?;
        }
        Ok(Construct::Aggregate(collector, sets))
    }

    fn set(&mut self, collector: WrittenAggregate) -> Result<WrittenSet> {
        let mut set = WrittenSet { term: None, binders: Vec::new(), condition: None };
        if collector != WrittenAggregate::Count || !self.at_binders() {
            set.term = Some(self.enclosed(true)?);
            if !self.eat("|") {
                return Ok(set);
            }
        }
        if !self.at(":") {
            set.binders = self.binders()?;
        }
        if self.eat(":") || self.eat_phrase("such that") {
            set.condition = Some(self.enclosed(false)?);
        }
        Ok(set)
    }

    /// Tells `#{x, y in T}` from `#{c(), d()}`.
    fn at_binders(&self) -> bool {
        let mut token = self.token;
        for _ in 0..=2 * limits::VARIABLES {
            if self.is(token, "in") || self.is(token, ":") {
                return true;
            }
            let next = self.after(token);
            match token.kind {
                TokenKind::Compare(_) => return true,
                TokenKind::Name if !self.is(next, "(") => {}
                TokenKind::Mark("(" | ")" | ",") => {}
                _ => return false,
            }
            token = next;
        }
        false
    }

    /// What follows `the sum of`.
    pub(super) fn sum_in_words(&mut self) -> Result<Construct> {
        let term = Some(self.binding(Precedence::Sum)?);
        if !self.eat_phrase("for all") {
            return Err(self.expected("`for all`"));
        }
        let binders = self.binders()?;
        let condition = if self.eat_phrase("such that") { Some(self.expression()?) } else { None };
        Ok(Construct::Aggregate(
            WrittenAggregate::Sum,
            vec![WrittenSet { term, binders, condition }],
        ))
    }
}
