//! A line may end with a carriage return alone. `sqlparser` and the printer of errors know only
//! line feeds, so they are given those. One byte takes the place of one, and no offset moves.

use std::borrow::Cow;

use sqlparser::dialect::DuckDbDialect;
use sqlparser::tokenizer::{Location, Token, Tokenizer};

/// The offsets of the carriage returns that no line feed follows.
pub(super) fn lone_returns(text: &str) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(b'\r', text.as_bytes()).filter(|&at| !text[at + 1..].starts_with('\n'))
}

pub(super) fn with_line_feeds(text: &str) -> Cow<'_, str> {
    replace(text, lone_returns(text))
}

/// SQL with line feeds, but for the carriage returns in its strings and quoted names.
pub(crate) fn sql_with_line_feeds(sql: &str) -> Cow<'_, str> {
    let Cow::Owned(fed) = with_line_feeds(sql) else { return sql.into() };
    // What cannot be read is an error later, and the tokens before it are enough to place that.
    let mut tokens = Vec::new();
    let _ = Tokenizer::new(&DuckDbDialect, &fed).tokenize_with_location_into_buf(&mut tokens);
    let words = tokens.iter().filter(|each| !matches!(each.token, Token::Whitespace(_)));
    let spans: Vec<(Location, Location)> =
        words.map(|each| (each.span.start, each.span.end)).collect();
    let is_quoted = |line: u64| {
        let next = spans.partition_point(|(_, end)| end.line <= line);
        spans.get(next).is_some_and(|(start, _)| start.line <= line)
    };
    let ends = memchr::memchr_iter(b'\n', fed.as_bytes()).zip(1..);
    replace(sql, ends.filter(|&(_, line)| !is_quoted(line)).map(|(at, _)| at))
}

fn replace(text: &str, ends: impl Iterator<Item = usize>) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(text);
    ends.for_each(|at| text.to_mut().replace_range(at..=at, "\n"));
    text
}

#[cfg(test)]
mod tests {
    use super::sql_with_line_feeds;

    #[test]
    fn only_a_return_outside_quotes_becomes_a_line_feed() {
        let sql = "-- it's\rSELECT 'a\rb', $$\r$$\r\nAS \"c\rd\" /* '\r */\rFROM t";
        let fed = "-- it's\nSELECT 'a\rb', $$\r$$\r\nAS \"c\rd\" /* '\n */\nFROM t";
        assert_eq!(sql_with_line_feeds(sql), fed);
    }
}
