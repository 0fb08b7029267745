//! Literal values. Numbers are exact, or refused.

use chrono::{Local, NaiveDate};

use super::Parser;
use crate::diagnostic::{Error, Result};
use crate::logic::{Decimal, Value};
use crate::syntax::lexer::{self, TokenKind};
use crate::syntax::{clock, literal};

impl Parser<'_> {
    /// Whether the token after this sign is a number or a duration.
    pub(super) fn at_signed_literal(&self) -> bool {
        let next = self.peek();
        let is_duration =
            || matches!(clock::value(&self.text(next)[1..]), Some(Value::Duration(_)));
        next.kind == TokenKind::Number || next.kind == TokenKind::Clock && is_duration()
    }

    /// A number or a duration with its sign, or anything else that starts with `#`.
    pub(super) fn number(&mut self) -> Result<Value> {
        let first = self.token;
        if first.kind == TokenKind::Date {
            return self.date();
        }
        let negative = self.eat("-");
        if !negative {
            self.eat("+");
        }
        if self.token.kind == TokenKind::Clock {
            return Ok(match self.clock()? {
                Value::Time(size) | Value::Duration(size) if negative => Value::Duration(-size),
                _ if negative => {
                    return Err(Error::syntax("a timestamp has no sign").at(&self.since(first), ""));
                }
                value => value,
            });
        }
        if self.token.kind != TokenKind::Number {
            return Err(self.expected("a number"));
        }
        let digits = self.advance();
        literal::number(self.text(digits), negative).ok_or_else(|| {
            Error::overflow("this number does not fit in 64 bits")
                .at(&self.since(first), "")
                .hint("a number may have about 18 digits, on both sides of the point together")
        })
    }

    fn clock(&mut self) -> Result<Value> {
        let token = self.advance();
        let text = self.text(token);
        clock::value(&text[1..]).ok_or_else(|| {
            Error::syntax(format!("`{text}` is no time, timestamp or duration"))
                .at(&self.span(token), "write as in `#17:30`, `#2020-02-28T17:30:15` or `#1h30m`")
                .hint("a timestamp has no zone, and the units of a duration are d, h, m and s")
        })
    }

    fn date(&mut self) -> Result<Value> {
        let token = self.advance();
        let text = &self.text(token)[1..];
        // The token also holds what follows a date directly, as in `#2020-03-01-1`.
        let length = text.match_indices('-').nth(2).map_or(text.len(), |(at, _)| at);
        self.jump(token.start + 1 + length);
        let date = match &text[..length] {
            "TODAY" => Ok(Local::now().date_naive()),
            date => NaiveDate::parse_from_str(date, "%Y-%m-%d"),
        };
        date.map(|date| Value::Date(date.to_epoch_days())).map_err(|_| {
            Error::syntax(format!("`#{text}` is no date"))
                .at(&self.span(token), "write year, month and day, as in `#2020-02-28`")
        })
    }

    /// A value in data. `007` stays text, until a numeric type asks for it.
    pub fn value(&mut self) -> Result<Value> {
        let first = self.token;
        let text = self.text(first);
        let value = match first.kind {
            TokenKind::Name if text == "true" || text == "false" => Value::Bool(text == "true"),
            TokenKind::Name => Value::Text(text.to_owned()),
            TokenKind::Quoted => Value::Text(lexer::unquote(text)),
            TokenKind::Number if literal::has_leading_zero(text) => Value::Text(text.to_owned()),
            TokenKind::Number | TokenKind::Date | TokenKind::Clock | TokenKind::Mark("-" | "+") => {
                return self.fraction();
            }
            _ => return Err(self.expected("a value")),
        };
        self.advance();
        Ok(value)
    }

    fn fraction(&mut self) -> Result<Value> {
        let first = self.token;
        let number = self.number()?;
        if !self.eat("/") {
            return Ok(number);
        }
        let quotient = match (number, self.number()?) {
            (Value::Int(above), Value::Int(below)) if below != 0 => quotient(above, below),
            _ => None,
        };
        quotient.ok_or_else(|| {
            Error::specification("a fraction that is no exact decimal is not supported")
                .at(&self.since(first), "write a decimal, or scale the numbers to integers")
        })
    }
}

fn quotient(above: i64, below: i64) -> Option<Value> {
    let scaled = |scale| i128::from(above) * 10_i128.pow(scale);
    let scale = (0..=Decimal::MAX_SCALE).find(|&scale| scaled(scale) % i128::from(below) == 0)?;
    let units = i64::try_from(scaled(scale) / i128::from(below)).ok()?;
    Some(if scale == 0 { Value::Int(units) } else { Value::Decimal(Decimal::new(units, scale)) })
}
