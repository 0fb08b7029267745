//! The tokens of FO(·) and MXG.
//!
//! A token depends only on the place where it starts. So the parser looks ahead, splits a token or
//! skips foreign text by asking for another place, and no list of tokens is ever built.

use crate::logic::Comparison;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    Fodot,
    Mxg,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    Name,
    Quoted,
    Number,
    Date,
    /// A time, a timestamp or a duration.
    Clock,
    Annotation,
    Compare(Comparison),
    /// Any other mark, in its ASCII spelling. `∨` stays itself, since it is never a bar.
    Mark(&'static str),
    /// Text that is no token, and what to do about it.
    Invalid(&'static str),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub start: usize,
    pub end: usize,
}

use Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use TokenKind::{Compare, Invalid, Mark};

/// The token at or after the byte `from`.
pub(super) fn token(text: &str, from: usize, notation: Notation) -> Token {
    let start = skip_blanks(text, from);
    let rest = &text[start..];
    let (kind, length) = match rest.as_bytes() {
        [] => (TokenKind::End, 0),
        [b'0'..=b'9', ..] => number(rest),
        [b'.', b'0'..=b'9', ..] if !text[..start].ends_with(ends_operand) => number(rest),
        [b'#', b'0'..=b'9', ..] => match super::clock::length(&rest[1..]) {
            Some(length) => (TokenKind::Clock, 1 + length),
            None => (TokenKind::Date, 1 + prefix(&rest[1..], |c| c.is_ascii_digit() || c == '-')),
        },
        [b'#', b'T', b'O', b'D', b'A', b'Y', ..] => (TokenKind::Date, 6),
        [b'\'', ..] => quoted(rest),
        [b'[', b'[', ..] if notation == Notation::Fodot => (Mark("[["), 2),
        [b'[', ..] if notation == Notation::Fodot => match rest.find(']') {
            Some(close) => (TokenKind::Annotation, close + 1),
            None => (Invalid("this annotation has no closing `]`"), 1),
        },
        _ if rest.starts_with(starts_name) => {
            (TokenKind::Name, prefix(rest, unicode_ident::is_xid_continue))
        }
        bytes => ascii_mark(bytes).unwrap_or_else(|| unicode_mark(rest)),
    };
    Token { kind, start, end: start + length }
}

fn starts_name(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

fn ends_operand(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, ')' | '}')
}

fn prefix(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn skip_blanks(text: &str, mut at: usize) -> usize {
    loop {
        at += prefix(&text[at..], |c| c.is_whitespace() || c == '\u{feff}');
        let rest = &text[at..];
        if rest.starts_with("//") || at == 0 && rest.starts_with("#!") {
            at += prefix(rest, |c| c != '\n' && c != '\r');
        } else if let Some(length) = rest.strip_prefix("/*").and_then(|body| body.find("*/")) {
            at += length + 4;
        } else {
            return at;
        }
    }
}

fn number(text: &str) -> (TokenKind, usize) {
    let digits = |from: usize| from + prefix(&text[from..], |c| c.is_ascii_digit());
    let mut length = digits(0);
    if let [b'.', b'0'..=b'9', ..] = text.as_bytes()[length..] {
        length = digits(length + 1);
    }
    match prefix(&text[length..], unicode_ident::is_xid_continue) {
        0 => (TokenKind::Number, length),
        more => {
            let advice = "a number is plain digits, and a name that starts with one needs 'quotes'";
            (Invalid(advice), length + more)
        }
    }
}

fn quoted(text: &str) -> (TokenKind, usize) {
    let mut at = 1;
    loop {
        match text.as_bytes()[at..] {
            [b'\'', b'\'', ..] | [b'\\', b'\'' | b'\\', ..] => at += 2,
            [b'\'', ..] => return (TokenKind::Quoted, at + 1),
            [] | [b'\n', ..] => return (Invalid("this quote is not closed on its line"), 1),
            _ => at += 1,
        }
    }
}

/// The text that a quoted token stands for. A backslash that starts no escape is itself.
pub(super) fn unquote(token: &str) -> String {
    let mut rest = &token[1..token.len() - 1];
    let mut text = String::with_capacity(rest.len());
    while let Some(first) = rest.chars().next() {
        let (meant, length) = match rest.as_bytes() {
            [b'\'' | b'\\', b'\'', ..] => ('\'', 2),
            [b'\\', b'\\', ..] => ('\\', 2),
            [b'\\', b'u', b'{', ..] => code_point(rest).unwrap_or((first, 1)),
            _ => (first, first.len_utf8()),
        };
        text.push(meant);
        rest = &rest[length..];
    }
    text
}

/// Reads `\u{1f}`.
fn code_point(text: &str) -> Option<(char, usize)> {
    let end = 3 + prefix(&text[3..], |c| c.is_ascii_hexdigit());
    let code = u32::from_str_radix(&text[3..end], 16).ok()?;
    text[end..].starts_with('}').then_some((char::from_u32(code)?, end + 1))
}

fn ascii_mark(bytes: &[u8]) -> Option<(TokenKind, usize)> {
    const SINGLE: &str = "(){}[],.:;!?~&|+-*/%#$^";
    Some(match bytes {
        [b'<', b'=', b'>', ..] => (Mark("<=>"), 3),
        [b'<', b'=', ..] => (Mark("<="), 2),
        [b'<', b'-', b'>', ..] => (Invalid("an equivalence is written `<=>`"), 3),
        [b'<', b'-', ..] => (Mark("<-"), 2),
        [b'<', b':', ..] => (Mark("<:"), 2),
        [b'<', b'<', ..] => (Mark("<<"), 2),
        [b'>', b'>', ..] => (Mark(">>"), 2),
        [b'=', b'>', ..] => (Mark("=>"), 2),
        [b'-', b'>', ..] => (Mark("->"), 2),
        [b':', b'=', ..] => (Mark(":="), 2),
        [b':', b'>', ..] => (Mark(":>"), 2),
        [b'.', b'.', ..] => (Mark(".."), 2),
        [b'=', b'<', ..] => (Compare(AtMost), 2),
        [b'>', b'=', ..] => (Compare(AtLeast), 2),
        [b'~', b'=', ..] => (Compare(NotEqual), 2),
        [b'!', b'=', ..] | [b'<', b'>', ..] => (Invalid("not-equal is written `~=`"), 2),
        [b'=', b'=', ..] => (Invalid("equality is written `=`"), 2),
        [b'&', b'&', ..] => (Invalid("a conjunction is written `&`"), 2),
        [b'/', b'*', ..] => (Invalid("this comment has no closing `*/`"), 2),
        [b'"', ..] => (Invalid("a name is quoted with apostrophes: 'two words'"), 1),
        [b'=', ..] => (Compare(Equal), 1),
        [b'<', ..] => (Compare(Less), 1),
        [b'>', ..] => (Compare(Greater), 1),
        _ => {
            let at = SINGLE.bytes().position(|mark| mark == bytes[0])?;
            (Mark(&SINGLE[at..=at]), 1)
        }
    })
}

fn unicode_mark(text: &str) -> (TokenKind, usize) {
    let first = text.chars().next().unwrap_or_default();
    let kind = match first {
        '∀' => Mark("!"),
        '∃' => Mark("?"),
        '¬' => Mark("~"),
        '∧' => Mark("&"),
        '∨' => Mark("∨"),
        '⇒' | '⊃' => Mark("=>"),
        '⇔' | '≡' => Mark("<=>"),
        '⇐' => Mark("<="),
        '←' => Mark("<-"),
        '→' => Mark("->"),
        '∈' => Mark("in"),
        '⊆' => Mark("<:"),
        '⊇' => Mark(":>"),
        '≜' => Mark(":="),
        '⨯' | '×' => Mark("*"),
        '≠' => Compare(NotEqual),
        '≤' => Compare(AtMost),
        '≥' => Compare(AtLeast),
        _ => Invalid("this character has no meaning outside 'quotes'"),
    };
    (kind, first.len_utf8())
}
