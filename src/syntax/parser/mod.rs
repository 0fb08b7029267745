//! Recursive descent over what FO(·) and MXG share: formulas, terms and values.
//!
//! No word is reserved. One is a keyword only where a name could not stand.

mod binder;
mod definition;
mod expression;
mod operand;
mod slips;
mod value;

use std::collections::HashSet;
use std::sync::Arc;

pub(super) use slips::AGGREGATES;

use super::lexer::{self, Notation, Token, TokenKind};
use super::tree::Name;
use crate::diagnostic::{Error, Result, Source, Span, Warning};

pub(super) struct Parser<'a> {
    source: &'a Arc<Source>,
    notation: Notation,
    pub token: Token,
    /// Where the token before this one ended.
    end: usize,
    depth: usize,
    /// A `|` closes what is being read, and is no disjunction.
    bar_closes: bool,
    /// The terms and formulas read so far.
    parts: usize,
    /// In MXG, the predicates declared so far. One of them ends a list of variables.
    pub predicates: HashSet<String>,
    warnings: &'a mut Vec<Warning>,
}

impl<'a> Parser<'a> {
    pub fn new(
        source: &'a Arc<Source>,
        notation: Notation,
        warnings: &'a mut Vec<Warning>,
    ) -> Self {
        Self {
            source,
            notation,
            token: lexer::token(&source.text, 0, notation),
            end: 0,
            depth: 0,
            bar_closes: false,
            parts: 0,
            predicates: HashSet::new(),
            warnings,
        }
    }

    pub fn after(&self, token: Token) -> Token {
        lexer::token(&self.source.text, token.end, self.notation)
    }

    pub fn peek(&self) -> Token {
        self.after(self.token)
    }

    /// Goes on from the byte `at`.
    pub fn jump(&mut self, at: usize) {
        self.end = at;
        self.token = lexer::token(&self.source.text, at, self.notation);
    }

    pub fn advance(&mut self) -> Token {
        let token = self.token;
        self.jump(token.end);
        token
    }

    pub fn text(&self, token: Token) -> &'a str {
        &self.source.text[token.start..token.end]
    }

    /// All the text from this token on.
    pub fn rest(&self) -> &'a str {
        &self.source.text[self.token.start..]
    }

    /// Whether the token is this mark or word.
    pub fn is(&self, token: Token, spelling: &str) -> bool {
        match token.kind {
            TokenKind::Mark(mark) => mark == spelling,
            TokenKind::Name | TokenKind::Compare(_) => self.text(token) == spelling,
            _ => false,
        }
    }

    pub fn at(&self, spelling: &str) -> bool {
        self.is(self.token, spelling)
    }

    pub fn at_end(&self) -> bool {
        self.token.kind == TokenKind::End
    }

    pub fn eat(&mut self, spelling: &str) -> bool {
        let found = self.at(spelling);
        if found {
            self.advance();
        }
        found
    }

    /// The last token of `phrase`, if its words and marks come next.
    pub fn find_phrase(&self, phrase: &str) -> Option<Token> {
        let mut words = phrase.split(' ');
        let first = Some(self.token).filter(|_| words.next().is_some_and(|word| self.at(word)))?;
        words.try_fold(first, |last, word| Some(self.after(last)).filter(|&t| self.is(t, word)))
    }

    pub fn eat_phrase(&mut self, phrase: &str) -> bool {
        self.find_phrase(phrase).map(|last| self.jump(last.end)).is_some()
    }

    pub fn expect(&mut self, spelling: &str) -> Result<()> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    /// Takes the bracket that closes `open`.
    pub fn close(&mut self, open: Token, closing: &str) -> Result<()> {
        self.expect(closing).map_err(|error| error.at(&self.span(open), "opened here"))
    }

    /// Takes the dot that ends `what`. MXG does without.
    pub fn full_stop(&mut self, what: &str) -> Result<()> {
        if self.eat(".") || self.notation == Notation::Mxg {
            return Ok(());
        }
        let error = self.expected(&format!("`.` to end the {what}"));
        Err(match self.token.kind {
            TokenKind::Mark("<-") => {
                error.hint("a rule belongs inside a definition: `{ a <- b. }`")
            }
            TokenKind::Mark("->") => error.hint("an implication is written `=>`"),
            TokenKind::Invalid(_) => error,
            _ if self.remedy().is_some() => error,
            _ => error.at(&Span::new(self.source, self.end..self.end), "it may belong here"),
        })
    }

    pub fn expected(&self, what: &str) -> Error {
        let shown: String = self.text(self.token).chars().take(40).collect();
        let shown = shown.replace(char::is_control, "\u{fffd}");
        let (text, label) = match self.token.kind {
            TokenKind::Invalid(advice) => (format!("cannot read `{shown}`"), advice),
            TokenKind::End => (format!("expected {what}, but the text ends"), ""),
            _ => (format!("expected {what}, but found `{shown}`"), ""),
        };
        self.remedy()
            .into_iter()
            .fold(Error::syntax(text).at(&self.span(self.token), label), Error::hint)
    }

    pub fn span(&self, token: Token) -> Span {
        Span::new(self.source, token.start..token.end)
    }

    /// From `first` to the last token that was taken.
    pub fn since(&self, first: Token) -> Span {
        Span::new(self.source, first.start..self.end.max(first.start))
    }

    pub fn starts_line(&self) -> bool {
        self.source.text[self.end..self.token.start].contains('\n')
    }

    pub fn name(&mut self, what: &str) -> Result<Name> {
        let text = match self.token.kind {
            TokenKind::Name => self.text(self.token).to_owned(),
            TokenKind::Quoted => lexer::unquote(self.text(self.token)),
            _ => return Err(self.expected(what)),
        };
        let token = self.advance();
        Ok(Name { text, span: self.span(token) })
    }

    /// Items split by commas, up to the bracket that closes `open`. A last comma is allowed.
    pub fn list<T>(
        &mut self,
        open: Token,
        closing: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.at(closing) {
            items.push(item(self)?);
            if !self.eat(",") {
                break;
            }
        }
        self.close(open, closing)?;
        Ok(items)
    }

    /// Takes any annotations, and gives the text of the first.
    pub fn annotations(&mut self) -> Option<String> {
        let mut first = None;
        while self.token.kind == TokenKind::Annotation {
            let token = self.advance();
            let text = self.source.text[token.start + 1..token.end - 1].trim();
            let text = text.strip_prefix("short:").or(text.strip_prefix("long:")).unwrap_or(text);
            first.get_or_insert_with(|| text.trim().to_owned());
        }
        first
    }
}
