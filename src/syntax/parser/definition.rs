//! Definitions. A head is read by itself, so that `<-` and `if` after it cannot be operators.

use super::Parser;
use super::expression::Precedence;
use crate::diagnostic::{Error, Result};
use crate::logic::Mode;
use crate::syntax::lexer::TokenKind;
use crate::syntax::tree::{Construct, WrittenRule};

impl Parser<'_> {
    pub(super) fn definition(&mut self) -> Result<Construct> {
        let open = self.advance();
        let mode = if self.at("(") { self.mode()? } else { Mode::WellFounded };
        let mut rules = Vec::new();
        while !self.at("}") && !self.at_end() {
            rules.push(self.rule()?);
        }
        self.close(open, "}")?;
        Ok(Construct::Definition(mode, rules))
    }

    fn mode(&mut self) -> Result<Mode> {
        let open = self.advance();
        let first = self.token;
        while self.token.kind == TokenKind::Name || self.at("-") {
            self.advance();
        }
        let name = self.since(first);
        self.close(open, ")")?;
        match name.text() {
            "well-founded" => Ok(Mode::WellFounded),
            "completion" => Ok(Mode::Completion),
            "stable" => Ok(Mode::Stable),
            other => {
                Err(Error::specification(format!("the definition mode `{other}` is not supported"))
                    .at(&name, "")
                    .hint("the modes are `(well-founded)`, `(completion)` and `(stable)`"))
            }
        }
    }

    fn rule(&mut self) -> Result<WrittenRule> {
        self.annotations();
        let first = self.token;
        let mut binders = Vec::new();
        while let Some((true, last)) = self.quantifier() {
            self.jump(last.end);
            binders.extend(self.binders()?);
            self.colon()?;
        }
        self.annotations();
        let head = self.name("the head of a rule").map_err(|error| {
            error.hint("a head is an atom `p(x)`, or gives a function its value: `f(x) = y`")
        })?;
        let arguments = if self.at("(") { self.arguments()? } else { Vec::new() };
        let valued = self.eat("=") || self.eat(":=") || self.eat("is");
        let value = if valued { Some(self.binding(Precedence::Sum)?) } else { None };
        let body =
            if self.eat("<-") || self.eat("if") { Some(self.enclosed(false)?) } else { None };
        let span = self.since(first);
        if body.is_none() && (self.at("<=") || self.at("=>") || self.at("<=>") || self.at(":")) {
            return Err(self.expected("`<-`").hint("a rule is written `head <- body.`"));
        }
        self.full_stop("rule")?;
        Ok(WrittenRule { binders, head, arguments, value, body, span })
    }
}
