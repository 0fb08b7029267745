//! Statements of data. They are read in one pass, into the rows that the loader takes.

use crate::diagnostic::{Error, Result};
use crate::logic::{Item, Value};
use crate::syntax::lexer::TokenKind;
use crate::syntax::literal;
use crate::syntax::parser::Parser;
use crate::syntax::tree::{DataEntry, DataStatement, Name};

const SPELLING: &str =
    "a date is written #2020-02-28, and text with blanks or signs needs 'quotes'";

pub(super) fn at_statement(parser: &Parser) -> bool {
    let mut token = parser.token;
    while token.kind == TokenKind::Annotation {
        token = parser.after(token);
    }
    matches!(parser.after(token).kind, TokenKind::Mark(":=" | ":>"))
}

pub(super) fn statement(parser: &mut Parser) -> Result<DataStatement> {
    parser.annotations();
    let name = parser.name("the name of a type or a symbol")?;
    let partial = parser.eat(":>");
    if !partial {
        let shape = "data are given as in `edge := {(1, 2), (2, 3)}.`, or `limit := 4.`";
        parser.expect(":=").map_err(|error| error.hint(shape))?;
    }
    let statement = contents(parser, name, partial)?;
    parser.full_stop("statement")?;
    Ok(statement)
}

/// The argument of `--set`: a statement that may have `=` for `:=`, and needs no dot.
pub(in crate::syntax) fn setting(parser: &mut Parser) -> Result<DataStatement> {
    let shape = "write it as in `--set 'Colour={1..5}'`, or `--set budget=40`";
    let name = parser.name("the name of a type or a symbol").map_err(|error| error.hint(shape))?;
    let partial = parser.eat(":>");
    if !partial && !parser.eat(":=") {
        parser.expect("=").map_err(|error| error.hint(shape))?;
    }
    let statement = contents(parser, name, partial).map_err(|error| error.hint(shape))?;
    parser.eat(".");
    if !parser.at_end() {
        return Err(parser.expected("the end of the value").hint(SPELLING));
    }
    Ok(statement)
}

/// What follows `:=` or `:>`.
pub(super) fn contents(parser: &mut Parser, name: Name, partial: bool) -> Result<DataStatement> {
    let span = name.span.clone();
    let mut statement =
        DataStatement { name, partial, entries: None, tabular: false, default: None, span };
    let first = parser.token;
    parser.eat_phrase("constructed from");
    if parser.at("{") {
        entries(parser, &mut statement)?;
    }
    if statement.entries.is_none() || parser.eat("else") {
        let start = parser.token;
        statement.default = Some((parser.value()?, parser.since(start)));
        if parser.at(",") || parser.at("..") {
            return Err(Error::syntax("several values need braces")
                .at(&parser.since(start), "write them as in `{a, b}`, or `{1..5}`"));
        }
    }
    statement.span = statement.span.to(&parser.since(first));
    Ok(statement)
}

fn entries(parser: &mut Parser, statement: &mut DataStatement) -> Result<()> {
    let open = parser.advance();
    let mut entries = Vec::new();
    let mut tabular = parser.starts_line();
    while !parser.at("}") && !parser.at_end() {
        let bare = !parser.at("(");
        tabular &= entry(parser, &mut entries)? && bare;
        let more_values = tabular && !matches!(parser.token.kind, TokenKind::Mark(m) if m != "-");
        if !parser.eat(",") && !more_values && !parser.at("}") {
            return Err(parser.expected("`,` or `}`").hint(SPELLING));
        }
    }
    statement.entries = Some(entries);
    statement.tabular = tabular;
    parser.close(open, "}")
}

/// Adds one entry, or those of a range with a step. Says whether it was a plain tuple.
fn entry(parser: &mut Parser, entries: &mut Vec<DataEntry>) -> Result<bool> {
    let first = parser.token;
    let mut values = Vec::new();
    if parser.eat("(") {
        values = parser.list(first, ")", element)?;
    } else if !parser.at("->") {
        let value = element(parser)?;
        if parser.eat("..") {
            let last = parser.value()?;
            let items = if parser.eat("by") {
                let (step, span) = (parser.value()?, parser.since(first));
                let values = literal::stepped(value, last, &step, &span)?.into_iter();
                values.map(|value| Item::Tuple(vec![value], span.clone())).collect()
            } else {
                vec![literal::range(value, last, parser.since(first))?]
            };
            entries.extend(items.into_iter().map(|item| DataEntry { item, maps: false }));
            return Ok(false);
        }
        values = vec![value];
    }
    let maps = parser.eat("->");
    if maps {
        values.push(element(parser)?);
    }
    entries.push(DataEntry { item: Item::Tuple(values, parser.since(first)), maps });
    Ok(!maps)
}

fn element(parser: &mut Parser) -> Result<Value> {
    let first = parser.token;
    let value = parser.value()?;
    if first.kind == TokenKind::Name && parser.at("(") && !parser.starts_line() {
        return Err(Error::specification("constructors with arguments are not supported")
            .at(&parser.span(first), "")
            .hint("list plain elements, and give their fields as functions"));
    }
    Ok(value)
}
