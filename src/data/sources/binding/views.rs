//! A file of `CREATE VIEW name AS SELECT ...`. Only the head of each is parsed here. Its query is
//! kept as written, since the database that runs it is not known yet.

use std::sync::Arc;

use sqlparser::dialect::GenericDialect;
use sqlparser::keywords::Keyword;
use sqlparser::parser::{IsOptional, Parser, ParserError};
use sqlparser::tokenizer::{Location, Token, Tokenizer};

use crate::data::places::in_source;
use crate::diagnostic::{Error, Result, Source, Span};

pub(in crate::data) struct ViewStatement {
    pub name: String,
    pub columns: Vec<String>,
    pub query: Span,
}

pub(in crate::data) fn parse_views(file: &Arc<Source>) -> Result<Vec<ViewStatement>> {
    let parser = Parser::new(&GenericDialect {}).try_with_sql(&file.text);
    let mut parser = parser
        .map_err(|error| in_source(&file.name, Error::query(format!("{}: {error}", file.name))))?;
    let mut views = Vec::new();
    loop {
        while parser.consume_token(&Token::SemiColon) {}
        let first = parser.peek_token();
        if first.token == Token::EOF {
            return Ok(views);
        }
        let Ok((name, columns)) = head(&mut parser) else {
            let span = Span::new(
                file,
                offset(&file.text, first.span.start)..offset(&file.text, first.span.end),
            );
            return Err(Error::query("this statement is not a view")
                .at(&span, "")
                .hint("a .sql file among the DATA holds only `CREATE VIEW name AS SELECT ...;`"));
        };
        let start = offset(&file.text, parser.peek_token().span.start);
        let mut end = start;
        while !matches!(parser.peek_token().token, Token::SemiColon | Token::EOF) {
            end = offset(&file.text, parser.next_token().span.end);
        }
        views.push(ViewStatement { name, columns, query: Span::new(file, start..end) });
    }
}

/// A query without the semicolon at its end, so that it can stand inside another.
pub(super) fn without_terminator(query: &str) -> &str {
    let tokens = Tokenizer::new(&GenericDialect {}, query).tokenize_with_location();
    let is_filler = |token: &Token| matches!(token, Token::SemiColon | Token::Whitespace(_));
    let last = tokens.iter().flatten().rfind(|token| !is_filler(&token.token));
    last.map_or(query, |last| &query[..offset(query, last.span.end)])
}

fn head(parser: &mut Parser) -> Result<(String, Vec<String>), ParserError> {
    parser.expect_keyword_is(Keyword::CREATE)?;
    let _ = parser.parse_keywords(&[Keyword::OR, Keyword::REPLACE]);
    let _ = parser.parse_one_of_keywords(&[Keyword::TEMP, Keyword::TEMPORARY]);
    parser.expect_keyword_is(Keyword::VIEW)?;
    let _ = parser.parse_keywords(&[Keyword::IF, Keyword::NOT, Keyword::EXISTS]);
    let mut name = parser.parse_identifier()?;
    while parser.consume_token(&Token::Period) {
        name = parser.parse_identifier()?;
    }
    let columns = parser.parse_parenthesized_column_list(IsOptional::Optional, false)?;
    parser.expect_keyword_is(Keyword::AS)?;
    Ok((name.value, columns.into_iter().map(|column| column.value).collect()))
}

/// The byte at a line and a character, both from 1. The end of the file has line 0.
fn offset(text: &str, location: Location) -> usize {
    let Some(above) = (location.line as usize).checked_sub(1) else { return text.len() };
    let line: usize = text.split_inclusive('\n').take(above).map(str::len).sum();
    let before = text[line..].chars().take((location.column as usize).saturating_sub(1));
    line + before.map(char::len_utf8).sum::<usize>()
}
